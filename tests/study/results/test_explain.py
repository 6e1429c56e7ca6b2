from dataclasses import replace

import numpy as np
import pytest

from submod_gui.core import Monitor
from submod_gui.study.dataset import Dataset
from submod_gui.study.question import Question
from submod_gui.study.recipe import AlgorithmChoice, Recipe, presets
from submod_gui.study.research.experiments import experiments
from submod_gui.study.research.running import run_recipe
from submod_gui.study.results import explain, overview
from submod_gui.study.results.browse import Browser
from submod_gui.study.wording import certificate


def random_case(ask, seed):
    rng = np.random.default_rng(seed)
    most, gap, minutes = (
        int(rng.integers(1, 4)),
        int(rng.integers(1, 6)),
        int(rng.integers(500, 900)),
    )
    question = ask(
        {"kind": "size", "max": 6},
        {
            "kind": "category_limits",
            "column": "Genres",
            "default_max": most,
            "min": {"Horror": seed % 2},
        },
        {"kind": "spacing", "column": "Year", "gap": gap},
        {"kind": "budget", "column": "Runtime", "limit": minutes},
        {"kind": "range", "column": "Year", "min": 1960},
        {"kind": "banned", "rows": list(range(10))},
        objective={"kind": ("quality_variety", "graph_cut", "facility_location")[seed % 3]},
    )
    catalogue = question.catalogue
    labels, years = catalogue.labels("Genres"), catalogue.years

    def broken(items):
        """The places of the rules that a list breaks, worked out from the table alone."""
        items = list(items)
        genres = [name for row in items for name in labels.of(row)]
        faults = [
            len(items) > 6,
            any(genres.count(name) > most for name in genres),
            (np.diff(np.sort(years[items])) < gap).any(),
            catalogue.numbers("Runtime")[items].sum() > minutes,
            (years[items] < 1960).any(),
            min(items) < 10,
        ]
        return {place for place, fault in enumerate(faults) if fault}

    return question, question.solve(question.recipe.chosen), broken


@pytest.mark.parametrize("seed", range(6))
def test_the_swaps_offered_are_exactly_the_best_feasible_ones(ask, seed):
    question, result, broken = random_case(ask, seed)
    items = result.items
    labels, value = question.catalogue.labels("Genres"), question.problem.value
    for out in items:
        rest = [item for item in items if item != out]
        changes = {
            row: value([*rest, row]) - value(items)
            for row in set(range(120)) - set(items)
            if not broken([*rest, row])
            and sum("Horror" in labels.of(one) for one in [*rest, row]) >= seed % 2
        }
        offered = explain.swaps(question, result, out, Monitor())
        assert [swap.change for swap in offered] == pytest.approx([changes[s.row] for s in offered])
        assert [swap.change for swap in offered] == pytest.approx(
            sorted(changes.values())[::-1][:10]
        )


@pytest.mark.parametrize("seed", range(6))
def test_every_why_not_is_true(ask, seed):
    question, result, broken = random_case(ask, seed)
    items = result.items
    for row in set(range(120)) - set(items):
        reason = explain.why_not(question, result, row, Monitor())
        blamed = {question.limits.origin(limit)[0] for limit in reason.limits}
        assert reason.outright == bool(broken([row]))
        assert blamed == (broken([row]) or broken([*items, row]))
        assert all(question.limits.describe(limit) in reason.text for limit in reason.limits)


def test_why_this_gives_the_real_gain_and_neighbour(ask):
    question, result, _ = random_case(ask, 0)
    items = result.items
    text = explain.why_this(question, result, items[0], Monitor())
    gain = question.problem.value(items) - question.problem.value(items[1:])
    nearest = items[1 + question.similarity(Monitor()).within(list(items))[0, 1:].argmax()]
    assert f"adds {100 * gain / result.value:.2g}% " in text and f"“Film {nearest} é”" in text


def test_a_short_list_says_why(ask):
    question = ask(
        {"kind": "size", "max": 9}, {"kind": "budget", "column": "Runtime", "limit": 300}
    )
    result = question.solve(question.recipe.chosen)
    items = result.items
    assert explain.shortfall(question, result) == (
        "Only 3 of the 9 asked for: nothing more fits with a total Runtime of at most 300 min."
    )
    meter = explain.meters(question, result)[1]
    assert meter.binding and meter.used == question.catalogue.numbers("Runtime")[list(items)].sum()


