"""Cutting clean stretches by position and the repairing reader give the same table."""

import csv
import random

import numpy as np
import pytest

from submod_gui.data import Catalogue
from submod_gui.data.formats.textual import delimited, fast_parser
from submod_gui.data.values import number_column, tokens
from tests.data.making import as_csv, catalogue_of, rows_of

TITLES = ["NA", "None", "007", "Léon, ou", 'Say "no"', "(500) Days", "'=1", " x ", "", "七武士"]
FAULTS = [
    *("", "", "\n", ",,,\n", "Title,Year,Score,Plot\n", "Long,1999,7,a,b\n", "Short,1999\n"),
    *('5" Disk,1999,7,a\n', '"Open,1999,7,a\n', 'Two,1999,7,"a\nb"\n', "Trailing,1999,7,a,\n"),
    *("---,---,---,---\n", "Nul,1999,7,a\0b\n", "Lone\r", "Wide,1999,7," + "x" * 90 + "\n"),
    *("\nWho,Age\nAl,30\nBo,41\n", '"a"b,1999,7,a\n', "\ufeffMark,1999,7,a\n"),
]


@pytest.fixture
def both_ways(read, monkeypatch):
    """The table by each path, and how many stretches were clean."""
    taken, parse = [], fast_parser.parse_clean

    def counting(*given):
        taken.append(rectangle := parse(*given))
        return rectangle

    monkeypatch.setattr(delimited, "parse_clean", counting)
    monkeypatch.setattr(delimited, "_BATCH_CHARACTERS", 2_000)
    monkeypatch.setattr(delimited, "_CLEAN_CHARACTERS", 1_500)

    def run(content):
        tables = []
        for size in (1 << 30, 0):
            monkeypatch.setattr(delimited, "LARGE_FILE", size)
            tables.append(read(content))
        slow, fast = tables
        assert (fast.fingerprint, fast.notes) == (slow.fingerprint, slow.notes)
        assert [c.blocks for c in fast.columns.values()] == [
            c.blocks for c in slow.columns.values()
        ]
        return fast, sum(one is not None for one in taken)

    return run


def rows(count, seed=0):
    choose = random.Random(seed).choice
    return [
        [
            choose(TITLES) or f"Film {n}",
            str(1900 + n % 99),
            choose(["7.50", "", "1e3"]),
            choose(TITLES),
        ]
        for n in range(count)
    ]


@pytest.mark.parametrize(
    ("encoding", "dialect"),
    [
        ("utf-8", {}),
        ("utf-8-sig", {"delimiter": ";", "lineterminator": "\r\n"}),
        ("utf-16", {"delimiter": "\t"}),
        ("gb18030", {"quoting": csv.QUOTE_ALL}),
    ],
)
def test_a_clean_file_takes_the_fast_path_and_keeps_every_cell(both_ways, encoding, dialect):
    typed = [[cell.replace("'=", "=") for cell in row] for row in rows(400)]
    if encoding == "gb18030":
        encoding, typed = "cp1252", [[cell.replace("七武士", "é") for cell in row] for row in typed]
    text = as_csv([["Title", "Year", "Score", "Plot"], *typed], **dialect)
    table, stretches = both_ways(text.encode(encoding))
    assert rows_of(table) == typed
    assert stretches >= 3


@pytest.mark.parametrize("fault", FAULTS[1:], ids=range(len(FAULTS) - 1))
def test_a_fault_far_down_is_repaired_alike(both_ways, fault):
    before = as_csv([["Title", "Year", "Score", "Plot"], *rows(330)])
    assert both_ways(before + fault + as_csv(rows(120, 1)) + "Total,,99,\n")[1] >= 2


@pytest.mark.parametrize("decimal", ".,")
def test_long_columns_of_numbers_are_read_exactly(monkeypatch, decimal):
    values = np.random.default_rng(0).normal(size=200) * 10.0 ** np.arange(-20, 20).repeat(5)
    cells = ["", *(repr(value).replace(".", decimal) for value in values.tolist()), "", "-0"]
    table = [
        ["Title", "Size", "Odd"],
        *([f"N{n}", c, "1-" if n == 9 else "inf" if n == 7 else n] for n, c in enumerate(cells)),
    ]
    slow = catalogue_of(as_csv(table, delimiter=";"))
    monkeypatch.setattr(number_column, "LONG_COLUMN", 0)
    fast = Catalogue(slow.table)
    assert fast.numbers("Size")[1:-2].tolist() == values.tolist()
    assert np.array_equal(fast.numbers("Odd"), slow.numbers("Odd"), equal_nan=True)
    assert fast.notes == slow.notes


def test_pieces_are_numbered_alike_by_hash(monkeypatch):
    choose = random.Random(0).choice
    words = ["", "a", "é", "12345678", "123456789", "x" * 16 + "a", "x" * 16 + "b", "x" * 17]
    cells = [[choose(words) for _ in range(n % 5)] for n in range(300)]
    blocks = ["\0".join(map(" ".join, cells[at : at + 50])).encode() for at in range(0, 300, 50)]
    for large in (1 << 30, 900):
        monkeypatch.setattr(tokens, "_LARGE", large)
        names, places, starts = tokens.numbered_pieces(blocks, b" ")
        found = [[names[at] for at in row] for row in np.split(places, starts[1:-1])]
        assert found == [list(filter(None, cell)) for cell in cells]


def test_whatever_is_taken_as_clean_is_split_as_the_csv_module_splits_it():
    choose, clean = random.Random(0).choice, 0
    pieces = [
        "a",
        "é",
        "",
        "x" * 70,
        '""',
        '"a,b"',
        '"a""b"',
        '""""',
        '"',
        '"a\nb"',
        "\r",
        " ",
        ",",
    ]
    for _ in range(4_000):
        lines = [",".join(choose(pieces) for _ in range(2)) + choose(["\n", "\r\n"]) for _ in "ab"]
        if found := fast_parser.parse_clean("".join(lines), ",", 2, 1):
            assert found.batch().rows == list(csv.reader(lines, strict=True))
            clean += 1
    assert clean > 500
