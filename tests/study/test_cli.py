import csv
import io
import json
import subprocess
import sys

import numpy as np
import pytest

from submod_gui import plugin_loading
from submod_gui.cli import main
from submod_gui.core.algorithms import ALGORITHMS
from submod_gui.study.dataset import Dataset
from submod_gui.study.files.project import Project, load_project, save_project
from submod_gui.study.question import Question
from submod_gui.study.research.running import run_recipe

SIZE = {"kind": "size", "max": 6}
GREEDY = [{"kind": "greedy"}]


def limits(**fields):
    return {"kind": "category_limits", "column": "Genres", **fields}


def test_a_bare_recipe_gives_twenty_items_with_the_promised_keys(recipe_file, run_json):
    (result,) = run_json(recipe_file())["results"]
    assert (result["algorithm"], len(result["rows"])) == ("best", 20)
    assert result["titles"] == [f"Film {row} é" for row in result["rows"]]
    assert result["order"] == result["rows"] and not {"parts", "people", "at"} & set(result)
    assert result["upper_bound"] >= result["value"] > 0 and result["guarantee"] >= 1
    assert min(result["value_calls"], result["independence_calls"], result["seconds"]) > 0
    assert run_json(recipe_file())["results"][0]["rows"] == result["rows"]


def test_the_papers_algorithms_get_a_bound_only_when_asked(recipe_file, run_json):
    path = recipe_file(algorithms=GREEDY)
    assert run_json(path)["results"][0]["upper_bound"] is None
    (result,) = run_json(path, "--bound")["results"]
    assert result["value"] <= result["upper_bound"] < 1.2 * result["value"]


