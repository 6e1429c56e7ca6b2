"""Numbers and lists as a person reads them."""

import math
import re
from collections.abc import Sequence

import numpy as np

from submod_gui.core import Result
from submod_gui.data import Catalogue, counted

_RATING = re.compile("rating|stars|vote.?av|average", re.IGNORECASE)
_IMDB_ID = re.compile(r"tt\d{7,}")
_PRICE = re.compile(r"\d{1,4}\.\d\d")
_BARE_NUMBER = re.compile(r"-?\d*\.?\d+(e[-+]?\d+)?", re.IGNORECASE)


def number(value: float) -> str:
    """A number with no needless digits. Years and the like get no thousands mark."""
    if abs(value) >= 10_000:
        return f"{value:,.0f}"
    return np.format_float_positional(value + 0.0, precision=5, fractional=False, trim="-")


def amount(catalogue: Catalogue, column: str, value: float) -> str:
    """A value of a column, with its unit where that is a time."""
    if column != catalogue.duration_column:
        return number(value)
    return f"{number(round(value * catalogue.minutes_per_unit, 1))} min"


def cell(catalogue: Catalogue, column: str, row: int) -> str:
    """A cell as typed, unless a program wrote it: long fractions, exponents, lists and vectors."""
    if column == catalogue.category_column or column not in catalogue.table.names:
        return ", ".join(catalogue.labels(column).of(row))
    text = catalogue.table.cell(column, row).strip()
    if column in catalogue.numeric_columns and _BARE_NUMBER.fullmatch(text):
        value = catalogue.numbers(column).item(row)
        if np.isnan(value):
            return text
        if column == catalogue.duration_column and catalogue.minutes_per_unit != 1:
            return "{}:{:02}".format(*divmod(round(value * catalogue.minutes_per_unit * 60), 60))
        is_short = (len(text) <= 4 and "e" not in text.lower()) or _PRICE.fullmatch(text)
        return (
            text
            if is_short
            else number(round(value, 2) if abs(value) >= 1 else float(f"{value:.3g}"))
        )
    if (
        text.startswith(("[", "{"))
        and text.endswith(("]", "}"))
        and column != catalogue.roles.title
    ):
        if column in catalogue.label_columns:
            return ", ".join(catalogue.labels(column).of(row))
        parts = re.split(r"[,;\s]+", text[1:-1].strip())
        if all(map(_BARE_NUMBER.fullmatch, parts)):
            return counted(len(parts), "number")
    return text


def link(catalogue: Catalogue, row: int) -> str:
    """An item's web page: the table's own link, or else the one that an IMDb id stands for."""
    if catalogue.link_column:
        return catalogue.table.cell(catalogue.link_column, row).strip()
    ids = (catalogue.table.cell(name, row).strip() for name in catalogue.id_columns)
    return next(
        (f"https://www.imdb.com/title/{one}/" for one in ids if _IMDB_ID.fullmatch(one)), ""
    )


def joined(parts: Sequence[str], last: str = "and", most: int = 8) -> str:
    if len(parts) > most:
        parts = [*parts[: most - 1], f"{len(parts) - most + 1:,} more"]
    return f"{', '.join(parts[:-1])} {last} {parts[-1]}" if len(parts) > 1 else "".join(parts)


def titled(catalogue: Catalogue, rows: Sequence[int]) -> str:
    titles = (catalogue.titles[row] for row in rows)
    return joined([f"“{title if len(title) <= 48 else title[:47] + '…'}”" for title in titles])


def duration(minutes: float) -> str:
    hours, rest = divmod(round(minutes), 60)
    return " ".join([f"{hours:,} h"] * (hours > 0) + [f"{rest} min"] * (rest > 0 or not hours))


def percent_at_least(share: float) -> str:
    """Rounded down, so that the claim stays true."""
    return f"{int(share * 1000 + 1e-6) / 10:g}%"


def ratio_at_most(ratio: float) -> str:
    """Rounded up, so that the claim stays true."""
    return f"{math.ceil(ratio * 100 - 1e-7) / 100:,.2f}"


def is_best_possible(result: Result) -> bool:
    """Whether a list meets its bound, to within rounding."""
    return result.upper_bound is not None and result.value >= result.upper_bound * (1 - 1e-9)


def certificate(result: Result) -> str:
    """What the upper bound proves about a result; empty where there is none."""
    if not result.upper_bound or result.upper_bound <= 0:
        return ""
    share = percent_at_least(result.value / result.upper_bound)
    return (
        "The best possible"
        if is_best_possible(result)
        else f"At least {share} of the best possible"
    )


def beside_chance(baseline: float | None, bound: float | None) -> str:
    """A random list's share of the bound, in brackets, to follow a list's own share."""
    if baseline is None or not bound or bound <= 0:
        return ""
    return f" (a random list gets {percent_at_least(max(baseline, 0) / bound)})"


def promise(result: Result) -> str:
    """What the algorithm's guarantee means."""
    if result.caveat:
        return result.caveat
    if result.guarantee:
        return f"Proven to reach at least {percent_at_least(1 / result.guarantee)} of the best."
    if result.expected_guarantee:
        share = percent_at_least(1 / result.expected_guarantee)
        return f"Proven to reach at least {share} of the best on average; one run may fall short."
    return "No guarantee is proven for these settings."


def summary(catalogue: Catalogue, items: Sequence[int], totals: Sequence[str] = ()) -> str:
    """Some items in a line, such as "20 films · 38 h 10 min · mean rating 8.2"."""
    rows, parts = list(items), [counted(len(items), *catalogue.noun)]
    for column in dict.fromkeys(filter(None, (catalogue.length_column, *totals))):
        values = catalogue.numbers(column)[rows]
        if len(known := values[~np.isnan(values)]):
            total = f"{column} {number(round(known.sum(), 2))}"
            if column == catalogue.duration_column:
                total = duration(known.sum() * catalogue.minutes_per_unit)
            elif column == catalogue.length_column:
                total = counted(round(known.sum()), "page")
            parts.append(total if len(known) == len(values) else f"over {total}")
    if catalogue.roles.quality:
        ratings = catalogue.numbers(catalogue.roles.quality)[rows]
        if len(ratings := ratings[~np.isnan(ratings)]):
            name = "rating" if _RATING.search(catalogue.roles.quality) else catalogue.roles.quality
            parts.append(f"mean {name} {number(round(ratings.mean(), 2))}")
    return " · ".join(parts)
