"""The shapes in which bee researchers keep their records. Every number here is invented."""

import ast
import gzip
import re
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from openpyxl.utils.datetime import MAC_EPOCH
from records import csv, laying, masses, rows, xlsx

import beepaper as bp

# a plain file must give no warning
pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.usefixtures("elsewhere")]

MAY, JUNE, JULY = (datetime(2024, month, 1) for month in (5, 6, 7))


# Laying

STAGES = (
    "date,adult_n,pupae_n,larvae_n,eggs_n / 2024-05-15,16000,14400,7200,3600"
    " / 2024-07-01,24000,18000,9000,4500 / 2024-08-15,20000,10800,5400,2700"
)


def test_eggs_in_the_comb_are_three_days_of_laying():
    with pytest.warns(UserWarning, match="unit="):
        assert laying(csv(STAGES)).max() == 4500
    assert laying(csv(STAGES), unit="eggs in comb").max() == 1500
    with pytest.warns(UserWarning, match="unit="):  # a plausible rate, but counted beside brood
        laying(csv("date,larvae,eggs / 2024-05-01,1800,900"))


@pytest.mark.parametrize("column", [(), ("pupae_n",)])
def test_capped_cells_are_twelve_days_of_laying_fifteen_days_before(column):
    eggs = laying(csv(STAGES), *column, unit="capped cells")
    assert (eggs.max(), eggs.argmax() + 1) == (1500, 167)  # 16 June


@pytest.mark.parametrize(
    ("heading", "unit", "advice"),
    [
        ("capped brood cells", None, "unit='capped cells'"),
        ("capped brood cells", "eggs a day", "unit='capped cells'"),
        ("Brood", "eggs in comb", "unit='capped cells'"),
        ("Eggs in comb", None, "unit='eggs in comb'"),
        ("Eggs a day", "eggs in comb", "unit='eggs a day'"),
        ("Eggs", "capped cells", "unit="),
        ("Total eggs", None, "unit=.*running total"),
        *[
            (heading, unit, "convert it$")  # no option is offered, since none would be right
            for heading in (
                "FoB brood",
                "Frames of brood",
                "Drone eggs",
                "Larvae",
                "unsealed brood",
                "capped (in2)",
                "Brood (dm2)",
                "Brood area",
                "Eggs a week",
            )
            for unit in (None, "eggs a day", "capped cells")
        ],
    ],
)
def test_a_heading_that_denies_the_unit_is_refused(heading, unit, advice):
    with pytest.raises(ValueError, match=f"row 1: .*{advice}"):
        laying(csv(f"date,{heading} / 2024-05-01,900"), heading, unit=unit)


@pytest.mark.parametrize(
    "text",
    [
        "date,eggs / 2024-05-01,3 / 2024-06-01,6",
        "date,eggs a day / 2024-05-01,3100",
        "date,eggs na tydzień / 2024-05-01,900",
    ],
)
def test_an_unlikely_rate_or_an_unknown_word_gives_a_warning(text):
    with pytest.warns(UserWarning, match="unit="):
        laying(csv(text))


def test_a_unit_settles_an_unclear_heading():
    assert laying(csv("date,Total eggs / 2024-05-01,900"), unit="eggs a day").max() == 900
    assert laying(csv("date,Total eggs laid per day / 2024-05-01,900")).max() == 900


def test_a_title_counts_only_where_the_heading_says_nothing():
    with pytest.raises(ValueError, match="unit='capped cells'"):
        laying(csv(",Capped brood, / Date,Hive 1,Hive 2 / 2024-05-01,2000,2400"), "Hive 2")
    assert (
        laying(
            xlsx([[None, "Year 2024"], ["Laying date", "Eggs", "C"], [MAY, 900, 34]], "B1:C1")
        ).max()
        == 900
    )


def test_a_running_total_of_eggs_is_refused():
    with pytest.raises(ValueError, match="running total"):
        laying(csv("day,eggs / 100,900 / 107,7000 / 114,14000 / 121,22000"))


