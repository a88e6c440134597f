"""What the report says of how its forecasts would have done."""

import pandas as pd

from beepaper.chapter.backtests import draw_calibration, show_scores, verdict  # noqa: F401

_FEW_WINTERS = 5


def as_used(results: pd.DataFrame) -> str:
    """The findings of a backtest that left out the future."""
    if results.empty:
        return """
            **These forecasts have not been tested as you will use them.** Such a test needs records
            of the same time of year in two years, so that the first can forecast the second.
        """
    text = f"""**How past forecasts would have done.** After each past round of visits, we forecast
        the next counts from the records so far. {verdict(results, independent=False)}"""
    winter = results.dropna(subset="winter")
    if winter.empty:
        return f"{text} **No forecast across a winter could be tested.**"
    winters, winter.attrs = winter.winter.nunique(), {}
    text += f"""\n\n**Across winter alone.** {verdict(winter, independent=False)} These counts come
        from **{winters} {"winter" if winters == 1 else "separate winters"}**."""
    if winters < _FEW_WINTERS:
        text += " A hard or mild winter affects all hives, so this says little about the next one."
    return text
