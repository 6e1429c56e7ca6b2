from submod_gui.study import wording
from submod_gui.study.recipe.goals import FacilityLocationGoal, QualityVarietyGoal
from submod_gui.ui.forms.feature_form import FeatureForm
from submod_gui.ui.kit.widgets import Choice
from tests.study.recipe.test_research_goals import CLUB, FILMS


def test_a_club_is_offered_a_fair_list_and_targets_can_be_chosen(new_user, tmp_path, answers):
    for name, text in {"club": CLUB, "films": FILMS, "wish": "Title,Want\nShane,2\n"}.items():
        (tmp_path / f"{name}.csv").write_text(text)
    user = new_user(tmp_path / "club.csv")
    panel, document = user.window.sidebar.goal, user.document
    assert panel.fair.isVisible() and not panel.fair.isChecked()
    panel.fair.click()
    assert document.recipe.objective.columns == ("Ana", "Ben", "Cy") and len(user.items) == 4
    panel.fair.click()
    assert isinstance(document.recipe.objective, QualityVarietyGoal)

    user.open(tmp_path / "films.csv")
    assert not panel.fair.isVisible() and not panel.targets.isVisible()
    user.choose_goal(FacilityLocationGoal)
    user.choose(panel.targets.weights, "Fans")
    user.choose(panel.targets.kind, "where")
    goal = document.recipe.objective
    assert goal.weights == "Fans" and goal.targets[0].any and panel.targets.condition
    answers.append(tmp_path / "wish.csv")
    user.choose(panel.targets.kind, "file")
    assert user.items == [4] and panel.targets.condition is None
    assert "by its Want" in map(panel.targets.weights.itemText, range(3))
    user.window.commands.undo.trigger()
    assert document.recipe.objective == goal and panel.targets.kind.value == "where"

    form, edits = FeatureForm(), []
    user.qtbot.addWidget(form)
    form.edited.connect(edits.append)
    form.show_blocks(document.catalogue.default_features[:1], document.catalogue)
    user.choose(form.findChild(Choice), ("vector", "euclidean"))
    assert (edits[0][0]["kind"], edits[0][0]["metric"]) == ("vector", "euclidean")
    user.settle()


def test_advanced_opens_on_the_changes_made_while_it_was_folded(user, films):
    method = user.window.sidebar.method
    for position, kind in ((20, "repeated_greedy"), (0, "greedy")):
        user.open(films)
        user.window.sidebar.goal.slider.setValue(position)
        user.choose(method.algorithm, kind)
        user.settle()
        user.click(method.fold.toggle)
        assert method.goal_form.editors["variety"].value == position / 20
        assert ("solutions" in method.parameters.boxes) == (kind == "repeated_greedy")
        assert method.facts.text().endswith(wording.promise(user.document.current.result))
        user.click(method.fold.toggle)
