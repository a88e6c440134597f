"""`{notebook-parameters}` lists every chapter's parameters, from the cells themselves."""

import re
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from booktools.runs import read_chapter


def documented_parameters(source: Path) -> list[tuple[str, ...]]:
    """The name, default and meaning on each line of the one `parameters` cell, below its label."""
    (cell,) = [c for c in read_chapter(source).cells if "parameters" in c.metadata.get("tags", [])]
    settings = [line for line in cell.source.splitlines() if not line.startswith("#")]
    lines = [re.fullmatch(r"(\w+) = (.+?)  # (.+)", line) for line in settings]
    if not all(lines):
        raise ValueError(f"{source.name}: write each parameter as `name = default  # meaning`")
    return [line.groups() for line in lines if line]


class NotebookParameters(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        text = ""
        for source in sorted(Path(self.env.srcdir).glob("notebooks/*.py")):
            self.env.note_dependency(str(source))
            text += f":::{{dropdown}} `{source.stem}.ipynb`\n[](/notebooks/{source.name})\n\n"
            text += "| Parameter | Default | Meaning |\n|---|---|---|\n"
            for name, default, meaning in documented_parameters(source):
                text += f"| `{name}` | `{default}` | {meaning} |\n"
            text += ":::\n"
        return self.parse_text_to_nodes(text)


def setup(app: Sphinx) -> None:
    app.add_directive("notebook-parameters", NotebookParameters)
