"""The pictures of the film club tutorial."""

from PySide6.QtCore import QDate

from scenes.studio import Studio
from submod_gui.study.recipe import editing, presets
from submod_gui.ui.forms.dates_dialog import DatesDialog


def take(studio: Studio) -> None:
    document, window = studio.document, studio.window
    starts = {one.title: one for one in presets.starting_points(document.catalogue)}
    recipe = starts["Four evenings"].applied_to(document.recipe)
    assert recipe.parts
    recipe = recipe.changed(parts=recipe.parts.counting(3), title="Winter season")
    for part, genre in enumerate(("Horror", "Comedy", "Sci-Fi")):
        recipe = editing.with_labels_in_part(recipe, part, "Genres", [genre])
    document.edit(recipe)
    studio.settle()
    document.run_again()  # so that no row is tinted as new
    studio.shoot("film-club-evenings")

    dialog = DatesDialog(window, document)
    dialog.first.date.show_date(QDate(2027, 1, 8))
    dialog.interval.setValue(15)
    dialog.open()
    studio.shoot("film-club-dates", dialog)
    dialog.accept()
    studio.shoot("film-club-times", window.list_tab.table)
