"""A project outlives the renaming of its table's columns."""

import pytest

from submod_gui.study.dataset import Dataset
from submod_gui.study.files.project import Project, save_project
from submod_gui.study.recipe import Recipe

EVERYWHERE = {
    "columns": {"title": "Title", "quality": "Rating"},
    "features": [{"kind": "tags", "columns": ["Genres", "Language"]}],
    "constraints": [
        {"kind": "size", "max": 4},
        {"kind": "pinned", "rows": [6]},
        {"kind": "budget", "column": "runtime", "limit": 450},
        {"kind": "filter", "where": [{"column": "Language", "none": ["French"]}]},
    ],
    "order": {"by": "Runtime"},
}


@pytest.fixture
def renamed(films, tmp_path, run_json):
    def save_then_rename(old, new, **keys):
        recipe = Recipe.on(str(films), algorithms=[{"kind": "greedy"}], **keys)
        save_project(Project(recipe), Dataset(recipe).catalogue, path := tmp_path / "a.submod")
        (before,) = run_json(path)["results"]
        films.write_text(films.read_text("utf-8").replace(old, new, 1), "utf-8")
        return path, before

    return save_then_rename


@pytest.mark.parametrize("old", ["Title", "Rating", "Genres", "Language", "Runtime"])
def test_the_command_names_the_column_and_the_cure_gives_the_same_list(
    old, renamed, refusal, run_json
):
    path, before = renamed(old, "Our word", **EVERYWHERE)
    told = refusal(path).lower()
    assert f"no column '{old}'".lower() in told and f"--rename {old} 'Our word'".lower() in told
    (after,) = run_json(path, "--rename", old, "Our word")["results"]
    assert after["order"] == before["order"] and 6 in after["rows"]


def test_a_detected_role_is_not_lost_in_silence(renamed, refusal, run_json):
    path, before = renamed("Rating", "Ours")
    assert "no column 'Rating', which this project uses as its quality" in refusal(path)
    assert run_json(path, "--rename", "Rating", "Ours")["results"][0]["rows"] == before["rows"]
    assert run_json(path, "--rename", "Rating", "")["results"][0]["rows"] != before["rows"]


@pytest.mark.parametrize(("old", "new"), [("Rating", "Mean rating"), ("Language", "Tongue")])
def test_a_renaming_that_leaves_no_doubt_is_not_asked_about(old, new, renamed, run_json):
    path, _ = renamed(old, new)
    assert len(run_json(path)["results"][0]["rows"]) == 20


def test_a_join_follows_its_renamed_key(renamed, run_json, tmp_path):
    (tmp_path / "more.csv").write_text("Tongue,Flag\nEnglish,a\nFrench,b\nJapanese,c\n")
    joins = [{"table": str(tmp_path / "more.csv"), "on": ["Language", "Tongue"]}]
    path, _ = renamed("Language", "Spoken", joins=joins)
    assert len(run_json(path, "--rename", "Language", "Spoken")["results"][0]["rows"]) == 20
