"""The Sphinx extension's parts, without a build."""

import re
from pathlib import Path

import jupytext
import nbformat
import pytest

from booktools import formulas, markup, pdf
from booktools.links import github_url
from booktools.numbering import renumbered
from booktools.verdicts import verdicts_in, with_verdicts

ROOT = Path(__file__).parents[2]


def test_plain_markdown_becomes_the_sites_markup():
    source = """# %% [markdown] tags=["exercise"]
# <a id="exercise-x"></a>
#
# **Exercise: a title**
#
# See [(1.1)](a.ipynb#eq-y), [it](a.ipynb#lemma-z) and [Xia](https://arxiv.org/abs/1604.00051).

# %% tags=["check", "solution"]
pass
"""
    exercise, start, code, end = markup.as_myst(jupytext.reads(source, "py:percent")).cells
    assert exercise.source == (
        ":::{exercise} a title\n:label: exercise-x\n\n"
        "See {eq}`eq-y`, {prf:ref}`it <lemma-z>` and {cite:t}`xia2016`.\n:::"
    )
    assert "{solution-start} exercise-x" in start.source and "solution-end" in end.source
    assert "hide-input" in code.metadata.tags


def test_equation_numbers_and_links_are_filled_in(tmp_path):
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "_toc.yml").write_text("notebooks/a notebooks/b")
    (tmp_path / "notebooks/a.py").write_text("[(0)](#eq-y)")
    (tmp_path / "notebooks/b.py").write_text(
        '<a id="eq-x"></a> \\tag{0} <a id="eq-y"></a> \\tag{7}'
    )
    first, second = renumbered(tmp_path).values()
    assert first == "[(2.2)](b.ipynb#eq-y)"
    assert re.findall(r"\d\.\d", second) == ["2.1", "2.2"]
    (tmp_path / "notebooks/a.py").write_text("[words](#nowhere)")
    with pytest.raises(ValueError, match="#nowhere"):
        renumbered(tmp_path)


def test_the_chapters_numbers_and_links_are_up_to_date():
    stale = [p.name for p, text in renumbered(ROOT).items() if text != p.read_text("utf-8")]
    assert stale == [], "run `make notebooks`"


def test_links_come_only_from_a_github_remote():
    for remote in (
        "git@github.com:a/b.git\n",
        "https://x:secret@github.com/a/b",
        "ssh://github.com/a/b",
        "ssh://git@github.com:22/a/b.git",
        "ssh://git@ssh.github.com:443/a/b.git",
    ):
        assert github_url(remote) == "https://github.com/a/b"
    assert github_url("git@github.com:22/b") == "https://github.com/22/b"
    for remote in "", "/some/folder", "https://example.org/github.com/a/b":
        assert github_url(remote) is None


def test_without_tex_the_pdf_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SystemExit, match="(?s)needs xelatex and latexmk.*install texlive-xetex"):
        pdf.build()


def test_a_pdf_older_than_the_book_is_not_offered(monkeypatch, tmp_path):
    for name in "PDF", "STAMP":
        monkeypatch.setattr(pdf, name, tmp_path / name)
        (tmp_path / name).write_text(pdf.inputs())
    assert pdf.is_fresh()
    monkeypatch.setattr("booktools.runs.fingerprint", lambda root: "another package")
    assert not pdf.is_fresh()


def test_the_map_has_the_scorecards_verdicts_and_all_of_them():
    verdicts = {"Figure 1: skew": "✓", "Figure 3: one in ten": "✗"}
    assert with_verdicts("{verdict}`Figure 3`, {verdict}`Figure 1`", verdicts) == "✗, ✓"
    with pytest.raises(ValueError, match="lacks .*Figure 3"):
        with_verdicts("{verdict}`Figure 1`", verdicts)
    with pytest.raises(ValueError, match="2 verdicts on 'Figure'"):
        with_verdicts("{verdict}`Figure`", verdicts)


def test_the_recorded_verdicts_are_those_shown_and_fill_the_map():
    scorecard = nbformat.read(ROOT / "notebooks/scorecard.ipynb", as_version=4)
    verdicts = verdicts_in(scorecard)
    outputs = [output for cell in scorecard.cells for output in cell.get("outputs", [])]
    shown = "\n".join(output.get("data", {}).get("text/markdown", "") for output in outputs)
    rows = re.findall(r"(?m)^\*([^*]+)\* (.*?\*\*.+?\*\*.*?)\. [A-Z]", shown)
    assert verdicts == dict(rows) and len(verdicts) == len(rows)
    filled = with_verdicts((ROOT / "book/paper.md").read_text(encoding="utf-8"), verdicts)
    assert "{verdict}" not in filled
    crossed = [row.split(" | ")[0] for row in filled.splitlines() if "**✗" in row]
    assert crossed == ["| $T_n$, (A.3), (A.4)", "| (A.6)"]  # the false step, and nothing else
    assert filled.count("**? Unexplained**") == 1 and filled.count("**Inexact wording**") == 3


def test_a_checks_statistics_are_folded_with_its_code():
    notebook = jupytext.reads('# %% tags=["check"]\npass', "py:percent")
    notebook.cells[0].outputs = [{"metadata": {"statistics": "It came close."}}]
    (cell,) = markup.as_myst(notebook).cells
    assert cell.source == "pass\n\n# ✓ It came close." and cell.outputs == []


def drawn_and_then(prose):
    notebook = jupytext.reads(f"# %%\npass\n\n# %% [markdown]\n{prose}", "py:percent")
    picture = {"image/png": "", "text/plain": "<A title>"}
    notebook.cells[0].outputs = [nbformat.v4.new_output("display_data", picture)]
    return markup.as_myst(notebook).cells


def test_the_paragraph_after_a_figure_is_its_caption():
    figure, prose = drawn_and_then("# **Lines.** See [(1.1)](a.ipynb#eq-y).\n#\n# They rise.")
    assert "**Lines.** See {eq}`eq-y`.\n\n</div>" in figure.outputs[1].data["text/markdown"]
    assert prose.source == "They rise."
    with pytest.raises(ValueError, match="<A title> must open with its"):
        drawn_and_then("# They rise.")


def test_a_link_to_an_equation_keeps_its_words():
    source = "# %% [markdown]\n# the [mixture](a.ipynb#eq-y) itself"
    (cell,) = markup.as_myst(jupytext.reads(source, "py:percent")).cells
    assert cell.source == "the mixture {eq}`eq-y` itself"


def test_a_long_formula_is_cut_only_between_its_outermost_terms():
    formula = r"\sum_{i = 1} (a + b) - \left| c - d \right| =\n-27.5".replace(r"\n", "\n")
    assert formulas.pieces(formula) == [
        r"\sum_{i = 1} (a + b) -{}",
        r" \left| c - d \right| ={}",
        "\n-27.5",
    ]
