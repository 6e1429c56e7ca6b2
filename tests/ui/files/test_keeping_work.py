"""Nothing that a user did in the window is lost without a question."""

import threading
from contextlib import contextmanager

import pytest

from submod_gui.study.files.project import load_project
from submod_gui.study.recipe.rules import PinnedRule
from submod_gui.study.research.running import RecipeRun
from submod_gui.ui.files import opening
from submod_gui.ui.files.column_dialog import ColumnDialog
from submod_gui.ui.items.actions import SwapDialog
from submod_gui.ui.kit import pickers


def pin_and_save(user, row):
    user.document.mark([row], PinnedRule)
    user.window.commands.save.trigger()
    user.settle()


@pytest.fixture
def user(new_user, quick):
    return new_user(quick)


@pytest.fixture
def project(user, answers, tmp_path):
    answers.append(path := tmp_path / "night.submod")
    pin_and_save(user, 1)
    return path


@pytest.fixture
def loading(user, monkeypatch):
    """Opens a file, which arrives only as the block ends."""
    release, read = threading.Event(), opening._Attempt.run
    monkeypatch.setattr(opening._Attempt, "run", lambda *given: (read(*given), release.wait())[0])

    @contextmanager
    def held_back(path):
        release.clear()
        user.window.open_path(path)
        try:
            yield
        finally:
            release.set()
        user.settle()

    return held_back


def test_a_save_over_another_windows_save_is_asked_about(user, project, new_user, answers):
    other = new_user(project)
    other.window.commands.save.trigger()  # its own saves, however quick, are not asked about
    pin_and_save(other, 2)
    answers.append(None)
    pin_and_save(user, 3)
    assert load_project(project).recipe.pinned == (1, 2) and user.document.modified
    answers += ["Save as…", copy := project.with_name("mine.submod")]
    pin_and_save(user, 4)
    assert [load_project(path).recipe.pinned for path in (project, copy)] == [(1, 2), (1, 3, 4)]
    project.write_bytes(copy.read_bytes())
    answers.append("Replace")
    pin_and_save(other, 5)
    assert load_project(project).recipe.pinned == (1, 2, 5) and not answers


def test_an_edit_made_while_a_file_loads_is_asked_about(user, project, answers, quick, loading):
    def pin_while_loading(path, row, answer):
        with loading(path):
            user.document.mark([row], PinnedRule)
            answers.append(answer)
        assert not answers
        return user.document.recipe.pinned, load_project(project).recipe.pinned

    assert pin_while_loading(project, 2, "Don't save") == ((1,), (1,))
    assert pin_while_loading(project, 3, "Save") == ((1, 3), (1, 3))
    assert pin_while_loading(quick, 4, None) == ((1, 3, 4), (1, 3))
    user.window.commands.undo.trigger()
    assert pin_while_loading(quick, 5, "Save") == ((), (1, 3, 5))


def test_dialogs_about_the_old_work_never_act_on_the_new(user, quick, loading, monkeypatch):
    with loading(quick):
        user.document.select(user.document.current.result.items[:1])
        user.window.item_actions.swap.trigger()
        assert user.window.findChild(SwapDialog).isVisible()
    assert not any(one.isVisible() for one in user.window.findChildren(SwapDialog))
    path = quick.with_name("old-work.submod")
    monkeypatch.setattr(pickers, "file_to_write", lambda *_: user.open(quick) or path)
    user.window.commands.save.trigger()
    user.settle()
    assert not path.exists()


def test_recovered_work_is_saved_to_its_own_project(user, project, new_user, quick):
    user.document.mark([2], PinnedRule)
    user.window.recovery.write()
    user.settle()
    left = user.window.recovery.copy.with_stem("crashed")
    left.write_bytes(copy := user.window.recovery.copy.read_bytes())
    other = new_user(quick)
    other.click(other.window.recovery.banner.buttons[0])
    other.settle()
    assert other.window.saver.path == project and other.document.modified
    pin_and_save(other, 3)
    assert load_project(project).recipe.pinned == (1, 2, 3)
    # Only a copy for recovery may send its saves elsewhere.
    (shared := left.with_stem("shared")).write_bytes(copy)
    other.open(shared)
    assert other.window.saver.path == shared


def test_renamed_columns_are_asked_about_in_turn(user, project, films):
    document = user.document
    rules = [
        {"kind": "budget", "column": "Runtime", "limit": 900},
        {"kind": "filter", "column": "Language", "drop": ["Japanese"]},
    ]
    document.edit(document.recipe.changed(constraints=[*document.recipe.constraints, *rules]))
    document.record(RecipeRun(document.recipe))
    pin_and_save(user, 2)
    text = films.read_text("utf-8")
    films.write_text(text.replace("Rating,Votes,Runtime,Language", "Ours,Votes,Long,X", 1), "utf-8")
    user.open(project)
    for old, guess in (("Rating", "Ours"), ("Runtime", "Long")):
        dialog = user.dialog(ColumnDialog)
        assert f"no column '{old}'" in dialog.question.text() and dialog.choice.value == guess
        user.click(dialog.ok)
    dialog = user.dialog(ColumnDialog)
    user.choose(dialog.choice, None)
    user.click(dialog.ok)
    user.settle()
    assert document.catalogue.roles.quality == "Ours" and document.recipe.pinned == (1, 2)
    for recipe in (document.recipe, document.history[0].recipe):
        assert [rule.column for rule in recipe.constraints if rule.kind == "budget"] == ["Long"]
    assert "Language" in str(document.error)
    assert document.modified and user.window.saver.path == project


def test_an_edge_list_opens_as_a_graph(user, tmp_path):
    edges = "".join(f"n{n},n{(n + step) % 9}\n" for n in range(9) for step in (1, 3))
    (tmp_path / "edges.csv").write_text(f"source,target\n{edges}")
    user.open(tmp_path / "edges.csv")
    assert user.document.recipe.objective.kind == "cut" and user.document.catalogue.size == 9
    assert user.items
