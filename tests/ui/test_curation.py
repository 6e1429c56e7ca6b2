import threading

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QAbstractButton, QLineEdit, QWidget

from submod_gui.core.algorithms import ALGORITHMS
from submod_gui.core.best import search as best
from submod_gui.study.question import Question
from submod_gui.study.recipe.rules import BannedRule, PinnedRule
from submod_gui.ui.items.actions import SwapDialog


def test_pin_ban_swap_and_budget_all_undo_to_the_first_list(user):
    first, view, actions = user.items, user.window.list_tab.table.view, user.window.item_actions
    for row in (4, 7):
        user.click_cell(view, row)
        actions.pin.trigger()
        assert user.items == first
    user.click_cell(view, 0)
    actions.ban.trigger()
    banned = user.items
    assert first[0] not in banned and {first[4], first[7]} <= set(banned)
    assert set(user.window.list_tab.table.model.fresh) == set(banned) - set(first)
    assert f"Film {first[0]} é" in user.window.list_tab.changes.toolTip()
    user.click_cell(view, 10)
    actions.swap.trigger()
    dialog = user.dialog(SwapDialog)
    into = int(dialog.table.model.rows[0])
    user.click(dialog.ok)
    swapped = user.items
    assert swapped == [*banned[:10], into, *banned[11:]]
    user.add_budget(1500)
    last = user.items
    assert {first[4], first[7], into} <= set(last) and len(last) < 20
    seen = []
    while user.window.commands.undo.isEnabled():
        user.window.commands.undo.trigger()
        seen.append(user.items)
    assert seen[-1] == first and swapped in seen and not user.document.modified
    while user.window.commands.redo.isEnabled():
        user.window.commands.redo.trigger()
    assert user.items == last


def test_twenty_quick_edits_end_with_the_last_ones_list(user):
    slider = user.window.sidebar.goal.slider
    for position in range(20):
        slider.setValue(position)
        if position % 4 == 0:
            user.qtbot.waitUntil(lambda: user.document.worker.busy or not user.document.busy)
    recipe = user.document.recipe
    assert recipe.objective.variety > 0.98
    assert user.items == list(Question(user.document.dataset, recipe).solve(recipe.chosen).items)


def test_selection_and_scroll_hold_through_a_change(user):
    user.type(user.window.sidebar.rules.size_box, 60)
    table, chosen = user.window.list_tab.table, user.items[30]
    user.click_cell(table.view, 30)
    scrolled = table.view.verticalScrollBar().value()
    user.type(user.window.sidebar.rules.size_box, 70)
    assert len(user.items) == 70 and table.selected == [chosen]
    assert table.view.verticalScrollBar().value() == scrolled > 0


def test_the_list_does_not_change_under_a_user_who_is_on_it(user, monkeypatch):
    release, go_on = threading.Event(), best._Search._report
    monkeypatch.setattr(best._Search, "_report", lambda *given: (release.wait(), go_on(*given)))
    user.add_budget(700)
    user.qtbot.waitUntil(lambda: user.document.current is not None)
    tab = user.window.list_tab
    shown = tab.table.model.rows.tolist()
    user.click_cell(tab.table.view, 1)
    release.set()
    assert user.items == shown and tab.banner.message.text() == "A better list was found."
    user.click(tab.banner.buttons[0])
    assert len(user.items) > len(shown)


def test_search_longer_never_makes_the_list_worse(user, monkeypatch):
    monkeypatch.setattr("submod_gui.ui.document.LONGER_SECONDS", 0)
    user.add_budget(700)
    before = user.items
    user.click(user.window.list_tab.longer)
    assert user.document.busy and user.items == before


def test_the_flow_works_from_the_keyboard(user):
    window, press, control = user.window, user.qtbot.keyClick, Qt.KeyboardModifier.ControlModifier
    window.activateWindow()
    user.qtbot.waitUntil(window.isActiveWindow)
    outside = next(row for row in range(100, 120) if row not in user.items)
    press(window, Qt.Key.Key_F, control)
    user.qtbot.keyClicks(window.focusWidget(), f"film {outside} e")
    user.settle()
    press(window.focusWidget(), Qt.Key.Key_Return)
    user.settle()
    assert window.details.title.text() == f"Film {outside} é"
    assert window.details.why.text().startswith("Not in the list. There is no room")
    press(window.focusWidget(), Qt.Key.Key_K, control)
    press(window.focusWidget(), Qt.Key.Key_L, control)
    assert user.items[0] == outside and user.document.recipe.taste.people[0].likes == (outside,)
    press(window.focusWidget(), Qt.Key.Key_1, control)
    press(window.focusWidget(), Qt.Key.Key_C, control | Qt.KeyboardModifier.ShiftModifier)
    assert QGuiApplication.clipboard().text().startswith(f"1. Film {outside} é (")
    user.limit("Drama", 9)
    user.add_budget(2000)
    window.sidebar.goal.slider.setFocus()
    reached = []
    for _ in range(40):
        press(window.focusWidget(), Qt.Key.Key_Tab)
        reached.append(window.focusWidget())
    wanted = [window.sidebar.rules.size_box, user.editor("category_limits").categories.view]
    wanted += [user.editor("budget").form.editors["limit"], window.sidebar.method.algorithm]
    assert [widget for widget in dict.fromkeys(reached) if widget in wanted] == wanted
    assert window.list_tab.table.view in reached


