# The interpreter that was last asked for, so that PYTHON= is needed only once.
LAST_PYTHON := $(shell cat .venv/asked-for 2>/dev/null)
PYTHON ?= $(if $(shell command -v $(LAST_PYTHON) 2>/dev/null),$(LAST_PYTHON),python3)
SCRIPTS := $(if $(filter Windows_NT,$(OS)),Scripts,bin)
BIN := .venv/$(SCRIPTS)
SOURCES := $(wildcard notebooks/*.py)
WORKERS := auto
# The tests fill every core already, so NumPy's own threads would only spin. conftest.py sets this
# for workers and kernels, but too late for its own process, which has imported NumPy by then.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses $(WORKERS)
# A lone worker would only repeat its parent's imports, so then there is none.
HALF_THE_CORES := import os; half = os.cpu_count() // 2; print(half if half > 1 else 0)
SITE_TESTS := $(wildcard $(patsubst %,tests/book/test_%.py,site search live explorer*))
SLOW_TESTS := $(SITE_TESTS) tests/hives/apiary/test_model.py tests/hives/report/test_command.py \
  tests/test_packaging.py $(patsubst %,tests/book/test_%.py,environment notebooks reruns setup)

.PHONY: book pdf test unit stress lint lint-scripts built unbuilt figures notebooks copies bench pins setup clean

## book: run the notebooks whose code or package changed, and write the site to _build/html
book: setup
	$(BIN)/jupyter-book build . --all --warningiserror --keep-going

## pdf: write _build/pdf/beepaper.pdf with XeLaTeX, and build the site again to link to it
pdf: setup
	$(BIN)/python -m booktools.pdf
	$(MAKE) book

## test: every check, in two lines side by side, each with half of the cores
test: setup
	$(MAKE) --jobs 2 lint unbuilt built WORKERS=$$($(BIN)/python -c "$(HALF_THE_CORES)")

## unit: only the quick tests, which run no chapter or browser, and fit only small apiaries
unit: setup
	$(PYTEST) $(addprefix --ignore ,$(SLOW_TESTS))

## stress: every chapter at corners and seeded draws of its parameters; DRAWS=6 SEED=1 by default
stress: setup
	$(PYTEST) tests/stress.py --durations 10

## lint: ruff and mypy
lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

## lint-scripts: Biome on the site's scripts; needs Node
lint-scripts:
	npx --yes @biomejs/biome@2.6.11 ci --error-on-warnings

# The chapters, the book from the outputs that nbval has just made, and the site in Chromium.
built: setup
	$(PYTEST) --nbval --nbval-current-env notebooks
	$(MAKE) book
	$(PYTEST) --dist loadfile $(SITE_TESTS)

# The tests that need no built site.
unbuilt: setup
	$(PYTEST) $(addprefix --ignore ,$(SITE_TESTS))

## figures: the paper's eight panels as PNG, PDF and CSV in _build/figures
figures: setup
	$(BIN)/python -m booktools.figures

## notebooks: bring each .py and .ipynb into step, with fresh outputs; SOURCES=... picks some
notebooks: setup
	$(BIN)/python -m booktools.refresh $(SOURCES)

## copies: put the chapters in my-notebooks, to change freely; one that is there already is kept
copies: setup
	$(BIN)/python -m booktools.copies

## bench: measure every speed in one run, and rewrite book/speed-results.md
bench: book
	$(PYTHON) booktools/install.py .venv-bench benchmarks/requirements.txt
	.venv-bench/$(SCRIPTS)/python benchmarks/run.py

## pins: upgrade the pinned versions
pins: setup
	$(BIN)/python -m uv pip compile pyproject.toml --group book --group test $(PIN) requirements.txt
	$(BIN)/python -m uv pip compile pyproject.toml --group bench $(PIN) benchmarks/requirements.txt
PIN = --quiet --upgrade --universal --python-version 3.11 --fork-strategy fewest --no-annotate \
  --only-binary :all: --custom-compile-command "make pins" --output-file

## setup: install the pins in .venv, which is made anew for another interpreter or after a move
setup:
	@$(PYTHON) booktools/install.py .venv requirements.txt
	@echo '$(PYTHON)' > .venv/asked-for

clean:
	rm -rf _build
