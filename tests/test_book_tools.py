"""The machinery behind the book, which must itself be able to fail."""

import re
import warnings
from contextlib import nullcontext
from pathlib import Path

import jupytext
import numpy as np
import pytest
from scipy import stats

import beepaper as bp
from beepaper.chapter import (
    assert_agree,
    assert_below,
    assert_close,
    assert_law,
    assert_mean,
    chance,
    check_parameters,
    literal,
    measured,
    num,
)
from beepaper.checks import caught_doubts
from booktools import markup, pdf
from booktools.links import github_url, how_to_install
from booktools.numbering import renumbered

ROOT = Path(__file__).parents[1]


def test_the_chapters_checks_notice_a_small_error():
    sample = np.random.default_rng(1).poisson(100, 20_000)
    assert_mean(sample, 100)
    assert_law(sample, bp.Law(stats.poisson(100)))
    for check, wrong in (assert_mean, 101), (assert_law, bp.Law(stats.poisson(101))):
        with pytest.raises(AssertionError):
            check(sample, wrong)
    with pytest.raises(AssertionError):
        assert_close(1, 1 + 1e-8)


def test_a_check_with_a_claim_shows_its_evidence_and_can_still_fail(monkeypatch):
    shown = []
    monkeypatch.setattr("beepaper.chapter.assertions.say", shown.append)
    assert_close(0.25, 0.25001, 1e-3, claim="A", values="We find {} and expect {}")
    assert_below([1, 3], [2, 4], claim="B")
    assert_below([1, 3], [2, 4], claim="B", values="A size of {} has the bound {}")
    assert_agree(10.42, 10, 0.2, claim="C", values="The mean is {}, not {}")
    assert_close(1, 1)
    assert [text.replace("\xa0", " ") for text in shown] == [
        "✓ **A.** We find 0.25 and expect 0.25001. The two sides agree to within 10⁻⁴.",
        "✓ **B.** It holds in both cases.",
        "✓ **B.** It holds in both cases. A size of 3 has the bound 4.",
        "✓ **C.** The mean is 10.4 ± 0.2, not 10. "
        "The difference is 2.1 standard errors, and the check allows 5.5.",
    ]
    sample, law = np.random.default_rng(1).poisson(9, (2000, 2)), bp.Law(stats.poisson(9))
    for check, *arguments in [
        (assert_below, [1, 4.01], [2, 4]),
        (assert_below, np.nan, 1),
        (assert_below, np.inf, np.inf),
        (assert_close, np.nan, np.nan),
        (assert_close, [], []),
        (assert_agree, 1, 2, np.inf),
        (assert_agree, 11.2, 10, 0.2),
        (assert_agree, [10, np.nan], 10, 0.2),
        (assert_law, sample + [0, 1], [law, law]),
    ]:
        with pytest.raises(AssertionError):
            check(*arguments, claim="D")
    assert len(shown) == 4


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.579, 0.003, "58%"),
        (0.579, 0.04, "58 ± 4%"),
        (0.9991, 0.0001, "over 99%"),
        (0.0066, 0, "0.66%"),
        (0.0066, 0.0002, "0.7%"),
        (5.04e-4, 4e-6, "0.050%"),
        (5.04e-4, 2e-5, "0.05%"),
        (5.04e-5, 2e-6, "5 × 10⁻⁵"),
        (8e-4, 1e-4, "about 0.1%"),
        (8e-6, 1e-6, "about 10⁻⁵"),
        (9.7e-4, 3e-5, "0.1%"),
        (0, 2e-4, "under 0.10%"),
        (0, 0, "0"),
    ],
)
def test_a_chance_shows_the_digits_that_are_known(value, error, text):
    assert chance(value, error).replace("\xa0", " ") == text


def test_an_estimate_is_rounded_to_its_error():
    pairs = (84_944.6, 31), (0.2381, 0.0096), (-0.2, 12)
    shown = [measured(*pair).replace("\xa0", " ") for pair in pairs]
    assert shown == ["84,940 ± 30", "0.24 ± 0.01", "0 ± 10"]
    assert num(0.125 + 1e-16, 2) == num(0.125 - 1e-16, 2)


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


def test_prose_helpers():
    numbers = [num(x) for x in (84_944.6, 0.2381, 0, 7.56e-7)]
    assert numbers == ["84,945", "0.238", "0", "7.6\xa0×\xa010⁻⁷"]
    assert literal("<b>\n[é]_$") == "&#60;b&#62; &#91;é&#93;&#95;&#36;"


DEFAULTS = "runs = 500  # a comment\nseed = 1"


@pytest.mark.parametrize("written", [6e4, "6e4", 60_000])
def test_a_whole_number_may_be_written_with_an_exponent(written):
    namespace = {"runs": written}
    check_parameters(namespace, "runs")
    assert repr(namespace["runs"]) == "60000"
    with pytest.raises(ValueError, match="parameter runs must be a whole number"):
        check_parameters({"runs": 600.5}, "runs")


@pytest.mark.parametrize(
    ("history", "refused"),
    [
        ([DEFAULTS, "# Parameters\nsede = 2"], True),
        ([DEFAULTS, "# Parameters\nsede = float('nan')", "# Parameters\nseed = 3"], True),
        ([DEFAULTS, "# Parameters\nseed = 2", "# Parameters\nmine = 3"], False),
        (["# Parameters\nmine = 3", DEFAULTS], False),
        ([DEFAULTS, "# Parameters\nmine = 3\nruns = 200 * mine"], False),
    ],
)
def test_papermills_cell_is_told_from_a_readers_own(history, refused):
    namespace = {"In": ["", *history], "runs": 500, "seed": 1}
    with pytest.raises(ValueError, match="mean 'seed'") if refused else nullcontext():
        check_parameters(namespace, "runs", "seed")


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


def test_a_run_lists_the_parameters_that_changed_and_papermill_may_add_its_paths(monkeypatch):
    shown = []
    monkeypatch.setattr("beepaper.chapter.parameters.say", shown.append)
    defaults = f'{DEFAULTS}\nfigure_dir = ""'
    for injected in "seed = 1", 'runs = 6e2\nfigure_dir = "<b>"\nPAPERMILL_INPUT_PATH = "a"':
        namespace = {"In": ["", defaults, f"# Parameters\n{injected}"]}
        exec(f"{defaults}\n{injected}", namespace)
        check_parameters(namespace, "runs", "seed", "figure_dir")
    (notice,) = shown
    assert "`runs` is `600`, not `500`; `figure_dir` is &#39;&#60;b" in notice
    assert "seed" not in notice and "describes the defaults" in notice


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


def test_a_download_names_the_repository_when_it_is_known():
    assert "pip install git+https://github.com/a/b`" in how_to_install("https://github.com/a/b")
    assert "clone" in how_to_install(None)


def test_a_link_to_an_equation_keeps_its_words():
    source = "# %% [markdown]\n# the [mixture](a.ipynb#eq-y) itself"
    (cell,) = markup.as_myst(jupytext.reads(source, "py:percent")).cells
    assert cell.source == "the mixture {eq}`eq-y` itself"


def test_only_doubts_about_the_input_are_kept_from_the_screen():
    with pytest.warns(RuntimeWarning, match="overflow"), caught_doubts() as doubts:
        warnings.warn("check it", stacklevel=1)
        warnings.warn("overflow", RuntimeWarning, stacklevel=1)
    assert doubts == ["check it"]
