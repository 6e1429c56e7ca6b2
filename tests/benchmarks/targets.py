"""Submod's own figures: python -m tests.benchmarks.targets NAME..."""

import compileall
import contextlib
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

from submod_gui import core
from submod_gui.study.dataset import Dataset
from submod_gui.study.files.project import load_project
from submod_gui.study.question import Question
from submod_gui.study.recipe import AlgorithmChoice, Recipe
from submod_gui.study.research.experiments import experiments as paper_experiments
from submod_gui.study.research.running import run_recipe
from submod_gui.ui.forms.sidebar import SLIDER_STEPS, variety_at
from tests.benchmarks.peers import vectors
from tests.shared import SHARED

ROOT = Path(__file__).parents[2]
SAMPLE = Recipe.on("sample:movies")
LIMITS = [
    {"kind": "size", "max": 20},
    {"kind": "category_limits", "column": "Genres", "default_max": 4},
    {"kind": "budget", "column": "Runtime", "limit": 1800},
]


def experiments():
    """Both of the paper's experiments on the sample: each algorithm's value over Greedy's."""
    dataset = Dataset(SAMPLE)
    for preset in paper_experiments(dataset.catalogue):
        started = time.perf_counter()
        entries = run_recipe(dataset, preset.applied_to(SAMPLE)).entries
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
    dataset = None
    for name, recipe in recipes.items():
        dataset = dataset if dataset and dataset.fits(recipe) else Dataset(recipe)
        question = Question(dataset, recipe)
        greedy = question.solve(AlgorithmChoice.of("greedy"))
        fixed, timed = (question.solve(AlgorithmChoice.of("best", seconds=s)) for s in (None, 5))
        shares = [f"{one.value / timed.upper_bound:.2%}" for one in (greedy, fixed, timed)]
        of_known = f"{timed.value / known[name]['known_feasible']:.3%}" if name in known else ""
        print(
            f"| {name} | {' | '.join(shares)} | {timed.upper_bound:.3f} "
            f"| {of_known} | {fixed.seconds:.1f} |"
        )


def write_table(path, size, categories=0):
    rng, unit = np.random.default_rng(0), vectors(size)
    line = "Item %d,%d,%.1f," + ",".join(["%.4f"] * 25)
    columns = [np.arange(size), rng.integers(1950, 2020, size), rng.uniform(1, 10, size), unit]
    header = "Title,Year,Rating," + ",".join(f"f{n}" for n in range(1, 26))
    if categories:
        line, header = f"{line},Kind %d|Kind %d", f"{header},Genres"
        columns.append(rng.integers(0, categories, (size, 2)))
    np.savetxt(path, np.column_stack(columns), line, header=header, comments="")


