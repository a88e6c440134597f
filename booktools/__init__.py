"""The Sphinx extension that builds this book; each module adds one thing."""

from sphinx.application import Sphinx

from booktools.runs import use_this_checkout

MODULES = (
    "assets downloads excerpts explorer freshness links markup parameters pdf printing verdicts"
)


def setup(app: Sphinx) -> None:
    use_this_checkout()
    for module in MODULES.split():
        app.setup_extension(f"booktools.{module}")
