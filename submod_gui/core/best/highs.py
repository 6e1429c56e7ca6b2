"""A thin, silent, stoppable wrapper round the HiGHS solver."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import highspy
import numpy as np

from submod_gui.core.arrays import BoolArray, FloatArray, IntArray
from submod_gui.monitor import Monitor

_FEASIBLE = 1e-8  # by how much an integer solution may break a row

# A brief search for a better list never earns back what these steps cost at its first nodes.
_BRIEF_NODES = 400
_BRIEF = {
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pool_soft_limit": 30,
    "mip_find_analytic_centre": False,
}


class Entries(NamedTuple):
    """A sparse matrix in coordinate form. Making a SciPy one takes longer than a small solve."""

    row: IntArray
    column: IntArray
    amount: FloatArray

    @classmethod
    def joined(cls, blocks: Iterable[tuple[IntArray, IntArray, FloatArray]]) -> "Entries":
        """The entries of several blocks, whose rows and columns are already in place."""
        return cls(*map(np.concatenate, zip(*blocks, strict=True)))


@dataclass(frozen=True)
class ProgramSolution:
    """What HiGHS returned. `values` is None if it has no solution."""

    values: FloatArray | None
    duals: FloatArray
    """Non-negative row duals; of use for a linear programme only."""
    bound: float
    """No whole-number solution is worth more; of use for an integer programme only."""
    finished: bool
    seconds: float
    """The work that it took, going by the solver's own counts."""


def maximise(
    worth: FloatArray,
    matrix: Entries,
    upper: FloatArray,
    ranges: FloatArray,
    monitor: Monitor,
    nodes: int = 0,
    start: BoolArray | None = None,
) -> ProgramSolution:
    """Maximise `worth · x` with `matrix x ≤ upper` and each x within its row of `ranges`.

    Given `nodes`, x is whole, and is searched for over at most so many, from any `start` on.
    """
    whole = nodes > 0
    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    options = {
        "output_flag": False,
        "mip_max_nodes": max(nodes, 1),
        "mip_rel_gap": 1e-6,
        "mip_abs_gap": 1e-7,
        "mip_feasibility_tolerance": _FEASIBLE,
        # These steps are slow on such programmes and do not look for an interrupt.
        "presolve": "off",
        "mip_detect_symmetry": False,
        "mip_heuristic_run_feasibility_jump": False,
        "mip_heuristic_run_rins": False,
        "mip_heuristic_run_rens": False,
        "mip_heuristic_run_root_reduced_cost": False,
    }
    if start is not None and nodes <= _BRIEF_NODES:
        options |= _BRIEF
    for name, value in options.items():
        solver.setOptionValue(name, value)

    def interrupt_if_stopped(event: Any) -> None:
        if monitor.stopped:
            event.interrupt()

    (solver.cbMipInterrupt if whole else solver.cbSimplexInterrupt).subscribe(interrupt_if_stopped)
    _pass_model(solver, worth, matrix, upper, ranges, whole)
    if start is not None:
        known = highspy.HighsSolution()
        known.col_value = (1.0 * start).tolist()
        solver.setSolution(known)
    try:
        solver.run()
    finally:
        solver.clearCallbacks()
        _release_workers(solver)

    solution, status = solver.getSolution(), solver.getModelStatus()
    states = highspy.HighsModelStatus
    values = np.array(solution.col_value) if solution.value_valid else None
    duals = np.array(solution.row_dual) if solution.dual_valid else np.zeros(len(upper))
    searched = (states.kOptimal, states.kSolutionLimit, states.kInterrupt)
    info, bound = solver.getInfo(), np.inf
    if whole and status in searched:
        bound = -info.mip_dual_bound
    elif whole and status == states.kInfeasible:
        bound = -np.inf
    seconds = _seconds(len(worth), len(matrix.amount), max(info.simplex_iteration_count, 0), whole)
    return ProgramSolution(
        values, np.maximum(-duals, 0.0), bound, status == states.kOptimal, seconds
    )


def _pass_model(
    solver: Any,
    worth: FloatArray,
    matrix: Entries,
    upper: FloatArray,
    ranges: FloatArray,
    whole: bool,
) -> None:
    """Hand the programme over as arrays, which HiGHS takes without copying number by number."""
    order = matrix.column.argsort(kind="stable")
    sizes = (len(worth), len(upper), len(order))
    form = (int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0)
    columns = (-worth, ranges[:, 0].copy(), ranges[:, 1].copy())
    rows = (np.full(len(upper), -np.inf), upper)
    starts = matrix.column[order].searchsorted(np.arange(len(worth) + 1))
    entries = (starts.astype(np.int32), matrix.row[order].astype(np.int32), matrix.amount[order])
    solver.passModel(*sizes, *form, *columns, *rows, *entries, np.full(len(worth), whole, np.int32))


def _seconds(columns: int, entries: int, iterations: int, whole: bool) -> float:
    """What such a solve usually takes: a fit to measured ones."""
    if whole:
        return float(2e-3 + 1e-5 * entries + iterations * (6e-5 + 1e-7 * columns))
    return float(5e-4 + 1.5e-7 * entries + iterations * (4e-8 * columns + 4e-10 * entries))


def _release_workers(solver: Any) -> None:
    """On Windows, a thread that ends while it holds HiGHS's workers can deadlock.

    Under either name this frees the calling thread's workers only, so other solves go on.
    """
    reset = getattr(solver, "resetThreadScheduler", None) or solver.resetGlobalScheduler
    reset(False)
