"""Delimited text in the encodings, dialects and layouts that people save."""

import csv

import pytest

from submod_gui.data import NO_SEPARATOR, ReadOptions, read_text
from submod_gui.errors import InputError
from tests.data.making import FILMS, FILMS_CSV, HEADER, as_csv, note_with, rows_of

LINES = FILMS_CSV.splitlines(keepends=True)
TOP, BODY = LINES[0], "".join(LINES[1:])


def assert_films(table):
    assert (list(table.names), rows_of(table)) == (HEADER, FILMS)
    assert not any(note.needs_review for note in table.notes)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_usual_encodings_need_no_question(read, encoding):
    assert_films(read(FILMS_CSV.encode(encoding)))


@pytest.mark.parametrize(
    ("encoding", "titles"),
    [
        ("cp1252", ["Les Misérables", "Das weiße Band", "Y tu mamá también", "It’s Här", "Ødipus"]),
        ("mac_roman", ["Amélie", "Cléo de 5 à 7", "Die Fälscher"]),
        ("cp850", ["Amélie", "Die Fälscher", "Lola läuft über"]),
        ("cp1250", ["Człowiek z żelaza", "Popiół i diament", "Nóż w wodzie"]),
        ("cp1250", ["Hoří, má panenko", "Ostře sledované vlaky", "Černý Petr", "Pelíšky"]),
        ("cp1251", ["Андрей Рублёв", "Иди и смотри", "Сталкер"]),
        ("cp932", ["七人の侍", "となりのトトロ", "東京物語"]),
        ("gb18030", ["霸王别姬", "花样年华", "大红灯笼高高挂"]),
        ("cp949", ["기생충", "올드보이", "살인의 추억"]),
    ],
)
def test_legacy_code_pages_are_found_and_named(read, encoding, titles):
    table = read(as_csv([["Title", "Year"], *([t, 1990] for t in titles)]).encode(encoding))
    assert list(table.cells("Title")) == titles
    assert note_with(table, "'encoding'").needs_review == (encoding != "cp1252")


def test_one_stray_byte_does_not_spoil_utf8(read):
    table = read(FILMS_CSV.encode().replace(b"Heat", b"H\xe9at"))
    assert table.cells("Title")[:5:4] == ["Amélie", "Héat"]
    assert "line 6" in note_with(table, "stray bytes").text


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_dialects(separator, end, quoting):
    text = as_csv([HEADER, *FILMS], delimiter=separator, lineterminator=end, quoting=quoting)
    table = read_text(text)
    assert_films(table)
    assert table.reading == ReadOptions("utf-8", separator, 1, ".", steps=())
    assert table.fingerprint == read_text(FILMS_CSV).fingerprint


