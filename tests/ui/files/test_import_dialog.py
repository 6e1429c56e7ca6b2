import numpy as np

from submod_gui.ui.files.import_dialog import ImportDialog


def opened_dialog(user):
    user.window.commands.columns.trigger()
    return user.dialog(ImportDialog)


def test_embeddings_are_attached_as_a_feature(user, answers, tmp_path):
    dialog = opened_dialog(user)
    for rows in (7, 120):
        np.save(path := tmp_path / f"{rows}.npy", np.random.default_rng(0).normal(size=(rows, 8)))
        answers.append(path)
        dialog.attach.click()
        user.settle()
        assert dialog.ok.isEnabled() == (rows == 120)
    user.click(dialog.ok)
    user.settle()
    blocks = user.document.dataset.features(user.document.recipe)
    assert ("Embedding",) in [block.columns for block in blocks]


def test_rows_can_be_taken_as_edges(user, tmp_path):
    (path := tmp_path / "roads.csv").write_text("Name,Leads to,Year\nA,B,1999\nB,C,2001\nD,B,2005")
    user.open(path)
    dialog = opened_dialog(user)
    dialog.graph.click()
    user.settle()
    user.click(dialog.ok)
    user.settle()
    assert list(user.document.catalogue.titles) == ["A", "B", "C", "D"]
    assert user.document.recipe.objective.kind == "cut"