def test_every_algorithm_keeps_every_limit_pin_and_ban(recipe_file, films, run_json):
    items = run_json(films, command="inspect")["items"]
    top = run_json(recipe_file(algorithms=GREEDY))["results"][0]["rows"]
    pin = next(row for row in range(0, 120, 3) if row not in top and items[row]["year"] > 1960)
    constraints = [
        *(SIZE, limits(max={"drama": 1}, default_max=3)),
        {"kind": "spacing", "column": "Year", "gap": 4},
        {"kind": "range", "column": "year", "min": 1960},
        {"kind": "budget", "column": "Runtime", "limit": 600},
        {"kind": "budget", "column": "Rating", "limit": 12, "free_below": 5},
        {"kind": "filter", "column": "Language", "drop": ["French"]},
        *({"kind": "pinned", "rows": [pin]}, {"kind": "banned", "rows": top[:5]}),
    ]
    algorithms = [{"kind": kind} for kind in ALGORITHMS if kind != "usm"]
    results = run_json(recipe_file(constraints=constraints, algorithms=algorithms))["results"]
    assert [{"kind": result["algorithm"]} for result in results] == algorithms
    for result in results:
        chosen = [items[row] for row in result["rows"]]
        years = sorted(item["year"] for item in chosen)
        assert result["rows"][0] == pin and not set(top[:5]) & set(result["rows"])
        assert 1 < len(chosen) <= 6 and all(row % 3 != 1 for row in result["rows"])
        assert years[0] >= 1960 and all(years[n + 1] - years[n] >= 4 for n in range(len(years) - 1))
        assert sum("Drama" in item["categories"] for item in chosen) <= 1
        assert sum(item["numbers"]["Runtime"] for item in chosen) <= 600
        assert sum(max(item["numbers"]["Rating"] - 5, 0) for item in chosen) <= 12 + 1e-9


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"constraint": []}, "Unknown key 'constraint'. Did you mean 'constraints'?"),
        ({"constraints": [{"kind": "budjet"}]}, "Unknown kind 'budjet'. Did you mean 'budget'?"),
        ({"constraints": [{"kind": "size", "maks": 3}]}, "constraints.0: Unknown key 'maks'"),
        ({"constraints": [{"kind": "size"}]}, "The key 'max' is missing"),
        (
            {"constraints": [{"kind": "size", "max": -1}]},
            "max: should be greater than or equal to 0, not -1",
        ),
        ({"constraints": [{"kind": "size", "max": True}]}, "not true or false"),
        (
            {"constraints": [{"kind": "size", "max": 0}]},
            "allow nothing: no film fits a list size of 0",
        ),
        (
            {"constraints": [SIZE, {"kind": "budget", "column": "Runtime", "limit": 5}]},
            "fits a total Runtime of at most 5 min. ",
        ),
        (
            {"constraints": [{"kind": "spacing", "column": "Yaer", "gap": 1}]},
            "Did you mean 'Year'?",
        ),
        (
            {"constraints": [{"kind": "budget", "column": "Title", "limit": 1}]},
            "'Title' has no numbers",
        ),
        (
            {"constraints": [{"kind": "range", "column": "Year", "min": 2, "max": 1}]},
            "past its end",
        ),
        ({"constraints": [limits(max={"Dramma": 1})]}, "Did you mean 'Drama'?"),
        ({"constraints": [{"kind": "pinned", "rows": [120]}]}, "no row 120"),
        (
            {"constraints": [{"kind": "size", "max": 1}, {"kind": "pinned", "rows": [0, 1]}]},
            "Pinning “Film 0 é” and “Film 1 é” conflicts with a list size of 1",
        ),
        (
            {"constraints": [SIZE, limits(min={"Horror": 7}, max={"Drama": 2})]},
            "conflict: a list size of 6 and at least 7 in Horror. ",
        ),
        (
            {"constraints": [limits(min={"Horror": 100})]},
            "too few films for at least 100 in Horror",
        ),
        (
            {"constraints": [limits(min={"Horror": 1})], "algorithms": GREEDY},
            "Use the algorithm 'best'",
        ),
        (
            {"objective": {"kind": "graph_cut", "lambda": 2}},
            "objective.lambda: should be less than",
        ),
        ({"objective": "graph_cut"}, "with a 'kind'"),
        (
            {"algorithms": [{"kind": "greedy", "solutions": 2}]},
            "Unknown Greedy parameter 'solutions'",
        ),
        ({"algorithms": [{"kind": "usm"}]}, "only with no constraint"),
        ({"features": [{"kind": "vektor", "columns": ["Taste"]}]}, "Did you mean 'vector'?"),
        ({"features": []}, "no usable feature"),
        ({"columns": {"quality": "Ratng"}}, "Did you mean 'Rating'?"),
        ({"sweep": {"path": "constraints.4.max", "values": [1]}}, "nothing at '4'"),
        (
            {"sweep": {"path": "constraints.0.max", "values": [2.5]}},
            "cannot set constraints.0.max to 2.5",
        ),
        ({"sweep": {"path": "objective.kind", "values": [1]}}, "does not lead to a number"),
        ({"table": "gone.csv"}, "gone.csv"),
        ({"format": 3}, "newer Submod"),
    ],
)
def test_a_bad_recipe_gets_one_message_that_names_the_cause(keys, cause, recipe_file, refusal):
    assert cause in refusal(recipe_file(**keys))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b'{"format": 1,', "line 1"),
        (b"[1]", "JSON object"),
        (b"\xff\x00\x81\x93\x81", "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b'{"format": 1, "table": "a", "table": "b"}', "given twice"),
        (b'{"format": 1, "table": "a\\u0000"}', "NUL"),
        (b'{"format": 1, "table": "a", "constraints": [{"kind": "size", "max": NaN}]}', "finite"),
    ],
    ids=range(8),
)
def test_a_damaged_recipe_file(content, cause, tmp_path, refusal):
    (tmp_path / "r.json").write_bytes(content)
    assert cause in refusal(tmp_path / "r.json")


