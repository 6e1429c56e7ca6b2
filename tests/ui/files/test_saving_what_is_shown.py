import json
import threading

import pytest

from submod_gui.core.best import search
from submod_gui.study.recipe.rules import BannedRule
from submod_gui.ui.kit import pickers

EVENINGS = {"count": 4, "constraints": [{"kind": "size", "max": 2}]}


def test_a_save_during_the_search_stores_the_list_on_screen(
    user, new_user, qtbot, answers, tmp_path, monkeypatch
):
    document, go_on, improve = user.document, threading.Event(), search._Search._improve

    def waiting(*arguments):
        go_on.wait(60)
        improve(*arguments)

    monkeypatch.setattr(search._Search, "_improve", waiting)
    document.edit(document.recipe.changed(parts=EVENINGS))
    qtbot.waitUntil(lambda: document.current is not None)
    shown = document.current
    assert shown.provisional
    answers.append(path := tmp_path / "season.submod")
    user.window.commands.save.trigger()
    user.window.saver.worker.complete()
    go_on.set()
    saved = json.loads(path.read_text())["project"]["chosen"]
    assert saved["parts"] == [list(part) for part in shown.result.parts]
    assert user.items == list(shown.result.shown) and not document.modified
    assert new_user(path).items == user.items


def test_a_ban_that_is_saved_at_once_reopens_in_the_same_order(user, new_user, answers, tmp_path):
    user.document.mark([user.items[3]], BannedRule)
    answers.append(path := tmp_path / "banned.submod")
    assert user.document.current is None
    user.window.commands.save.trigger()
    assert user.items == new_user(path).items


def test_closing_asks_when_the_list_is_no_longer_the_saved_one(user, answers, tmp_path):
    document, best = user.document, user.items
    document.swap(best[0], next(row for row in range(120) if row not in best))
    user.settle()
    document.nudge(document.recipe.marking([*document.recipe.pinned, best[0]], None))
    mine = user.items
    answers.append(tmp_path / "mine.submod")
    user.window.commands.save.trigger()
    user.settle()
    assert not document.modified
    document.run_again()
    assert user.items != mine and document.modified


@pytest.fixture
def cut(new_user, answers, tmp_path):
    (tmp_path / "nodes.csv").write_text("Name,Kind\nA,x\nB,y\nC,x\nD,y\n")
    (edges := tmp_path / "edges.csv").write_text("from,to,weight\nA,B,9\nA,C,9\nD,B,1\n")
    recipe = {"format": 1, "table": "nodes.csv", "objective": {"kind": "cut", "edges": "edges.csv"}}
    recipe["constraints"] = [{"kind": "size", "max": 1}]
    (tmp_path / "cut.json").write_text(json.dumps(recipe))
    user = new_user(tmp_path / "cut.json")
    answers.append(path := tmp_path / "cut.submod")
    user.window.commands.save.trigger()
    assert user.items == [0] and "The best possible" in user.window.list_tab.proof.text()
    edges.write_text("from,to,weight\nA,B,1\nD,C,7\nD,B,8\nB,C,0\n")
    return user, path


def test_a_reopened_list_is_kept_with_its_true_score_and_a_better_one_is_offered(cut, new_user):
    user = new_user(cut[1])
    tab, said = user.window.list_tab, user.window.banner.message.text()
    assert user.items == [0] and "At least 6.6%" in tab.proof.text()
    assert "edges.csv has changed" in said and "was 18, and is now 1" in said
    user.document.take_better()
    assert user.items == [3] and "The best possible" in tab.proof.text()


def test_a_file_that_changes_under_the_open_window_voids_its_proof(cut):
    user = cut[0]
    user.document.present(user.document.recipe.changed(title="Cut"))
    assert user.items == [0] and "At least 6.6%" in user.window.list_tab.proof.text()


def test_the_new_guess_is_one_click_away(user, new_user, answers, films, tmp_path):
    answers.append(path := tmp_path / "films.submod")
    user.window.commands.save.trigger()
    before = user.items
    header, *rows = films.read_text("utf-8").splitlines()
    lines = [f"{header},Embedding", *(row + row[row.index(',"') :] for row in rows)]
    films.write_text("\n".join(lines), "utf-8")
    again = new_user(path)
    assert again.items == before and again.document.recipe.features is not None
    again.click(again.window.banner.buttons[0])
    again.settle()
    assert again.document.recipe.features is None and again.window.banner.isHidden()


def test_a_new_project_is_named_after_its_list(user, monkeypatch):
    offered = []
    monkeypatch.setattr(pickers, "file_to_write", lambda *asked: offered.append(asked[2]))
    user.window.commands.save.trigger()
    user.document.edit(user.document.recipe.changed(title="Winter: season/1"))
    user.window.commands.save.trigger()
    assert offered == ["films.submod", "Winter season 1.submod"]
