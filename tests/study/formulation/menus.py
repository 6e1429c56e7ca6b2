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

    def check_of(self, rule):
        """A function that says whether some items keep `rule`."""
        kind, rows, clauses = rule["kind"], set(rule.get("rows", ())), rule.get("where", ())
        meeting = {row for row in range(self.size) if all(self.meets(row, c) for c in clauses)}
        numbers = self.numbers.get(rule.get("column"))

        def count(items):
            return len(meeting.intersection(items))

        def total(items):
            return sum(map(numbers.item, meeting.intersection(items)))

        return {
            "size": lambda items: within(count(items), rule),
            "count": lambda items: within(count(items), rule),
            "total": lambda items: within(total(items), rule),
            "budget": lambda items: within(total(items), rule),
            "mean": lambda items: bool(items) and within(total(items) / len(items), rule),
            "filter": meeting.issuperset,
            "together": lambda items: rows.isdisjoint(items) or rows.issubset(items),
            "apart": lambda items: len(rows.intersection(items)) <= 1,
            "pinned": rows.issubset,
        }[kind]

    def keeps(self, rule, items):
        return self.check_of(rule)(items)

    def lists(self, rules, longest):
        lists = (s for n in range(longest + 1) for s in itertools.combinations(range(self.size), n))
        for rule in rules:
            lists = filter(self.check_of(rule), lists)
        return lists


def within(value, ends):
    most = ends.get("max", ends.get("limit", np.inf))
    return ends.get("min", -np.inf) - 1e-9 <= value <= most + 1e-9