@pytest.mark.parametrize(("heading", "one", "other"), [("colony", "A", "B"), ("Box tag", 11, 12)])
def test_one_of_many_hives(heading, one, other):
    path = csv(
        f"Date,{heading},eggs per day / 2024-05-01,{one},1500 / 2024-05-02,{other},300"
        f" / 2024-06-01,{one},1500 / 2024-06-02,{other},600"
    )
    for wrong in None, "C":
        with pytest.raises(ValueError, match=rf"\['{one}', '{other}'\]"):
            laying(path, hive=wrong)
    assert set(laying(path, hive=one)) == {0, 1500}
    assert laying(path, hive=str(other).lower()).max() == 600


def test_hives_under_an_unknown_heading_are_noticed_and_can_be_named():
    path = csv("day,Queen,eggs / 100,red,1500 / 101,blue,300 / 130,red,1400 / 131,blue,350")
    with pytest.warns(UserWarning, match="'Queen' changes.*tells colonies apart.*where="):
        laying(path)
    with pytest.raises(ValueError, match="its heading"):
        laying(path, hive="red")
    assert laying(path, hive={"Queen": "blue"}).max() == 350


def test_days_of_a_study():
    path = csv("Day,eggs per day / 1,1200 / 22,1400")
    assert laying(path)[0] == laying(path, start="2024-05-01")[120] == 1200
    with pytest.raises(ValueError, match="row 2: .*start="):
        laying(csv("Day,eggs / 0,1200"))
    with pytest.warns(UserWarning, match="start="):
        laying(csv("Study day,eggs / 1,1200"))
    with pytest.raises(ValueError, match="start= is only for"):
        laying(csv("date,eggs / 2024-05-01,1200"), start=MAY)


def test_a_row_that_left_out_a_middle_cell():
    full = "day,temp,eggs,kg / 100,20,1000,30 / 110,21,1100,31"
    with pytest.raises(ValueError, match="row 4: fewer cells"):
        laying(csv(f"{full} / 120,1200,32"))
    with pytest.warns(UserWarning, match="row 4: fewer cells"):
        assert laying(csv(f"{full} / 120,22,1200")).max() == 1200


# Lifetimes


@pytest.mark.parametrize(
    ("heading", "died", "censored"),
    [("status", 1, 0), ("dead", "TRUE", "FALSE"), ("censored", 0, 1), ("fate", "dead", "escaped")],
)
def test_one_row_a_bee(heading, died, censored):
    bees = zip([10, 20, 20, 30, 40], [died, died, censored, died, died], strict=True)
    text = " / ".join(f"{n},{age},{flag}" for n, (age, flag) in enumerate(bees))
    law = bp.read_life_table(csv(f"bee,lifespan_days,{heading} / {text}"))
    assert masses(law) == {10: 0.2, 20: 0.2, 30: 0.3, 40: 0.3}


def test_flags_are_told_from_counts():
    expected = {10: 0.25, 30: 0.375, 40: 0.375}
    assert (
        masses(bp.read_life_table(csv("bee,age,dead / 1,10,1 / 2,20,0 / 3,30,1 / 4,40,1")))
        == expected
    )
    path = csv("age,dead / 10,1 / 20,0 / 30,1 / 40,1")
    assert masses(bp.read_life_table(path, holds="death flags")) == expected
    with pytest.warns(UserWarning, match="holds='death flags'"):
        bp.read_life_table(path)
    assert bp.read_life_table(csv("age,dead / 30,1 / 31,1 / 31,1")).pmf(31) == pytest.approx(2 / 3)


def test_lifetimes_with_no_flag():
    assert masses(bp.read_life_table(csv("Longevity / 10 / 12.5 / 12 / 30"))) == {
        10: 0.25,
        12: 0.5,
        30: 0.25,
    }
    path = csv("cage,span / 1,10 / 1,20")
    assert bp.read_life_table(path, column="span", holds="lifetimes").mean() == 15


