import pytest

from submod_gui.cli import main
from submod_gui.study.question import Question
from submod_gui.study.recipe import Recipe
from submod_gui.study.workspace import Workspace


@pytest.fixture
def refusal(capsys):
    def run(path, *flags, command="run"):
        assert main([command, str(path), "--json", *map(str, flags)]) == 2
        printed = capsys.readouterr()
        assert printed.out == "" and printed.err.count("\n") == 1
        return printed.err

    return run


@pytest.fixture
def ask(films):
    def question(*constraints, **keys):
        recipe = Recipe.on(str(films), constraints=constraints, **keys)
        return Question(Workspace(recipe), recipe)

    return question
