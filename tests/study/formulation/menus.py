"""Small seeded menus with rules of every kind, and a plain check of each to compare with."""

import itertools

import numpy as np

from submod_gui.study.dataset import Dataset
from submod_gui.study.question import Question
from submod_gui.study.recipe import Recipe

KINDS = ("Soup", "Fish", "Vegan", "Sweet")


class Menu:
    def __init__(self, seed, size):
        self.rng = rng = np.random.default_rng(seed)
        self.size = size
        self.kinds = [
            set(rng.choice(KINDS, rng.integers(1, 3), replace=False)) for _ in range(size)
        ]
        for row, kind in enumerate(KINDS):
            self.kinds[row].add(kind)
        self.numbers = {
            "Price": rng.integers(20, 200, size) / 10,
            "Balance": rng.integers(-9, 10, size).astype(float),
            "Rating": rng.integers(10, 100, size) / 10,
        }
        self.numbers["Price"][rng.integers(size)] = np.nan
        lines = ["Dish,Category,Price,Balance,Rating"]
        for row in range(size):
            cells = ("" if np.isnan(v[row]) else f"{v[row]:g}" for v in self.numbers.values())
            lines.append(
                ",".join([f"Dish {chr(65 + row)}", "|".join(sorted(self.kinds[row])), *cells])
            )
        self.text = "\n".join(lines)

    def question(self, **keys):
        recipe = Recipe.on("pasted:", pasted=self.text, **keys)
        return Question(Dataset(recipe), recipe)

    def rule(self, kind):
        rng, rule = self.rng, {"kind": kind}
        sides = [["min"], ["max"], ["min", "max"]][rng.integers(3)]
        column = str(rng.choice(["Price", "Balance"]))
        rows = rng.choice(self.size, rng.integers(2, 4), replace=False).tolist()
        if kind in ("together", "apart"):
            return rule | {"rows": rows}
        if kind == "pinned":
            return rule | {"rows": rows[:1]}
        if kind == "budget":
            return rule | {"column": "Price", "limit": int(rng.integers(15, 45))}
        if kind == "filter":
            return rule | {"where": [self.clause()]}
        low, width = {
            "count": (rng.integers(0, 3), rng.integers(0, 2)),
            "total": (rng.integers(-8, 30), rng.integers(1, 12)),
            "mean": (rng.integers(-3, 12), rng.integers(1, 5)),
        }[kind]
        rule |= {side: int(low + width * (side == "max")) for side in sides}
        if kind == "count" or (kind == "total" and rng.random() < 0.3):
            rule["where"] = [self.clause() for _ in range(rng.integers(1, 3))]
        return rule if kind == "count" else rule | {"column": column}

    def clause(self):
        kinds = self.rng.choice(KINDS, 2, replace=False).tolist()
        return [
            {"column": "Category", "any": kinds},
            {"column": "Category", "none": kinds[:1]},
            {"column": "Price", "max": 15},
            {"column": "Balance", "min": -6, "max": 6},
            {"column": "Dish", "lacks": "h b"},
        ][self.rng.integers(5)]

    def meets(self, row, clause):
        if "any" in clause or "none" in clause:
            return bool(self.kinds[row] & set(clause.get("any") or clause["none"])) == (
                "any" in clause
            )
        if "lacks" in clause:
            return row != 1
        return within(self.numbers[clause["column"]][row], clause)

    def keeps(self, rule, items):
        kind, held = rule["kind"], set(items) & set(rule.get("rows", ()))
        matching = [r for r in items if all(self.meets(r, c) for c in rule.get("where", ()))]
        if kind in ("size", "count"):
            return within(len(matching), rule)
        if kind in ("total", "budget"):
            return within(sum(self.numbers[rule["column"]][r] for r in matching), rule)
        if kind == "mean":
            return bool(items) and within(
                sum(self.numbers[rule["column"]][r] for r in items) / len(items), rule
            )
        return {
            "filter": len(matching) == len(items),
            "together": len(held) in (0, len(rule.get("rows", ()))),
            "apart": len(held) <= 1,
            "pinned": len(held) == len(rule.get("rows", ())),
        }[kind]

    def lists(self, rules, longest):
        every = (s for n in range(longest + 1) for s in itertools.combinations(range(self.size), n))
        return (items for items in every if all(self.keeps(rule, items) for rule in rules))


def within(value, ends):
    most = ends.get("max", ends.get("limit", np.inf))
    return ends.get("min", -np.inf) - 1e-9 <= value <= most + 1e-9
