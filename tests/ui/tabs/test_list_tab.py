from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QLabel

from submod_gui.ui.kit.pickers import NamePicker

LEFT, Key, Modifier = Qt.MouseButton.LeftButton, Qt.Key, Qt.KeyboardModifier


def drag(user, item, above):
    table = user.window.list_tab.table
    rows, view = table.model.rows.tolist(), table.view
    start = view.visualRect(table.model.index(rows.index(item), 1)).center()
    end = QPoint(start.x(), view.rowViewportPosition(rows.index(above)))
    user.qtbot.mousePress(view.viewport(), LEFT, pos=start)
    user.qtbot.mouseMove(view.viewport(), end)
    user.qtbot.mouseRelease(view.viewport(), LEFT, pos=end)
    user.settle()


def parts(user):
    user.settle()
    return [list(part.rows) for part in user.document.current.programme.parts]


def test_an_action_never_touches_what_cannot_be_seen(user):
    window, tab = user.window, user.window.catalogue_tab
    window.tabs.setCurrentWidget(tab)
    user.click_cell(tab.table.view, 3, 2)
    assert user.document.selection == (3,) and window.item_actions.ban.isEnabled()
    user.qtbot.keyClicks(tab.search, "Film 77")
    user.settle()
    window.item_actions.ban.trigger()
    assert user.document.recipe.banned == () and not window.item_actions.ban.isEnabled()
    tab.search.clear()
    user.document.select([next(row for row in range(120) if row not in user.items)])
    window.tabs.setCurrentWidget(window.list_tab)
    assert user.document.selection == ()
    user.click_cell(window.list_tab.table.view, 0)
    first = user.items[0]
    for _ in range(2):  # a second press must not take the ban back, unseen
        window.item_actions.ban.trigger()
        user.settle()
    assert user.document.recipe.banned == (first,)


def test_rows_are_dragged_and_sorted_and_the_order_is_saved(user, new_user, answers, tmp_path):
    first, table = user.items, user.window.list_tab.table
    table.view.horizontalHeader().sectionClicked.emit(table.model.headers.index("Year"))
    by_year = user.items
    assert [*user.document.catalogue.years[by_year]] == sorted(user.document.catalogue.years[first])
    drag(user, by_year[5], above=by_year[1])
    mine = [by_year[0], by_year[5], *by_year[1:5], *by_year[6:]]
    assert user.items == mine and table.selected == [by_year[5]]
    user.qtbot.keyClicks(user.window.details.note, "Bring <b>tea</b>")
    user.qtbot.keyClicks(user.window.list_tab.title, "Our season")
    assert user.items == mine
    answers.append(tmp_path / "order.submod")
    user.window.commands.save.trigger()
    user.settle()
    other = new_user(tmp_path / "order.submod")
    programme = other.document.current.programme
    assert (
        other.items == mine
        and other.window.list_tab.title.text() == programme.title == "Our season"
    )
    assert programme.notes == {by_year[5]: "Bring <b>tea</b>"}


def test_parts_are_named_and_a_drag_holds_an_item_or_names_the_rule(user):
    user.add("Split into parts")
    tab, before = user.window.list_tab, parts(user)
    lengths = user.document.catalogue.numbers("Runtime")
    assert [len(part) for part in before] == [2] * 4 and max(
        lengths[p].sum() for p in before
    ) <= 240
    tab.table.model.setData(tab.table.model.index(0, 0), "Friday")
    user.qtbot.waitUntil(lambda: tab.table.model.text(0, 0).startswith("Friday · 2 films · "))
    long, longer = sorted((row for part in before[1:] for row in part), key=lengths.item)[-2:]
    assert lengths[[long, longer]].sum() > 240
    drag(user, longer, above=before[0][1])
    assert longer in parts(user)[0] and user.document.recipe.held == {longer: 0}
    user.document.mark([long], None)
    drag(user, long, above=longer)
    assert user.document.recipe.held == {longer: 0}
    assert (
        "Friday cannot hold" in tab.banner.message.text() and "240 min" in tab.banner.message.text()
    )
    user.click(user.window.sidebar.parts.remove)
    assert len(user.items) == 8 and user.document.recipe.pinned == (longer,)


