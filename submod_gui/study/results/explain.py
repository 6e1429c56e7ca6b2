"""Explaining a list: how it stands against each rule, why an item is in or out, and swaps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from submod_gui.core import Result
from submod_gui.core.arrays import comparable, highest, indices
from submod_gui.core.oracle import Oracle
from submod_gui.core.problem import Limit
from submod_gui.data import Catalogue
from submod_gui.monitor import Monitor
from submod_gui.study.dataset import NoFeatures
from submod_gui.study.question import Question
from submod_gui.study.recipe.conditions import known_numbers
from submod_gui.study.recipe.rules import Meter
from submod_gui.study.wording import joined, number, titled

_MOST_EXCHANGES = 200
"""Picks that are tried as the one to make room: each takes the value of a whole list."""


def meters(question: Question, result: Result) -> dict[int, Meter | None]:
    """How a list stands against each rule, by the rule's place in the recipe."""
    found: dict[int, Meter | None] = {}
    for place, rule in enumerate(question.recipe.rules):
        lists = question.limits.lists_under(place, result)
        each = [one for rows in lists if (one := rule.meter(question.catalogue, indices(rows)))]
        if each:
            least, most = (pick(each, key=lambda one: one.used) for pick in (min, max))
            text = most.text if least.text == most.text else f"{least.text.split()[0]}–{most.text}"
            found[place] = replace(most, text=text)
    return found


def shortfall(question: Question, result: Result) -> str:
    """Why a list is shorter than asked for; empty if it is not."""
    items, limits, noun = result.items, question.limits, question.catalogue.noun
    asked = limits.longest
    if len(items) >= asked or math.isinf(asked):
        return ""
    start = f"Only {len(items):,} of the {asked:,.0f} asked for:"
    rest = np.setdiff1d(np.arange(question.catalogue.size), items)
    if not len(rest):
        return f"{start} the table has no more {noun[1]}."
    parts = dict(enumerate(result.parts or [()]))
    if any(len(limits.completing(items, part, rest, n)) for n, part in parts.items()):
        return f"{start} others fit, but none was found that adds enough."
    emptiest = max(parts, key=lambda n: limits.room(n) - len(parts[n]))
    failing = {
        Limit(one, None): ~one.completed_by(indices(rows), rest)
        for constraints, rows in (
            (limits.whole, items),
            (limits.of_part(emptiest), parts[emptiest]),
        )
        for one in constraints
    }
    failures = np.sum([*failing.values()], axis=0)
    nearest = failures == failures.min()
    blocking = {limit: int((mask & nearest).sum()) for limit, mask in failing.items()}
    most = sorted(filter(blocking.get, blocking), key=lambda limit: -blocking[limit])[:3]
    return f"{start} nothing more fits with {joined(limits.phrases(most))}."


def repeated(catalogue: Catalogue, items: Sequence[int]) -> str:
    """Which works a list holds more than once; empty if none."""
    _, first, counts = np.unique(catalogue.works(items), return_index=True, return_counts=True)
    rows = [items[place] for place in np.sort(first[counts > 1])]
    return f"The list has {titled(catalogue, rows)} more than once." if rows else ""


def _nearest(question: Question, row: int, others: Sequence[int], monitor: Monitor) -> str:
    if not others:
        return ""
    try:
        likeness = question.similarity(monitor).between([row], list(others))[0]
    except NoFeatures:
        return ""
    closest = titled(question.catalogue, [others[int(likeness.argmax())]])
    alike = "" if question.recipe.matrix else f" ({likeness.max():.0%} alike)"
    return f"Its nearest in the list is {closest}{alike}."


def _rating_rank(question: Question, row: int) -> str:
    quality, catalogue = question.catalogue.quality(), question.catalogue
    if quality is None or catalogue.roles.quality is None:
        return ""
    if np.isnan(catalogue.numbers(catalogue.roles.quality)[row]):
        return f"It has no {catalogue.roles.quality}, so it counts as middling."
    votes = ", allowing for votes" if catalogue.roles.votes else ""
    if (beaten := int((quality < quality[row]).mean() * 100)) >= 50:
        return f"It rates above {beaten}% of the table{votes}."
    return f"It is in the lower half of the table by {catalogue.roles.quality}{votes}."


def why_this(question: Question, result: Result, row: int, monitor: Monitor) -> str:
    """A few sentences on why the item at `row` is in the list."""
    others, limits = [item for item in result.items if item != row], question.limits
    told, recipe = ["You pinned it."] * (row in question.problem.pinned), question.recipe
    if recipe.parts and row in recipe.held:
        told = [f"You put it in {recipe.parts.name(recipe.held[row])}."]
    told += [question.audience.reason(row), question.audience.in_common(row)]
    parts = [[item for item in part if item != row] for part in result.parts]
    if needed := limits.phrases(limits.broken(others, parts)):
        told.append(f"It counts toward {joined(needed, most=3)}.")
    if column := question.catalogue.category_column:
        labels = question.catalogue.labels(column)
        held = {name for other in others for name in labels.of(other)}
        if own := [name for name in labels.of(row) if name not in held]:
            told.append(f"It is the list's only pick in {joined(own, most=4)}.")
    gain = question.problem.objective.start(indices(others)).gains(indices([row]))[0]
    told += [_rating_rank(question, row), _nearest(question, row, others, monitor)]
    told.append(f"It {'adds' if gain >= 0 else 'takes away'} {_share_of_score(gain, result)}.")
    return " ".join(filter(None, told))