@pytest.mark.filterwarnings("ignore:.*a lifetime of 0")
@given(st.lists(st.tuples(st.integers(0, 12), st.booleans()), max_size=15))
def test_censoring_against_sharing_each_bees_weight_to_the_right(tmp_path_factory, bees):
    bees = sorted([*bees, (13, False)])  # (age, censored)
    weights, expected = np.full(len(bees), 1 / len(bees)), np.zeros(14)
    for n, (age, censored) in enumerate(bees):
        if censored:
            weights[n + 1 :] += weights[n] / (len(bees) - n - 1)
        else:
            expected[age] += weights[n]
    by_bee = [f"{n},{age},{int(censored)}" for n, (age, censored) in enumerate(bees)]
    by_age = [f"{age},{bees.count((age, False))},{bees.count((age, True))}" for age in range(14)]
    path = tmp_path_factory.mktemp("cohort") / "cohort.csv"
    for lines, holds in (
        (["bee,age,censored", *by_bee], None),
        (["age,deaths,censored", *by_age], "deaths"),
    ):
        path.write_text("\n".join(lines), encoding="utf-8")
        assert_allclose(bp.read_life_table(path, holds=holds).pmf(range(14)), expected, atol=1e-12)


def test_survivors_are_not_used_when_some_bees_were_censored():
    law = bp.read_life_table(csv("age,alive,dead,escaped / 0,10,2,4 / 1,4,2, / 2,2,2,0"))
    assert masses(law) == {0: 0.2, 1: 0.4, 2: 0.4}


def test_bees_still_alive_at_the_end_need_a_last_age():
    path = csv("bee,age,dead / 1,10,1 / 2,40,0")
    with pytest.raises(ValueError, match="50% .* alive at age 40; pass last_age="):
        bp.read_life_table(path)
    assert masses(bp.read_life_table(path, last_age=42)) == {10: 0.5, 40: 0.25, 41: 0.25}


def test_a_column_for_each_cage():
    path = csv("Time [d]\tUndosed\tDosed / 0\t50\t50 / 10\t40\t20 / 20\t20\t0 / 30\t0\t0")
    with pytest.raises(ValueError, match="'Undosed' .*columns={'survivors'"):
        bp.read_life_table(path, column="Undosed")
    assert bp.read_life_table(path, column="Undosed", holds="survivors").mean() == pytest.approx(
        16.5
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Time [h],alive / 0,9 / 5,0", "must be in days"),
        ("bee,lifespan_hrs / 1,100", "must be in days"),
        ("time,unit,alive / 0,hours,9 / 5,hours,0", "must be in days"),
        ("time,alive / 0,9 / 4,9 / 24,5 / 48,2 / 72,0", "may be in hours"),
        ("Cage,Dead at 24h,Alive at 24h,Dead at 48h / c1,1,29,3", "in the headings.* in a column"),
        ("Cage,Day 1,Day 2,Day 3 / c1,30,29,3", "in the headings.* in a column"),
        ("bee,age,censor / 1,10,1 / 2,20,0", "does not say what 1 means"),
        ("bee,age,status / 1,10,1 / 2,20,2", "row 3: '2' is no flag"),
        ("bee,age,dead / 1,10,1 / 2,20,2", "row 3: '2' is no flag"),
        ("bee,lifespan,ended / 1,10,1 / 2,20,0", "'ended' may flag censored bees"),
        ("bee,lifespan,note / 1,10, / 2,20,escaped", "'note' may flag censored bees"),
        ("bee,lifespan / 1,10 / 2,", "row 3: no age"),
        ("bee,day,dead / 1,1,0 / 1,2,1", "row 3: the same bee"),
        ("lifespan,count / 10,5 / 20,7", "may count bees"),
        ("age,alive,censored / 0,10,2 / 5,4,0 / 9,0,0", "censored bees; give the 'deaths'"),
        ("bee,lifespan,not_censored / 1,10,1 / 2,20,0", "may flag censored bees"),
        ("bee,lifespan,comment / 1,10, / 2,20,still alive at end", "may flag censored bees"),
        ("age,dead,status / 10,5,dead / 30,25,censored", "'status' marks censored bees"),
        ("day,alive,lost / 0,50,0 / 10,40,5 / 20,0,0", "censored bees; give the 'deaths'"),
        ("bee,age at marking,days,dead / 1,1,20,1", "is no lifetime"),
        ("lifespan,number of workers / 10,50 / 20,8", "may count bees"),
        ("time,alive / 0,30 / 12,29 / 24,20 / 36,0", "may be in hours"),
        ("Time in hours / time,alive / 0,30 / 5,0", "may be in hours"),
        ("age,deaths / 0,0 / 1,5 / 2,40 / 3,100", "running total"),
        ("age,deaths / 0,1 / 1,5 / 2,30 / 3,30", "running total"),
    ],
)
def test_lifetimes_that_could_be_misread_are_refused(text, message):
    with pytest.raises(ValueError, match=f"hive.csv.*{message}"):
        bp.read_life_table(csv(text))


