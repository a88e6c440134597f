"""Break lines well around inline formulas, which MathJax 3 sets as boxes.

A long formula is cut into several, so that it can wrap. The comma or full stop after one is tied to
it, so that it cannot begin a line.
"""

import re

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform

LONG = 30  # characters of TeX; a shorter formula fits a phone
PUNCTUATION = re.compile(r"[,.:;?)]+")
TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.DOTALL)
OPENS = {"{", "(", "[", r"\{", r"\left", r"\lceil", r"\lfloor", r"\begin"}
CLOSES = {"}", ")", "]", r"\}", r"\right", r"\rceil", r"\rfloor", r"\end"}
OPERATORS = {"=", "<", ">", "+", "-", r"\le", r"\ge", r"\approx", r"\times", r"\cdot"}


def pieces(formula: str) -> list[str]:
    """Cut after each operator that has a space on both sides, and is in no brackets."""
    found, start, depth = [], 0, 0
    for token in TOKEN.finditer(formula):
        if token[0] in OPENS:
            depth += 1
        elif token[0] in CLOSES:
            depth -= 1
        before, after = formula[: token.start()], formula[token.end() :]
        if depth == 0 and token[0] in OPERATORS and before[-1:].isspace() and after[:1].isspace():
            found.append(formula[start : token.end()] + "{}")  # which keeps the operator's space
            start = token.end()
    return [*found, formula[start:]]


def _take_mark_after(formula: nodes.math) -> str:
    """Remove any punctuation from the start of the text that follows, and return it."""
    after = formula.next_node(descend=False, siblings=True)
    if not isinstance(after, nodes.Text) or not (mark := PUNCTUATION.match(after)):
        return ""
    formula.parent.replace(after, nodes.Text(after[mark.end() :]))
    return mark[0]


class WrapFormulas(SphinxPostTransform):
    default_priority = 900
    formats = ("html",)

    def run(self, **_: object) -> None:
        for formula in list(self.document.findall(nodes.math)):
            tex = formula.astext()
            parts = [nodes.math(text, text) for text in (pieces(tex) if len(tex) > LONG else [tex])]
            if mark := _take_mark_after(formula):
                parts[-1] = nodes.inline("", "", parts[-1], nodes.Text(mark), classes=["unbroken"])
            formula.replace_self(parts)


def setup(app: Sphinx) -> None:
    app.add_post_transform(WrapFormulas)