def _share_of_score(change: float, result: Result) -> str:
    """A change of the objective's value, as a share of it where that means something."""
    if result.value <= 0:
        return number(float(f"{abs(change):.3g}"))
    return f"{number(float(f'{100 * abs(change) / result.value:.2g}'))}% of the list's score"


@dataclass(frozen=True)
class WhyNot:
    """Why an item is not in a list, in a few sentences and as the limits to blame."""

    text: str
    limits: tuple[Limit, ...]
    """The limits that keep it out, alone if `outright`, else beside the present list."""
    outright: bool


def why_not(question: Question, result: Result, row: int, monitor: Monitor) -> WhyNot:
    """Explain why the item at `row` is not in the list, and what taking it would cost."""
    items, limits = result.items, question.limits
    if outright := limits.forbidding([row]):
        return WhyNot(_ruled_out(question, row, outright), tuple(outright), True)
    # Of the parts, the one where it breaks fewest limits.
    parts = enumerate(result.parts or [()])
    open_parts = ((n, part) for n, part in parts if not limits.forbidding([row], n))
    ways = (limits.broken([*items, row], {n: [*part, row]}) for n, part in open_parts)
    if blocking := min(ways, key=len):
        told = [f"There is no room for it with {joined(limits.phrases(blocking))}."]
        told.append(_best_exchange(question, result, row, monitor))
    else:
        gain = question.problem.objective.start(indices(items)).gains(indices([row]))[0]
        told = [f"It fits, and would {_effect(gain, result)}."]
    told += [_rating_rank(question, row), _nearest(question, row, items, monitor)]
    return WhyNot(" ".join(filter(None, told)), tuple(blocking), False)


def _ruled_out(question: Question, row: int, forbidding: Sequence[Limit]) -> str:
    """The limits that keep `row` out of any list, in a rule's own words where it has some."""
    limits, catalogue = question.limits, question.catalogue
    causes, sentences = [], []
    for limit in forbidding:
        rule = limits.rules[limits.origin(limit)[0]]
        if sentence := rule.reason(limits.context, row):
            sentences.append(sentence)
            continue
        column = rule.main_column
        is_number = column is not None and column in catalogue.numeric_columns
        blank = column and is_number and np.isnan(known_numbers(catalogue, column)[row])
        causes.append(limits.describe(limit) + f" (it has no {column})" * bool(blank))
    ruled_out = [f"It is ruled out by {joined(causes)}."] if causes else []
    return " ".join(dict.fromkeys(ruled_out + sentences))


def _effect(change: float, result: Result) -> str:
    return f"{'add' if change >= 0 else 'take away'} {_share_of_score(change, result)}"


def _without(result: Result, out: int) -> tuple[list[int], list[int], int]:
    """The list, and the part that held `out`, without it; and that part's number."""
    at, part = next(((n, part) for n, part in enumerate(result.parts) if out in part), (0, ()))
    return [i for i in result.items if i != out], [i for i in part if i != out], at


def _best_exchange(question: Question, result: Result, row: int, monitor: Monitor) -> str:
    picks = [item for item in result.items if item not in question.problem.pinned]
    values = {}
    for out in picks[-_MOST_EXCHANGES:]:
        monitor.check()
        rest, part, at = _without(result, out)
        if len(question.limits.completing(rest, part, indices([row]), at)):
            values[out] = question.problem.value([*rest, row])
    if not values:
        return "No single swap makes room for it." if len(picks) <= _MOST_EXCHANGES else ""
    out = max(values, key=values.__getitem__)
    change = values[out] - question.problem.value(result.items)
    effect = _effect(change, result)
    return f"In place of {titled(question.catalogue, [out])}, it would {effect}."


@dataclass(frozen=True)
class Swap:
    """A row that could replace a pick, and the change in the list's value if it did."""

    row: int
    change: float


def swaps(
    question: Question, result: Result, out: int, monitor: Monitor, count: int = 10
) -> list[Swap]:
    """The best replacements for `out` that keep every limit."""
    rest, part, at = _without(result, out)
    others = np.setdiff1d(np.arange(question.catalogue.size), result.items)
    others = question.limits.completing(rest, part, others, at)
    oracle = Oracle(question.problem, monitor)
    without = replace(oracle.empty, objective=question.problem.objective.start(indices(rest)))
    changes = oracle.gains(without, others) - oracle.gain(without, out)
    top = highest(comparable(changes), count)
    top = top[np.argsort(-changes[top], kind="stable")]
    return [Swap(int(others[place]), float(changes[place])) for place in top]
