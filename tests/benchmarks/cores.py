"""What more cores give a run, and what they cost it: python -m tests.benchmarks.cores"""

import os
import threading
import time
from contextlib import suppress
from dataclasses import replace
from statistics import median

from submod_gui.core.threads import cores
from submod_gui.monitor import Monitor, Stopped
from submod_gui.study.dataset import Dataset
from submod_gui.study.recipe import Recipe
from submod_gui.study.research.experiments import experiments
from submod_gui.study.research.running import run_recipe

SAMPLE = Recipe.on("sample:movies")


def timed(dataset, recipe, count):
    os.environ["SUBMOD_CORES"] = str(count)
    started = time.perf_counter()
    entries = run_recipe(dataset, recipe).entries
    seconds = time.perf_counter() - started
    results = [replace(entry.result, seconds=0) for entry in entries]
    return seconds, sum(entry.result.seconds for entry in entries), results


def compare(title, dataset, recipe, count, repeats):
    run_recipe(dataset, recipe.changed(sweep=None, algorithms=[{"kind": "greedy"}]))
    pairs = [(timed(dataset, recipe, 1), timed(dataset, recipe, count)) for _ in range(repeats)]
    one, every = (median(pair[side][0] for pair in pairs) for side in (0, 1))
    reported = median(shared[1] / alone[1] for alone, shared in pairs)
    same = all(alone[2] == shared[2] for alone, shared in pairs)
    print(f"| {title} | {one:.2f} | {every:.2f} | {every / one:.2f} | {reported:.2f} | {same} |")


def stopping(dataset, recipe, count):
    os.environ["SUBMOD_CORES"] = str(count)
    monitor, asked = Monitor(), []
    threading.Timer(2, lambda: (asked.append(time.perf_counter()), monitor.stop())).start()
    with suppress(Stopped):
        run_recipe(dataset, recipe, monitor)
    print(f"Stop on {count}: {(time.perf_counter() - asked[0]) * 1000:.0f} ms")


def main():
    count, dataset = cores(), Dataset(SAMPLE)
    first = experiments(dataset.catalogue)[0].applied_to(SAMPLE)
    kinds = ("best", "greedy", "simultaneous_greedys", "repeated_greedy")
    usual = SAMPLE.changed(algorithms=[{"kind": kind} for kind in kinds])
    print(f"| Run | One core (s) | {count} cores (s) | Ratio | Reported times | Same results |")
    fewer = first.changed(sweep=first.sweep.changed(values=first.sweep.values[::4]))
    compare("Experiment 1, every fourth point", dataset, fewer, count, 1)
    compare("Compare's first four", dataset, usual, count, 3)
    for used in (1, count):
        stopping(dataset, first, used)


if __name__ == "__main__":
    main()
