import itertools

import pytest

from submod_gui.monitor import Monitor

SIZE = {"kind": "size", "max": 7}


def listed(ask, **keys):
    question = ask(SIZE, algorithms=[{"kind": "greedy"}], **keys)
    return question, question.solve(question.recipe.chosen)


def test_an_order_changes_what_is_shown_and_not_the_picks(ask):
    question, plain = listed(ask)
    years, picks = question.catalogue.years, plain.items
    assert plain.shown == picks
    result = listed(ask, order={"by": "year", "descending": True})[1]
    assert result.items == picks and [*years[[*result.shown]]] == sorted(years[[*picks]])[::-1]
    assert listed(ask, order={"by": "Title"})[1].shown == tuple(sorted(picks))  # Film 9, Film 10
    outside = next(row for row in range(120) if row not in picks)
    by_hand = listed(ask, order={"rows": [outside, picks[4], picks[2]]})[1]
    assert by_hand.shown == (picks[4], picks[2], *picks[:2], picks[3], *picks[5:])


@pytest.mark.parametrize(("flow", "sign"), [("smooth", 1), ("contrast", -1)])
def test_a_flow_is_among_the_best_of_all_orders(ask, flow, sign):
    question, result = listed(ask, order={"flow": flow})
    likeness = sign * question.similarity(Monitor()).within(list(result.shown))
    worth = [
        sum(likeness[a, b] for a, b in itertools.pairwise(p))
        for p in itertools.permutations(range(7))
    ]
    assert sum(one > worth[0] + 1e-9 for one in worth) < len(worth) / 100


def test_an_order_applies_within_each_part(ask):
    question, result = listed(ask, parts={"count": 2}, order={"by": "Year"})
    years = [question.catalogue.years[[*part]].tolist() for part in result.parts]
    assert years == [*map(sorted, years)] and sorted(map(len, years)) == [3, 4]
    assert result.shown == result.parts[0] + result.parts[1]