def run_once(recipe):
    """Seconds and peak megabytes of one `submod run`."""
    launch = (
        "import sys; from submod_gui.cli import main; main(sys.argv[1:]);"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    started = time.perf_counter()
    printed = subprocess.check_output([sys.executable, "-c", launch, "run", recipe, "--json"])
    return time.perf_counter() - started, int(printed.split()[-1]) / 1024


def scaling():
    """CSV to list with `submod run`, start-up included: medians of three. Redraws the plot."""
    sizes, figures = (1_000, 10_000, 100_000, 1_000_000), {"quality_variety": [], "graph_cut": []}
    with tempfile.TemporaryDirectory() as folder:
        recipe = Path(folder, "r.json")
        for size in sizes:
            write_table(Path(folder, "t.csv"), size)
            for kind, found in figures.items():
                asked = {"format": 1, "table": "t.csv", "objective": {"kind": kind}}
                recipe.write_text(json.dumps(asked))
                found.append(np.median([run_once(recipe) for _ in range(3)], axis=0))
            cells = ("{:.1f} s, {:,.0f} MB".format(*found[-1]) for found in figures.values())
            print(f"| {size:,} | {' | '.join(cells)} |", flush=True)
    draw_scaling(sizes, figures)


def draw_scaling(sizes, figures):
    from PySide6.QtWidgets import QApplication

    from submod_gui.ui.charts.canvas import PlotData
    from submod_gui.ui.charts.chart import Chart
    from submod_gui.ui.kit.theme import apply_theme, series_colour

    app = QApplication(["scaling", "-platform", "offscreen"])
    apply_theme("Light")
    for place, (name, unit) in enumerate((("time", "Seconds"), ("memory", "Peak MB"))):

        def draw(chart, place=place, unit=unit):
            chart.axes("Rows", unit, log_x=True, log_y=True)
            for number, (kind, found) in enumerate(figures.items()):
                series = PlotData(kind, sizes, [one[place] for one in found])
                chart.line(series, series_colour(number), variant=number, dots=8)

        chart = Chart(f"{unit} against rows", draw, side_legend=False)
        chart.resize(420, 330)
        chart.show()
        app.processEvents()
        chart.save(ROOT / "docs" / f"scaling-{name}.svg")


def longest_wait(work, delays):
    waits = []
    for delay in delays:
        monitor, started = core.Monitor(), time.perf_counter()
        threading.Timer(delay, monitor.stop).start()
        with contextlib.suppress(core.Stopped):
            work(monitor)
        if monitor.stopped:
            waits.append(time.perf_counter() - started - delay)
    return f"{max(waits) * 1000:.0f} ms in {len(waits)} stops"


def stopping():
    """The longest wait for a stop, over several moments in each kind of work."""
    limited = SAMPLE.changed(constraints=LIMITS)
    covering = SAMPLE.changed(objective={"kind": "facility_location"})
    dataset = Dataset(SAMPLE)
    for recipe, choice in (
        (limited, AlgorithmChoice.of("density_search_rg", solutions=300)),
        (covering, AlgorithmChoice.of("repeated_greedy", solutions=20)),
        (limited, AlgorithmChoice.of("best", seconds=60)),
    ):
        work = partial(Question(dataset, recipe).solve, choice)
        print(f"{choice.kind}, {recipe.objective.kind}: {longest_wait(work, (0.3, 0.6, 1.1, 2.3))}")
    with tempfile.TemporaryDirectory() as folder:
        write_table(table := Path(folder, "t.csv"), 100_000)
        large = Recipe.on(str(table), objective={"kind": "graph_cut"})
        waited = longest_wait(
            lambda monitor: Question(Dataset(large, monitor), large, monitor),
            np.arange(0.2, 3, 0.3),
        )
        print(f"Reading and preparing 100,000 rows: {waited}")


def window():
    """The real window, as medians of five launches. Needs a screen or Xvfb."""

    def launch(home, *table):
        environment = os.environ | {"XDG_CONFIG_HOME": home, "XDG_DATA_HOME": home}
        command = [sys.executable, "-m", "tests.benchmarks.window", str(time.time()), *table]
        return json.loads(subprocess.check_output(command, env=environment))

    with tempfile.TemporaryDirectory() as home:
        write_table(large := Path(home, "large.csv"), 100_000)
        write_table(tagged := Path(home, "tagged.csv"), 20_000, categories=5_000)
        runs = [[launch(home, *table) for _ in range(5)] for table in ([], [large], [tagged])]
    print("| Work | Sample | 100,000 rows | 20,000 rows in 5,000 categories |")
    for name in runs[0][0]:
        cells = (f"{median(run[name] for run in one) * 1000:,.0f} ms" for one in runs)
        print(f"| {name} | {' | '.join(cells)} |")


def slider():
    """Along the slider: mean quality, its percentile, and similarity over a random list's."""
    tables = ["sample:films"]
    if SHARED.is_dir():
        tables += [str(SHARED / "data" / n) for n in ("imdb-top-1000.csv", "board-games.csv")]
    for table in tables:
        recipe = Recipe.on(table)
        dataset = Dataset(recipe)
        quality = dataset.catalogue.quality()
        similarity = dataset.similarity(recipe, 1.0, core.Monitor())
        rng = np.random.default_rng(0)

        def likeness(items, similarity=similarity):
            return similarity.within(np.array(items))[np.triu_indices(len(items), 1)].mean()

        chance = np.mean([likeness(rng.choice(len(quality), 20, False)) for _ in range(500)])
        cells = []
        for variety in map(variety_at, (0, 3, 7, 10, 13, 16, SLIDER_STEPS)):
            asked = recipe.changed(objective=recipe.objective.changed(variety=variety))
            items = list(Question(dataset, asked).solve(asked.chosen).items)
            percentile = (quality < quality[items].mean()).mean() * 100
            mean, ratio = quality[items].mean(), likeness(items) / chance
            cells.append(f"{variety}: {mean:.2f} ({percentile:.1f}), {ratio:.2f}×")
        print(f"| {Path(table).name} | {' | '.join(cells)} |")


BENCHMARKS = (experiments, best, slider, scaling, stopping, window)

if __name__ == "__main__":
    compileall.compile_dir(ROOT / "submod_gui", quiet=1)  # as installing does
    for one in BENCHMARKS:
        if one.__name__ in sys.argv[1:] or not sys.argv[1:]:
            print(f"\n{one.__doc__}", flush=True)
            one()
