"""A researcher's own files, opened in the window."""

from submod_gui.study.recipe.goals import CoverageGoal
from tests.study.recipe.test_problems import ELECTION


def titles(user):
    return {user.document.catalogue.titles[row] for row in user.items}


def test_an_edge_list_opens_as_a_cut(new_user, tmp_path):
    (path := tmp_path / "star.csv").write_text("from,to\nhub,a\nhub,b\nhub,c\n")
    user = new_user(path)
    assert titles(user) == {"hub"} and user.document.current.result.value == 3


def test_an_election_opens_with_its_budget_and_offers_voters_covered(new_user, tmp_path):
    (path := tmp_path / "town.pb").write_text(ELECTION)
    user = new_user(path)
    assert titles(user) == {"Benches", "Trees"}
    user.choose_goal(CoverageGoal)
    assert "Library" in titles(user) and user.document.current.result.value == 4
