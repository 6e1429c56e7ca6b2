"""Ready problems on which the algorithms differ, and the reason when on another they do not."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from submod_gui.data import Catalogue, FloatArray, counted
from submod_gui.data.problems.election import Election
from submod_gui.data.problems.graph import Graph
from submod_gui.study import wording
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.presets import Keys, rating_budget, year_gap
from submod_gui.study.recipe.rules import BudgetRule
from submod_gui.study.research.experiments import Experiment, genre_limits, paper_objective
from submod_gui.study.research.running import Entry

_FEWEST_ITEMS = 20  # with fewer, every algorithm tends to find the optimum
_SCALES = (25, 50, 100)  # the first that leaves enough items eligible is used
_BUDGET_SHARE = 0.4  # of what one typical item from every year would cost
_TYPICAL_PICKS, _MOST_PICKS = 10, 60
_COINCIDE_WITHIN, _UNSEEN_IN_A_CHART = 0.01, 0.03
_NARROWING = {"range", "filter", "seen", "no_repeats", "banned", "pinned", "series"}
"""The kinds of rule that only decide which items may be picked."""

_FOR_BUDGETS = [
    {"kind": "best"},
    {"kind": "greedy"},
    {"kind": "density_greedy"},
    {"kind": "density_search_sgs", "solutions": 2},
    {"kind": "density_search_rg", "solutions": 2},
]


@dataclass(frozen=True)
class ReadyProblem(Experiment):
    """An experiment for the Compare tab. Its `hint` says what the problem is."""

    look_for: str
    chart: Literal["value against budget", "value against calls"]
    """The chart that shows the difference best."""


def ready_problems(catalogue: Catalogue) -> list[ReadyProblem]:
    """The ready problems for which a table has the columns, and enough items."""
    if catalogue.size < _FEWEST_ITEMS:
        return []
    if isinstance(catalogue.table, Graph):
        return [_largest_cut(catalogue)]
    if isinstance(catalogue.table, Election):
        found = [_participatory_budget(catalogue, catalogue.table)]
    elif catalogue.default_features:
        found = [_genre_limits(catalogue), _year_gap(catalogue), _knapsack(catalogue)]
    else:
        found = []
    return [one for one in found if one]


def _genre_limits(catalogue: Catalogue) -> ReadyProblem | None:
    """Needs items with several categories: with one each, the limits are a mere matroid."""
    if not (column := catalogue.category_column):
        return None
    labels, (item, items) = catalogue.labels(column), catalogue.noun
    held = np.diff(labels.indptr)
    owners = np.repeat(np.arange(catalogue.size), held)
    for scale in _SCALES:
        shut = scale * labels.counts / catalogue.size < 0.5  # their limit rounds to 0
        eligible = np.bincount(owners, shut[labels.indices], catalogue.size) == 0
        if np.count_nonzero(eligible & (held > 1)) >= _FEWEST_ITEMS / 2:
            break
    else:
        return None
    keys = paper_objective(catalogue) | {
        "constraints": genre_limits(catalogue, column, scale),
        "algorithms": [
            {"kind": "best"},
            {"kind": "greedy"},
            {"kind": "sample_greedy", "repeats": 20},
            {"kind": "repeated_greedy", "solutions": 10},
            {"kind": "simultaneous_greedys", "solutions": list(range(1, 11))},
        ],
    }
    genres = "genre" in column.casefold()
    kind, kinds = ("genre", "genres") if genres else (f"category of {column}", "categories")
    return ReadyProblem(
        "Genre limits" if genres else f"Limits on {column}",
        f"The paper's first experiment: each {kind} is limited to its share of the table.",
        keys,
        f"One {item} with several {kinds} uses up a place under each, so Greedy runs out of room "
        f"early. Look at who fits more {items} in, and at how many oracle calls that takes.",
        "value against calls",
    )


def _year_gap(catalogue: Catalogue) -> ReadyProblem | None:
    if catalogue.years is None or not (found := rating_budget(catalogue, 1)):
        return None
    rule = BudgetRule.parse(found[0])
    ratings = catalogue.numbers(rule.column)
    known = ~np.isnan(ratings) & ~np.isnan(catalogue.years)
    years, costs = len(np.unique(catalogue.years[known])), rule.weights(catalogue)[known]
    if years < _TYPICAL_PICKS or not np.ptp(costs):
        return None
    limit = _rounded(_BUDGET_SHARE * years * costs.mean())
    keys = paper_objective(catalogue) | {
        "constraints": [year_gap(catalogue, 1), found[0] | {"limit": limit}],
        "algorithms": _FOR_BUDGETS,
    }
    item, free = catalogue.noun[0], wording.number(rule.free_below)
    return ReadyProblem(
        "Year gap and rating budget",
        f"The paper's second experiment: one {item} a year, and a budget on {rule.column} above "
        f"{free}.",
        keys,
        "Greedy ignores costs, and spends the budget on its first picks. The others weigh each "
        "gain against its cost: look for their curves rising above Greedy's.",
        "value against budget",
    )


def _knapsack(catalogue: Catalogue) -> ReadyProblem | None:
    """A budget on the items' lengths, or else on the column that a new budget rule would take."""
    rule = BudgetRule.suggested(catalogue)
    roles = (catalogue.year_column, catalogue.roles.quality, catalogue.roles.votes)
    if rule is None or rule.column in roles:
        return None
    column, values = rule.column, catalogue.numbers(rule.column)
    costs = np.sort(values[values > 0])
    if len(costs) < _FEWEST_ITEMS or costs[0] == costs[-1]:
        return None
    typical, timed = float(np.median(costs)), column == catalogue.duration_column
    limit = _rounded(min(_TYPICAL_PICKS * typical, costs.sum() / 3))
    if timed and (hours := round(limit * catalogue.minutes_per_unit / 60)) >= 3:
        limit = round(60 * hours / catalogue.minutes_per_unit, 6)
    rules: list[Keys] = [{"kind": "budget", "column": column, "limit": limit}]
    free = values <= 0 if not catalogue.is_length(column) else values < 0
    if free.any() or _most_that_fit(costs, limit) > _MOST_PICKS:
        # Otherwise the winner is a list of hundreds of items that cost next to nothing.
        rules.append({"kind": "range", "column": column, "min": _rounded(typical / 5)})
    title, total = f"Budget on {column}", f"a total {column} of {wording.number(limit)}"
    if timed:
        title, total = "Time budget", wording.duration(limit * catalogue.minutes_per_unit)
    elif column == catalogue.length_column:
        title, total = "Page budget", counted(round(limit), "page")
    items, dear = catalogue.noun[1], "long" if catalogue.is_length(column) else "costly"
    return ReadyProblem(
        title,
        f"Good and varied {items}, as many as fit in {total}.",
        {"constraints": rules, "algorithms": _FOR_BUDGETS},
        f"Greedy takes the best {items} however {dear} they are. The others weigh each gain "
        "against its cost: look for their curves climbing faster on the same budget.",
        "value against budget",
    )


