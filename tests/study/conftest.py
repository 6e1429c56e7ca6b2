import pytest

from submod_gui.study.dataset import Dataset
from submod_gui.study.question import Question
from submod_gui.study.recipe import Recipe


@pytest.fixture
def ask(films):
    def question(*constraints, **keys):
        recipe = Recipe.on(str(films), constraints=constraints, **keys)
        return Question(Dataset(recipe), recipe)

    return question
