"""Putting a table right in the window: the strip, reshaping, and edits."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox

from submod_gui.data import read_table
from submod_gui.study.files.project import save_project
from submod_gui.study.research.running import run_recipe
from submod_gui.ui.files.import_dialog import ImportDialog
from submod_gui.ui.items.editing import ItemDialog, set_cells
from tests.data.making import FILMS, FILMS_CSV, HEADER, as_csv


def opened(new_user, tmp_path, text):
    (path := tmp_path / "table.csv").write_text(text, "utf-8")
    return new_user(path), path


def entries(part):
    part.menu().aboutToShow.emit()
    return part.menu().actions()


def compared(user):
    return {n for b in user.document.dataset.features(user.document.recipe) for n in b.columns}


def test_the_strip_shows_an_item_and_each_part_corrects_it(new_user, tmp_path):
    rows = [[f"Film {n}", 1990 + n, ["TV", "Pad"][n % 2], n % 3 + 10 * n] for n in range(8)]
    user, path = opened(
        new_user, tmp_path, as_csv([["Title", "Year", "Device type", "Issue"], *rows])
    )
    strip = user.window.list_tab.strip
    parts = strip.item.buttons
    assert [one.text()[:-2] for one in parts.values()] == ["Film 0", "1990", "TV", "no rating"]
    entries(parts["categories"])[0].trigger()
    user.settle()
    assert (user.document.catalogue.categories, compared(user)) == (None, {"Issue", "Year"})
    entries(strip.compared)
    boxes = {box.text(): box for box in strip.compared.menu().findChildren(QCheckBox)}
    boxes["Issue"].click()
    boxes["Year"].click()
    assert (compared(user), boxes["Year"].isChecked()) == ({"Year"}, True)
    user.document.move(-2)
    assert parts["categories"].text().startswith("TV")
    user.click(strip.fine)
    assert strip.isHidden()
    assert new_user(path).window.list_tab.strip.isHidden()


def test_rows_are_combined_with_a_preview_and_undone(new_user, tmp_path):
    rows = [
        [wine, f"Tastes of {n} plums and some oak.", n] for wine in ("A", "B") for n in (2, 3, 4)
    ]
    user, _ = opened(new_user, tmp_path, as_csv([["Brand", "Description", "Score"], *rows]))
    user.click(user.window.list_tab.strip.suggestion)
    dialog = user.dialog(ImportDialog)
    assert (dialog.preview.model.count, user.document.catalogue.size) == (2, 6)
    user.click(dialog.ok)
    assert sorted(user.document.catalogue.titles[row] for row in user.items) == ["A", "B"]
    assert user.document.recipe.reading.steps[0].columns == ("Brand",)
    user.document.move(-1)
    assert len(user.items) == 6


def test_a_cell_is_edited_marked_exported_and_follows_its_item(new_user, tmp_path, answers):
    user, path = opened(new_user, tmp_path, FILMS_CSV)
    document, tab = user.document, user.window.catalogue_tab
    user.window.find_item()
    tab.search.setText("heat")
    user.settle()
    view = tab.table.view
    user.click_cell(view, 0, 2)
    user.qtbot.keyClick(view, Qt.Key.Key_F2)
    user.type(view.indexWidget(view.currentIndex()), "Heat 2")
    user.qtbot.waitUntil(lambda: document.catalogue.titles[4] == "Heat 2")
    set_cells(document, 0, {"Year": "2002"}, print)
    set_cells(document, 4, {"Votes": "7"}, print)
    user.settle()
    assert (tab.search.text(), tab.table.model.rows.tolist()) == ("heat", [4])
    assert [f.header for f in tab.table.model.fields[2:] if f.marked(4)] == ["Title", "Votes"]
    assert "Title (was Heat)" in user.window.details.edited.text()
    answers.append(out := tmp_path / "out.csv")
    user.click(tab.export)
    user.settle()
    assert read_table(out).cell("Title", 4) == "Heat 2"
    save_project(document.project, document.catalogue, project := tmp_path / "club.submod")
    user.click(user.window.details.restore)
    user.settle()
    assert (document.catalogue.titles[4], document.catalogue.years[0]) == ("Heat", 2002)
    path.write_text(as_csv([HEADER, *FILMS[::-1]]), "utf-8")
    films = new_user(project).document.catalogue
    assert (films.titles[1], films.years[5]) == ("Heat 2", 2002)


def test_an_item_is_added_and_pinned_in_one_step(new_user, tmp_path):
    user, _ = opened(new_user, tmp_path, FILMS_CSV)
    document, tab = user.document, user.window.catalogue_tab
    user.window.find_item()
    tab.search.setText("Moths (2026)")
    user.settle()
    user.click(tab.add)
    dialog = user.dialog(ItemDialog)
    dialog.pin.click()
    user.click(dialog.ok)
    assert 6 in user.items
    assert (document.catalogue.titles[6], document.catalogue.years[6]) == ("Moths", 2026)
    assert (document.recipe.pinned, tab.table.model.rows.tolist()) == ((6,), [6])
    recipe = document.recipe.changed(algorithms=[{"kind": "greedy"}])
    document.record(run_recipe(document.dataset, recipe))
    document.move(-1)
    user.window.tabs.setCurrentWidget(user.window.compare_tab)
    assert (len(user.items), document.recipe.pinned) == (6, ())
    save_project(document.project, document.catalogue, project := tmp_path / "club.submod")
    assert len(new_user(project).items) == 6
