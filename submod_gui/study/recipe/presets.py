"""Starting points: ready-made sets of rules for the lists that people most often want."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from submod_gui.data import Catalogue
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.editing import first_parts
from submod_gui.study.recipe.for_children import labelled, suitable_for_children
from submod_gui.study.recipe.rules import BannedRule, PinnedRule, SeenRule, SeriesRule

Keys = dict[str, Any]

_FAMILY_LABELS = ("Children", "Children's", "Family", "Kids", "Family Games", "Children's Games")
_MOST_DECADES = 12
_SEASONS = {
    "film": "A film club's season",
    "book": "A book club's year",
    "game": "A season of game nights",
    "song": "A varied mixtape",
}


@dataclass(frozen=True)
class Preset:
    """A starting point.

    Attributes
    ----------
    title, hint : str
        Its menu entry and tooltip.
    keys : dict
        The recipe keys that it sets, always with `constraints`.
    """

    title: str
    hint: str
    keys: Keys

    def applied_to(self, recipe: Recipe) -> Recipe:
        """`recipe` with these rules, goal and order. The user's pins, bans and likes stay."""
        kept = [
            rule
            for rule in recipe.constraints
            if isinstance(rule, SeenRule)
            or (isinstance(rule, PinnedRule | BannedRule) and rule.rows)
        ]
        cleared = {"sweep": None, "parts": None, "order": None}
        return recipe.changed(
            **cleared | self.keys | {"constraints": self.keys["constraints"] + kept}
        )


def _size(most: int) -> Keys:
    return {"kind": "size", "max": most}


def _variety(level: float) -> Keys:
    return {"kind": "quality_variety", "variety": level}


def _each_category(catalogue: Catalogue, most: int) -> list[Keys]:
    column = catalogue.category_column
    many = column and len(catalogue.labels(column).names) >= 8
    return [{"kind": "category_limits", "column": column, "default_max": most}] if many else []


def _only(*clauses: object) -> Keys:
    return {"kind": "filter", "where": clauses}


def _time_budget(catalogue: Catalogue, minutes: int) -> Keys:
    limit = round(minutes / catalogue.minutes_per_unit)
    return {"kind": "budget", "column": catalogue.duration_column, "limit": limit}


def year_gap(catalogue: Catalogue, gap: int) -> Keys:
    """The rule that any two picks are at least `gap` years apart."""
    return {"kind": "spacing", "column": catalogue.year_column, "gap": gap}


def rating_budget(catalogue: Catalogue, limit: float) -> tuple[Keys, float] | None:
    """The paper's budget on rating points above 5 out of 10, converted to this table's scale.

    Returns the rule and the size of one such point, or None without ratings and years.
    """
    if not (catalogue.roles.quality and catalogue.year_column):
        return None
    highest = float(np.nanmax(catalogue.numbers(catalogue.roles.quality)))
    tenth = next((top for top in (1, 5, 10, 100) if highest <= top), highest) / 10
    budget = {"limit": limit * tenth, "free_below": 5 * tenth}
    return {"kind": "budget", "column": catalogue.roles.quality, **budget}, tenth


def _marathon(catalogue: Catalogue) -> Preset | None:
    if not catalogue.duration_column:
        return None
    goal = _variety(0.5) | {"weight": catalogue.duration_column}
    # The longest are picked first, so these need an order of their own.
    quality, order = catalogue.roles.quality, dict[str, object](flow="smooth")
    if catalogue.noun[0] == "song":
        rules = [_time_budget(catalogue, 60), {"kind": "no_repeats"}]
        keys = {"objective": goal, "constraints": rules, "order": order}
        return Preset("An hour's playlist", "As many songs as fit in an hour", keys)
    rules = [_size(10), _time_budget(catalogue, 20 * 60)]
    order = {"by": quality, "descending": True} if quality else order
    keys = {"objective": goal, "constraints": rules, "order": order}
    return Preset("A weekend marathon", f"Up to ten {catalogue.noun[1]} that fill 20 hours", keys)


