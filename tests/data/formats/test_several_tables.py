"""Of a file's several tables, the one of items opens and the others are offered."""

import io
import json

import pytest
import xlsxwriter

from submod_gui.data import files_of, read_text
from submod_gui.data.formats.sources import Source
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from tests.data.formats.test_formats import RECORDS, xlsx, zipped
from tests.data.making import FILMS, FILMS_CSV, HEADER, as_csv, note_with, rows_of

LOG = [["Date", "Amount"], *([f"2024-01-{1 + n % 28:02}", n] for n in range(200))]
PEOPLE = [["user_id", "name"], *([n, f"Person {n}"] for n in range(200))]


@pytest.mark.parametrize("other", [LOG, PEOPLE], ids=["log", "people"])
@pytest.mark.parametrize("form", ["zip", "xlsx", "json"])
def test_the_largest_table_loses_to_one_of_items(read, form, other):
    content = {
        "zip": lambda: zipped({"other.csv": as_csv(other), "films.csv": FILMS_CSV}),
        "xlsx": lambda: xlsx({"other": other, "films": [HEADER, *FILMS]}),
        "json": lambda: json.dumps(
            {"other": [dict(zip(other[0], r, strict=True)) for r in other[1:]], "films": RECORDS}
        ),
    }[form]()
    table = read(content, f"all.{form}")
    assert rows_of(table) == FILMS
    assert "'other" in (offer := note_with(table, "'sheet'")).text and offer.decisive
    assert read(content, f"all.{form}", sheet=table.sheets[0]).size == 200


def test_empty_sheets_are_not_offered(read):
    assert read(xlsx({"Films": [HEADER, *FILMS], "Sheet2": []})).notes == ()


SECOND = {
    "gap": "\nKto,Wiek\n",
    "heading": "GŁOSY\nKto,Wiek\n",
    "heading and gap": "\nGŁOSY\nKto,Wiek\n",
    "nothing between": "Kto,Wiek\n",
    "padded": "GŁOSY,,,,,\nKto,Wiek,,,,\n",
    "familiar words": "User,Age\n",
}


@pytest.mark.parametrize("count", [4, 200])
@pytest.mark.parametrize("between", SECOND)
def test_a_table_under_the_first_is_not_more_rows(read, between, count):
    padding = ",,,," * (between == "padded")
    text = FILMS_CSV + SECOND[between] + "".join(f"{n},{20 + n}{padding}\n" for n in range(count))
    table = read(text)
    assert (list(table.names), rows_of(table)) == (HEADER, FILMS)
    assert note_with(table, "another table").decisive
    line = (FILMS_CSV + SECOND[between]).count("\n")
    assert f"'header_row' to {line}." in note_with(table, "another table").text
    assert read(text, header_row=line).size == count


def test_the_items_are_found_under_a_longer_table(read):
    table = read(as_csv(LOG) + "\n" + FILMS_CSV)
    assert rows_of(table) == FILMS
    assert note_with(table, "'header_row' to 1.").decisive


@pytest.mark.parametrize("row", ["Dune,soon,Drama", "Dune,TBA,Drama,n/a,n/a,n/a", "Dune"])
def test_an_unfinished_row_after_a_gap_starts_no_table(row):
    assert read_text(f"{FILMS_CSV}\n{row}\n{as_csv(FILMS)}").size == 13


def test_a_row_of_words_does_not_replace_a_plain_header():
    table = read_text(
        "Title,Year,Rating\nUp,2009,8\nRan,1985,8\n\nDune,soon,later\nElf,2003,7\nBig,1988,7"
    )
    assert table.names == ("Title", "Year", "Rating")


def test_a_title_of_two_heading_words_is_no_header():
    assert read_text("Showtime\nHeat\nUp").size == 3


def test_pabulib(read):
    text = (
        "META\nkey;value\nbudget;900\nPROJECTS\nproject_id;cost;name\n1;500;Park\n2;700;Lane\n"
        "VOTES\nvoter_id;vote\n7;1,2\n8;2\n9;2\n"
    )
    table = read(text, "town.pb")
    assert (list(table.cells("name")), table.sheets) == (
        ["Park", "Lane"],
        ("META", "PROJECTS", "VOTES"),
    )
    assert not any(note.needs_review for note in table.notes)
    assert rows_of(read(text, "town.pb", sheet="votes"))[0] == ["7", "1,2"]


def far_xlsx():
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        book.add_worksheet("Far & wide").write("XFD1048576", 1)
        sheet = book.add_worksheet("Films")
        for number, row in enumerate([HEADER, *FILMS]):
            sheet.write_row(number, 0, row)
    return data.getvalue()


def far_ods():
    def row(cells, before=""):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return f"<table:table-row>{before}{''.join(map(cell.format, cells))}</table:table-row>"

    gap = (
        '<table:table-row table:number-rows-repeated="99999"><table:table-cell/></table:table-row>'
    )
    far = row("a") + gap + row("b", '<table:table-cell table:number-columns-repeated="16000"/>')
    sheets = {"Far &amp; wide": far, "Films": "".join(map(row, [HEADER, *FILMS]))}
    body = "".join(f'<table:table table:name="{k}">{v}</table:table>' for k, v in sheets.items())
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:spreadsheet>{body}</office:spreadsheet>",
        }
    )


@pytest.mark.parametrize("make", [far_xlsx, far_ods])
def test_a_far_cell_blocks_only_its_own_sheet(read, make):
    assert rows_of(read(make(), sheet="Films")) == FILMS
    assert note_with(read(make()), "which is the limit")
    with pytest.raises(InputError, match=r"sheet 'Far & wide' .* more than [\d,]+ cells"):
        read(make(), sheet="Far & wide")


def test_a_locked_file_says_to_close_it():
    def locked():
        raise PermissionError(13, "Permission denied")

    with pytest.raises(InputError, match=r"'films\.xlsx'.*Excel, close it"):
        Source("films.xlsx", 9, locked).read(Monitor())


def test_the_files_that_a_source_reads(tmp_path):
    for name in ("movies.csv", "ratings.csv", "list.csv"):
        (tmp_path / name).write_text(FILMS_CSV)
    assert {path.name for path in files_of(str(tmp_path))} == {"movies.csv", "ratings.csv"}
    assert files_of(str(tmp_path), "list.csv") == files_of(str(tmp_path / "list.csv"))
    assert files_of("sample:movies") == ()