@pytest.mark.parametrize(
    ("text", "options", "mean"),
    [
        (
            "bee,span,event / 1,10,1 / 2,20,0 / 3,30,1",
            {"column": "span", "holds": "lifetimes"},
            70 / 3,
        ),
        (
            "bee,age,censor,escaped / 1,10,0, / 2,20,0,x / 3,20,1, / 4,30,0,",
            {"column": "censor", "holds": "censoring flags"},
            25,
        ),
        ("bee,lifespan,dead,observed foraging / 1,10,1,0 / 2,30,1,1", {}, 20),
        ("bee,lifespan,death date / 1,10,2024-06-01 / 2,30,2024-06-21", {}, 20),
        ("treatment,lifespan / Control,30 / Initial dose,10", {}, 20),
        (
            "day,A dead,A censored,B dead,B censored / 0,2,0,1,9 / 1,2,0,1,0",
            {"column": "A dead"},
            0.5,
        ),
        (
            "day,A dead,A censored,B dead,B censored / 0,1,0,1,8 / 1,1,0,1,0",
            {"column": "B dead"},
            0.9,
        ),
        ("age,deaths,weight lost,census / 0,1,9,1 / 1,1,0,2", {}, 0.5),
        ("age,lx,remaining lifespan / 0,100,0.5 / 1,50,0 / 2,0,0", {}, 0.5),
        ("id,age,deaths / 1,0,1 / 2,1,0 / 3,2,1", {}, 1),
        ("day,alive,dead,censored / 0,10,0,0 / 1,1,1,8 / 2,0,1,0", {}, 0.9),
        ("day,alive,lost / 0,10,5 / 1,5,5 / 2,0,0", {}, 0.5),
    ],
)
def test_other_columns_count_only_when_they_are_about_these_bees(text, options, mean):
    assert bp.read_life_table(csv(text), **options).mean() == pytest.approx(mean)


def test_deaths_that_only_grow_may_be_right():
    path = csv("age,deaths / 0,1 / 1,2 / 2,3 / 3,4")
    with pytest.warns(UserWarning, match="running total"):
        assert bp.read_life_table(path).mean() == pytest.approx(2)
    assert bp.read_life_table(path, holds="deaths").mean() == pytest.approx(2)


# Inspections


def test_one_hive_with_plain_headings():
    visits = bp.read_inspections(csv("date,adult bees / 2025-03-20,7000 / 2024-08-01,21000"))
    assert rows(visits) == [("1", "2024-08-01", 21000, None), ("1", "2025-03-20", 7000, None)]
    assert list(visits) == ["hive", "date", "adults", "brood"] and visits.date.dtype.kind == "M"
    assert bp.read_inspections(csv(STAGES)).max()[["adults", "brood"]].tolist() == [24000, 18000]


def test_boxes_are_added_up_and_a_blank_is_not_a_zero():
    path = csv(
        "Tag,When,Box 1,Box 2,Capped,Note / 007,2024-05-01 14:30 CEST,6,2.5,3,calm"
        " / 007,2024-06-01T23:30:00-05:00,8,,,x"
        " / 8,2024-05-01,,,1, / 8,2024-06-01,0,,0,dead / Mean,2024-06-01,4,,0,"
    )
    columns = {"hive": "Tag", "date": "When", "adults": ["Box 1", "Box 2"], "brood": "Capped"}
    assert rows(bp.read_inspections(path, columns, bees_per_frame=2000, cells_per_frame=3000)) == [
        ("007", "2024-05-01", 17000, 9000),
        ("007", "2024-06-01", 16000, None),
        ("8", "2024-05-01", None, 3000),
        ("8", "2024-06-01", 0, 0),
    ]