LAYOUTS = {
    "double colon": "".join("::".join(row) + "\n" for row in [HEADER, *FILMS]),
    "declared": "sep=~\n" + as_csv([HEADER, *FILMS], delimiter="~"),
    "title": "My films, as of May\n\n" + FILMS_CSV,
    "padded title": "My films,,,,,\n,,,,,\n" + FILMS_CSV,
    "settings": "Exported,2024-05-01\nBy,the club\n" + FILMS_CSV,
    "comments": "# made by a script, in May\n# one row, one film\n" + FILMS_CSV,
    "table above": "Date,Name,Tags,URL,Size,Owner\n2024-05-01,Rain,,x,6,me\n\n" + FILMS_CSV,
    "groups above": "Film,,,Reception,,\n" + FILMS_CSV,
    "units": TOP + ",,,stars,,min\n" + BODY,
    "empty rows": TOP + "\n,,,,,\n" + BODY + "  \n\n",
    "padded names": " Title ,Year ,  Genres,Rating,Votes,Runtime\n" + BODY,
    "trailing in all": FILMS_CSV.replace("\n", ",,\n"),
    "trailing in rows": TOP + BODY.replace("\n", ",\n"),
    "trailing in header": TOP.replace("\n", ",\n") + BODY,
    "leading": "".join("," + line for line in LINES),
    "repeated header": "".join([*LINES[:4], TOP, *LINES[4:]]),
    "totals": FILMS_CSV + "Total,,,,4520000,710\n",
    "remark": FILMS_CSV + "\nSource: the club's minutes\n",
    "fenced": f"```csv\n{FILMS_CSV}```\n",
    "spaced": "".join(", ".join(f'"{cell}"' for cell in row) + "\n" for row in [HEADER, *FILMS]),
    "unquoted comma": FILMS_CSV.replace('"Good Night, and Good Luck"', "Good Night, and Good Luck"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_give_the_clean_table(layout):
    assert_films(read_text(LAYOUTS[layout]))


@pytest.mark.parametrize(
    ("layout", "words"),
    [
        ("table above", "2 lines above the table: 1, 2"),
        ("units", "units under the header: line 2"),
        ("empty rows", "2 empty rows, on line 2, 3"),
        ("repeated header", "1 repeated header, on line 5"),
        ("totals", "under the table: 8"),
    ],
)
def test_rows_left_out_are_named_by_line(layout, words):
    assert note_with(read_text(LAYOUTS[layout]), words).rows == ()


def test_markdown_table():
    table = read_text("| Title | Year |\n|---|---:|\n| Heat | 1995 |\n| Up | 2009 |\n")
    assert table.names == ("Title", "Year")
    assert [[cell.strip() for cell in row] for row in rows_of(table)] == [
        ["Heat", "1995"],
        ["Up", "2009"],
    ]


def test_second_table_below_is_asked_about():
    table = read_text(FILMS_CSV + "\nGenre,Count\nDrama,3\n")
    assert rows_of(table) == FILMS
    assert note_with(table, "'header_row' to 9").needs_review


def test_rows_of_the_wrong_width_are_repaired_and_listed():
    text = FILMS_CSV + "Alien,1979,Horror, Sci-Fi,8.5,9,117\nJaws,1975\nRan,War,8.2,13,160\n"
    table = read_text(text)
    assert rows_of(table)[6:] == [
        ["Alien", "1979", "Horror, Sci-Fi", "8.5", "9", "117"],
        ["Jaws", "1975", "", "", "", ""],
        ["Ran", "", "War", "8.2", "13", "160"],
    ]
    assert note_with(table, "too many").rows == (6,)
    assert note_with(table, "too few").rows == (7, 8)


@pytest.mark.parametrize(
    ("typed", "title"),
    [
        ('"Crocodile" Dundee', '"Crocodile" Dundee'),
        ('"Unclosed', '"Unclosed'),
        (r'"Say \"Hi\", Bob"', 'Say "Hi", Bob'),
    ],
)
def test_a_stray_quote_swallows_no_rows(typed, title):
    table = read_text(f"{TOP}{typed},1986,Comedy,6.6,1,97\n{BODY}")
    assert rows_of(table) == [[title, "1986", "Comedy", "6.6", "1", "97"], *FILMS]
    assert "line: 2" in note_with(table, "Quotation marks").text


def test_two_stray_quotes_do_not_pair_up_across_rows():
    table = read_text('Title\tYear\tRating\n"One\t1990\t7\nTwo\t1991\t8\nTwelve"\t1992\t9\n')
    assert list(table.cells("Title")) == ['"One', "Two", 'Twelve"']


def test_cells_of_several_lines_survive_the_ends_of_batches():
    rows = [[f"Film {n}", f"line one\nline, two {'x' * (n % 90)}\n", n] for n in range(6_000)]
    table = read_text(as_csv([["Title", "Plot", "Votes"], *rows]))
    assert rows_of(table) == [list(map(str, row)) for row in rows]
    assert [table.cell("Plot", n) for n in (0, 2_047, 2_048, 5_999)] == [
        rows[n][1] for n in (0, 2_047, 2_048, 5_999)
    ]


def test_no_header():
    table = read_text(BODY)
    assert rows_of(table) == FILMS
    assert (table.names[0], table.reading.header_row) == ("Column 1", 0)


def test_a_header_that_might_be_an_item_is_asked_about():
    table = read_text("Hund,Fell\nAal,Haut\nRabe,Federn\n")
    assert note_with(table, "'header_row' to 0").needs_review
    assert read_text("Hund,Fell\nAal,Haut\n", ReadOptions(header_row=0)).size == 2


@pytest.mark.parametrize("top", ["", "Title\n"])
def test_a_plain_list_of_titles_is_one_column(top):
    titles = ["Matrix, The", "Heat", "Good, the Bad and the Ugly, The", "Thing, The", "1917"]
    table = read_text(top + "\n".join(titles))
    assert rows_of(table) == [[title] for title in titles]
    assert table.reading.separator == NO_SEPARATOR


@pytest.mark.parametrize(
    ("text", "names", "size"),
    [
        (",0,1,2\n0,0.5,0.1,0.2\n1,0.3,0.9,0.4\n", ("Column 1", "0", "1", "2"), 2),
        ("Land,2019,2020,2021\nChad,5,7,6\nPeru,8,2,4\n", ("Land", "2019", "2020", "2021"), 2),
        ('"Title"\t"Year"\n"1"\t"Up"\t2009\n"2"\t"Ran"\t1985\n', ("Column 1", "Title", "Year"), 2),
        ("Title,Genre,Genre,\nUp,a,b,c\n", ("Title", "Genre", "Genre (2)", "Column 4"), 1),
        ("a b c\n0.1  0.2 3\n0.4 0.5  6\n", ("a", "b", "c"), 2),
        ("title,genres\nUp,A|B|C\nRan,D|E|F\n", ("title", "genres"), 2),
        ("Up;1,5;2,5\nRan;3,5;4,5\n", ("Column 1", "Column 2", "Column 3"), 2),
    ],
)
def test_unusual_headers(text, names, size):
    table = read_text(text)
    assert (table.names, table.size) == (names, size)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_reported_reading_gives_the_same_table_again(layout):
    table = read_text(LAYOUTS[layout])
    assert_films(read_text(LAYOUTS[layout], table.reading))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"encoding": "klingon"}, "Unknown encoding 'klingon'"),
        ({"encoding": "ascii"}, "not in the encoding ascii: see line 2"),
        ({"separator": ""}, "cannot be the separator"),
        ({"header_row": 40}, "Row 40"),
        ({"header_row": -1}, "header row"),
        ({"decimal": ";"}, "decimal mark"),
        ({"sheet": "Films"}, "has no sheets"),
    ],
)
def test_wrong_options_are_named(read, options, cause):
    with pytest.raises(InputError, match=cause):
        read(FILMS_CSV, **options)


def test_column_names_are_matched_loosely_and_suggested():
    table = read_text(FILMS_CSV)
    assert table.cell(" title ", 4) == "Heat"
    with pytest.raises(InputError, match="Did you mean 'Runtime'"):
        table.cells("Runtme")
