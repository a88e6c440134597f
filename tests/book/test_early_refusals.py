"""Parameters that cannot go together are refused before a chapter does any work."""

import chapters
import matplotlib
import pytest

from beepaper.chapter.prose import captured


def test_winter_bees_that_no_hatching_can_make_up_for():
    def open_chapter(winter_rate):
        imports, defaults, opening, refusals, *_ = chapters.code_of("trends")
        injected = f"winter_location = 1; scale = 0; winter_rate = {winter_rate}"
        with captured(), matplotlib.rc_context():
            exec("\n".join([imports, defaults, injected, opening, refusals]), {})

    # 64 days of the winter rate must be made up by 2 days of at most 100,000 bees.
    open_chapter(3000)
    with pytest.raises(ValueError, match="^parameter winter_location "):
        open_chapter(3200)


@pytest.mark.parametrize(
    ("name", "parameter", "refused", "allowed"),
    [
        (
            "winter",
            "winter_rate",
            "winter_rate = 0.9; peak_rate = 0",
            "winter_rate = 1; peak_rate = 0",
        ),
        ("what_if", "winter_rates", "winter_rates = [5, 0]; peak_rate = 0", "winter_rates = [0]"),
        ("what_if", "winter_rates", "winter_rates = [0]; season = [0, 0]", "season = [0, 0]"),
        *[
            (name, "winter_rate", f"winter_rate = 0; {no_summer}", "winter_rate = 0")
            for name in ("seasons", "winter", "swarming", "joint_law")
            for no_summer in ("peak_rate = 0", "season = [0, 0]")
        ],
    ],
)
def test_a_colony_that_hatches_no_bees(name, parameter, refused, allowed):
    chapters.started(name, allowed)
    with pytest.raises(ValueError, match=f"^parameter {parameter} "):
        chapters.started(name, refused)
