"""A thin, silent, stoppable wrapper round the HiGHS solver."""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csc_array

from submod_gui.core.arrays import BoolArray, FloatArray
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
    matrix: csc_array,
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
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_ = -worth
    model.col_lower_, model.col_upper_ = ranges[:, 0].copy(), ranges[:, 1].copy()
    model.row_lower_, model.row_upper_ = np.full(len(upper), -np.inf), upper
    entries: Any = model.a_matrix_
    entries.start_, entries.index_, entries.value_ = matrix.indptr, matrix.indices, matrix.data
    if whole:
        model.integrality_ = [highspy.HighsVarType.kInteger] * len(worth)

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
    solver.passModel(model)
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
    seconds = _seconds(matrix, max(info.simplex_iteration_count, 0), whole)
    return ProgramSolution(
        values, np.maximum(-duals, 0.0), bound, status == states.kOptimal, seconds
    )


def _seconds(matrix: csc_array, iterations: int, whole: bool) -> float:
    """What such a solve usually takes: a fit to measured ones."""
    columns = matrix.shape[1]
    if whole:
        return float(2e-3 + 1e-5 * matrix.nnz + iterations * (6e-5 + 1e-7 * columns))
    return float(5e-4 + 1.5e-7 * matrix.nnz + iterations * (4e-8 * columns + 4e-10 * matrix.nnz))


def _release_workers(solver: Any) -> None:
    """On Windows, a thread that ends while it holds HiGHS's workers can deadlock.

    Under either name this frees the calling thread's workers only, so other solves go on.
    """
    reset = getattr(solver, "resetThreadScheduler", None) or solver.resetGlobalScheduler
    reset(False)
