"""Chooses the few hundred items, out of any number, among which a tabu search moves."""

import numpy as np

from submod_gui.core.arrays import FloatArray, IntArray, highest, indices
from submod_gui.core.best.local.moves import widest_pool
from submod_gui.core.best.relaxation import Relaxation
from submod_gui.core.best.work_counter import WorkCounter
from submod_gui.core.objectives.terms import LinearTerm
from submod_gui.core.oracle import Oracle

_OUTSIDERS, _OUTSIDERS_PER_PICK = 240, 4  # more make each move slower than they make it better
_CORE = (22, 64)  # items in doubt: a knapsack's optimum differs from its LP's in so few
_SCREENING = 0.02  # seconds of work on gains, to find them
_THINNED = 0.25  # of the list is left out for those gains, so that like may replace like
_UNCONSTRAINED = 4  # gains that ignore the limits count so many times less in the choice
_COPIES_OF_PICKS = 2  # other parts that each pick may move to in one search


def pool_around(
    oracle: Oracle,
    relaxation: Relaxation,
    picks: IntArray,
    work: WorkCounter,
    rng: np.random.Generator,
) -> IntArray:
    """The picks that may be dropped, and the outside items most likely to be added."""
    widest = widest_pool(work)
    if _duals_suffice(oracle, work):
        core = relaxation.core(int(rng.integers(*_CORE)), picks)
        if len(core) <= widest:
            return relaxation.items[core]
    if len(relaxation.items) <= min(widest, _OUTSIDERS + _OUTSIDERS_PER_PICK * len(picks)):
        return relaxation.items
    reduced_gains, duals = relaxation.reduced_gains, relaxation.slopes - relaxation.reduced_gains
    # A long list frees its weakest picks and some at random, and holds the rest.
    free = rng.permutation(picks)
    if len(picks) > (room := widest // 2):
        weakest = free[highest(-reduced_gains[relaxation.places(free)], room // 2)]
        free = rng.permutation(np.union1d(weakest, free[: room // 2]))
    held = np.setdiff1d(picks, free)
    count = min(widest - len(free), _OUTSIDERS + _OUTSIDERS_PER_PICK * len(free))

    places = np.delete(np.arange(len(reduced_gains)), relaxation.places(picks))
    if len(held):
        places = places[oracle.allows(oracle.solution(held), relaxation.items[places])]
    affordable = max(int(_SCREENING / work.gain_cost(len(picks))), 2 * count)
    if len(places) > affordable:
        by_chance = rng.choice(places, affordable // 2, replace=False)
        places = np.union1d(places[highest(reduced_gains[places], affordable // 2)], by_chance)
    places = rng.permutation(places)  # so that ties, as between twins, fall differently each time
    thinned = oracle.solution(np.concatenate((held, free[1 + int(_THINNED * len(free)) :])))
    gains = oracle.gains(thinned, relaxation.items[places])
    work.gains(len(places) + len(picks), len(picks))
    work.arrays(100, 20 * len(reduced_gains))

    # Each ranking misses some good swaps, so an item counts by its best place in any of them.
    outsiders, copies = relaxation.items[places], oracle.problem.objective.copies
    rank = np.minimum.reduce([
        _ranks(gains - duals[places]),
        _ranks(reduced_gains[places]),
        _UNCONSTRAINED * _ranks(gains),
    ])  # fmt: skip
    moved = outsiders[:0]
    if copies > 1:
        # Few copies of many items do more than all copies of a few. Picks' copies let them move.
        order = np.lexsort((rank, outsiders // copies))
        originals = outsiders[order] // copies
        rank[order] *= 1 + np.arange(len(order)) - originals.searchsorted(originals)
        moved = free - free % copies + rng.integers(copies, size=(_COPIES_OF_PICKS, len(free)))
        moved = np.intersect1d(moved, relaxation.items)
    return np.unique(np.concatenate((free, moved, outsiders[highest(-rank, count)])))


def _duals_suffice(oracle: Oracle, work: WorkCounter) -> bool:
    """Where worth and limits are all linear, the relaxation knows which items are in doubt."""
    linear = work.terms is not None and all(isinstance(term, LinearTerm) for term in work.terms)
    return linear and all(limit.rows(indices([])) for limit in oracle.problem.system)


def _ranks(scores: FloatArray) -> FloatArray:
    """Each score's place from the top, from 1."""
    ranks = np.empty(len(scores))
    ranks[np.argsort(-scores, kind="stable")] = 1 + np.arange(len(scores))
    return ranks
