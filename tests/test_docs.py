"""The manual's Python examples and `submod` commands run, and its links lead somewhere."""

import json
import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from submod_gui.cli import main
from submod_gui.core.algorithms import ALGORITHMS
from submod_gui.study.dataset import Dataset
from submod_gui.study.files.project import load_project
from submod_gui.ui import help as help_pages
from tests.benchmarks import peers, targets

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


def test_the_readmes_example(capsys):
    (code,) = blocks("../README.md", "python")
    exec(code, {})
    assert capsys.readouterr().out.count("\n") == 9


def test_the_recipe_and_its_commands(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("recipe.json").write_text(blocks("recipes.md", "json")[0])
    printed = []
    for line in blocks("recipes.md", "sh")[0].splitlines():
        assert main(shlex.split(line)[1:]) == 0
        printed.append(capsys.readouterr().out)
    page = (ROOT / "docs/recipes.md").read_text("utf-8")
    assert all(f"`{key}`" in page for key in json.loads(printed[1])["results"][0])
    assert Path("lists.csv").exists() and "Sample films" in printed[2]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_headings(page):
    for name, anchor in re.findall(r"\]\(([\w.-]*)#([^)]+)\)", page.read_text("utf-8")):
        headings = re.findall(r"^#+ (.*)", (page.parent / (name or page)).read_text("utf-8"), re.M)
        assert anchor in [re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings]


def test_every_page_is_in_the_windows_manual_and_the_readme():
    names, readme = sorted(page.name for page in PAGES[1:]), PAGES[0].read_text("utf-8")
    assert sorted(help_pages.PAGES.values()) == names
    assert [name for name in names if f"(docs/{name})" not in readme] == []


def test_the_spreadsheet_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("dinners.csv").write_text(blocks("tutorial-spreadsheet.md", "csv")[0])
    exec(blocks("tutorial-spreadsheet.md", "python")[0], names := {})
    week = names["week"].frame.set_index("Dish")
    assert len(week) == 5 and week["Cost"].sum() == pytest.approx(29.7)
    assert week.loc["Ramen", "Minutes"] == 40


def test_the_parts_example(tmp_path, run_json):
    (recipe := tmp_path / "recipe.json").write_text(blocks("recipes.md", "json")[1])
    (result,) = run_json(recipe)["results"]
    assert [len(part) for part in result["parts"]] == [2] * 4
    assert result["order"] == [row for part in result["parts"] for row in part]


def test_the_corrections_example(tmp_path, run_json):
    rows = ["Klub", "2024", "Name;Genre 1;Genre 2;Ocena", "Nóż (1962);Drama;Thriller;7,5"]
    rows.append("Miś (1981);Comedy;;8,1")
    (tmp_path / "films.csv").write_text("\n".join(rows), "cp1250")
    (recipe := tmp_path / "recipe.json").write_text(blocks("data.md", "json")[0])
    assert run_json(recipe)["results"][0]["titles"] == ["Miś (1981)", "Nóż (1962)"]


def test_the_joins_example(tmp_path, run_json):
    tables = {
        "watchlist.csv": "Const,Title,Year\ntt0113277,Heat,1995\ntt0078748,Alien,1979\n",
        "prices.csv": "imdbId,Price\ntt0078748,4\ntt0113277,3\n",
        "club-ratings.csv": "user,title,rating\na,Heat,2\nb,Heat,3\na,Alien,5\nb,Alien,4\n",
    }
    for name, text in tables.items():
        (tmp_path / name).write_text(text)
    (recipe := tmp_path / "recipe.json").write_text(blocks("data.md", "json")[3])
    assert run_json(recipe)["results"][0]["titles"] == ["Alien", "Heat"]
    catalogue = Dataset(load_project(recipe).recipe).catalogue
    assert catalogue.numbers("Price").tolist() == [3, 4]
    assert "Horror" in catalogue.item(1)["categories"]


@pytest.mark.skipif(os.name != "posix", reason="the commands are for Linux")
def test_the_desktop_menu_commands(tmp_path):
    (bundle := tmp_path / "dist" / "submod").mkdir(parents=True)
    for name in ("submod", "submod-gui", "submod.desktop", "submod.svg"):
        (bundle / name).write_text(name)
    (commands,) = [block for block in blocks("installing.md", "sh") if "mkdir" in block]
    home = {"HOME": str(tmp_path / "home"), "PWD": str(tmp_path)}
    subprocess.run(["sh", "-ec", commands], cwd=tmp_path, env=os.environ | home, check=True)
    installed = [path for path in (tmp_path / "home").rglob("submod*") if path.is_file()]
    assert sorted(path.read_text() for path in installed) == sorted(
        p.name for p in bundle.iterdir()
    )


def test_the_benchmarks_that_the_manual_names_exist():
    manual = " ".join(page.read_text("utf-8") for page in PAGES)
    named = re.findall(r"tests\.benchmarks\.targets ([a-z ]+)", manual)
    assert set(" ".join(named).split()) == {one.__name__ for one in targets.BENCHMARKS}


@pytest.mark.parametrize("objective", ["graph_cut", "facility_location"])
def test_the_peers_benchmark_scores_us_as_dense_numpy(objective):
    ours, dense = (peers.measure(name, objective, 400)[2] for name in ("submod", "numpy"))
    assert ours == pytest.approx(dense, rel=1e-5)
