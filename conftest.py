"""Let nbval run chapters side by side, and let the book use the outputs of that same run."""

import nbformat
import pytest

from booktools import runs

runs.use_this_checkout()
collect_ignore_glob = ["notebooks/*.py"]  # or doctest would import, and so run, every chapter
_passed = pytest.StashKey[list]()


def _is_chapter_cell(item):
    return item.path.suffix == ".ipynb" and item.path.parent == runs.ROOT / "notebooks"


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(items):
    for item in filter(_is_chapter_cell, items):
        item.add_marker(pytest.mark.xdist_group(item.path.stem))  # one kernel, in order
        item.options["check"] &= runs.is_comparable(item.parent.nb)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    result = yield  # raises if the cell fails
    if _is_chapter_cell(item):
        notebook, outputs = item.parent.nb, item.parent.stash.setdefault(_passed, [])
        outputs.append(item.test_outputs)
        if len(outputs) == len(runs.code_cells(notebook)):
            runs.keep(notebook, outputs)
    return result


def pytest_terminal_summary(terminalreporter, config):
    if not config.option.nbval:
        return
    stored = [nbformat.read(path, as_version=4) for path in runs.ROOT.glob("notebooks/*.ipynb")]
    if others := [notebook for notebook in stored if not runs.is_comparable(notebook)]:
        made_with, here = (
            " and ".join(map(" ".join, versions.items()))
            for versions in (others[0].metadata[runs.MADE_WITH], runs.libraries())
        )
        terminalreporter.write_line(
            f"The stored outputs of {len(others)} chapters were not compared: they were made with "
            f"{made_with}, and this is {here}, whose seeded draws may differ. "
            "Their cells and checks ran all the same.",
            yellow=True,
        )