def _participatory_budget(catalogue: Catalogue, election: Election) -> ReadyProblem | None:
    if not (election.budget and "cost" in catalogue.numeric_columns):
        return None
    keys = {
        "objective": {"kind": "sum", "column": "votes"},
        "constraints": [{"kind": "budget", "column": "cost", "limit": election.budget}],
        "algorithms": _FOR_BUDGETS,
    }
    return ReadyProblem(
        "The election's budget",
        "The most votes for projects that fit the budget together.",
        keys,
        "Greedy funds the most popular projects whatever they cost. The others weigh votes "
        "against cost: look for their curves climbing faster on the same budget.",
        "value against budget",
    )


def _largest_cut(catalogue: Catalogue) -> ReadyProblem:
    kinds = ("best", "greedy", "usm", "sample_greedy")
    keys = {
        "objective": {"kind": "cut"},
        "constraints": [],
        "algorithms": [{"kind": kind} for kind in kinds],
    }
    return ReadyProblem(
        "Largest cut",
        f"Split the {catalogue.size:,} nodes in two, with the most weight on the edges between.",
        keys,
        "A pick can lower a cut's value, and the greedy algorithms never take one back. Look at "
        "what Best gains by moving nodes to and fro.",
        "value against calls",
    )


def _rounded(value: float) -> float:
    """To two significant digits."""
    return float(f"{value:.2g}")


def _most_that_fit(ascending: FloatArray, limit: float) -> int:
    return int(np.searchsorted(np.cumsum(ascending), limit, side="right"))


def why_alike(recipe: Recipe, entries: Sequence[Entry]) -> str:
    """Why the algorithms in `entries` reach about the same value; empty if they do not."""
    values = [entry.result.value for entry in entries if entry.result.algorithm != "random"]
    if len(values) < 2 or max(values) <= 0:
        return ""
    gaps = [1 - value / max(values) for value in values]
    close = sum(gap <= _UNSEEN_IN_A_CHART for gap in gaps)
    kinds = {rule.kind for rule in recipe.rules if not rule.is_idle}
    if kinds - _NARROWING == {"size"} and not recipe.parts and close > len(gaps) / 2:
        return (
            f"{'The' if close == len(gaps) else 'Most of the'} curves coincide because the only "
            "limit is the size. Every pick then costs the same, so taking the largest gain each "
            "time leaves the other algorithms little to add."
        )
    if max(gaps) > _COINCIDE_WITHIN:
        return ""
    return (
        f"The algorithms end within {_COINCIDE_WITHIN:.0%} of one another. Under these rules, "
        "taking the largest gain each time does about as well as anything else that was tried."
    )