def test_frames_need_their_size_and_counts_must_not_get_one():
    path = csv("Date,Fob,FoB brood / 2024-05-01,8,3")
    with pytest.raises(ValueError, match="'Fob' .*bees_per_frame=.*2,400"):
        bp.read_inspections(path)
    with pytest.raises(ValueError, match="'FoB brood' .*cells_per_frame=.*6,700"):
        bp.read_inspections(path, bees_per_frame=2000)
    with pytest.raises(ValueError, match="seems to be in frames"):
        bp.read_inspections(csv("date,bees / 2024-05-01,8"))
    with pytest.raises(ValueError, match="row 2: 9,000 is too many frames"):
        bp.read_inspections(csv("date,bees / 2024-05-01,9000"), bees_per_frame=2000)


def test_dates_without_a_year_roll_over_within_each_hive():
    path = csv(
        "hive,date,bees / A,18-Sep,900 / A,4 Nov,800 / A,29-Feb,700 / B,19-Sep,600 / B,8-Feb,0"
        " / late,9-Feb,500 / early,Sep 1,400"
    )
    with pytest.raises(ValueError, match="row 2: .*year="):
        bp.read_inspections(path)
    dates = [date for _, date, *_ in rows(bp.read_inspections(path, year=2023))]
    assert dates == [
        "2023-09-18",
        "2023-11-04",
        "2024-02-29",
        "2023-09-19",
        "2024-02-08",
        "2023-09-01",
        "2024-02-09",
    ]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("year,date,bees / 2022,1-May,900 / 2023,1-Jul,800", {}),
        ("day,bees / 121,900 / 300,850 / 20,850 / 182,800", {"year": 2022}),
        (
            'install date,date,bees / 2020-01-01,"May 1, 2022 at 9:30 AM",900'
            " / ,2023-07-01 10:00 Europe/Berlin,800",
            {},
        ),
    ],
)
def test_other_ways_to_give_the_year(text, options):
    dates = bp.read_inspections(csv(text), **options).date
    assert (dates.min(), dates.max()) == (datetime(2022, 5, 1), datetime(2023, 7, 1))


def test_hive_numbers_that_repeat_between_apiaries():
    path = csv("apiary,hive,date,bees / North,1,2024-05-01,900 / South,1,2024-05-03,800")
    with pytest.warns(UserWarning, match="'apiary' changes within a hive"):
        bp.read_inspections(path)
    visits = bp.read_inspections(path, {"hive": ["apiary", "hive"]})
    assert list(visits.hive) == ["North 1", "South 1"]


def test_a_sample_of_bees_is_not_the_colony():
    path = csv("date,bees,mites,frames of bees / 2024-05-01,300,4,8")
    with pytest.warns(UserWarning, match="may be a sample"):
        bp.read_inspections(path)
    assert bp.read_inspections(path, bees_per_frame=2000).adults[0] == 16000


def test_a_hive_marked_dead_needs_its_zero():
    with pytest.warns(UserWarning, match="row 3: .*write 0 adults"):
        bp.read_inspections(csv("date,bees,status / 2024-05-01,900,alive / 2024-06-01,,Dead"))


def test_a_garbled_hive_name_is_pointed_out():
    Path("hive.csv").write_bytes("hive,date,bees\nУлей,2024-05-01,900".encode("cp1251"))
    with pytest.warns(UserWarning, match="garbled; set encoding="):
        bp.read_inspections("hive.csv")
    assert bp.read_inspections("hive.csv", encoding="cp1251").hive[0] == "Улей"


def test_inspections_by_day_of_a_study():
    visits = bp.read_inspections(csv("day,bees / 1,900 / 400,800"), start="2024-05-01")
    assert list(visits.date) == [pd.Timestamp("2024-05-01"), pd.Timestamp("2025-06-04")]


