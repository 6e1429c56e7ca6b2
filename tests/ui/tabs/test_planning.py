import datetime as dt

import pytest
import vobject
from PySide6.QtCore import QDate, QPoint, Qt
from PySide6.QtWidgets import QLineEdit

from submod_gui.errors import InputError
from submod_gui.study.recipe.rules.headings import singular
from submod_gui.ui.forms.date_box import read_date, read_time
from submod_gui.ui.items.actions import ban_keys
from submod_gui.ui.items.fields import Field
from submod_gui.ui.items.widths import ColumnWidth, column_widths
from submod_gui.ui.tabs.part_menu import PartMenu
from tests.conftest import film_rows


@pytest.fixture
def films(tmp_path):
    """A smaller table than the usual one, since these tests make many lists."""
    (path := tmp_path / "films.csv").write_text("\n".join(film_rows(24)), encoding="utf-8")
    return path


@pytest.fixture
def user(new_user, recipe_file):
    return new_user(recipe_file(constraints=[{"kind": "size", "max": 6}]))


def heading_menu(user, part):
    user.settle()
    table = user.window.list_tab.table
    index = table.model.index(table.model.rows.tolist().index(-1 - part), 0)
    area = table.view.visualRect(index)
    point = QPoint(area.right() - 10, area.center().y())
    user.qtbot.mouseClick(table.view.viewport(), Qt.MouseButton.LeftButton, pos=point)
    return [menu for menu in table.findChildren(PartMenu) if menu.isVisible()][-1]


def choose_in_heading(user, part, words):
    menu = heading_menu(user, part)
    menu.hide()
    user.pick(menu, words)
    menu.close()


def test_evenings_with_their_own_genres_reach_a_calendar(user, answers, tmp_path):
    user.add("Split into parts")
    user.type(user.window.sidebar.parts.count, 2)
    for part, genre in ((0, "Comedy"), (0, "Horror"), (1, "Drama")):
        choose_in_heading(user, part, genre)
    listed, document = user.items, user.document
    genres = document.catalogue.labels("Genres")
    for part, genre in zip(document.answer.result.parts, ("Horror", "Drama"), strict=True):
        assert part and all(genre in genres.of(row) for row in part)
    own = user.window.sidebar.parts.own
    assert [len(own[part].rules.editors) for part in (0, 1)] == [1, 1]

    answers.append(tmp_path / "club.ics")
    user.window.exports.calendar.trigger()
    dialog = user.dialog()
    user.type(dialog.first.date, "8 jan 2027")
    dialog.starts[1].time.setText("25:00")
    dialog.accept()
    assert "is not a time" in dialog.error.text() and not document.recipe.parts.starts
    dialog.starts[1].time.setText("8 pm")
    dialog.accept()
    user.qtbot.waitUntil((tmp_path / "club.ics").exists)
    events = vobject.readOne((tmp_path / "club.ics").read_text("utf-8")).vevent_list
    starts = [event.dtstart.value for event in events]
    assert user.items == listed and len(starts) == len(listed)
    assert {dt.datetime(2027, 1, 8, 19, 30), dt.datetime(2027, 1, 15, 20)} <= set(starts)
    model = user.window.list_tab.table.model
    assert "Fri 8 Jan 2027, 19:30 to" in model.text(0, 0)
    assert model.text(1, model.headers.index("Starts")) == "19:30"

    own[0].rules.editors[0].remove()
    assert [*document.recipe.parts.own] == [1] and own[0].isHidden()
    choose_in_heading(user, 1, "Rename")
    user.type(user.window.list_tab.table.view.findChild(QLineEdit), "Sunday")
    user.qtbot.waitUntil(lambda: own[1].heading.text().endswith("Sunday"))


@pytest.mark.parametrize("one_at_a_time", [False, True])
def test_dates_keep_a_list_that_has_no_parts(user, one_at_a_time):
    listed, dates = user.items, user.window.list_tab.arranging.choose_dates
    dates.trigger()
    dialog = user.dialog()
    user.choose(dialog.plan, one_at_a_time)
    dialog.accept()
    assert user.items == listed and all(user.document.answer.programme.times)
    assert len(user.document.answer.result.parts) == (6 if one_at_a_time else 1)
    assert user.window.sidebar.parts.isVisible() == one_at_a_time
    dates.trigger()
    user.dialog().remove.click()
    assert user.items == listed and not user.document.answer.programme.slots


