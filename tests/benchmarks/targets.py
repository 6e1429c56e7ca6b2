"""Submod's own figures: python -m tests.benchmarks.targets NAME..."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np

from submod_gui import core
from submod_gui.study import presets
from submod_gui.study.project import load_project
from submod_gui.study.question import Question
from submod_gui.study.recipe import AlgorithmChoice, Recipe
from submod_gui.study.running import run_recipe
from submod_gui.study.workspace import Workspace
from tests.benchmarks.peers import vectors
from tests.shared import SHARED

SAMPLE = Recipe.on("sample:movies")
LIMITS = [
    {"kind": "size", "max": 20},
    {"kind": "category_limits", "column": "Genres", "default_max": 4},
    {"kind": "budget", "column": "Runtime", "limit": 1800},
]


def experiments():
    """Both of the paper's experiments on the sample: each algorithm's value over Greedy's."""
    workspace = Workspace(SAMPLE)
    for preset in presets.experiments(workspace.catalogue):
        started = time.perf_counter()
        entries = run_recipe(workspace, preset.applied_to(SAMPLE)).entries
        print(f"{preset.title}: {time.perf_counter() - started:.1f} s")
        greedy = np.array([e.result.value for e in entries if e.place == 0])
        for label in dict.fromkeys(entry.label for entry in entries):
            results = [entry.result for entry in entries if entry.label == label]
            ratios = np.array([result.mean for result in results]) / greedy
            calls = results[-1].value_calls + results[-1].independence_calls
            print(
                f"| {label} | {ratios.mean():.3f} "
                f"| {(ratios > 1 + 1e-9).sum()} of {len(ratios)} | {calls:,} |"
            )


def best():
    """Best's share of its own bound, with a fixed amount of work and with 5 seconds."""
    recipes = {"sample": SAMPLE, "sample, limits and budget": SAMPLE.changed(constraints=LIMITS)}
    known = {}
    if SHARED.is_dir():
        known = json.loads((SHARED / "recipes/expected.json").read_text())
        recipes |= {name: load_project(SHARED / "recipes" / name).recipe for name in known}
    workspace = None
    for name, recipe in recipes.items():
        workspace = workspace if workspace and workspace.fits(recipe) else Workspace(recipe)
        question = Question(workspace, recipe)
        greedy = question.solve(AlgorithmChoice.of("greedy"))
        fixed, timed = (question.solve(AlgorithmChoice.of("best", seconds=s)) for s in (None, 5))
        shares = [f"{one.value / timed.upper_bound:.2%}" for one in (greedy, fixed, timed)]
        of_known = f"{timed.value / known[name]['known_feasible']:.3%}" if name in known else ""
        print(
            f"| {name} | {' | '.join(shares)} | {timed.upper_bound:.3f} "
            f"| {of_known} | {fixed.seconds:.1f} |"
        )


def approximation():
    """The value of lists chosen on estimates, over that of lists chosen exactly."""
    unit = vectors(50_000)
    both = [core.Similarity(unit, exact=exact) for exact in (False, True)]
    for make, picks in ((core.GraphCut, 50), (core.FacilityLocation, 5)):
        rough, exact = (
            core.solve(core.Problem(make(s), [core.Size(picks)]), "greedy") for s in both
        )
        print(f"{make.__name__}, {picks} picks: {rough.value / exact.value:.6f}")


def write_table(path, size):
    rng, unit = np.random.default_rng(0), vectors(size)
    line = "Item %d,%d,%.1f," + ",".join(["%.4f"] * 25)
    rows = np.column_stack(
        (np.arange(size), rng.integers(1950, 2020, size), rng.uniform(1, 10, size), unit)
    )
    header = "Title,Year,Rating," + ",".join(f"f{n}" for n in range(1, 26))
    np.savetxt(path, rows, line, header=header, comments="")


def scaling():
    """CSV to list with `submod run`, start-up included."""
    launch = (
        "import sys; from submod_gui.cli import main; main(sys.argv[1:]);"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    with tempfile.TemporaryDirectory() as folder:
        table, recipe = Path(folder, "t.csv"), Path(folder, "r.json")
        for size in (1_000, 10_000, 100_000, 1_000_000):
            write_table(table, size)
            cells = []
            for kind in ("quality_variety", "graph_cut"):
                recipe.write_text(
                    json.dumps({"format": 1, "table": "t.csv", "objective": {"kind": kind}})
                )
                started = time.perf_counter()
                printed = subprocess.check_output(
                    [sys.executable, "-c", launch, "run", recipe, "--json"]
                )
                cells.append(
                    f"{time.perf_counter() - started:.1f} s, "
                    f"{int(printed.split()[-1]) / 1024:,.0f} MB"
                )
            print(f"| {size:,} | {' | '.join(cells)} |", flush=True)


def stopping():
    """The longest wait for a stop, over several moments in each algorithm."""
    recipe = SAMPLE.changed(constraints=LIMITS)
    question = Question(Workspace(recipe), recipe)
    for choice in (
        AlgorithmChoice.of("density_search_rg", solutions=300),
        AlgorithmChoice.of("best", seconds=60),
    ):
        waits = []
        for delay in (0.3, 0.6, 1.1, 2.3):
            monitor, started = core.Monitor(), time.perf_counter()
            threading.Timer(delay, monitor.stop).start()
            with contextlib.suppress(core.Stopped):
                question.solve(choice, monitor)
            waits.append(time.perf_counter() - started - delay)
        print(f"{choice.kind}: {max(waits) * 1000:.0f} ms")


def window():
    """Launch to the sample's list, and a moved slider to a new list. Needs a screen or Xvfb."""
    with tempfile.TemporaryDirectory() as home:
        environment = os.environ | {"XDG_CONFIG_HOME": home, "XDG_DATA_HOME": home}
        script = [sys.executable, "-m", "tests.benchmarks.window"]
        subprocess.run([*script, str(time.time())], env=environment, check=True)
        write_table(table := Path(home, "t.csv"), 100_000)
        subprocess.run([*script, str(time.time()), table], env=environment, check=True)


if __name__ == "__main__":
    every = (experiments, best, approximation, scaling, stopping, window)
    for one in every:
        if one.__name__ in sys.argv[1:] or not sys.argv[1:]:
            print(f"\n{one.__doc__}", flush=True)
            one()
