"""On the map of the paper, {verdict}`its first words` stands for a verdict of the scorecard."""

import re
from pathlib import Path

from nbformat import NotebookNode
from sphinx.application import Sphinx

from booktools.runs import code_cells, read_chapter, with_outputs

MAP = "book/paper"
VERDICT = re.compile(r"\{verdict\}`([^`]+)`")


def verdicts_in(scorecard: NotebookNode) -> list[tuple[str, str]]:
    """Each statement of the scorecard's tables, with its verdict."""
    cells = [c for c in code_cells(scorecard) if "scorecard" in c.metadata.get("tags", [])]
    tables = [cell.outputs[0].data["text/markdown"].splitlines() for cell in cells]
    rows = [line.strip("| ").split(" | ") for _, _, *lines in tables for line in lines]
    return [(says, verdict) for says, _, verdict in rows]


def with_verdicts(text: str, verdicts: list[tuple[str, str]]) -> str:
    """Fill in the verdicts. The text must leave none out."""

    def verdict(found: re.Match[str]) -> str:
        fitting = {given for says, given in verdicts if says.startswith(found[1])}
        if len(fitting) != 1:
            raise ValueError(f"the scorecard has {len(fitting)} verdicts on {found[1]!r}")
        return fitting.pop()

    cited = tuple(VERDICT.findall(text))
    if left_out := [says for says, _ in verdicts if not says.startswith(cited)]:
        raise ValueError(f"{MAP}.md lacks the scorecard's verdict on {left_out}")
    return VERDICT.sub(verdict, text)


def fill_in(app: Sphinx, page: str, source: list[str]) -> None:
    if page == MAP:
        scorecard = with_outputs(read_chapter(Path(app.srcdir, "notebooks", "scorecard.py")))
        source[0] = with_verdicts(source[0], verdicts_in(scorecard))


def setup(app: Sphinx) -> None:
    app.connect("source-read", fill_in)
