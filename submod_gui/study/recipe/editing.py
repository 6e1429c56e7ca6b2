"""Edits of several recipe keys at once, such as splitting a list into evenings."""

from collections.abc import Sequence

from submod_gui.data import Catalogue
from submod_gui.study.recipe.goals import QualityVarietyGoal
from submod_gui.study.recipe.model import Recipe
from submod_gui.study.recipe.programme import Order, Parts
from submod_gui.study.recipe.rules import (
    BudgetRule,
    FilterRule,
    PinnedRule,
    Rule,
    SizeRule,
    TotalRule,
)

_USUAL_PARTS = 4
_FILMS_AN_EVENING, _MINUTES_AN_EVENING = 2, 240


def length_budget(rule: Rule, catalogue: Catalogue) -> str | None:
    """The column of time or pages whose total a rule caps, which favours many short items."""
    is_whole = (isinstance(rule, BudgetRule) and not rule.free_below) or (
        isinstance(rule, TotalRule) and rule.max is not None and not rule.where
    )
    column = rule.main_column
    is_number = column is not None and column in catalogue.numeric_columns
    return column if is_whole and is_number and catalogue.is_length(str(column)) else None


def counted_length(recipe: Recipe) -> str | None:
    """The column in proportion to which the recipe's goal counts its items, if it does."""
    return recipe.objective.weight if isinstance(recipe.objective, QualityVarietyGoal) else None


def counting_lengths(recipe: Recipe, column: str | None) -> Recipe:
    """The recipe with items counting in proportion to `column`, if its goal can do so."""
    if not isinstance(recipe.objective, QualityVarietyGoal) or recipe.objective.weight == column:
        return recipe
    return recipe.changed(objective=recipe.objective.changed(weight=column))


def following_budgets(before: Recipe, after: Recipe, catalogue: Catalogue) -> Recipe:
    """`after`, counting by length from when it gains a budget of length until it loses it."""

    def budgeted(recipe: Recipe) -> str | None:
        each = recipe.parts.constraints if recipe.parts else ()
        # A part with a size of its own cannot be swamped by short items.
        sized = any(isinstance(rule, SizeRule) for rule in each)
        rules = recipe.constraints if sized else recipe.rules
        return next(filter(None, (length_budget(rule, catalogue) for rule in rules)), None)

    old, new = budgeted(before), budgeted(after)
    is_users_own = counted_length(after) not in (None, old)
    if old == new or is_users_own:
        return after
    weighted = counting_lengths(after, new)
    if weighted is after:
        return after
    # Where long items count for more they are picked first, which is no order to show them in.
    quality = catalogue.roles.quality
    usual = Order.parse({"by": quality, "descending": True} if quality else {"flow": "smooth"})
    if after.order == (None if new else usual):
        return weighted.changed(order=usual if new else None)
    return weighted


def first_parts(catalogue: Catalogue, size: int | None) -> Parts:
    """What splitting starts from: evenings of films, or else equal shares of the list's `size`."""
    if catalogue.noun[0] != "film" or catalogue.duration_column is None:
        each = SizeRule.make(max=max(-(-(size or 12) // _USUAL_PARTS), 1))
        return Parts.parse({"count": _USUAL_PARTS, "constraints": [each]})
    limit = round(_MINUTES_AN_EVENING / catalogue.minutes_per_unit, 9)
    rules = [
        SizeRule.make(max=_FILMS_AN_EVENING),
        BudgetRule.make(column=catalogue.duration_column, limit=limit),
    ]
    names = [f"Evening {number + 1}" for number in range(_USUAL_PARTS)]
    return Parts.parse({"count": _USUAL_PARTS, "names": names, "constraints": rules})


def split(recipe: Recipe, catalogue: Catalogue) -> Recipe:
    """The list in parts, whose own sizes take over from the list's."""
    sizes = [rule for rule in recipe.constraints if isinstance(rule, SizeRule)]
    parts = first_parts(catalogue, sizes[0].max if sizes else None)
    rules = [rule for rule in recipe.constraints if rule not in sizes]
    if recipe.parts and recipe.parts.only_dates:
        dated = recipe.parts.counting(parts.count)
        parts = parts.changed(starts=dated.starts, interval=dated.interval)
    return recipe.changed(parts=parts, constraints=rules, sweep=None)


def one_in_each_part(recipe: Recipe, count: int, stem: str) -> Recipe:
    """The list as `count` parts of one item each, named "`stem` 1" and so on."""
    names = [f"{stem} {number + 1}" for number in range(count)]
    parts = {"count": count, "names": names, "constraints": [SizeRule.make(max=1)]}
    rules = [rule for rule in recipe.constraints if not isinstance(rule, SizeRule)]
    return recipe.changed(parts=parts, constraints=rules, sweep=None)


def labels_of_part(recipe: Recipe, part: int, column: str) -> tuple[int | None, tuple[object, ...]]:
    """The place of a part's own rule "only where `column` is…", if any, and its labels."""
    owners = recipe.parts.owners if recipe.parts else ()
    for place, owner in enumerate(owners, start=len(recipe.constraints)):
        rule = recipe.rules[place]
        if owner == part and isinstance(rule, FilterRule) and len(rule.where) == 1:
            clause = rule.where[0]
            if clause.column == column and clause.any:
                return place, clause.any
    return None, ()


def with_labels_in_part(recipe: Recipe, part: int, column: str, labels: Sequence[str]) -> Recipe:
    """One part kept to items with any of `labels`, in place of those it had; or freed, if none."""
    place, _ = labels_of_part(recipe, part, column)
    rule = FilterRule.make(where=[{"column": column, "any": labels}]) if labels else None
    return recipe.with_rule(place, rule, part=part)


def unsplit(recipe: Recipe, size: int) -> Recipe:
    """One list again, of `size` unless it has a size of its own. What was held stays pinned."""
    whole = recipe.changed(parts=None, sweep=None).marking(recipe.pinned, PinnedRule)
    if any(isinstance(rule, SizeRule) for rule in whole.constraints):
        return whole
    return whole.changed(constraints=[SizeRule.make(max=size), *whole.constraints])
