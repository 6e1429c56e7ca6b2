import gc
import os
import random
import subprocess
import sys
from functools import partial

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QSpacerItem, QWidgetItem
from shiboken6 import Shiboken

from submod_gui.study.question import Question
from submod_gui.study.recipe.rules import RULES, SeenRule
from submod_gui.ui import help as help_pages
from submod_gui.ui.app import report_errors_in
from submod_gui.ui.files import saving
from submod_gui.ui.kit import pickers
from submod_gui.ui.kit.number_box import NumberBox
from tests.conftest import film_rows


def forms(user):
    boxes = [box for box in user.window.sidebar.findChildren(NumberBox) if box.isVisible()]
    model = user.editor("category_limits").categories.model
    return [(box.accessibleName(), box.text()) for box in boxes], model.most.tolist()


def work_and_save(user, answers, path):
    user.limit("Drama", 2)
    user.add_budget(1000)
    user.window.sidebar.goal.slider.setValue(14)
    user.document.select(user.items[3:4])
    user.window.item_actions.pin.trigger()
    user.window.compare_tab.run()
    user.settle()
    assert user.window.isWindowModified()
    answers.append(path)
    user.window.commands.save.trigger()
    user.settle()


def test_a_project_reopens_with_equal_forms_list_and_history(user, new_user, answers, tmp_path):
    work_and_save(user, answers, path := tmp_path / "night.submod")
    assert not user.window.isWindowModified() and saving.recent_files()[0] == path
    other = new_user(path)
    assert (forms(other), other.items) == (forms(user), user.items)
    assert other.window.compare_tab.entries == user.window.compare_tab.entries != []
    assert not other.window.isWindowModified() and other.window.saver.path == path


def test_unsaved_work_is_asked_about(user, answers, films, tmp_path):
    user.limit("Drama", 2)
    answers += [None, None]
    user.window.close()
    user.window.open_path(films)
    user.settle()
    assert user.window.isVisible() and user.document.modified and not answers
    answers += ["Save", tmp_path / "nowhere" / "a.submod"]
    user.window.close()
    user.settle()
    assert user.window.isVisible() and "Could not write" in user.window.banner.message.text()
    answers += ["Save", tmp_path / "a.submod"]
    user.window.close()
    user.qtbot.waitUntil(lambda: not user.window.isVisible())
    assert (tmp_path / "a.submod").exists()


def test_a_moved_and_shuffled_table_is_asked_for_and_pins_follow(user, answers, films, tmp_path):
    work_and_save(user, answers, path := tmp_path / "night.submod")
    title = user.document.catalogue.titles[user.document.recipe.pinned[0]]
    listed = [user.document.catalogue.titles[row] for row in user.items]
    header, *rows = film_rows(120)
    (tmp_path / "moved.csv").write_text("\n".join([header, *reversed(rows)]), "utf-8")
    films.unlink()
    user.open(path)
    answers.append(tmp_path / "moved.csv")
    user.click(user.window.banner.buttons[0])
    items = user.items
    assert [user.document.catalogue.titles[row] for row in items] == listed
    assert [user.document.catalogue.titles[row] for row in user.document.recipe.pinned] == [title]
    assert "table has changed" in user.window.banner.message.text() and user.document.modified


def test_a_pasted_table_is_kept_with_its_project(user, new_user, answers, tmp_path):
    QGuiApplication.clipboard().setText("\n".join(film_rows(30, seed=4)))
    user.window.commands.paste.trigger()
    user.settle()
    work_and_save(user, answers, tmp_path / "pasted.submod")
    assert new_user(tmp_path / "pasted.submod").items == user.items


def test_two_windows_keep_their_own_recovery(new_user, films, monkeypatch):
    monkeypatch.setattr(saving, "_AUTOSAVE_MS", 10)
    user = new_user(films)
    user.limit("Drama", 2)
    user.qtbot.waitUntil(user.window.recovery.copy.exists, timeout=20_000)
    other = new_user(films)
    assert not other.window.recovery.banner.isVisible()
    other.limit("Drama", 3)
    user.qtbot.waitUntil(other.window.recovery.copy.exists, timeout=20_000)
    other.window.close_now()
    assert user.window.recovery.copy.exists() and not other.window.recovery.copy.exists()


WORK_UNTIL_KILLED = """
import pathlib, sys
from submod_gui.study.recipe.rules import PinnedRule
from submod_gui.ui.files import saving
from submod_gui.ui.app import launch
saving.recovery_folder = lambda: pathlib.Path(sys.argv[2])
app, main = launch(pathlib.Path(sys.argv[1]))
main.opener.opened.connect(lambda: main.document.mark([77], PinnedRule))
app.exec()
"""


def test_work_is_offered_back_after_a_kill(qtbot, new_user, films, tmp_path):
    folder, home = tmp_path / "recovery", {"XDG_CONFIG_HOME": str(tmp_path)}
    with subprocess.Popen(
        [sys.executable, "-c", WORK_UNTIL_KILLED, films, folder], env=os.environ | home
    ) as crashed:
        try:
            qtbot.waitUntil(lambda: any(folder.glob("*.submod")), timeout=60_000)
        finally:
            crashed.kill()
    user = new_user(films)
    user.click(user.window.recovery.banner.buttons[0])
    assert 77 in user.items and user.document.recipe.pinned == (77,)
    assert user.document.modified and user.window.saver.path is None
    assert list(folder.glob("*.submod")) == [user.window.recovery.copy]


