"""The For card's search box, where it offers something other than an item."""

from PySide6.QtCore import Qt

from submod_gui.ui.forms.taste.search import ItemSearch
from submod_gui.ui.items.editing import ItemDialog


def test_a_genre_becomes_a_rule_and_a_missing_item_can_be_added(user):
    search, catalogue = user.window.findChild(ItemSearch), user.document.catalogue
    before, genre = user.items, catalogue.categories.names[0]
    user.type(search, genre.lower())
    user.settle()
    assert user.items != before
    assert all(genre in catalogue.categories.of(row) for row in user.items)
    user.document.move(-1)
    user.settle()
    assert user.items == before

    user.qtbot.keyClicks(search, "Zzyzx")
    user.settle()
    assert search.popup.model().index(0, 0).data() == "Add “Zzyzx” to the table…"
    user.qtbot.keyClick(search.popup, Qt.Key.Key_Return)
    dialog = user.window.findChild(ItemDialog)
    assert dialog.boxes[catalogue.roles.title].text() == "Zzyzx"
    dialog.accept()
    user.qtbot.waitUntil(lambda: bool(user.document.recipe.taste.people))
    assert user.document.recipe.taste.people[0].likes == (catalogue.size,)