def test_missing_values_and_negative_costs_are_counted_in_notes(films, recipe_file, run_json):
    films.write_text("Title,Genres,Price\nA,x,4\nB,y,\nC,z,-2\nD,x,9\n")
    printed = run_json(recipe_file(constraints=[{"kind": "budget", "column": "Price", "limit": 4}]))
    assert sorted(printed["results"][0]["titles"]) == ["A", "C"]
    assert any(note.startswith("Left out for having no Price: 1 ") for note in printed["notes"])
    assert any("Price is negative: 1 " in note for note in printed["notes"])


def test_the_scale_form_rounds_half_up(ask):
    question = ask(limits(scale=5, shares={"Drama": 0.5, "Horror": 0.09}, max={"Comedy": 7}))
    labels = question.catalogue.labels("Genres")
    most = dict(zip(labels.names, question.limits.whole[0].limits, strict=True))
    assert (most["Drama"], most["Horror"], most["Comedy"]) == (3, 0, 7)
    assert most["Action"] == int(5 * labels.counts[labels.find("Action")] / 120 + 0.5)


def test_seen_items_are_left_out_and_favourites_pull_the_list(ask, tmp_path):
    plain = ask(SIZE)
    first = plain.solve(plain.recipe.chosen).items
    seen = [f"{plain.catalogue.titles[row]},{plain.catalogue.years[row]:.0f}" for row in first]
    (tmp_path / "seen.csv").write_text("\n".join(["Name,Year", *seen]), encoding="utf-8")
    unseen = ask(SIZE, {"kind": "seen", "table": str(tmp_path / "seen.csv")})
    assert set(range(120)) - set(unseen.problem.eligible) == set(first)
    leaning = ask(SIZE, like={"rows": [5], "strength": 1})
    likeness = plain.similarity(None).between([5], range(120))[0]
    pulled = [row for row in leaning.solve(leaning.recipe.chosen).items if row != 5]
    assert likeness[pulled].mean() > likeness[list(first)].mean() + 0.15


@pytest.mark.parametrize(
    ("path", "values", "alone"),
    [
        ("constraints.0.max", [3, 5], lambda v: {"constraints": [{"kind": "size", "max": v}]}),
        ("objective.lambda", [0.2, 1], lambda v: {"objective": {"kind": "graph_cut", "lambda": v}}),
        ("algorithms.1.epsilon", [0.4, 0.05], lambda v: {"epsilon": v}),
        ("algorithms.*.epsilon", [0.4, 0.05], lambda v: {"epsilon": v}),
    ],
)
def test_a_swept_result_equals_the_algorithm_run_alone(path, values, alone, recipe_file, run_json):
    base = {"objective": {"kind": "graph_cut"}, "constraints": [SIZE]}
    algorithms = [{"kind": "sample_greedy", "repeats": 3}, {"kind": "fast_sgs"}, {"kind": "best"}]
    sweep = {"path": path, "values": values}
    results = run_json(recipe_file(**base, algorithms=algorithms, sweep=sweep))["results"]
    assert [result["at"] for result in results] == [value for value in values for _ in range(3)]
    for result, algorithm in zip(results, algorithms * 2, strict=True):
        keys = alone(result["at"])
        if "epsilon" in keys:
            algorithm, keys = algorithm | (keys if algorithm["kind"] == "fast_sgs" else {}), {}
        (single,) = run_json(recipe_file(**base | keys, algorithms=[algorithm]))["results"]
        for key in ("rows", "value", "value_calls", "independence_calls", "guarantee"):
            assert result[key] == single[key]


def test_a_sweep_survives_a_point_that_allows_nothing(recipe_file, run_json):
    printed = run_json(recipe_file(sweep={"path": "constraints.0.max", "values": [0, 2]}))
    assert [len(result["rows"]) for result in printed["results"]] == [0, 2]
    assert printed["notes"][-1].startswith("At 0: The limits allow nothing")


