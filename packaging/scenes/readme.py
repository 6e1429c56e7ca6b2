"""The README's picture of the List tab."""

from scenes.studio import Studio
from submod_gui.study.recipe.editing import first_parts

FAVOURITES = ("Spirited Away", "Blade Runner", "Amélie")
OLD = {"kind": "count", "where": [{"column": "Year", "max": 1979}], "min": 2}


def take(studio: Studio) -> None:
    document = studio.document
    titles = list(document.catalogue.titles)
    recipe = document.recipe.changed(
        title="Autumn season",
        taste={"people": [{"name": "Me", "likes": [titles.index(one) for one in FAVOURITES]}]},
        constraints=[OLD, {"kind": "series"}],
        parts=first_parts(document.catalogue, None),
    )
    document.edit(recipe)
    studio.settle()
    document.run_again()  # so that no row is tinted as new
    studio.settle()
    studio.window.list_tab.table.view.selectRow(2)
    studio.shoot("list")
