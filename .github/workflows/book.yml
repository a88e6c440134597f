name: book

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - name: Test and build the book
        run: .ci/run
      - name: Refuse an empty site
        run: |
          cd _build/html
          test -s index.html
          test -s book/index.html
          test -s notebooks/scorecard.html
          test -s beepaper.pdf
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  newest-python: # its NumPy draws differently, so every cell runs but no output is compared
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.15"
      - run: make test

  deploy:
    if: github.event_name == 'push'
    needs: build
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      id-token: write
      pages: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v5

  colab: # it opens notebooks only from a branch, and only the downloads have an install cell
    if: github.event_name == 'push'
    needs: build
    runs-on: ubuntu-latest
    concurrency: colab
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v7
        with:
          name: github-pages
          path: ${{ runner.temp }}
      - name: Replace the branch colab with the site's notebooks
        run: |
          git switch --orphan colab
          tar -xf "$RUNNER_TEMP/artifact.tar" --strip-components 2 --wildcards './_sources/notebooks/*.ipynb'
          git add notebooks
          git -c user.name=beepaper -c user.email= commit -m "The book's notebooks, for Colab"
          git push --force origin colab
