"""Seeded properties: tables round-trip, no bytes cause a traceback, and work can be stopped."""

import contextlib
import csv
import gzip
import json

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from submod_gui.data import (
    Catalogue,
    feature_matrix,
    fold,
    guard_formula,
    join_tables,
    read_table,
    read_text,
)
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor, Stopped
from tests.data.making import FILMS_CSV, as_csv, rows_of

seeded = settings(
    max_examples=150,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
awkward_text = st.text("ab Z7é€,;|:\t\n\"'=-+@.", max_size=12)
any_text = st.text(st.characters(codec="utf-8", exclude_categories=["Cc"]), max_size=12)
table_rows = st.lists(
    st.tuples(
        awkward_text, st.integers(1900, 2030).map(str), any_text, st.floats(0, 10).map(str)
    ).map(list),
    min_size=1,
    max_size=12,
)


@seeded
@given(
    rows=table_rows,
    delimiter=st.sampled_from(",;\t|"),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    above=st.sampled_from(["", "\n", "Our list\n\n"]),
)
def test_a_table_in_any_dialect_reads_back_equal(
    read, rows, delimiter, end, quoting, encoding, above
):
    header = ["Title", "Year", "Remarks", "Rating"]
    lines = (
        as_csv([map(guard_formula, row)], delimiter=delimiter, quoting=quoting).removesuffix("\n")
        for row in [header, *rows]
    )
    table = read((above + end.join(lines)).encode(encoding))
    assert (list(table.names), rows_of(table)) == (header, rows)


def use_fully(read, content):
    """Whatever reads as a table has items, and features unless it says that it has none."""
    table = None
    with contextlib.suppress(InputError):
        table = read(content)
    if table is None:
        return
    catalogue = Catalogue(table)
    json.dumps([catalogue.item(row) for row in range(table.size)], allow_nan=False)
    assert 0 in catalogue.rows_with_identity(catalogue.identity(0))
    assert all(0 <= row < table.size for note in catalogue.notes for row in note.rows)
    if catalogue.default_features:
        assert np.isfinite(feature_matrix(catalogue, catalogue.default_features)).all()


@seeded
@given(
    st.sampled_from([b"", b"\xff\xfe", b"\xef\xbb\xbf", b"PK\3\4", b"\x1f\x8b", b'[{"', b"sep="]),
    st.binary(max_size=120),
)
def test_any_bytes_give_a_table_or_our_error(read, start, rest):
    use_fully(read, start + rest)


PIECES = [
    *("Title", "Year", "Genres", "Rating", "Votes", "id", "Rank", "f1", "f2", "Runtime", "date"),
    *(",", ",", ",", ",", "\n", "\n", "\n", ";", '"', " ", "|", "::", "[", "]", "{", "}", "-"),
    *("0", "1", "1999", "7.5", "1,234", "1e999", "2h", "²", "٣", "½", "$", "%", "/", "n/a", "é"),
]


@settings(seeded, max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=60))
def test_any_jumble_of_table_parts_gives_a_table_or_our_error(read, pieces):
    use_fully(read, "".join(pieces))


@pytest.mark.parametrize(
    ("text", "guarded"),
    [
        *[("=1+1", "'=1+1"), ("@home", "'@home"), ("-30-", "'-30-"), ("+1 Up", "'+1 Up")],
        *[(" =A1", "' =A1"), ("'=1", "''=1"), ("-1+1", "'-1+1")],
        *[(same, same) for same in ("-5", "-1.5e3", "-0,5", "'Tis", "'71", "007", "")],
    ],
)
def test_formulas_are_guarded_and_read_back(text, guarded):
    assert guard_formula(text) == guarded
    assert read_text(as_csv([["Title", "Year"], [guarded, 1999]])).cell("Title", 0) == text


def test_fold():
    assert fold("CLÉO, Straße, Łódź, Ｕｐ") == "cleo, strasse, lodz, up"


def test_slow_work_reports_progress_and_can_be_stopped(tmp_path):
    (path := tmp_path / "films.csv.gz").write_bytes(data := gzip.compress(FILMS_CSV.encode()))
    fractions = []
    table = read_table(path, monitor=Monitor(lambda fraction, _: fractions.append(fraction)))
    assert fractions
    assert path.read_bytes() == data
    catalogue = Catalogue(table)
    (monitor := Monitor()).stop()
    for task in (
        lambda: read_table(path, monitor=monitor),
        lambda: read_text(FILMS_CSV, monitor=monitor),
        lambda: Catalogue(table, monitor=monitor),
        lambda: join_tables(table, table, monitor=monitor),
        lambda: feature_matrix(catalogue, catalogue.default_features, monitor),
    ):
        with pytest.raises(Stopped):
            task()
