from collections import Counter

from headlines.formulas import JULY_TO_JULY, assert_fenced, laying, sizes, survival

OTHER = {"seed": 2, "runs": 10_000, "rel_error": 0.1}, ["**1 is unexplained**"]


def claims(results):
    # Two tests with one statement would share a verdict, and so lower a count.
    assert (results.hold_as_written, results.hold_if_assumed) == (28, 7)
    assert results.inexact_phrases == 3 and len(results.verdicts) == 45
    # Of the orderings, only Figure 6a's depends on the season function.
    marks = {says.split(":")[0]: verdict[2] for says, verdict in results.verdicts.items()}
    assert [marks[f"Figure {name}"] for name in ("2", "6a", "6b", "6c")] == list("✓≈✓✓")


def check(p, results, found, text):
    means = sizes(laying(1500, 127), survival(63, 30, -6), JULY_TO_JULY)
    assert_fenced(results.figure_3_risk, results.figure_3_risk_stderr, means, 5000)

    tally = Counter(verdict.split("**")[1] for verdict in results.verdicts.values())
    assert results.hold_as_written == tally["✓ Reproduced"]
    assert results.hold_if_assumed == tally["≈ Reproduced"]
    assert results.not_reproduced == tally["? Unexplained"] == 1
    assert results.false_steps == tally["✗ Step is false"] == 1
    assert results.inexact_phrases == tally["Inexact wording"]
    figure_3 = results.verdicts["Figure 3: one of ten colonies collapses."]
    assert figure_3.endswith("assuming our season function")

    # The prose is about fixed colonies, and so is true of any run.
    claims(results)
    assert survival(63, 50, -6)[70] > survival(63, 10, -6)[70]  # a few lives lengthen
    assert found.main_apart < 1e-6
