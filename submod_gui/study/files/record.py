"""A result as plain data: what `--json` prints, and a row of the table API's comparison."""

import dataclasses
from typing import Any

from submod_gui.data import Catalogue
from submod_gui.study.files.sharing.page import Page
from submod_gui.study.recipe import Recipe
from submod_gui.study.research.running import Entry
from submod_gui.study.results.programme import Programme


def result_record(catalogue: Catalogue, recipe: Recipe, entry: Entry) -> dict[str, Any]:
    """The keys are a public contract. Those that do not apply, such as `parts`, are absent."""
    result = entry.result
    record: dict[str, Any] = {} if entry.at is None else {"at": entry.at}
    record |= {
        "algorithm": result.algorithm,
        "label": entry.label,
        "parameters": dict(result.parameters),
        "rows": list(result.items),
        "titles": [catalogue.titles[row] for row in result.items],
        "gains": list(result.gains),
        "order": list(result.shown),
        "value": result.value,
        "mean": result.mean,
        "spread": result.spread,
        "value_calls": result.value_calls,
        "independence_calls": result.independence_calls,
        "moves": result.moves,
        "seconds": result.seconds,
        "guarantee": result.guarantee,
        "expected_guarantee": result.expected_guarantee,
        "upper_bound": result.upper_bound,
        "baseline": result.baseline,
        "trials": [dataclasses.asdict(trial) for trial in result.trials],
    }
    if entry.instance is not None:
        record["instance"] = entry.instance
    if result.caveat:
        record["caveat"] = result.caveat
    if result.parts:
        record["parts"] = [list(part) for part in result.parts]
    if recipe.parts and recipe.parts.starts:
        record["times"] = list(Programme.of(catalogue, recipe, result).times)
    if result.phases:
        record["phases"] = [dataclasses.asdict(phase) for phase in result.phases]
    if result.people:
        record["people"] = [{"name": name, "share": share} for name, share in result.people]
    return record


def item_records(catalogue: Catalogue, page: Page) -> list[dict[str, Any]]:
    """A list's items in the order shown, each with its part, its note and its cells as typed."""
    table = catalogue.table
    return [
        {
            "row": item.row,
            "title": catalogue.titles[item.row],
            "year": item.year,
            "part": section.name or None,
            "note": item.note or None,
            "link": item.link or None,
            "cells": {name: table.cell(name, item.row) for name in table.names},
        }
        for section in page.sections
        for item in section.items
    ]
