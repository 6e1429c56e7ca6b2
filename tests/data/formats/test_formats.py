"""Workbooks, JSON and archives; and the files that are refused."""

import bz2
import datetime
import gzip
import io
import json
import lzma
import threading
import zipfile

import pytest
import xlsxwriter
from odf import opendocument, table, text

from submod_gui.data import Catalogue, ReadOptions, limits, read_table
from submod_gui.data.formats.base import File, library_call
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor, Stopped
from tests.data.making import FILMS, FILMS_CSV, HEADER, note_with, rows_of

RECORDS = [dict(zip(HEADER, film, strict=True)) for film in FILMS]


def xlsx(sheets, corner=(0, 0), far_cell=None):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"default_date_format": "dd.mm.yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(corner[0] + number, corner[1], row)
            if far_cell:
                sheet.write(far_cell, 1)
    return data.getvalue()


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def test_workbook_cells_read_as_a_spreadsheet_shows_them(read):
    rows = [
        ["Title", "Released", "Rating", "Seen"],
        [1917, datetime.date(2019, 12, 25), 0.1 + 0.2, True],
        ["007", datetime.date(1962, 10, 5), 1.234, False],
    ]
    films = read(xlsx({"Films": rows}, corner=(2, 1)), "films.xlsx")
    assert rows_of(films) == [
        ["1917", "2019-12-25", "0.3", "TRUE"],
        ["007", "1962-10-05", "1.234", "FALSE"],
    ]
    assert films.reading.header_row == 3
    assert Catalogue(films).numbers("Rating").tolist() == [0.3, 1.234]


def test_the_sheet_with_the_table_is_chosen_and_others_can_be(read):
    data = xlsx({"Empty": [], "About": [["Name"], ["Our club"]], "Films": [HEADER, *FILMS]})
    films = read(data, "films.xlsx")
    assert rows_of(films) == FILMS
    assert (films.reading.sheet, films.sheets) == ("Films", ("Empty", "About", "Films"))
    assert rows_of(read(data, sheet="about")) == [["Our club"]]
    with pytest.raises(InputError, match="Did you mean 'Films'"):
        read(data, sheet="Flims")
    with pytest.raises(InputError, match="'Empty' is empty"):
        read(data, sheet="Empty")


def test_ods(read):
    document, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Films")
    for cells in [HEADER, *FILMS]:
        sheet.addElement(row := table.TableRow())
        for value in cells:
            row.addElement(cell := table.TableCell(valuetype="string"))
            cell.addElement(text.P(text=value))
    document.spreadsheet.addElement(sheet)
    document.write(data := io.BytesIO())
    assert rows_of(read(data.getvalue(), "films.ods")) == FILMS


COLUMNS = {name: [record[name] for record in RECORDS] for name in HEADER}


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(RECORDS),
        json.dumps(RECORDS, indent=2, ensure_ascii=False).encode("utf-16"),
        "\n".join(map(json.dumps, RECORDS)),
        json.dumps({"page": 1, "results": RECORDS}),
        json.dumps({"data": {"list": {"films": RECORDS}}}),
        json.dumps({"columns": HEADER, "data": FILMS}),
        json.dumps(COLUMNS),
        json.dumps({name: dict(enumerate(cells)) for name, cells in COLUMNS.items()}),
        json.dumps([HEADER, *FILMS]),
    ],
    ids=range(9),
)
def test_json_layouts(read, content):
    films = read(content, "films.json")
    assert (list(films.names), rows_of(films)) == (HEADER, FILMS)