def test_another_list_adds_one_rule_and_undo_goes_back(user):
    tab, lists = user.window.list_tab, [user.items]
    for _ in range(2):
        user.click(tab.another_button)
        lists.append(user.items)
    assert len({*lists[2]} & {*lists[0], *lists[1]}) <= 1 and len(lists[2]) == 6
    assert len(user.window.sidebar.rules.editors) == len(user.document.recipe.constraints)
    assert [rule.kind for rule in user.document.recipe.constraints].count("apart") == 1
    user.document.move(-1)
    assert user.items == lists[1]


def test_a_like_keeps_the_film_and_seen_it_removes_it(user):
    listed, actions = user.items, user.window.item_actions
    actions.thumb(listed[3], "likes")
    assert user.items == listed
    user.document.select([listed[5]])
    actions.seen.trigger()
    assert [row for row in listed if row not in user.items] == [listed[5]]
    user.document.select([listed[3]])
    actions.seen.trigger()
    person = user.document.recipe.taste.people[0]
    assert listed[3] not in user.items
    assert (person.likes, person.seen) == ((listed[3],), (listed[5],))


def test_an_arc_rises_and_falls(user):
    user.pick(user.window.list_tab.arranging.orders, "Runtime")
    values = user.document.catalogue.numbers("Runtime")[user.items].tolist()
    peak = values.index(max(values))
    assert peak in (2, 3)
    assert values[:peak] == sorted(values[:peak]) and values[peak:] == sorted(values[peak:])[::-1]


def test_a_rule_sheds_settings_and_pins_that_are_gone(user):
    budget, document = {"kind": "budget", "column": "Runtime", "limit": 600}, user.document
    document.edit(document.recipe.changed(constraints=[budget | {"free_below": 5}]))
    assert not user.editor("budget").form.has_more
    document.edit(document.recipe.changed(constraints=[budget, {"kind": "pinned", "rows": []}]))
    assert user.editor("budget").form.has_more
    assert [one.rule.kind for one in user.window.sidebar.rules.editors] == ["size", "budget"]


def test_the_add_menu_opens_with_the_three_most_wanted_and_keys_reach_the_list(user):
    window = user.window
    window.sidebar.rules.menu.list_offers()
    texts = [one.text() for one in window.sidebar.rules.menu.actions() if one.text()]
    assert texts[:3] == ["Limits on Genres…", "A range of years…", "A time to fill…"]
    assert len(texts) <= 9
    window.sidebar.rules.size_box.setFocus()
    window.commands.switch_pane.trigger()
    assert window.focusWidget() is window.list_tab.table.view
    assert "(a random list gets " in window.list_tab.proof.text()


def test_titles_get_room_before_other_columns():
    title, year = Field("Title", str, stretch=5), Field("Year", str)
    needs = [ColumnWidth(300, 400), ColumnWidth(200, 300), ColumnWidth(40, 40)]
    genres = [title, Field("Genres", str, stretch=3, chips=str), year]
    assert column_widths(genres, needs, 560) == {0: 400, 1: 120, 2: 40}
    assert column_widths(genres, needs, 525) == {0: 400, 1: 85, 2: 40}
    artists = [title, Field("Artist", str, stretch=3), year]
    assert column_widths(artists, needs, 560) == {0: 320, 1: 200, 2: 40}
    assert column_widths(artists, needs, 320) == {0: 181, 1: 99, 2: 40}


def test_typed_times_singular_headings_and_the_macs_delete_key():
    typed = ("19:30", "1930", "7.30 PM", "12 am", " ")
    assert [*map(read_time, typed)] == [*[dt.time(19, 30)] * 3, dt.time(0), None]
    for text in ("24:00", "13 pm", "7:5", "soon"):
        with pytest.raises(InputError):
            read_time(text)
    typed = (
        "Mon 8 Jan 2027",
        "January 8, 2027",
        "2027-01-08",
        "1/8/2027",
        "30 Feb 2027",
        "8 Jan 20",
    )
    assert [*map(read_date, typed)] == [QDate(2027, 1, 8)] * 3 + [None] * 3
    names = ("authors", "Categories", "Series", "Actress", "Movies", "Artist(s)")
    assert [*map(singular, names)] == ["author", "Category", "Series", "Actress", "Movie", "Artist"]
    assert "Backspace" in ban_keys("darwin") and "Backspace" not in ban_keys("linux")