def test_a_season_is_made_reordered_and_saved_as_pdf_by_keyboard_alone(user, answers, tmp_path):
    window, press = user.window, user.qtbot.keyClick
    window.activateWindow()
    user.qtbot.waitUntil(window.isActiveWindow)
    menu = window.commands.starts
    menu.popup(QPoint())
    for key in (Key.Key_Down, Key.Key_Down, Key.Key_Return):
        press(menu, key)
    before = parts(user)
    window.activateWindow()
    user.qtbot.waitUntil(window.list_tab.table.view.hasFocus)
    press(window.focusWidget(), Key.Key_Down)
    press(window.focusWidget(), Key.Key_Down, Modifier.AltModifier)
    assert parts(user) == [before[0][::-1], *before[1:]]
    answers.append(tmp_path / "season.pdf")
    press(window.focusWidget(), Key.Key_P, Modifier.ControlModifier | Modifier.ShiftModifier)
    user.qtbot.waitUntil((tmp_path / "season.pdf").exists)
    assert (tmp_path / "season.pdf").read_bytes().startswith(b"%PDF")


def test_the_details_show_an_item_or_else_the_whole_list(new_user, tmp_path):
    rows = (
        f"Film {n},Kind {n % 4},{5 + n / 10},{2.34311e6 + n * 1e3:g},A tale of {n} <b>quiet</b> "
        f"people who meet by the sea and talk,"
        f"{'https://example.org/' if n else 'javascript:'}{n}"
        for n in range(30)
    )
    (tmp_path / "t.csv").write_text("\n".join(["Title,Genres,Rating,Votes,Overview,URL", *rows]))
    user = new_user(tmp_path / "t.csv")
    details = user.window.details
    user.qtbot.waitUntil(lambda: len(details.list_summary.scale.marks) == 4)
    shares = [round(share, 9) for _, share in details.list_summary.scale.marks]
    assert shares[0] < shares[2] and shares[1] <= shares[2] <= shares[3] == 1
    assert sum(own for _, own, _ in details.list_summary.categories.rows) == 100
    user.document.select([29])
    user.settle()
    shown = [one.text() for one in details.findChildren(QLabel) if one.isVisible()]
    assert {"Film 29", "Kind 1", "2,372,110"} <= set(
        shown
    ) and "<b>quiet</b>" in details.description.text()
    assert details.page == "https://example.org/29" and "It rates above" in details.why.text()
    user.window.tabs.setCurrentWidget(user.window.catalogue_tab)
    user.document.select([0])
    assert details.page == "" and not details.link.isVisible()


def test_columns_and_the_fold_are_remembered(user, new_user, films):
    tab = user.window.list_tab
    user.click(tab.arranging.columns_button)
    dialog = user.dialog(NamePicker)
    for name, state in (("Language", Qt.CheckState.Checked), ("Year", Qt.CheckState.Unchecked)):
        dialog.names.findItems(name, Qt.MatchFlag.MatchExactly)[0].setCheckState(state)
    user.click(dialog.ok)
    height = tab.table.height()
    assert tab.charts.trace.isVisible()
    user.click(tab.charts.toggle)
    user.qtbot.waitUntil(lambda: tab.table.height() > height + 100)
    tab = new_user(films).window.list_tab
    assert "Language" in tab.table.model.headers and "Year" not in tab.table.model.headers
    assert not tab.charts.trace.isVisible()


def test_a_thumb_on_a_row_likes_it(user):
    table, first = user.window.list_tab.table, user.items[2]
    area = table.view.visualRect(table.model.index(2, len(table.model.fields) - 1))
    user.qtbot.mouseClick(table.view.viewport(), LEFT, pos=area.center() - QPoint(8, 0))
    assert user.document.recipe.taste.people[0].likes == (first,) and first in user.items


def test_a_guess_that_decides_the_list_is_said_above_it(new_user, tmp_path):
    (tmp_path / "t.csv").write_text(
        "Title,Genres,Year\n" + "".join(f"F{n},K{n % 3},{1990 + n}\n" for n in range(9))
    )
    tab = new_user(tmp_path / "t.csv").window.list_tab
    assert tab.strip.isVisible() and "rating" in tab.strip.notes.text().lower()
    assert not tab.guess.isVisible()
    tab.strip._dismiss()
    assert not (tab.strip.isVisible() or tab.guess.isVisible())
    guess = new_user(tmp_path / "t.csv").window.list_tab.guess
    assert guess.isVisible() and "rating" in guess.message.text().lower()
    guess.buttons[1].click()
    assert not guess.isVisible()
