import re
import shutil
import subprocess
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintDialog, QPrinterInfo

from submod_gui.study.files.sharing.page import Item, Page, Section
from submod_gui.ui.files import paper
from submod_gui.ui.files.printing import PrintPreview

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
ITEM = Item(1, 0, "Alien", 1979, "Ridley Scott", ("Horror",), ("1 h 57 min",), "", "", "")
CONTROL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture(autouse=True)
def no_printers(monkeypatch, tmp_path):
    """So that no test looks for real printers, or waits for them."""
    monkeypatch.setenv("CUPS_SERVER", str(tmp_path / "no-cups"))
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={tmp_path}/no-bus")


@pytest.fixture
def user(new_user, quick):
    return new_user(quick)


def sheets_of(content):
    text = subprocess.check_output(["pdftotext", "-layout", "-", "-"], input=content).decode()
    return [" ".join(sheet.split()) for sheet in text.split("\f")[:-1]]


def sheet_count(content):
    return len(re.findall(rb"/Type /Page\b", content))


def page_with(*sizes):
    numbers = iter(range(1, 1000))
    parts = [[next(numbers) for _ in range(size)] for size in sizes]
    items = [tuple(replace(ITEM, number=n, title=f"Reel-{n}") for n in part) for part in parts]
    names = [f"Evening-{n}" if len(sizes) > 1 else "" for n in range(len(sizes))]
    return Page("Season", "Some films", tuple(map(Section, names, [""] * len(sizes), items)))


@pytest.mark.parametrize("sizes", [(0,), (20,), (2, 2, 2, 2), (3, 0, 3)])
def test_a_usual_list_takes_one_sheet(sizes):
    assert sheet_count(paper.pdf(page_with(*sizes))) == 1


@needs_poppler
def test_a_long_list_is_whole_and_no_heading_ends_a_sheet():
    sheets = sheets_of(paper.pdf(page_with(*[1, 2, 3] * 14)))
    assert re.findall(r"Reel-(\d+)", " ".join(sheets)) == [str(n) for n in range(1, 85)]
    for number, sheet in enumerate(sheets, start=1):
        assert sheet.endswith(f"Horror Made with Submod · {number} of {len(sheets)}")


@needs_poppler
def test_markup_is_text_a_link_is_live_and_an_endless_note_is_not_cut():
    note, link = "word " * 3000 + "The end", "https://example.org/alien"
    item = replace(ITEM, title="<b>A</b> &amp; B", note=note, link=link)
    content = paper.pdf(Page("<i>x</i>", "", (Section("", "", (item,)),)))
    text = " ".join(sheets_of(content))
    assert "<i>x</i>" in text and item.title in text and text.count("word") == 3000
    assert re.findall(rb"/URI \((.*?)\)", content) == [link.encode()]


@needs_poppler
def test_a_pdf_is_saved_by_one_shortcut_in_the_order_shown(user, answers, tmp_path):
    keys = {"title": "Spring", "order": {"by": "Year"}, "parts": {"count": 2, "names": ["Friday"]}}
    user.document.edit(user.document.recipe.changed(**keys))
    user.settle()
    user.window.activateWindow()
    user.qtbot.waitUntil(user.window.isActiveWindow)
    answers.append(tmp_path / "door")
    user.qtbot.keyClick(user.window, Qt.Key.Key_P, CONTROL | Qt.KeyboardModifier.ShiftModifier)
    user.settle()
    text = " ".join(sheets_of((tmp_path / "door.pdf").read_bytes()))
    shown = [str(row) for row in user.document.current.result.shown]
    assert (
        text.startswith("Spring") and "Friday" in text and re.findall(r"Film (\d+)", text) == shown
    )


def test_the_preview_prints_and_leads_to_a_pdf(user, answers, tmp_path, monkeypatch):
    user.window.exports.print.trigger()
    dialog = user.dialog(PrintPreview)
    user.qtbot.waitUntil(lambda: dialog.preview.pageCount() == 1)
    monkeypatch.setattr(QPrinterInfo, "availablePrinterNames", lambda: ["Office"])
    monkeypatch.setattr(QPrintDialog, "exec", lambda _: True)
    dialog.printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    dialog.accept()
    assert sheet_count((tmp_path / "printed.pdf").read_bytes()) == 1 and not dialog.isVisible()
    user.window.exports.print.trigger()
    answers.append(tmp_path / "saved.pdf")
    user.click(user.dialog(PrintPreview).pdf)
    user.settle()
    assert sheet_count((tmp_path / "saved.pdf").read_bytes()) == 1


def test_the_menu_writes_each_format_and_spares_the_open_files(user, quick, films, answers):
    exports = user.window.exports
    for entry, name, start in (
        (exports.page, "a.html", "<!DOCTYPE"),
        (exports.list, "a.md", "# A list"),
        (exports.list, "a.json", "{"),
        (exports.letterboxd, "a.csv", "Title,Year"),
    ):
        answers.append(path := films.with_name(name))
        entry.trigger()
        user.settle()
        text = path.read_text("utf-8")
        assert text.startswith(start) and all(f"Film {row} é" in text for row in user.items)
    for path in (films, quick):
        before = path.read_bytes()
        user.window.banner.say("")
        answers += [path, films.with_name("next.csv")]
        exports.list.trigger()
        exports.list.trigger()  # which must not hide the refusal of the first
        user.settle()
        assert path.read_bytes() == before and "another name" in user.window.banner.message.text()
