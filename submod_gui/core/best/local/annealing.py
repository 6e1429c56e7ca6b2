"""Simulated annealing for sparse cuts, in which a whole colour class takes each Metropolis step.

Limits are kept on average by Lagrange multipliers, which are steered as the temperature falls.
A last greedy repair makes the list keep them exactly. With no limit, the run ends with brief
reheats instead, from each of which only the connected changes that gain are kept.

A long run with no limit is population annealing: several lists cool side by side, and now and then
the better half replaces the worse. That finds better cuts than one list that cools more slowly.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from submod_gui.core.arrays import BoolArray, FloatArray, IntArray
from submod_gui.core.best.spin_model import SpinModel
from submod_gui.core.best.work_counter import WorkCounter
from submod_gui.core.constraints.rounding import inexact_rows
from submod_gui.core.oracle import Oracle
from submod_gui.monitor import Monitor

# The first and last temperatures, as shares of the root of a node's summed squared weights: of
# a node with heavy edges at first, and of one with light edges at last.
_HOT, _COLD, _HEAVY, _LIGHT = 0.33, 0.085, 0.8, 0.3
_QUENCH, _QUENCHED = 0.07, 0.12  # this last share of a run cools on, to this share of `_COLD`
_REHEATING, _REHEATING_AFTER_POPULATION = 0.15, 0.25  # of a run with no limit
_REHEATED_TO, _REHEAT_SWEEPS = 0.6, 60  # the point of the cooling that a reheat goes back to
_SWEEPS_PER_REPLICA, _MOST_REPLICAS = 900, 32
_LANES = 8  # a population is a multiple of this, which fills the processor's vector registers
_REPLICA_COST = 0.3  # of a sweep, for each further list that shares its sparse products
_SKIPPED_BY_POPULATION = 0.17  # of the cooling: selection among hot lists only costs variety
_GENERATIONS, _SCORED_EVERY = 40, 8  # selections in a run, and sweeps between looks at the values
_STAGES = 200  # the most temperatures; each has its own scaled copy of the random numbers
_SPARE_NOISE = 60_000  # random numbers beyond one for each node, among which a sweep's start moves
_DAMPING, _GROWTH = 0.5, 0.3  # a multiplier's share of a Newton step, and its most relative change
_STEERED_EVERY = 4  # sweeps
_MOST_REPAIRS, _REPAIRS_AT_ONCE = 300, 200
_MARGIN = 1e-12  # of a limit on fractions, left free in case the running total has drifted

_Spins = NDArray[np.float32]
_ONE = np.float32(1)


class Annealer:
    """Anneals one model, each time from a fresh random list."""

    def __init__(
        self,
        oracle: Oracle,
        model: SpinModel,
        work: WorkCounter,
        rng: np.random.Generator,
        monitor: Monitor,
    ) -> None:
        self._monitor = monitor
        self._oracle, self._model, self._work, self._rng = oracle, model, work, rng
        norms = 2 * np.sqrt(model.couplings.power(2).sum(axis=1))
        light, heavy = np.quantile(norms[norms > 0], (_LIGHT, _HEAVY))
        self._hot, self._cold = _HOT * float(heavy), _COLD * float(light)
        self._columns = model.rows.T.tocsr()
        self._squares = model.rows.power(2)
        self._entries = np.maximum(np.diff(model.rows.indptr), 1)
        self._usual = abs(model.rows).sum(axis=1) / self._entries + 1e-300
        cells = model.couplings.nnz + 3 * len(model.items)
        self.sweep_cost = work.cost(5 * len(model.blocks), cells)
        """The work of giving every node one step."""

    def run(self, progress: Callable[[], float], sweeps: float) -> IntArray | None:
        """Cool as `progress()` goes from 0 to 1. Returns the list, unless it breaks a limit.

        `sweeps` is about how many sweeps of one list there will be time for.
        """
        model, rng, size = self._model, self._rng, len(self._model.items)
        is_free = not len(model.upper)
        count = min(int(sweeps / _SWEEPS_PER_REPLICA) // _LANES * _LANES, _MOST_REPLICAS)
        shape = (size, count) if count and is_free else (size,)
        spins: _Spins = rng.choice(np.array([-1, 1], dtype=np.float32), shape)
        noise = rng.standard_exponential(spins.size + _SPARE_NOISE, dtype=np.float32)
        skipped, cooling = 0.0, 1 - _REHEATING * is_free
        if spins.ndim > 1:
            skipped, cooling = _SKIPPED_BY_POPULATION, 1 - _REHEATING_AFTER_POPULATION
        self._cool(spins, noise, lambda: skipped + (1 - skipped) * progress() / cooling)
        if spins.ndim > 1:
            spins, *others = spins.T.copy()
            for other in others:
                self._adopt_gains(spins, other)
        fields = self._fields()
        while is_free and progress() < 1:
            reheated = spins.copy()
            for done in np.linspace(_REHEATED_TO, 1, int(min(3 + sweeps / 14, _REHEAT_SWEEPS))):
                some = noise[rng.integers(_SPARE_NOISE) :][:size]
                self._sweep(reheated, fields, some * np.float32(self._temperature(done)))
            self._adopt_gains(spins, reheated)
        chosen = self._repaired(spins > 0)
        return None if chosen is None else model.items[chosen]

    def _cool(self, spins: _Spins, noise: _Spins, progress: Callable[[], float]) -> None:
        """Anneal one list in place, or a population of lists with a column for each."""
        model, is_population = self._model, spins.ndim > 1
        scaled, stage, sweeps, fields = noise, -1, 0, self._fields()
        scores, generation = np.zeros(spins.shape[1:]), 0
        while (done := progress()) < 1:
            temperature = self._temperature(done)
            if stage < (stage := int(done * _STAGES)):
                scaled = noise * np.float32(temperature)
            sweeps += 1
            steers = len(model.upper) and (sweeps < _STAGES or sweeps % _STEERED_EVERY == 0)
            before = spins.copy() if steers else None
            self._sweep(spins, fields, scaled[self._rng.integers(_SPARE_NOISE) :])
            if before is not None:
                self._steer(spins, before, temperature)
                fields = self._fields()
            if is_population and sweeps % _SCORED_EVERY == 0:
                scores += self._scores(spins)
                if generation < (generation := int(done * _GENERATIONS)):
                    order, half = np.argsort(scores), len(scores) // 2
                    spins[:, order[:half]], scores[:] = spins[:, order[-half:]], 0

    def _scores(self, population: _Spins) -> FloatArray:
        """The value of each list of a population, but for a scale and a constant."""
        blocks = self._model.blocks
        pairs = sum(np.einsum("ij,ij->j", population[at], rows @ population) for at, rows in blocks)
        return np.asarray(pairs / 2 + self._model.fields @ population)

    def _temperature(self, done: float) -> float:
        if done < 1 - _QUENCH:
            # Between linear cooling, which suits equal weights, and geometric, for unequal ones.
            hot, cold = math.sqrt(self._hot), math.sqrt(self._cold)
            return (hot + (cold - hot) * done / (1 - _QUENCH)) ** 2
        return float(self._cold * _QUENCHED ** (1 - (1 - done) / _QUENCH))

    def _fields(self) -> _Spins | None:
        """Each node's own part of its gain, less its use of the limits; None if all are 0."""
        fields = (self._model.fields - self._columns @ self._model.duals).astype(np.float32)
        return fields if np.abs(fields).max() > 1e-6 * self._cold else None

    def _sweep(self, spins: _Spins, fields: _Spins | None, noise: _Spins) -> None:
        """Flip each node whose loss from flipping is less than its `noise`."""
        self._monitor.check()
        noise = noise[: spins.size].reshape(spins.shape)
        for span, couplings in self._model.blocks:
            gains = couplings @ spins
            if fields is not None:
                np.add(gains.T, fields[span], out=gains.T)
            gains -= spins[span] * noise[span]
            np.copysign(_ONE, gains, out=spins[span])
        self._oracle.moves += spins.size
        replicas = spins.size // len(spins)
        self._work.spent += self.sweep_cost * (1 + _REPLICA_COST * (replicas - 1))

    def _adopt_gains(self, spins: _Spins, other: _Spins) -> None:
        """Copy from `other` each connected group of differing nodes that loses nothing.

        No edge joins two groups, so each one's gain is independent of the others.
        """
        from scipy.sparse.csgraph import connected_components

        model, differing = self._model, (spins != other).nonzero()[0]
        couplings = model.couplings[differing]
        groups = connected_components(couplings[:, differing], directed=False)[1]
        gains = other[differing] * (
            model.fields[differing] + couplings @ (spins * (spins == other))
        )
        spins[differing[np.bincount(groups, gains)[groups] >= 0]] *= -1
        self._work.spent += 5 * self.sweep_cost

    def _steer(self, spins: _Spins, before: _Spins, temperature: float) -> None:
        """Move each multiplier toward the value at which its limit is just kept.

        The nodes that flipped in the last sweep tell how much a total responds to its multiplier.
        """
        model = self._model
        self._work.arrays(25, 4 * (model.rows.nnz + len(spins)))
        excess = model.rows @ (spins > 0) - model.upper
        response = (self._squares @ (spins != before) + self._usual**2) / temperature
        most = np.maximum(temperature / self._usual, _GROWTH * model.duals)
        step = np.clip(_DAMPING * excess / response, -most, most)
        model.duals = np.maximum(model.duals + step, 0.0)

    def _repaired(self, chosen: BoolArray) -> BoolArray | None:
        """Flip nodes until every limit is kept, and then while that gains. Best first."""
        model, rows = self._model, self._model.rows
        row = np.repeat(np.arange(len(model.upper)), np.diff(rows.indptr))
        inexact = inexact_rows(row, rows.data, len(model.upper))
        upper = model.upper - inexact * _MARGIN * (np.abs(model.upper) + self._usual)
        uses = self._columns @ model.duals
        for _ in range(_MOST_REPAIRS):
            self._monitor.check()
            self._work.spent += 4 * self.sweep_cost
            self._oracle.moves += len(chosen)
            signs, excess = np.where(chosen, -1.0, 1.0), rows @ chosen - upper
            gains = signs * (model.fields - model.couplings @ signs)
            after = excess[row] + signs[rows.indices] * rows.data
            worse = (np.maximum(after, 0) - np.maximum(excess, 0)[row]) / self._usual[row]
            worse = np.bincount(rows.indices, worse, len(chosen))
            is_broken = bool((excess > 0).any())
            useful = (worse < 0 if is_broken else (worse <= 0) & (gains > 1e-9)).nonzero()[0]
            if not len(useful):
                break
            order = np.argsort((signs * uses - gains)[useful], kind="stable")
            self._flip_some(useful[order[:_REPAIRS_AT_ONCE]], chosen, excess, is_broken)
        return None if (rows @ chosen > upper).any() else chosen

    def _flip_some(
        self, nodes: IntArray, chosen: BoolArray, excess: FloatArray, is_broken: bool
    ) -> None:
        """Flip those of `nodes` that still help, but no two neighbours, whose gains interact."""
        couplings, columns = self._model.couplings, self._columns
        near: set[int] = set()
        for node in nodes.tolist():
            span = slice(columns.indptr[node], columns.indptr[node + 1])
            rows = columns.indices[span]
            after = excess[rows] + (-1 if chosen[node] else 1) * columns.data[span]
            worse = (np.maximum(after, 0) - np.maximum(excess[rows], 0)) @ (1 / self._usual[rows])
            if node not in near and (worse < 0 if is_broken else worse <= 0):
                chosen[node], excess[rows] = not chosen[node], after
                near.update(couplings.indices[couplings.indptr[node] : couplings.indptr[node + 1]])