def test_controls_have_accessible_names(user):
    user.add_budget(900)
    user.click(user.window.sidebar.method.fold.toggle)
    user.window.commands.columns.trigger()
    user.settle()
    controls = [
        w for w in user.window.findChildren(QWidget) if w.focusPolicy() & Qt.FocusPolicy.TabFocus
    ]
    assert len(controls) > 60
    nameless = [
        widget
        for widget in controls
        if not widget.accessibleName()
        and not (isinstance(widget, QAbstractButton) and widget.text())
        and not (isinstance(widget, QLineEdit) and widget.parent().accessibleName())
        and not widget.objectName().startswith(("qt_", "Scroll"))
        and not widget.inherits("QComboBoxListView")
    ]
    assert not nameless


def test_the_catalogue_sorts_and_the_map_selects(user):
    window = user.window
    window.tabs.setCurrentWidget(tab := window.catalogue_tab)
    tab.table.view.sortByColumn(
        tab.table.model.headers.index("Runtime"), Qt.SortOrder.DescendingOrder
    )
    user.settle()
    lengths = user.document.catalogue.numbers("Runtime")[tab.table.model.rows].tolist()
    assert lengths == sorted(lengths, reverse=True) and len(lengths) == 120
    window.tabs.setCurrentWidget(window.map_tab)
    user.settle()
    chart = window.map_tab.map
    chart.image()
    picks = next(series for series in chart.series if series.name == "In the list")
    found, place = chart.hit(chart.plot.vb.mapViewToScene(QPointF(picks.x[3], picks.y[3])))
    assert found.describe(place) == f"Film {user.items[3]} é"
    found.click(place)
    assert window.list_tab.table.selected == [user.items[3]]


def test_a_starting_point_fills_the_forms_and_keeps_pins(user):
    user.click_cell(user.window.list_tab.table.view, 2)
    user.window.item_actions.pin.trigger()
    pinned = user.items[2]
    user.window.commands.starts.actions()[0].trigger()
    assert 1140 <= user.document.catalogue.numbers("Runtime")[user.items].sum() <= 1200
    assert len(user.items) <= 10 and pinned in user.items
    assert user.editor("budget").form.editors["limit"].text() == "1200"


def test_a_length_in_milliseconds_is_budgeted_in_minutes(new_user, tmp_path):
    rows = "".join(f"Song {n},Artist {n % 5},{200_000 + n * 900},kind {n % 4}\n" for n in range(40))
    (tmp_path / "songs.csv").write_text("song,artist,duration_ms,genre\n" + rows)
    user = new_user(tmp_path / "songs.csv")
    user.add_budget(30)
    assert user.document.recipe.constraints[-1].limit == 1_800_000 and len(user.items) == 8
    assert user.editor("budget").meter.text().endswith(" min ✓")


SONGS = """Song,Artist,Year,Genre,Rating,Minutes
Hello,Adele,2015,pop,9.5,5
hello ,ADELE,2015,pop,9.7,5
Hello,Karmin,2015,rap,9,4
Creep,Radiohead,1992,rock,8,4
Filler,Nobody,2001,folk,2,1
"""


def test_a_repeat_is_pointed_out_and_left_out_in_one_click(new_user, tmp_path):
    (path := tmp_path / "songs.csv").write_text(SONGS)
    user = new_user(path)
    user.type(user.window.sidebar.rules.size_box, 4)
    tab = user.window.list_tab
    assert sorted(user.items) == [0, 1, 2, 3]
    assert tab.table.model.headers[1:3] == ["Song", "Artist"]
    assert user.document.current.repeated == "The list has “hello” more than once."
    user.click(tab.banner.buttons[0])
    assert sorted(user.items) == [1, 2, 3, 4]
    assert not tab.banner.isVisible()


def test_the_windows_shortcuts_work_from_inside_a_number_box(qtbot, user):
    box, window = user.window.sidebar.rules.size_box, user.window
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    user.type(box, 7)
    assert len(user.items) == 7
    qtbot.keyClick(box, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert len(user.items) == 20
    assert user.document.can_move(1)


def test_a_large_table_with_no_limit_at_all_asks_for_one(new_user):
    user = new_user()
    eligible = len(user.document.answer.question.eligible_rows)
    user.type(user.window.sidebar.rules.size_box, "")
    user.settle()
    assert f"the list would be all {eligible:,} films" in str(user.document.error)


def test_pins_and_bans_hold_under_every_algorithm(user, recipe_file, run_json):
    banned, pinned = user.items[:3], [row for row in range(40) if row not in user.items][:2]
    user.document.mark(banned, BannedRule)
    user.document.mark(pinned, PinnedRule)
    for kind, algorithm in ALGORITHMS.items():
        user.type(user.window.sidebar.rules.size_box, 8 if algorithm.takes_constraints else "")
        user.choose(user.window.sidebar.method.algorithm, kind)
        shown = user.items
        assert user.document.current.result.algorithm == kind
        rules = user.document.recipe.as_json()["constraints"]
        (result,) = run_json(recipe_file(constraints=rules, algorithms=[{"kind": kind}]))["results"]
        for items in (shown, result["rows"]):
            assert set(pinned) < set(items) and set(banned).isdisjoint(items), kind
