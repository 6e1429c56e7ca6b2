import csv
import datetime as dt
import io

import pytest
import vobject

import submod_gui
from submod_gui.errors import InputError
from submod_gui.study.dataset import Dataset
from submod_gui.study.files.formats import LISTS, ExportData
from submod_gui.study.question import Question
from submod_gui.study.recipe import Parts, Recipe
from submod_gui.study.research.running import Entry

TITLES = ["One, two; three", "Line\nbreak\nEND:VEVENT", "Back\\slash: " + "é" * 70, "Four", "Five"]
STARTS = ["2027-12-31T22:30", "2028-01-07T19:30"]


@pytest.fixture
def table(tmp_path):
    with (path := tmp_path / "films.csv").open("w", newline="", encoding="utf-8") as file:
        rows = zip(TITLES, ["Drama"] * 5, [80, 95, "", 100, 90], [7, 8, 6, 9, 5], strict=True)
        csv.writer(file).writerows([("Title", "Genres", "Runtime", "Rating"), *rows])
    return str(path)


def keys(**parts):
    held = {0: 0, 1: 0, 2: 1, 3: 1, 4: 1}
    parts = {"count": 2, "held": held, "starts": STARTS, "interval": 15, **parts}
    return {"parts": parts, "order": {"rows": [0, 1, 3, 2, 4]}}


def exported(table, ending, **parts):
    recipe = Recipe.on(table, **keys(**parts))
    question = Question(Dataset(recipe), recipe)
    entries = [Entry("Best", 0, question.solve(recipe.chosen))]
    return LISTS[ending].write(ExportData(question.catalogue, recipe, entries)).decode("utf-8-sig")


def test_another_parser_reads_back_the_titles_and_times(table):
    events = vobject.readOne(exported(table, ".ics")).vevent_list
    assert [event.summary.value for event in events] == [TITLES[row] for row in (0, 1, 3, 2, 4)]
    times = [[str(e.getChildValue(key)) for key in ("dtstart", "dtend")] for e in events]
    assert times == [
        ["2027-12-31 22:30:00", "2027-12-31 23:50:00"],
        ["2028-01-01 00:05:00", "2028-01-01 01:40:00"],
        ["2028-01-07 19:30:00", "2028-01-07 21:10:00"],
        ["2028-01-07 21:25:00", "None"],  # of unknown length
        ["2028-01-07", "2028-01-08"],
    ]
    again = vobject.readOne(exported(table, ".ics")).vevent_list
    assert len({event.uid.value for event in (*events, *again)}) == 5


def test_times_follow_the_order_and_are_null_where_unknown(table):
    assert submod_gui.pick(table, **keys()).record["times"] == [
        "2027-12-31T22:30",
        "2028-01-01T00:05",
        "2028-01-07T19:30",
        "2028-01-07T21:25",
        None,
    ]
    record = submod_gui.pick(table, **keys(starts=[dt.date(2027, 1, 8)])).record
    assert record["times"] == ["2027-01-08"] * 2 + [None] * 3
    assert "times" not in submod_gui.pick(table).record


@pytest.mark.parametrize("ending", [".html", ".md"])
def test_pages_say_when_each_item_starts_and_the_evening_ends(table, ending):
    text = exported(table, ending)
    assert "Fri 31 Dec 2027, 22:30 to Sat 01:40" in text and "Sat 00:05" in text


def test_tables_have_starts_and_ends(table):
    row = [*csv.DictReader(io.StringIO(exported(table, ".csv")))][1]
    assert (row["Start"], row["End"]) == ("2028-01-01T00:05", "2028-01-01T01:40")


@pytest.mark.parametrize(("starts", "what"), [([], "this list"), (STARTS[:1], "Part 2")])
def test_a_calendar_needs_every_date(table, starts, what):
    with pytest.raises(InputError, match=f"{what} has none.*parts.starts"):
        exported(table, ".ics", starts=starts)


@pytest.mark.parametrize(
    ("starts", "fault"),
    [
        (["2027-02-30"], "not on the calendar"),
        (["2027-01-08T19:30+01:00"], "no time zone"),
        (["Friday"], "such as 2027-01-08"),
        ([*STARTS, *STARTS], "4 starts for 2 parts"),
    ],
)
def test_bad_starts_are_refused(starts, fault):
    with pytest.raises(InputError, match=fault):
        Parts.parse({"count": 2, "starts": starts})


def test_a_new_part_carries_on_the_dates():
    parts = Parts.parse({"count": 2, "starts": ["2027-01-08 19:30", "2027-01-22T19:30"]})
    assert parts.counting(3).starts[2] == "2027-02-05T19:30"
    assert parts.counting(1).starts == ("2027-01-08T19:30",)
