"""Precision and recall in finding later parts and spin-offs, and the time that it takes.

python -m tests.benchmarks.series

The labels are model-labelled, on seeded random rows that the rules were not tuned on.
"""

import csv
import random
import time

import numpy as np

from submod_gui.data import Catalogue, read_table, read_text
from submod_gui.data.series import find_series
from tests.data.making import as_csv
from tests.shared import SHARED

# Rows, for films and games, and values of bookID.
LATER_FILMS = """1 2 8 9 28 34 38 40 56 79 82 106 108 120 128 132 146 147 179 183 203 209 221 229
233 241 369 393 405 420 436 500 555 565 578 581 715 740 793 817 924 949 956 970 976 1020 1054 1070
1110 1131 1160 1171 1174 1201 1213 1224 1388 1412 1505 1513"""
LATER_GAMES = """225 239 298 337 370 397 421 436 474 511 581 717 731 734 749 795 858 904 969 1068
1162 1209 1217 1229 1232 1296 1309 1358 1393 1466 1539 1565 1584 1623 1637 1642 1681 1691 1765 1783
1830 1848 1894 1908 1953 1976"""
LATER_BOOKS = """2002 2881 3815 3833 4248 8218 10546 11022 11244 11298 11922 12845 13647 13854 15190
15430 16335 17781 17867 18119 18564 18801 20002 20237 23506 23721 23724 24521 25102 26591 26690
28471 28650 28698 30069 31365 31481 31483 33440 34535 35347 37076 37552 38928 39637 40153 41699
42986 45106"""


def later_rows(catalogue):
    """The rows that are in a series and are not its first part."""
    return {
        row
        for one in find_series(catalogue).series
        for row in one.rows
        if not (one.has_start and row in one.parts[0])
    }


def report(name, catalogue, rows, truth):
    started = time.process_time()
    found = later_rows(catalogue) & set(rows)
    seconds, right = time.process_time() - started, len(found & truth)
    print(
        f"{name}: {len(rows)} rows, precision {right}/{len(found)}, recall {right}/{len(truth)}; "
        f"all {catalogue.size:,} rows in {seconds:.2f} s"
    )


def main():
    films, games, books, songs = (
        Catalogue(read_table(SHARED / "data" / f"{name}.csv"))
        for name in ("tmdb-5000", "board-games", "goodreads-books", "songs")
    )
    seeded = random.Random(77)
    costliest = np.argsort(-np.nan_to_num(films.numbers("budget")), kind="stable")[:1500].tolist()
    report("Films", films, seeded.sample(costliest, 300), {*map(int, LATER_FILMS.split())})
    report("Games", games, seeded.sample(range(2000), 250), {*map(int, LATER_GAMES.split())})
    with (SHARED / "data" / "goodreads-books.csv").open(encoding="utf-8") as file:
        votes = [row["ratings_count"] for row in csv.DictReader(file)]
    read = [
        row for row in range(1, len(votes), 2) if votes[row].isdigit() and int(votes[row]) > 1000
    ]
    ids = {cell: row for row, cell in enumerate(books.table.cells("bookID"))}
    later = {ids[one] for one in LATER_BOOKS.split()}
    report("Books", books, random.Random(78).sample(read, 200), later)
    report("Songs", songs, range(songs.size), set())

    # Copies of the films' titles, each with a word of its own in front.
    dated = list(zip(films.titles, np.nan_to_num(films.years).astype(int), strict=True))
    words = [f"w{chr(97 + copy // 26)}{chr(97 + copy % 26)}" for copy in range(42)]
    lines = [(f"{word} {title}", year) for word in words for title, year in dated]
    report("Many films", Catalogue(read_text(as_csv([("Film", "Year"), *lines]))), [], set())


if __name__ == "__main__":
    main()