def test_two_rows_of_one_visit_are_joined():
    path = csv("hive,date,bees,brood / A,2024-05-01,900, / a,2024-05-01,900,700")
    assert rows(bp.read_inspections(path)) == [("A", "2024-05-01", 900, 700)]


def test_brood_under_an_unclear_heading_is_not_guessed():
    path = csv("date,bees,wk_cells / 2024-05-01,900,700")
    with pytest.warns(UserWarning, match="'wk_cells' was not read"):
        assert bp.read_inspections(path).brood.isna().all()
    assert bp.read_inspections(path, {"brood": None}).brood.isna().all()


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("hive,date,bees / A,2024-05-01,900 / A,2024-05-01,800", {}, "row 3: .* as row 2"),
        (
            "hive,date,bees / A,2024-05-01,900 / B,2024-05-01,800 / ,2024-06-01,700",
            {},
            "row 4: .* blank",
        ),
        ("date,bees / 2024-05-01,-900", {}, "row 2: .* negative"),
        ("date,bees / 2024-05-01,lots", {}, "row 2: 'lots' is not a number"),
        ("date,bees / 03/04/2024,900", {}, "dayfirst="),
        ("date,bees / 14-Oct,900 / 3-Oct,800", {"year": 2023}, "row 3: .* sort the rows"),
        ("date,bees / 2024-05-01,900", {"year": 2023}, "year= is only for"),
        ("date,bees / 15-Oct,900 / 15-Jul,800 / 15-Apr,700", {"year": 2023}, "sort the rows"),
        ("year,date,bees / 2022,1-May,900", {"year": 2022}, "'year' gives the years"),
        ("date,box,bees / 2024-05-01,top,900 / 2024-05-01,low,900", {}, "row 3: a second row"),
        ("date,bees kg / 2024-05-01,2", {"columns": {"adults": "bees kg"}}, "not a count"),
        ("month,day,bees / 5,1,900 / 6,12,800", {"start": MAY}, "day and month are apart"),
        ("day,bees / 1,900", {}, "start=.*year="),
        ("date,bees / 2024-05-01,900", {"columns": {"brood": "Capped"}}, "'Capped' is not among"),
        ("date,Drone brood / 2024-05-01,900", {"columns": {"brood": "Drone brood"}}, "drones"),
        ("date,Brood cm2 / 2024-05-01,900", {"columns": {"brood": "Brood cm2"}}, "not a count"),
        ("hive,2024-05-01,2024-06-01 / A,900,800", {}, "in the headings"),
    ],
)
def test_faulty_inspections(text, options, message):
    with pytest.raises(ValueError, match=f"hive.csv.*{message}"):
        bp.read_inspections(csv(text), **options)


@pytest.mark.parametrize(
    ("reader", "option"),
    [
        (bp.read_laying, {"unit": "frames"}),
        (bp.read_laying, {"start": "May"}),
        (bp.read_laying, {"hive": ["A"]}),
        (bp.read_life_table, {"holds": "eggs"}),
        (bp.read_inspections, {"columns": ["bees"]}),
        (bp.read_inspections, {"columns": {"queens": "bees"}}),
        (bp.read_inspections, {"columns": {"adults": ["bees", "bees"]}}),
        (bp.read_inspections, {"bees_per_frame": 0}),
        (bp.read_inspections, {"year": 23}),
    ],
)
def test_a_bad_option_is_named(reader, option):
    with pytest.raises((TypeError, ValueError), match=f"^{next(iter(option))}"):
        reader(csv("day,eggs,bees / 1,900,900"), **option)


# Workbooks, and files that are no table


def test_a_heading_over_two_columns():
    with pytest.raises(ValueError, match="'eggs' covers two columns"):
        laying(xlsx([["date", "eggs"], [MAY, 1000, 400]], "B1:C1"))
    assert laying(xlsx([["date", "eggs"], [MAY, 1000]], "B1:C1")).max() == 1000