def _season(catalogue: Catalogue) -> Preset | None:
    noun, rules = catalogue.noun, _each_category(catalogue, 3)
    hint = f"Twelve {noun[1]}, at most three of a kind"
    if noun[0] == "film" and rules and catalogue.year_column:
        rules.append(year_gap(catalogue, 1))
    if noun[0] in ("book", "song") and (maker := catalogue.maker_column) in catalogue.label_columns:
        rules.append({"kind": "category_limits", "column": maker, "default_max": 1})
        hint = f"Twelve {noun[1]}, no two by the same {'author' if noun[0] == 'book' else 'artist'}"
    if not rules:
        return None
    keys = {"objective": _variety(0.6), "constraints": [_size(12), *rules]}
    return Preset(_SEASONS.get(noun[0], "A varied dozen"), hint, keys)


def _family(catalogue: Catalogue) -> Preset | None:
    clauses: list[object] = [*suitable_for_children(catalogue)]
    # A mild certificate alone does not make a film that children enjoy.
    if made_for_them := labelled(catalogue, _FAMILY_LABELS):
        clauses.append(made_for_them)
    if not clauses:
        return None
    keys = {"objective": _variety(0.5), "constraints": [_size(10), _only(*clauses)]}
    items = catalogue.noun[1]
    return Preset(f"{items.capitalize()} for the family", f"Ten {items} that suit children", keys)


def _evenings(catalogue: Catalogue) -> Preset | None:
    if catalogue.noun[0] != "film" or not catalogue.duration_column:
        return None
    keys = {"objective": _variety(0.5), "constraints": [], "parts": first_parts(catalogue, None)}
    return Preset("Four evenings", "Two films an evening, in at most four hours", keys)


def _week(catalogue: Catalogue) -> Preset | None:
    if catalogue.noun[0] != "item":
        return None
    days = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
    parts = {"count": len(days), "names": days, "constraints": [_size(3)]}
    keys = {"objective": {"kind": "quality_variety"}, "constraints": [], "parts": parts}
    return Preset("A week's plan", "Three for each day, as for a menu", keys)


def _decades(catalogue: Catalogue) -> Preset | None:
    years = catalogue.years
    if years is None or len(np.unique(years[~np.isnan(years)] // 10)) < 3:
        return None
    each = {"kind": "one_per", "column": catalogue.year_column, "width": 10}
    rules: list[Keys] = [each]
    first = (np.nanmax(years) // 10 - _MOST_DECADES + 1) * 10
    if len(np.unique(years[~np.isnan(years)] // 10)) > _MOST_DECADES + 2:  # Go is from 2200 BC
        rules.append({"kind": "range", "column": catalogue.year_column, "min": float(first)})
    keys = {"objective": _variety(0.4), "constraints": rules}
    return Preset(f"One {catalogue.noun[0]} a decade", "The pick of each decade", keys)


def _cult(catalogue: Catalogue) -> Preset | None:
    """Offered only where the table says which films are cult films."""
    is_films = catalogue.noun[0] == "film"
    if not (is_films and (cult := labelled(catalogue, ("Cult", "Cult film", "Cult classic")))):
        return None
    rules = [_size(3), _only(cult)]
    rules += [_time_budget(catalogue, 6 * 60)] if catalogue.duration_column else []
    keys = {"objective": _variety(0.6), "constraints": rules}
    return Preset("A cult classics night", "Three cult films for one night", keys)


def starting_points(catalogue: Catalogue) -> list[Preset]:
    """The starting points that suit a table. Each has the series rule, if the table has series.

    Parameters
    ----------
    catalogue : Catalogue

    Returns
    -------
    list of Preset
    """
    makers = (_marathon, _evenings, _week, _season, _family, _decades, _cult)
    presets = [preset for make in makers if (preset := make(catalogue))]
    if series := SeriesRule.suggested(catalogue):
        return [
            replace(one, keys=one.keys | {"constraints": [*one.keys["constraints"], series]})
            for one in presets
        ]
    return presets
