"""The paper's experiments, as settings for any table that has the columns."""

from dataclasses import dataclass

import numpy as np

from submod_gui.core.greedy.tight_example import elements
from submod_gui.data import Catalogue
from submod_gui.study.recipe import PASTED, Effect, Recipe
from submod_gui.study.recipe.presets import Keys, rating_budget, year_gap


@dataclass(frozen=True)
class Experiment:
    """A problem and the algorithms to run on it, as recipe `keys`."""

    title: str
    hint: str
    keys: Keys

    def applied_to(self, recipe: Recipe) -> Recipe:
        """The experiment on `recipe`'s table. No like, rule or other setting of it carries over."""
        return recipe.without(Effect.PROBLEM, Effect.RUNS).changed(**self.keys)


def paper_objective(catalogue: Catalogue) -> Keys:
    """The keys for the paper's graph cut, on the taste vectors alone where there are any."""
    keys: Keys = {"objective": {"kind": "graph_cut"}}
    if vectors := [block for block in catalogue.default_features if block.kind == "vector"]:
        keys["features"] = [{"kind": "vector", "columns": vectors[0].columns}]
    return keys


def genre_limits(catalogue: Catalogue, column: str, scale: int) -> list[Keys]:
    """The paper's rules: each category is limited to its share of the table, times `scale`."""
    rules: list[Keys] = [{"kind": "category_limits", "column": column, "scale": scale}]
    if (np.diff(catalogue.labels(column).indptr) == 0).any():
        # Items with no category are under no limit, and would swamp the list.
        rules.append({"kind": "filter", "column": column, "drop_blank": True})
    return rules


def _genre_experiment(catalogue: Catalogue) -> Experiment | None:
    if not catalogue.category_column:
        return None
    # The nearly linear forms of the two algorithms before them.
    fast = (("modified_repeated_greedy", 10), ("fast_sgs", list(range(1, 11))))
    keys = paper_objective(catalogue) | {
        "algorithms": [
            {"kind": "greedy"},
            {"kind": "sample_greedy", "repeats": 20},
            {"kind": "repeated_greedy", "solutions": 10},
            {"kind": "simultaneous_greedys", "solutions": list(range(1, 11))},
            *(
                {"kind": kind, "solutions": solutions, "epsilon": epsilon}
                for kind, solutions in fast
                for epsilon in (0.1, 0.01)
            ),
        ],
        "constraints": genre_limits(catalogue, catalogue.category_column, 30),
        "sweep": {"path": "constraints.0.scale", "values": list(range(2, 31))},
    }
    return Experiment("Experiment 1: genre limits", "The genre scale t from 2 to 30", keys)


def _budget_experiment(catalogue: Catalogue) -> Experiment | None:
    if not (budget := rating_budget(catalogue, 150)):
        return None
    searches = [
        {"kind": kind, "solutions": 2, "epsilon": epsilon}
        for kind in ("density_search_sgs", "density_search_rg")
        for epsilon in (0.1, 0.01)
    ]
    limits = [round(limit * budget[1], 9) for limit in range(10, 151, 20)]
    keys = paper_objective(catalogue) | {
        "algorithms": [{"kind": "greedy"}, *searches],
        "constraints": [year_gap(catalogue, 1), budget[0]],
        "sweep": {"path": "constraints.1.limit", "values": limits},
    }
    return Experiment("Experiment 2: rating budget", "A year gap and a rating budget", keys)


def experiments(catalogue: Catalogue) -> list[Experiment]:
    """Those of the paper's two sweeps for which the table has the columns."""
    found = (_genre_experiment(catalogue), _budget_experiment(catalogue))
    return [one for one in found if one]


def tight_example(root: int = 3) -> Recipe:
    """The instance that bounds RepeatedGreedy's ratio for k = root², with a table of its own."""
    lines = [f"{one.name},{'|'.join(one.colours(root))}" for one in elements(root)]
    return Recipe.on(
        PASTED,
        pasted="\n".join(["Element,Colours", *lines]),
        reading={"separator": ",", "header_row": 1},
        columns={"title": "Element", "categories": ["Colours"]},
        objective={"kind": "tight_example"},
        constraints=[{"kind": "category_limits", "column": "Colours", "default_max": 1}],
        algorithms=[
            {"kind": k} for k in ("best", "greedy", "repeated_greedy", "simultaneous_greedys")
        ],
        sweep={"path": "algorithms.*.solutions", "values": list(range(1, root + root**2 + 1))},
    )
