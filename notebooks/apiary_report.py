# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A report on your apiary
#
# How many bees will each hive have at a coming inspection, and which hives are most at risk?
# This report makes its forecasts from your apiary's own records. It also tests how well it would
# have forecast your past inspections.

# %% [markdown] tags=["instructions"]
# Unless you give it a file, as the last section explains, it runs on a made-up apiary.

# %% tags=["remove-cell"]
from beepaper.chapter import Chapter
from beepaper.hives.report.apiary import ApiaryReport

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
inspections_file = ""  # your file of inspections; empty for the synthetic example
forecast_date = ""  # as year-month-day; empty for the next usual round of visits
threshold = 5000  # a hive with fewer adults counts as weak
inspection_options = {}  # options of read_inspections, such as columns or year
hemisphere = ""  # north or south; empty if the records are to show it
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input", "instructions"]
chapter = Chapter(
    "apiary_report",
    globals(),
    usual=["threshold", "figure_dir"],
    inspections_file=str,
    forecast_date=str,
    inspection_options=dict,
    hemisphere={"", "north", "south"},
)

# %% [markdown]
# ## The answer

# %% tags=["remove-input"]
report = ApiaryReport(
    inspections_file,
    inspection_options,
    forecast_date,
    threshold,
    hemisphere=hemisphere or None,
    figure_dir=figure_dir,
)
report.answer()

# %% [markdown]
# ## What was read

# %% tags=["remove-input"]
report.introduce()

# %% [markdown]
# ## How well such forecasts did

# %% tags=["remove-input"]
report.test()

# %% tags=["remove-cell"]
# These come last, so that their stamps reveal a run that stopped part of the way.
outlook = report.results.outlook
hives = outlook.hives
fewest, most = outlook.weak if len(hives) else (None, None)
chapter.record("date", f"{outlook.when:%Y-%m-%d}", "the day that is forecast")
chapter.record("fewest_weak", fewest, "the 5% point of the number of weak hives")
chapter.record("most_weak", most, "its 95% point")
chapter.record(
    "hives", list(hives.hive), "the hives' names, the most at risk first"
)
chapter.record("risks", list(hives.risk), "each one's chance of being weak")
chapter.record("forecasts", list(hives["median"]), "its median count, if it lives")

# %% [markdown] tags=["instructions"]
# ## Run it on your apiary
#
# You need at least 8 hives, with a row for each hive and visit. To forecast a winter, the records
# must include an earlier winter. If they cannot forecast your next usual round of visits, the report
# is for the furthest date that they can. Give a hive that has died a count of 0. Then [install the
# package](../book/rerun.md), and run one command.
#
# ```bash
# beepaper report apiary.csv
# ```
#
# That writes `apiary.html`, one file that you can print or send. To choose the date, add
# `--date 2027-03-20`. If you count only in spring and autumn, add `--hemisphere north` or `south`.
# [Your own files](../book/files.md) describes the formats. If yours needs an
# option, add it as in `--bees-per-frame 2400 --column hive=Tag`. `beepaper report --help` lists them
# all, and [the chapter on real colonies](real_colonies.ipynb) explains the model.
