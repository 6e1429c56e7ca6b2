import itertools

import pytest

from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.dataset import Dataset
from submod_gui.study.document_model import DocumentModel
from submod_gui.study.files.project import Project, load_project, save_project
from submod_gui.study.question import Question
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.rules import BannedRule, PinnedRule, SizeRule
from submod_gui.study.research.running import run_recipe
from submod_gui.study.results.answer import make_answer


def answered(work):
    question = Question(work.dataset, work.recipe)
    return make_answer(question, Monitor(), lambda _: None, work.step.result, near=work.step.near)


def listed(work):
    work.show(answered(work))
    return work.current.result.items


def sized(work, size):
    return work.recipe.with_rule(0, SizeRule.make(max=size))


@pytest.fixture
def work(films):
    recipe = Recipe.on(str(films), constraints=[{"kind": "size", "max": 6}])
    work = DocumentModel()
    work.open(Project(recipe), Dataset(recipe))
    listed(work)
    return work


def test_undo_brings_back_the_recipe_and_its_list(work):
    first = work.current.result
    work.edit(sized(work, 3))
    assert work.modified and work.current is None and len(listed(work)) == 3
    work.move(-1)
    assert not work.modified and work.step.result == first and work.can_move(1)
    work.edit(sized(work, 4))
    assert not work.can_move(1)


def test_quick_edits_of_one_field_undo_as_one(work):
    for size in (3, 4, 5):
        work.edit(sized(work, size), merge="size")
    work.move(-1)
    assert work.recipe.constraints[0].max == 6 and not work.can_move(-1)


def test_an_item_is_never_both_pinned_and_banned(work):
    work.mark([4], PinnedRule)
    work.mark([4, 5], BannedRule)
    assert (work.recipe.pinned, work.recipe.banned) == ((), (4, 5))


def test_a_swap_changes_one_item_and_lasts(work):
    first = work.current.result.items
    into = next(row for row in range(120) if row not in first)
    work.swap(first[2], into)
    assert listed(work) == (*first[:2], into, *first[3:])
    assert (work.recipe.pinned, work.recipe.banned) == ((into,), (first[2],))


def test_another_list_waits_while_the_present_one_holds_still(work):
    best = work.current.result.items
    work.swap(best[0], next(row for row in range(120) if row not in best))
    mine = listed(work)
    work.step.result = work.step.near = None
    work.show(answered(work), hold_still=True)
    assert work.current.result.items == mine != work.better.result.items


@pytest.fixture
def tight(work):
    """A budget and a gap, under which one change tends to set off others."""
    rules = [{"kind": "size", "max": 7}, {"kind": "spacing", "column": "Year", "gap": 7}]
    budget = {"kind": "budget", "column": "Runtime", "limit": 720}
    work.edit(work.recipe.changed(constraints=[*rules, budget]))
    listed(work)
    return work


def test_a_ban_changes_no_other_item_and_a_better_list_is_offered(tight):
    first, offers = tight.current.result.items, []
    for place, out in enumerate(first):
        tight.mark([out], BannedRule)
        items = listed(tight)
        assert set(first) - set(items) == {out} and items[:place] == first[:place]
        if better := tight.better:
            offers.append(better.result.value - tight.current.result.value)
            tight.take_better()
            assert listed(tight) == better.result.items
            tight.move(-1)
        tight.move(-1)
        listed(tight)
    assert offers and min(offers) > 0


def test_a_pin_pushes_out_as_few_items_as_the_rules_allow(tight):
    first, problem = tight.current.result.items, tight.current.question.problem
    for pin in [row for row in range(120) if row not in first][:4]:
        subsets = (s for n in range(8) for s in itertools.combinations(first, n))
        most = max(len(kept) for kept in subsets if problem.is_feasible([pin, *kept]))
        tight.mark([pin], PinnedRule)
        assert len(set(listed(tight)) & set(first)) == most
        tight.move(-1)
        listed(tight)


def test_an_order_by_hand_survives_edits_and_undo(work):
    first = work.current.result.items
    work.place([first[4]], 0, first[0])
    listed(work)
    mine = (first[4], *first[:4], first[5])
    assert work.current.result.shown == mine and work.current.result.items == first
    work.mark([first[1]], BannedRule)
    listed(work)
    assert [row for row in work.current.result.shown if row in first] == [
        r for r in mine if r != first[1]
    ]
    work.move(-1)
    listed(work)
    assert work.current.result.shown == mine


def test_an_item_moved_to_another_part_is_held_there_unless_a_rule_forbids_it(work):
    each = [{"kind": "size", "max": 2}]
    work.edit(work.recipe.changed(parts={"count": 3, "names": ["Friday"], "constraints": each}))
    first = set(listed(work))
    (a, _), (b, c), last = work.current.result.parts
    work.place([b], 0, a)
    assert set(listed(work)) == first and work.recipe.held == {b: 0}
    assert b in work.current.result.parts[0] and set(work.current.result.parts[2]) == set(last)
    work.place([c], 0, None)
    listed(work)
    with pytest.raises(InputError, match=r"Friday cannot hold .* a list size of 2 in each part"):
        work.place([last[0]], 0, None)
    work.mark([b], None)
    assert work.recipe.held == {c: 0}


def test_a_list_of_ones_own_outlasts_a_change_to_the_table(work, films, tmp_path):
    best = work.current.result.items
    work.swap(best[0], next(row for row in range(120) if row not in best))
    work.mark(work.recipe.pinned, None)
    mine = [work.catalogue.titles[row] for row in listed(work)]
    save_project(work.project, work.catalogue, path := tmp_path / "mine.submod")
    header, *rows = films.read_text("utf-8").splitlines()
    kept = [row for row in reversed(rows) if not row.startswith(f"{mine[3]},")]
    films.write_text("\n".join([header, *kept]), "utf-8")
    dataset = Dataset(work.recipe)
    work.open(load_project(path).matched_to(dataset.catalogue), dataset)
    titles = [work.catalogue.titles[row] for row in listed(work)]
    assert titles[:5] == [*mine[:3], *mine[4:]] and len(titles) == 6
    assert work.current.result.value == pytest.approx(
        work.current.question.problem.value(work.current.result.items)
    )


def test_a_saved_list_that_no_longer_keeps_the_rules_keeps_all_that_it_can(work):
    best = work.current.result.items
    work.swap(best[0], next(row for row in range(120) if row not in best))
    mine, saved = listed(work), work.current.result
    recipe = work.recipe.marking(mine, None).marking(mine[-1:], BannedRule)
    work.open(Project(recipe, saved), work.dataset)
    assert listed(work)[:-1] == mine[:-1]


def test_another_reading_can_be_undone_and_its_runs_come_back(work):
    recipe = work.recipe.changed(algorithms=[{"kind": "greedy"}])
    work.history = history = (run_recipe(work.dataset, recipe),)
    other = work.recipe.changed(reading={"header_row": 0})
    work.reread(Project(other), Dataset(other))
    assert (work.catalogue.size, work.history) == (121, ())
    work.move(-1)
    assert (work.catalogue.size, work.history) == (120, history)


def test_a_run_that_holds_an_added_row_goes_when_the_row_does(work):
    added = work.recipe.changed(edits={"rows": [{"Title": "New"}]}).marking([120], PinnedRule)
    work.edit(added, dataset=Dataset(added))
    work.history = (run_recipe(work.dataset, added.changed(algorithms=[{"kind": "greedy"}])),)
    work.move(-1)
    assert work.history == ()
