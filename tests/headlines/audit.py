from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from headlines.formulas import JULY_TO_JULY, assert_fenced, assert_shown, laying, sizes, survival

ERRATA = Path(__file__).parents[2] / "book" / "errata.md"
OTHER = {"colonies": 7, "seed": 2, "rel_error": 0.1}, ["`colonies` = 7"]


def claims(results):
    others = [results.risk_as_stated, results.risk_nearest_day, results.risk_truncated]
    assert stats.binom.pmf(1, 10, results.risk_one_day_less) > stats.binom.pmf(1, 10, others).max()
    assert results.risk_ratio == pytest.approx(150, rel=0.1)
    ours, harshest = stats.binom.sf(0, 10, [results.risk_as_stated, results.risk_no_season])
    assert 10 * ours < harshest and 0.05 < harshest < 0.1  # unusual, but over one in twenty
    errata = " ".join(ERRATA.read_text(encoding="utf-8").split())
    assert f"ten colonies is {ours:.1%}." in errata and f"it is {harshest:.0%}." in errata


def check(p, results, found, text):
    stated = survival(63, 30, -6)
    truncated = np.r_[1, 1, stated[2:] / stats.skewnorm.sf(0, -6, 63, 30)]
    for name, peak_rate, alive in [
        ("risk_as_stated", 1500, stated),
        ("risk_one_day_less", 1500, stated[1:]),
        ("risk_nearest_day", 1500, survival(62.5, 30, -6)),
        ("risk_truncated", 1500, truncated),
        ("risk_no_season", 0, stated),
    ]:
        means = sizes(laying(peak_rate, 127), alive, JULY_TO_JULY)
        assert_fenced(getattr(results, name), getattr(results, f"{name}_stderr"), means, 5000)
    assert results.risk_ratio == pytest.approx(results.risk_one_day_less / results.risk_as_stated)
    assert sum(name.startswith("as_stated_colony") for name in found.drawn) == p.colonies

    # The rest of the prose is about fixed colonies, and so is true of any run.
    spread = sizes(laying(1500, 127), stated, JULY_TO_JULY).min() ** 0.5
    assert_shown(text, "Standard deviation:", spread)
    assert 1.7 < 127 / spread < 2
    assert round(found.truncated[-1].mean() - found.rounded[-1].mean()) == 7
    lacking = np.array([1500 * survival(*shape)[81:].sum() for shape in found.shapes])
    assert lacking[0] < 1e-9 and (lacking > 100).sum() == 2
