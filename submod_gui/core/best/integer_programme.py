"""0/1 programmes whose answers do not depend on the tolerances of HiGHS.

HiGHS lets a row be broken by 1e-8 and ignores tiny coefficients, so it cannot be trusted with a
row that holds both 0.001 and 1e12. It is only ever given rows of small whole numbers:

1. Each row is rounded to 20 bits, in the direction that keeps every feasible list feasible. A
   bound, or a proof of infeasibility, for the rounded programme then holds for the true one.
2. The solution is checked against the true rows in exact arithmetic.
3. A solution that breaks a row is cut off by a cover inequality, and the programme is solved again.
4. If that happens again and again, the row is given more bits. It is split into one row for each
   12-bit digit, joined by integer carries as in long addition. HiGHS now and then misses the
   optimum of such a programme, so its solutions are used and its bounds are not.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from submod_gui.core.arrays import BoolArray, FloatArray, IntArray
from submod_gui.core.best.highs import Entries, ProgramSolution, maximise
from submod_gui.core.constraints.rounding import ExactSum, exact_slack
from submod_gui.monitor import Monitor

_FIRST_BITS, _DIGIT_BITS = 20, 12
_BASE = 2**_DIGIT_BITS
_MOST_COVERS = 2
_MOST_DIGITS = 11  # past the 106 bits in which constraints add
_NEARLY_WHOLE = 2.0**-20  # a coefficient this far under a whole number is rounded up to it
_DWARFS = 100
_SOLVER_ERROR = 1e-6  # allowed for in HiGHS's bound, as a share of it and of the largest worth


@dataclass(frozen=True)
class BinaryProgramme:
    """Maximise `worth · x` over x in {0, 1}, with `matrix x ≤ upper + upper_low` exactly."""

    worth: FloatArray
    matrix: Entries
    upper: FloatArray
    upper_low: FloatArray

    def solve(self, monitor: Monitor, nodes: int, start: BoolArray | None) -> ProgramSolution:
        """Search at most `nodes` nodes in each solve. Any solution returned keeps every row."""
        if not len(self.worth):
            fits = bool((self.upper >= 0).all())
            bound = 0.0 if fits else -math.inf
            return ProgramSolution(self.worth if fits else None, self.worth, bound, True, 0.0)
        # A row that no x breaks is left out, which is to give it no digits.
        most = np.bincount(self.matrix.row, np.maximum(self.matrix.amount, 0), len(self.upper))
        digits = (most > self.upper).astype(np.intp)
        possible = np.ones(len(self.worth), dtype=np.bool_)
        programme, covers, bound, seconds = self, 0, math.inf, 0.0
        while True:
            found = programme._solve_rounded(digits, possible, monitor, nodes, start)
            if digits.max(initial=0) <= 1:
                bound = min(bound, found.bound)
            seconds += found.seconds
            found = replace(found, bound=bound, seconds=seconds)
            if found.values is None:
                return found
            chosen = found.values > 0.5
            if len(broken := self._broken_by(chosen).nonzero()[0]):
                if covers < _MOST_COVERS:
                    programme, covers = programme._without(chosen, broken[0]), covers + 1
                    digits = np.append(digits, 1)
                else:
                    digits[broken] += 2
                if digits.max() > _MOST_DIGITS or monitor.stopped:
                    return replace(found, values=None, finished=False)
                continue
            # An item worth far more than the bound is in no solution, and only hides the others.
            dwarfing = self.worth > _DWARFS * (abs(bound) - np.minimum(self.worth, 0).sum())
            if monitor.stopped or not (dwarfing & possible).any():
                return found
            possible &= ~dwarfing

    def _broken_by(self, chosen: BoolArray) -> BoolArray:
        used = chosen[self.matrix.column]
        row = np.concatenate((self.matrix.row[used], np.arange(len(self.upper))))
        entries = np.concatenate((self.matrix.amount[used], -self.upper_low))
        return exact_slack(row, entries, self.upper)[0] < 0

    def _without(self, chosen: BoolArray, row: int) -> "BinaryProgramme":
        """Add that an item which loads the broken `row` must go, or one which eases it come."""
        own = self.matrix.row == row
        signs = np.sign(np.bincount(self.matrix.column[own], self.matrix.amount[own], len(chosen)))
        cover = signs * np.where(chosen, signs > 0, signs < 0)
        column = cover.nonzero()[0]
        added = (np.full(len(column), len(self.upper)), column, cover[column])
        matrix = Entries.joined((self.matrix, added))
        upper = np.append(self.upper, float(np.count_nonzero(cover > 0) - 1))
        return BinaryProgramme(self.worth, matrix, upper, np.append(self.upper_low, 0.0))

    def _solve_rounded(
        self,
        digits: IntArray,
        possible: BoolArray,
        monitor: Monitor,
        nodes: int,
        start: BoolArray | None,
    ) -> ProgramSolution:
        width = len(self.worth)
        matrix, upper, carries = self._rounded(digits)
        worth = self.worth * possible
        scale = float(np.abs(worth).max()) or 1.0
        negligible = np.abs(worth) < _SOLVER_ERROR * scale
        ranges = np.repeat([(0.0, 1.0), (-width - 2.0, width + 2.0)], (width, carries), axis=0)
        ranges[:width, 1] = possible
        found = maximise(
            np.append(np.where(negligible, 0.0, worth / scale), np.zeros(carries)),
            matrix,
            upper,
            ranges,
            monitor,
            nodes,
            None if carries else start,
        )
        bound = found.bound
        if math.isfinite(bound):
            left_out = float(np.maximum(worth[negligible], 0).sum())
            bound = (bound + _SOLVER_ERROR * max(abs(bound), 1.0)) * scale + left_out
        values = None if found.values is None else found.values[:width]
        return replace(found, values=values, bound=bound)

    def _rounded(self, digits: IntArray) -> tuple[Entries, FloatArray, int]:
        """The rows and limits as HiGHS gets them, and how many carries follow the items."""
        (row, column, data), width = self.matrix, len(self.worth)
        counts_only = np.bincount(row, np.abs(data) != 1, len(digits)) == 0
        plain = counts_only & (digits > 0)
        whole = np.floor(self.upper) - ((self.upper % 1 == 0) & (self.upper_low < 0))
        entries = [((np.cumsum(plain) - 1)[row[plain[row]]], column[plain[row]], data[plain[row]])]
        upper, carry = np.clip(whole[plain], -width - 1, width).tolist(), width
        for one in (~counts_only & (digits > 0)).nonzero()[0].tolist():
            own, limit = row == one, ExactSum(self.upper[one], self.upper_low[one])
            rows, limits = _in_digits(data[own], limit, int(digits[one]))
            place, at = rows.nonzero()
            entries.append((len(upper) + place, column[own][at], rows[place, at]))
            lower = np.arange(len(rows) - 1)  # each of these digits carries into the next
            entries.append((len(upper) + lower, carry + lower, np.full(len(lower), -1.0)))
            entries.append((len(upper) + lower + 1, carry + lower, np.full(len(lower), 1 / _BASE)))
            upper += limits.tolist()
            carry += len(lower)
        return Entries.joined(entries), np.array(upper), carry - width


def _in_digits(row: FloatArray, limit: ExactSum, digits: int) -> tuple[FloatArray, FloatArray]:
    """Relax `row · x ≤ limit` to whole numbers, and split it into digits, the lowest first.

    The digits are divided by their base, so that every coefficient is at most 1.
    """
    base = _BASE if digits > 1 else 2**_FIRST_BITS
    unit = math.ldexp(1.0, math.frexp(float(np.abs(row).max()))[1]) / float(base) ** digits
    whole = np.floor(row / unit + _NEARLY_WHOLE)
    raised = math.fsum(np.maximum(whole - row / unit, 0).tolist())
    most = math.floor(
        (Fraction(limit.high) + Fraction(limit.low)) / Fraction(unit) + Fraction(raised)
    )
    reach = (len(row) + 1) * base**digits  # no x gets this far either way
    most = min(max(most, -reach), reach)
    rows, limits = np.empty((digits, len(row))), np.empty(digits)
    for place in reversed(range(digits)):
        rows[place] = np.trunc(whole / float(base) ** place)
        whole -= rows[place] * float(base) ** place
        limits[place], most = divmod(most, base**place)
    return rows / base, limits / base
