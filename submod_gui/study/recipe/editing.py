"""Edits that a form makes in one go, because people mean more than the one key that they set."""

from submod_gui.data import Catalogue
from submod_gui.study.recipe.goals import QualityVarietyGoal
from submod_gui.study.recipe.model import Recipe
from submod_gui.study.recipe.programme import Order, Parts
from submod_gui.study.recipe.rules import BudgetRule, PinnedRule, Rule, SizeRule, TotalRule

_USUAL_PARTS = 4
_FILMS_AN_EVENING, _MINUTES_AN_EVENING = 2, 240


def is_length_budget(rule: Rule, catalogue: Catalogue) -> bool:
    """Whether a rule caps the time or the pages, which would favour many short items."""
    if not isinstance(rule, BudgetRule | TotalRule) or "max" not in rule.sides:
        return False
    is_whole = not (getattr(rule, "where", ()) or getattr(rule, "free_below", 0))
    return (
        is_whole and rule.column in catalogue.numeric_columns and catalogue.is_length(rule.column)
    )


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
        return next(
            (getattr(r, "column", "") for r in rules if is_length_budget(r, catalogue)), None
        )

    old, new = budgeted(before), budgeted(after)
    is_users_own = getattr(after.objective, "weight", None) not in (None, old)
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
    return recipe.changed(parts=parts, constraints=rules, sweep=None)


def unsplit(recipe: Recipe, size: int) -> Recipe:
    """One list again, of `size` unless it has a size of its own. What was held stays pinned."""
    whole = recipe.changed(parts=None, sweep=None).marking(recipe.pinned, PinnedRule)
    if any(isinstance(rule, SizeRule) for rule in whole.constraints):
        return whole
    return whole.changed(constraints=[SizeRule.make(max=size), *whole.constraints])