def test_headings_in_two_rows():
    path = xlsx(
        [["Date", "Eggs a day"], [None, "Hive A", "Hive B"], [MAY, 1000, 400]], "A1:A2", "B1:C1"
    )
    with pytest.raises(ValueError, match="'Eggs a day: Hive A', 'Eggs a day: Hive B'"):
        laying(path)
    assert laying(path, "Hive B").max() == laying(path, "Eggs a day: Hive B").max() == 400
    path = xlsx([[None, "Capped brood"], ["Date", "A", "B"], [MAY, 12000, 4800]], "B1:C1")
    with pytest.raises(ValueError, match="unit='capped cells'"):
        laying(path, "A")
    with pytest.raises(ValueError, match="must be in days"):
        bp.read_life_table(xlsx([["Age", "Alive"], ["(hours)"], [0, 9], [5, 0]]))
    titled = xlsx([["Total eggs of the year"], ["Date", "Eggs"], [MAY, 1000]], "A1:B1")
    assert laying(titled).max() == 1000


def test_a_hive_merged_down_its_rows():
    table = [["Hive", "Date", "Bees"], [7, MAY, 900], [None, JUNE, 800], [8, MAY, 700]]
    assert list(bp.read_inspections(xlsx(table, "A2:A3")).hive) == ["7", "7", "8"]


def test_hidden_rows_and_sheets():
    table = [["date", "eggs a day"], [MAY, 1000], [JUNE, 2900], [JULY, 1100]]
    with pytest.warns(UserWarning, match="row 3 is hidden"):
        laying(xlsx(table, change=lambda page: setattr(page.row_dimensions[3], "hidden", True)))

    def hide_a_copy(page):
        page.parent.copy_worksheet(page).sheet_state = "hidden"
        page["B3"] = 1200

    assert laying(xlsx(table, change=hide_a_copy)).max() == 1200
    assert laying("hive.xlsx", sheet="Sheet Copy").max() == 2900


def test_padding_in_a_number_format():
    path = xlsx(
        [["date", "eggs"], [MAY, 1200]],
        change=lambda page: setattr(page["B2"], "number_format", "#,##0_%"),
    )
    assert laying(path).max() == 1200


def test_the_1904_date_system():
    table = [["date", "bees"], [MAY, 900], [(JUNE - MAC_EPOCH).days, 800]]
    path = xlsx(table, change=lambda page: setattr(page.parent, "epoch", MAC_EPOCH))
    assert list(bp.read_inspections(path).date) == [MAY, JUNE]


@pytest.mark.parametrize("reader", [bp.read_laying, bp.read_life_table, bp.read_inspections])
@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            gzip.compress(b"RDX3\nX\n" + bytes(99)),
            "a binary file, not CSV, TSV or xlsx; export its table as CSV",
        ),
        (bytes(range(256)) * 4, "a binary file, not CSV, TSV or xlsx; export its table as CSV"),
        (
            b"\0\0\0\1\0\0\0\xd8" * 50,
            "a binary file, not CSV, TSV or xlsx; export its table as CSV",
        ),
        (
            b"A run - May 1,2024\n\n   Date  eggs\n05/01/2024  3000\n05/13/2024  3300",
            "columns lined up with spaces are not read.*",
        ),
        (b" " * 5_000_001, "over the limit.*"),
    ],
    ids=["RData", "bytes", "zeros", "fixed width", "large"],
)
def test_every_reader_says_what_a_file_is_not(reader, content, message):
    Path("data").write_bytes(content)
    with pytest.raises(ValueError, match=f"^data: {message}$"):
        reader("data")


def test_every_sample_in_the_manual_is_read_by_the_call_below_it():
    manual = (Path(__file__).parents[1] / "book/files.md").read_text(encoding="utf-8")
    samples = re.findall(r"(?s)```text\n(.*?)```\s+```python\n(.*?)  # (\S+)\n```", manual)
    assert len(samples) == manual.count("```text") > 8
    for text, code, result in samples:
        Path(re.search(r'"(\w+\.csv)"', code)[1]).write_text(text, encoding="utf-8")
        *steps, call = map(ast.unparse, ast.parse(code).body)
        exec("\n".join(steps), names := {"bp": bp, "pd": pd})
        assert eval(call, names) == pytest.approx(float(result)), code