def test_readable_output_and_exports(recipe_file, films, tmp_path, capsys):
    path = recipe_file(constraints=[SIZE], algorithms=[*GREEDY, {"kind": "random"}])
    out, scores = tmp_path / "out.csv", tmp_path / "scores.csv"
    assert main(["run", str(path), "--out", str(out), "--scores", str(scores)]) == 0
    printed = capsys.readouterr().out
    rows = list(csv.DictReader(io.StringIO(out.read_text("utf-8-sig"))))
    assert [row["Algorithm"] for row in rows] == ["Greedy"] * 6 + ["Random"] * 6
    assert all(row["Title"] in printed for row in rows)
    assert len(scores.read_text("utf-8-sig").splitlines()) == 3
    assert main(["inspect", str(films)]) == 0
    assert "films.csv: 120 films" in capsys.readouterr().out


def test_a_terminal_gets_a_progress_bar(recipe_file, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr("tqdm.tqdm.monitor_interval", 0)
    assert main(["run", str(recipe_file(algorithms=GREEDY)), "--json"]) == 0
    assert "% |" in terminal.getvalue()


def test_the_command_line_imports_no_qt(recipe_file):
    code = (
        "import sys, submod_gui.cli as c; c.main(sys.argv[1:]); sys.exit('PySide6' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code, "run", recipe_file()], capture_output=True)
    assert done.returncode == 0 and b"Best" in done.stdout


def test_running_out_of_memory_is_one_message(recipe_file, refusal, monkeypatch):
    monkeypatch.setattr(Question, "solve", lambda *_, **__: np.empty(1 << 59))
    assert "not enough memory" in refusal(recipe_file())


PLUGIN = """
from submod_gui import plugins
print("loading")

@plugins.algorithm("The first three")
def first_three(oracle):
    print("running")
    return [0, 1, 2]
"""


def test_a_plug_in_runs_quietly_and_its_project_opens_without_it(recipe_file, tmp_path, capsys):
    (plugin := tmp_path / "mine.py").write_text(PLUGIN)
    path = recipe_file(algorithms=[{"kind": "first_three"}])
    try:
        assert main(["run", str(path), "--plugin", str(plugin), "--json"]) == 0
        assert json.loads(capsys.readouterr().out)["results"][0]["rows"] == [0, 1, 2]
        recipe = load_project(path).recipe
        dataset = Dataset(recipe)
        done = run_recipe(dataset, recipe)
        project = Project(recipe, done.entries[0].result, (done,))
        save_project(project, dataset.catalogue, tmp_path / "a.submod")
    finally:
        del ALGORITHMS["first_three"], plugin_loading.loaded[plugin.resolve()]
    command = [sys.executable, "-m", "submod_gui.cli", "run", tmp_path / "a.submod"]
    printed = json.loads(subprocess.check_output([*command, "--saved", "--json"]))
    assert printed["results"][0]["rows"] == [0, 1, 2] and "--plugin mine.py" in printed["notes"][0]


def test_subsets_are_told_apart_in_every_output(recipe_file, run_json, tmp_path, capsys):
    algorithms = [*GREEDY, {"kind": "random"}]
    path = recipe_file(constraints=[SIZE], algorithms=algorithms, resample={"count": 2})
    results = run_json(path, "--scores", tmp_path / "a.csv", "--out", tmp_path / "a.md")["results"]
    assert [result["instance"] for result in results] == [0, 0, 1, 1]
    rows = csv.DictReader(io.StringIO((tmp_path / "a.csv").read_text("utf-8-sig")))
    assert [row["Instance"] for row in rows if row["Share of best"] == "1.0"] == ["0", "1"]
    assert "Random on subset 2" in (tmp_path / "a.md").read_text("utf-8")
    assert main(["run", str(path), "--scores", str(tmp_path / "a.tex")]) == 0
    printed = capsys.readouterr().out
    assert "on 2 subsets" in printed and "Film" not in printed
    assert r"\begin{tabular}" in (tmp_path / "a.tex").read_text("utf-8")
