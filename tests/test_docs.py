"""The manual's Python examples and `submod` commands run, and its links lead somewhere."""

import json
import re
import shlex
from pathlib import Path

import pytest

from submod_gui.cli import main
from submod_gui.core.algorithms import ALGORITHMS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / name).read_text("utf-8"), re.S)


@pytest.mark.parametrize(
    "code", blocks("api.md", "python") + blocks("algorithms.md", "python"), ids=len
)
def test_python_examples(code):
    try:
        exec(code, {})
    finally:
        ALGORITHMS.pop("two_lists", None)


def test_the_recipe_and_its_commands(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("recipe.json").write_text(blocks("recipes.md", "json")[0])
    printed = []
    for line in blocks("recipes.md", "sh")[0].splitlines():
        assert main(shlex.split(line)[1:]) == 0
        printed.append(capsys.readouterr().out)
    page = (ROOT / "docs/recipes.md").read_text("utf-8")
    assert all(f"`{key}`" in page for key in json.loads(printed[1])["results"][0])
    assert Path("lists.csv").exists() and "9,061" in printed[2]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
