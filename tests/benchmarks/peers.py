"""Submod beside apricot, submodlib and dense NumPy: python -m tests.benchmarks.peers"""

import argparse
import json
import os
import resource
import subprocess
import sys
import time

import numpy as np

PICKS = 50
THREAD_COUNTS = ("SUBMOD_CORES", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS")
OBJECTIVES = ("graph_cut", "facility_location")


def vectors(size):
    rng = np.random.default_rng(0)
    centres = rng.normal(size=(40, 25))
    found = centres[rng.integers(0, 40, size)] + rng.normal(size=(size, 25))
    return found / np.linalg.norm(found, axis=1, keepdims=True)


def dense(unit, dtype):
    unit = unit.astype(dtype)
    matrix = unit @ unit.T.copy()
    matrix -= 1
    return np.exp(matrix, out=matrix)


def submod(objective):
    from submod_gui import core

    make = core.GraphCut if objective == "graph_cut" else core.FacilityLocation
    return lambda unit: core.solve(core.Problem(make(unit), [core.Size(PICKS)]), "greedy").items


def apricot(objective):
    from apricot import FacilityLocationSelection, GraphCutSelection

    def run(unit):
        if objective == "graph_cut":
            selector = GraphCutSelection(PICKS, metric="precomputed", alpha=1, optimizer="naive")
        else:
            selector = FacilityLocationSelection(PICKS, metric="precomputed", optimizer="lazy")
        return selector.fit(dense(unit, np.float64)).ranking

    return run


def submodlib(objective):
    from submodlib import FacilityLocationFunction, GraphCutFunction

    def run(unit):
        matrix, common = dense(unit, np.float32), {"n": len(unit), "mode": "dense"}
        if objective == "graph_cut":
            function = GraphCutFunction(**common, lambdaVal=1, separate_rep=False, ggsijs=matrix)
        else:
            function = FacilityLocationFunction(**common, separate_rep=False, sijs=matrix)
        return [item for item, _ in function.maximize(PICKS, "LazyGreedy", show_progress=False)]

    return run


def numpy(objective):
    def run(unit):
        matrix, picks = dense(unit, np.float32), []
        gains, cover = matrix.sum(axis=0, dtype=np.float64), np.zeros(len(unit), np.float32)
        while len(picks) < PICKS:
            top = int(gains.argmax())
            if objective == "graph_cut":
                gains -= 2 * matrix[top]
            else:  # lazily
                gains[top] = np.maximum(matrix[top] - cover, 0).sum()
                if gains.argmax() != top:
                    continue
                cover = np.maximum(cover, matrix[top])
            picks.append(top)
            gains[top] = -np.inf
        return picks

    return run


CONTENDERS = {one.__name__: one for one in (submod, apricot, submodlib, numpy)}


def score(objective, unit, picks):
    block = np.exp(unit @ unit[picks].T - 1)
    if objective == "graph_cut":
        return (block.sum() - block[picks].sum()) / len(unit)
    return block.max(axis=1).mean()


def measure(name, objective, size, clock=time.perf_counter):
    """Seconds, peak megabytes and the value reached, in one run after a warm-up."""
    run, unit = CONTENDERS[name](objective), vectors(size)
    run(vectors(300))
    started = clock()
    picks = [int(item) for item in run(unit)]
    seconds = clock() - started
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return seconds, megabytes, score(objective, unit, picks)


def in_own_process(python, name, objective, options):
    command = [python, "-m", "tests.benchmarks.peers", "--one", name, objective]
    command += [f"--size={options.size}", *["--one-core"] * options.one_core]
    env = os.environ | dict.fromkeys(THREAD_COUNTS if options.one_core else (), "1")
    done = subprocess.run(command, capture_output=True, text=True, check=False, env=env)
    if done.returncode:
        print(f"{name} failed: {(done.stderr.splitlines() or ['killed'])[-1]}", file=sys.stderr)
        return None
    return json.loads(done.stdout.splitlines()[-1])


def medians(objective, options):
    """The libraries take turns, so that a slow spell of the machine falls on them all."""
    runs = {}
    for _ in range(options.runs):
        for name in ("submod", *options.peers):
            python = sys.executable if name in ("submod", "numpy") else options.peer_python
            if found := in_own_process(python, name, objective, options):
                runs.setdefault(name, []).append(found)
    return {name: np.median(found, axis=0) for name, found in runs.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=10_000)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--peer-python", default=sys.executable, help="where the peers are")
    parser.add_argument("--peers", nargs="+", default=[*CONTENDERS][1:], choices=[*CONTENDERS][1:])
    parser.add_argument("--objectives", nargs="+", default=OBJECTIVES, choices=OBJECTIVES)
    parser.add_argument("--one-core", action="store_true", help="processor time, on one thread")
    parser.add_argument("--one", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.one:
        clock = time.process_time if options.one_core else time.perf_counter
        print(json.dumps(measure(*options.one, options.size, clock)))
        return
    print("| Objective | Library | Seconds | Peak MB | Time ratio | Memory ratio | Value ratio |")
    print("| --- " * 7 + "|")
    for objective in options.objectives:
        figures = medians(objective, options)
        for name, found in figures.items():
            ratios = "{:.1f} | {:.1f} | {:.5f}".format(*found / figures["submod"])
            row = f"| {objective} | {name} | {found[0]:.2f} | {found[1]:,.0f} | {ratios} |"
            print(row, flush=True)


if __name__ == "__main__":
    main()
