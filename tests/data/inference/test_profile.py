"""A column's profile is kept for as long as it would come out the same."""

from dataclasses import replace

from submod_gui.data import Catalogue, read_text
from submod_gui.data.column import Column
from submod_gui.data.inference import profile
from submod_gui.data.inference.profile import profile_column
from submod_gui.data.reshaping.steps import suggested_step
from tests.data.making import FILMS_CSV


def test_opening_profiles_each_column_once_and_a_change_only_its_own(monkeypatch):
    names, judge = [], profile._profile
    monkeypatch.setattr(profile, "_profile", lambda *given: names.append(given[1]) or judge(*given))
    table = Catalogue(read_text(FILMS_CSV)).table
    suggested_step(table, is_rated=True)
    assert sorted(names) == sorted(table.names)
    names.clear()
    Catalogue(table.extended({"Year": Column.of(["1999"] * table.size)}, ()))
    assert names == ["Year"]


def test_a_column_is_judged_afresh_under_another_decimal_mark_or_beside_other_columns():
    table = read_text('Title,Weight,Length\nA,"1,250",3:45\nB,"2,500",4:15')
    assert profile_column(table, "Weight").numbers == [1250, 2500]
    european = replace(table.read_with(decimal=","), decimal_basis="given")
    assert profile_column(european, "Weight").numbers == [1.25, 2.5]
    assert profile_column(table, "Length").numbers == [225, 255]
    songs = table.extended({"Artist": Column.of(["X", "Y"])}, ())
    assert profile_column(songs, "Length").numbers == [3.75, 4.25]