def test_the_layout_is_remembered(user, new_user, films):
    user.window.list_tab.splitter.setSizes([700, 0])
    user.window.close_now()
    assert new_user(films).window.list_tab.splitter.sizes()[1] == 0


def test_an_unexpected_error_is_shown_and_the_work_survives(user, monkeypatch, capsys):
    first = user.items
    with monkeypatch.context() as patch:
        patch.setattr(sys, "excepthook", sys.excepthook)
        patch.setattr(Question, "solve", lambda *_: 1 / 0)
        report_errors_in(user.window)
        user.limit("Drama", 2)
        report = user.dialog(help_pages.ErrorReport)
    user.click(report.copy)
    assert "ZeroDivisionError" in QGuiApplication.clipboard().text() and user.items == first
    user.window.commands.run.trigger()
    assert user.items != first and user.document.current


def test_help_leads_to_every_page_and_about_gives_the_credits(user):
    for title in help_pages.PAGES:
        assert help_pages.Manual(user.window, title).page.toPlainText().count("\n") > 10, title
    assert "MovieLens" in help_pages.About(user.window).credits.toPlainText()


@pytest.mark.painting
@pytest.mark.parametrize("seed", range(2))
def test_hundreds_of_random_actions(user, qapp, films, tmp_path, monkeypatch, seed):
    rng, window, document = random.Random(seed), user.window, user.document
    commands, sidebar, project = window.commands, window.sidebar, tmp_path / "random.submod"
    (tmp_path / "other.csv").write_text("\n".join(film_rows(45, seed=1)), "utf-8")
    monkeypatch.setattr(pickers, "ask", lambda *_: rng.choice(["Save", "Don't save", None]))
    pdf = project.with_suffix(".pdf")
    monkeypatch.setattr(
        pickers, "file_to_write", lambda *asked: pdf if "PDF" in asked[3] else project
    )

    def type_somewhere():
        boxes = [box for box in sidebar.findChildren(NumberBox) if box.isVisible()]
        user.type(rng.choice(boxes), rng.choice(["", "x", -1, 0, 0.3, 2, 5, 12, 600, 1990]))

    def limit_a_category():
        model = user.editor("category_limits").categories.model
        model.setData(
            model.index(rng.randrange(model.count), rng.choice([3, 4, 4])),
            rng.choice([None, 0, 1, 3]),
        )

    def act_on_an_item():
        listed = document.answer.result.items if document.answer else ()
        document.select([rng.choice(listed or range(document.catalogue.size))])
        rng.choice(window.item_actions.all).trigger()

    def pick(choice):
        choice.setCurrentIndex(place := rng.randrange(choice.count()))
        if choice.value is not None:  # or it is a heading, which no user can pick
            choice.activated.emit(place)

    def remove_a_rule():
        if editors := [one for one in sidebar.rules.editors if not one.standing]:
            rng.choice(editors).remove()

    def take_a_cure():
        for editor in [one for one in sidebar.rules.editors if one.cure.isVisible()][:1]:
            editor.cure.click()

    def close_a_dialog():
        for dialog in window.findChildren(pickers.Dialog):
            if dialog.isVisible():
                (dialog.accept if dialog.ok.isEnabled() else dialog.reject)()

    actions = [
        *(type_somewhere, type_somewhere, limit_a_category, act_on_an_item, close_a_dialog),
        *(one.trigger for one in (commands.undo, commands.undo, commands.redo, commands.run)),
        *(window.exports.copy.trigger, window.exports.pdf.trigger, commands.columns.trigger),
        *(commands.stop.trigger, commands.save.trigger, sidebar.method.fold.toggle.toggle),
        lambda: window.open_path(rng.choice([films, tmp_path / "other.csv", project])),
        lambda: window.tabs.setCurrentIndex(rng.randrange(5)),
        lambda: sidebar.goal.slider.isVisible() and sidebar.goal.slider.setValue(rng.randrange(21)),
        lambda: sidebar.rules.add(rng.choice([r for r in RULES if r.hint and r is not SeenRule])),
        *(remove_a_rule, take_a_cure),
        lambda: document.recipe.parts or user.pick(sidebar.rules.menu, "Split into parts"),
        lambda: window.list_tab.table.move_selected(rng.choice([-1, 1])),
        lambda: rng.choice(commands.starts.actions()).trigger(),
        *(partial(pick, sidebar.method.algorithm), partial(pick, sidebar.method.objective)),
    ]

    def has_begun():
        return document.worker.busy or not document.busy

    def has_a_list():
        return document.current is not None or not window.busy

    checked = 0
    for _ in range(250):
        rng.choice(actions)()
        # The next action comes at once, or in mid-run, or on a first list.
        qapp.processEvents()
        qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if moment := rng.choice([None, None, has_begun, has_a_list]):
            user.qtbot.waitUntil(moment, timeout=60_000)
        gc.collect(0)  # as the program's timer does
        if document.current:
            shown = [row for row in window.list_tab.table.model.rows.tolist() if row >= 0]
            assert Question(document.dataset, document.recipe).problem.is_feasible(shown)
            checked += 1
    assert checked > 10
    # Such a wrapper outlives its item, and PySide then gives it out for a new widget: a crash.
    wrapped = [one for one in Shiboken.getAllValidWrappers() if not Shiboken.createdByPython(one)]
    assert not [one for one in wrapped if isinstance(one, QWidgetItem | QSpacerItem)]