def test_json_values_of_every_kind(read):
    records = [
        {"title": "Up", "genres": ["Comedy", "Family"], "imdb": {"rating": 8.3}, "vec": [1, 0.5]},
        {"title": "Ran", "genres": [{"name": "War"}], "year": 1985, "imdb": {"rating": None}},
    ]
    catalogue = Catalogue(read(json.dumps(records), "films.json"))
    assert [catalogue.item(row) for row in (0, 1)] == [
        {
            "title": "Up",
            "year": None,
            "categories": ["Comedy", "Family"],
            "numbers": {"imdb.rating": 8.3, "year": None},
        },
        {
            "title": "Ran",
            "year": 1985,
            "categories": ["War"],
            "numbers": {"imdb.rating": None, "year": 1985},
        },
    ]


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        bz2.compress,
        lzma.compress,
        lambda data: zipped({"a/films.dat": data, "README.txt": "x", "__MACOSX/._films.dat": "x"}),
    ],
    ids=["gzip", "bz2", "xz", "zip"],
)
@pytest.mark.parametrize(
    "content",
    [FILMS_CSV.encode(), json.dumps(RECORDS).encode(), xlsx({"Films": [HEADER, *FILMS]})],
    ids=["csv", "json", "xlsx"],
)
def test_any_format_inside_any_archive(read, pack, content):
    assert rows_of(read(pack(content), "download")) == FILMS


def test_a_zip_of_several_tables_is_asked_about(read):
    data = zipped({"genres.csv": "Genre\nWar\n", "films.csv": FILMS_CSV})
    films = read(data, "all.zip")
    assert (rows_of(films), films.sheets) == (FILMS, ("genres.csv", "films.csv"))
    assert note_with(films, "'sheet'").needs_review
    chosen = read(data, "all.zip", sheet="genres.csv")
    assert (rows_of(chosen), chosen.notes) == ([["War"]], ())


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b" \n\n,,\n", "is empty"),
        (b"[]", "is empty"),
        (b"Title,Year\n", "header but no rows"),
        (bytes(range(256)) * 4, "binary file"),
        (b"%PDF-1.7 and so on", "PDF"),
        (b"<!DOCTYPE html><p>Sign in", "web page"),
        (b'[{"title": "Up"},\n {"title": }]', "not valid JSON at line 2"),
        (b"[" * 5_000, "levels of nesting"),
        (b'{"a":' * 40 + b"1" + b"}" * 40, "levels of nesting"),
        (gzip.compress(FILMS_CSV.encode())[:-20], "damaged or cut short"),
        (xlsx({"Films": FILMS})[:900], "damaged or cut short"),
        (zipped({"xl/workbook.xml": "nonsense"}), "damaged, or is not a workbook|is empty"),
        (zipped({"photo.jpg": "x"}), "holds no table"),
        (b"a," * 6_000 + b"\n" + b"1," * 6_000, "5,000 columns"),
        (b"Title,Plot\nUp," + b"x" * 1_000_002, "line 2 has more than 1,000,000 characters"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"a")))), "layers"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_refused_is_told_why(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_a_sheet_with_a_stray_cell_in_its_far_corner_is_refused(read):
    with pytest.raises(InputError, match="row 1,048,576 and column 16,384"):
        read(xlsx({"Films": FILMS}, far_cell="XFD1048576"))


def test_a_stop_does_not_wait_for_a_librarys_reader():
    monitor, finish = Monitor(), threading.Event()
    monitor.stop()
    try:
        with pytest.raises(Stopped):
            library_call(File("a.xlsx", b"", ReadOptions(), monitor), lambda: finish.wait(45), "")
    finally:
        finish.set()


def test_missing_file_and_empty_folder(tmp_path):
    with pytest.raises(InputError, match="No such file"):
        read_table(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="holds no table"):
        read_table(tmp_path)
    with pytest.raises(InputError, match="Unknown sample"):
        read_table("sample:books")


@pytest.mark.parametrize(
    ("limit", "value", "cause"),
    [
        ("MAX_BYTES", 200, "200 bytes unpacked"),
        ("MAX_CELLS", 20, "20 cells"),
        ("MAX_LABELS", 3, "3 different labels"),
    ],
)
def test_size_limits_count_the_unpacked_content(read, monkeypatch, limit, value, cause):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=cause):
        Catalogue(read(gzip.compress(FILMS_CSV.encode() * 2)))


@pytest.mark.parametrize("wrapping", ["```json\n{}\n```\n", "// exported\n{}", "/* a\nb */ {}"])
def test_json_in_a_fence_or_under_a_comment(read, wrapping):
    table = read(wrapping.format('[{"Title": "Heat"},\n {"Title": "Up"}]'))
    assert [*table.cells("Title")] == ["Heat", "Up"]
