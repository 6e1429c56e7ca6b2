import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from submod_gui.study.taste import marked
from submod_gui.ui.forms.taste.card import TasteCard
from submod_gui.ui.forms.taste.dialogs import MissesDialog, NameDialog


@pytest.fixture
def card(user):
    return user.window.findChild(TasteCard)


def drop(user, card, path):
    content, action = QMimeData(), Qt.DropAction.CopyAction
    content.setUrls([QUrl.fromLocalFile(str(path))])
    held = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    card.dropEvent(QDropEvent(QPointF(5, 5), action, content, *held))
    user.settle()


def test_a_few_letters_make_the_list_personal_and_a_chip_takes_that_back(user, card):
    ordinary = user.items
    user.type(card.search, f"film {ordinary[0]} e")  # Enter comes before the matches do
    assert ordinary[0] not in user.items and card.search.text() == ""
    user.qtbot.keyClicks(card.search, "film 11")
    user.settle()
    second = card.search.popup.model().index(1, 0).data()
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        user.qtbot.keyClick(card.search.popup, key)
    (me,) = user.document.recipe.taste.people
    assert me.likes == (ordinary[0], int(second.split()[1]))
    user.type(card.search, "<b>zzz")
    user.settle()
    assert card.message.text().endswith("matches “<b>zzz”.")
    for _ in me.likes:
        user.click(card.chips.parts[0])
    assert user.items == ordinary and not card.chips.isVisible()


def test_several_people_each_see_how_they_fare(user, card):
    user.type(card.search, "film 5 e")
    user.settle()
    user.click(card.add)
    user.type(card.search, "film 6 e")
    user.settle()
    card.rename.trigger()
    dialog = user.dialog(NameDialog)
    user.type(dialog.name, "Me")
    assert dialog.isVisible() and not dialog.ok.isEnabled()
    user.type(dialog.name, "Bo & Co")
    card.discovery.setValue(5)
    card.rewatch.trigger()
    user.settle()
    taste = user.document.recipe.taste
    assert [(one.name, one.likes) for one in taste.people] == [("Me", (5,)), ("Bo & Co", (6,))]
    assert (taste.discovery, taste.rewatch) == (0.5, True)
    share = user.document.current.result.people[1][1]
    assert card.people.buttons[1].text() == f"Bo && Co {share:.0%}"
    card.remove.trigger()
    assert user.document.person == 0 and len(card.people.buttons) == 1
    user.document.move(-1)
    user.click(card.people.buttons[1])
    assert user.document.person == 1 and card.chips.parts[0].text().startswith("Film 6")


def test_an_export_is_dropped_or_chosen_with_its_misses_listed(user, card, tmp_path, answers):
    first = user.items[0]
    (empty := tmp_path / "empty.csv").write_text("")
    drop(user, card, empty)
    assert "is empty" in card.message.text() and not user.document.recipe.taste.people
    export = tmp_path / "mine.csv"
    export.write_text(f"Title,Score\nFilm {first} é,9\nFilm 7 é,2\nLost,8", encoding="utf-8")
    drop(user, card, export)
    assert first not in user.items and not card.message.isVisible()
    assert card.found.text() == "2 of 3 matched. Not found: Lost."
    user.click(card.misses)
    dialog = user.dialog(MissesDialog)
    assert dialog.titles.toPlainText() == "Lost"
    dialog.reject()
    user.click(card.chips.parts[0])
    assert first in user.items and not card.found.isVisible()
    answers.append(export)
    user.click(card.choose_file)
    assert first not in user.items


def test_a_wrong_guess_about_an_export_is_put_right_on_the_card(user, card, tmp_path):
    export = tmp_path / "mine.csv"
    export.write_text("Title,Score,Mood\nFilm 5 é,9,1\nFilm 7 é,2,5", encoding="utf-8")
    drop(user, card, export)
    assert card.reading.buttons["quality"].text().startswith("rated 9")
    card.reading.role_chosen.emit("quality", "Mood")
    user.settle()
    (me,) = user.document.answer.question.audience.members
    assert [one.title for one in me.preferences.favourites] == ["Film 7 é"]
    assert card.reading.buttons["quality"].text().startswith("rated 1")
    user.click(card.chips.parts[0])
    assert not user.document.recipe.taste.people  # the correction went with the file


def test_the_theme_is_shown_and_one_click_removes_it(user, card):
    genres = user.document.catalogue.categories
    rarest = genres.names[genres.counts.argmin()]
    rows = [row for row in range(user.document.catalogue.size) if rarest in genres.of(row)]
    assert not card.theme.isVisible()
    user.document.edit(marked(user.document.recipe, 0, rows[:6], "likes"))
    user.settle()
    assert card.theme.isVisible() and rarest in card.theme.parts[1].text()
    for is_kept in (False, True):
        user.click(card.theme.parts[1])
        assert user.document.recipe.taste.theme == card.keep_theme.isChecked() == is_kept