def test_starting_points_and_experiments_run_and_follow_the_columns(films):
    recipe = Recipe.on(str(films))
    dataset = Dataset(recipe)
    lists = {}
    for preset in presets.starting_points(dataset.catalogue):
        lists[preset.title] = run_recipe(dataset, preset.applied_to(recipe)).entries[0].result.items
    assert sorted(dataset.catalogue.years[list(lists["One film a decade"])] // 10) == [
        *range(195, 202)
    ]
    assert dataset.catalogue.numbers("Runtime")[list(lists["A weekend marathon"])].sum() <= 1200
    for preset, count in zip(experiments(dataset.catalogue), (8, 5), strict=True):
        asked = preset.applied_to(recipe)
        asked = asked.changed(sweep=asked.sweep.changed(values=asked.sweep.values[1:3]))
        assert len(run_recipe(dataset, asked).entries) == 2 * count
    films.write_text("Dish,Category\n" + "".join(f"Dish {n},Kind {n % 9}\n" for n in range(40)))
    offered = presets.starting_points(Dataset(recipe).catalogue)
    assert [preset.title for preset in offered] == ["A week's plan", "A varied dozen"]


def test_a_sweep_of_one_algorithms_parameter_runs_the_others_once(films, monkeypatch):
    algorithms = [{"kind": "greedy"}, {"kind": "repeated_greedy"}]
    sweep = {"path": "algorithms.1.solutions", "values": [1, 2, 3]}
    recipe, solved, solve = (
        Recipe.on(str(films), algorithms=algorithms, sweep=sweep),
        [],
        Question.solve,
    )
    monkeypatch.setattr(
        Question, "solve", lambda q, c, m: solved.append((id(q), c.kind)) or solve(q, c, m)
    )
    assert len(run_recipe(Dataset(recipe), recipe).entries) == 6
    assert [kind for _, kind in solved] == ["greedy"] + ["repeated_greedy"] * 3
    assert len({question for question, _ in solved}) == 1


def test_browsing_ignores_accents_and_sorts_blanks_last(films):
    films.write_text(
        "Title,Genres,Price\nPart 10,Drama,3\nAmélie,Comedy,\npart 2,Drama,20\n", "utf-8"
    )
    browser = Browser(Dataset(Recipe.on(str(films))).catalogue)

    def rows(query="", column=None, descending=False):
        return browser.rows(query, column, descending, Monitor()).tolist()

    assert (rows("AMELIE"), rows("drama 10"), rows("nothing")) == ([1], [0], [])
    assert (rows(column="Title"), rows(column="Price"), rows("", "Price", True)) == (
        [1, 2, 0],
        [0, 2, 1],
        [2, 0, 1],
    )


def test_the_map_keeps_alike_items_near_and_spreads_add_up(ask):
    question = ask({"kind": "size", "max": 10})
    points = overview.item_map(question, Monitor()).points
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    likeness = question.similarity(Monitor()).within(range(120))
    assert np.corrcoef(distances.ravel(), likeness.ravel())[0, 1] < -0.4
    items = question.solve(AlgorithmChoice.of("greedy")).items
    years = overview.year_spread(question.catalogue, items)
    assert (years.of_list.sum(), years.of_table.sum()) == pytest.approx((100, 100))
    genres, labels = (
        overview.category_spread(question.catalogue, items),
        question.catalogue.labels("Genres"),
    )
    assert genres.of_list[0] == 10 * sum(genres.names[0] in labels.of(row) for row in items)


@pytest.mark.parametrize(
    ("bound", "text"),
    [(10 + 1e-9, "The best possible"), (10.0001, "At least 99.9% of the best possible")],
)
def test_a_bound_that_differs_by_rounding_alone_is_met(ask, bound, text):
    result = ask({"kind": "size", "max": 2}).solve(AlgorithmChoice.of("greedy"))
    assert certificate(replace(result, value=10, upper_bound=bound)) == text
