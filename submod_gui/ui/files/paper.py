"""A shared list set on paper: the same for the printer, its preview and a PDF file.

Lengths are in points at a zoom of 1. Nothing here is read as markup.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from PySide6.QtCore import QBuffer, QLocale, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QTextCharFormat,
    QTextLayout,
    QTextOption,
)

from submod_gui.errors import InputError
from submod_gui.study.files.sharing.page import CREDIT, Item, Page, Section

_INK, _MUTED, _LINE, _ACCENT = "#1F1D1A", "#676057", "#D9D2C4", "#A3322A"
_SERIFS = [
    "Iowan Old Style",
    "Palatino Linotype",
    "Palatino",
    "P052",
    "Georgia",
    "Liberation Serif",
]
_SANS = ["Segoe UI", "Helvetica Neue", "Noto Sans", "Liberation Sans", "Arial"]
_MARGINS = QMarginsF(54, 54, 54, 36)
_FOOT = 24
_FINE = 10
"""Fonts come in whole pixels, so text is set this much larger and drawn smaller."""
_ZOOMS = (1.3, 1.2, 1.1, 1.0, 0.94, 0.88, 0.82)
"""A short list grows to fill its sheet, and one that just spills over shrinks to save a sheet."""
_MOST_SHEETS_FITTED = 4
_Align = Qt.AlignmentFlag


@dataclass(frozen=True)
class _Style:
    size: float
    colour: str = _INK
    serif: bool = False
    bold: bool = False
    italic: bool = False
    link: str = ""

    def format(self) -> QTextCharFormat:
        font = QFont(_SERIFS if self.serif else _SANS)
        font.setStyleHint(QFont.StyleHint.Serif if self.serif else QFont.StyleHint.SansSerif)
        font.setPixelSize(round(self.size * _FINE))
        font.setBold(self.bold)
        font.setItalic(self.italic)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        made = QTextCharFormat()
        made.setFont(font)
        made.setForeground(QColor(self.colour))
        if self.link:
            made.setAnchor(True)
            made.setAnchorHref(self.link)
        return made


_TITLE, _LONG_TITLE = _Style(28, serif=True, bold=True), _Style(19, serif=True, bold=True)
_PART = _Style(16, _ACCENT, serif=True, bold=True)
_NAME, _NUMBER = _Style(13, serif=True, bold=True), _Style(13, _ACCENT, serif=True)
_YEAR, _NOTE = _Style(11, _MUTED, serif=True), _Style(10.5, serif=True, italic=True)
_WHEN, _CLOCK = _Style(11, serif=True, bold=True), _Style(11, _ACCENT, serif=True, bold=True)
_PLAIN, _QUIET, _SMALL = _Style(9.5), _Style(9.5, _MUTED), _Style(8, _MUTED)


class _Text:
    """A paragraph, broken into lines."""

    def __init__(
        self, runs: Sequence[tuple[str, _Style]], width: float, align: _Align = _Align.AlignLeft
    ) -> None:
        self.layout = QTextLayout("".join(text for text, _ in runs), runs[0][1].format().font())
        option = QTextOption(align | _Align.AlignAbsolute)
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        option.setUseDesignMetrics(True)
        self.layout.setTextOption(option)
        ranges, start = [], 0
        for text, style in runs:
            span = QTextLayout.FormatRange()
            length = len(text.encode("utf-16-le", "replace")) // 2  # as Qt counts
            span.start, span.length, span.format = start, length, style.format()
            ranges.append(span)
            start += length
        self.layout.setFormats(ranges)
        self.layout.setCacheEnabled(True)
        size, self.width, self.height = runs[0][1].size, 0.0, 0.0
        self.layout.beginLayout()
        while (line := self.layout.createLine()).isValid():
            line.setLineWidth(width * _FINE)
            # By the baseline, so that a borrowed glyph cannot move its line.
            line.setPosition(QPointF(0, self.height * _FINE - line.ascent()))
            self.width = max(self.width, line.naturalTextWidth() / _FINE)
            self.height += size * (1.32 if size < _NAME.size else 1.2)
        self.layout.endLayout()
        self.step = self.height / max(self.layout.lineCount(), 1)


@dataclass
class _Block:
    """What stays together on a sheet. Each text is placed by its first baseline."""

    height: float = 0.0
    texts: list[tuple[float, float, _Text]] = field(default_factory=list)
    rules: list[tuple[QRectF, str]] = field(default_factory=list)
    keeps_next: bool = False

    def add(self, text: _Text, left: float = 0, gap: float = 0) -> float:
        """Put `text` under the rest, and give its first baseline."""
        baseline = self.height + gap + text.step * 0.78
        self.texts.append((left, baseline, text))
        self.height += gap + text.height
        return baseline

    def beside(self, text: _Text, left: float, baseline: float) -> None:
        self.texts.append((left, baseline, text))
        self.height = max(self.height, baseline + text.height - text.step * 0.78)

    def rule(self, left: float, width: float, thickness: float, colour: str, gap: float) -> None:
        self.rules.append((QRectF(left, self.height + gap, width, thickness), colour))
        self.height += gap + thickness

    def draw(self, painter: QPainter, top: float) -> None:
        for area, colour in self.rules:
            painter.fillRect(area.translated(0, top), QColor(colour))
        painter.save()
        painter.scale(1 / _FINE, 1 / _FINE)
        for left, baseline, text in self.texts:
            text.layout.draw(painter, QPointF(left, top + baseline) * _FINE)
        painter.restore()


def _heading(page: Page, width: float) -> _Block:
    block = _Block(keeps_next=True)
    title = _Text([(page.title, _TITLE)], width, _Align.AlignHCenter)
    if title.layout.lineCount() > 2:
        title = _Text([(page.title, _LONG_TITLE)], width, _Align.AlignHCenter)
    block.add(title)
    block.add(
        _Text([(page.summary, replace(_QUIET, size=10.5))], width, _Align.AlignHCenter), gap=4
    )
    block.rule(width / 2 - 20, 40, 2, _ACCENT, gap=10)
    block.height += 8
    return block


def _part_heading(section: Section, width: float) -> _Block:
    block = _Block(keeps_next=True)
    name, when = section.heading
    about = (when, _WHEN) if when else (section.summary * bool(section.name), _QUIET)
    beside = _Text([about], width / 2, _Align.AlignRight)
    baseline = block.add(_Text([(name, _PART)], width - beside.width - 12), gap=12)
    block.beside(beside, width / 2, baseline)
    block.rule(0, width, 1, _INK, gap=2)
    return block


def _entry(item: Item, width: float, indent: float, is_timed: bool, is_last: bool) -> _Block:
    block, room = _Block(), width - indent
    figures = "   ".join(figure.replace(" ", "\N{NO-BREAK SPACE}") for figure in item.figures)
    beside = _Text([(figures, _PLAIN)], width * 0.4, _Align.AlignRight)
    year = "" if item.year is None else f" ({item.year})"
    name = [(item.title, replace(_NAME, link=item.link)), (year, _YEAR)]
    baseline = block.add(_Text(name, room - beside.width - 12), indent, gap=6)
    margin = (item.clock, _CLOCK) if is_timed else (str(item.number), _NUMBER)
    block.beside(_Text([margin], indent), 0, baseline)
    block.beside(beside, width * 0.6, baseline)
    categories = ", ".join(item.categories)
    if item.maker or categories:
        glue = "  ·  " if item.maker and categories else ""
        block.add(_Text([(item.maker, _PLAIN), (glue + categories, _QUIET)], room), indent, gap=0.5)
    if item.description:
        block.add(_Text([(item.description, _QUIET)], room), indent, gap=2)
    if item.note:
        note = _Text([(item.note, _NOTE)], room - 8)
        block.rules.append((QRectF(indent, block.height + 4, 1.5, note.height), _ACCENT))
        block.add(note, indent + 8, gap=4)
    block.rule(0, 0 if is_last else width, 0.5, _LINE, gap=5)
    return block


def _blocks(page: Page, width: float) -> Iterator[_Block]:
    yield _heading(page, width)
    indent = 12.0 + 7 * len(str(sum(len(section.items) for section in page.sections)))
    # Start times take the place of the numbers in the margin.
    clocks = {item.clock for section in page.sections for item in section.items} - {""}
    indent = max([indent, *(_Text([(clock, _CLOCK)], width).width + 10 for clock in clocks)])
    for section in page.sections:
        if section.name or section.when:
            yield replace(_part_heading(section, width), keeps_next=bool(section.items))
        for item in section.items:
            yield _entry(item, width, indent, bool(clocks), item is section.items[-1])


def _sheets(page: Page, width: float, height: float) -> list[list[_Block]]:
    sheets: list[list[_Block]] = [[]]
    group: list[_Block] = []
    for block in _blocks(page, width):
        group.append(block)
        if not block.keeps_next:
            if sheets[-1] and sum(one.height for one in (*sheets[-1], *group)) > height:
                sheets.append([])
            sheets[-1] += group
            group = []
    sheets[-1] += group
    return sheets


def _fitted(page: Page, width: float, height: float) -> tuple[float, list[list[_Block]]]:
    """The largest zoom that takes no more sheets than the smallest, and those sheets."""

    def at(zoom: float) -> list[list[_Block]]:
        return _sheets(page, width / zoom, height / zoom)

    if len(plain := at(1)) > _MOST_SHEETS_FITTED:
        return 1, plain
    fewest = len(at(_ZOOMS[-1]))
    return next((zoom, sheets) for zoom in _ZOOMS if len(sheets := at(zoom)) <= fewest)


def usual_layout() -> QPageLayout:
    """Letter paper in the United States and Canada, and A4 elsewhere."""
    is_american = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    size = QPageSize(QPageSize.PageSizeId.Letter if is_american else QPageSize.PageSizeId.A4)
    return QPageLayout(size, QPageLayout.Orientation.Portrait, _MARGINS)


def draw(page: Page, device: QPagedPaintDevice) -> None:
    """Paint a page on a printer or a PDF writer, over as many sheets as it needs."""
    area = device.pageLayout().paintRect(QPageLayout.Unit.Point)
    width, height = area.width(), area.height() - _FOOT
    zoom, sheets = _fitted(page, width, height)
    ranges, painter = device.pageRanges(), QPainter()
    wanted = [n for n in range(1, len(sheets) + 1) if ranges.isEmpty() or ranges.contains(n)]
    if not painter.begin(device):
        raise InputError("The printer could not be started.")
    with painter:
        for number in wanted:
            if number != wanted[0]:
                device.newPage()
            painter.resetTransform()
            painter.scale(device.width() / width, device.width() / width)
            foot, sheet = _Block(), sheets[number - 1]
            count = f"  ·  {number} of {len(sheets)}" if len(sheets) > 1 else ""
            foot.add(_Text([(CREDIT + count, _SMALL)], width, _Align.AlignHCenter))
            foot.draw(painter, area.height() - foot.height)
            # A note longer than a sheet is made smaller, and never cut.
            scale, top = min(zoom, height / sum(block.height for block in sheet)), 0.0
            painter.scale(scale, scale)
            for block in sheet:
                block.draw(painter, top)
                top += block.height


def pdf(page: Page) -> bytes:
    """A page as a PDF file. It is safe to call off the GUI thread."""
    content = QBuffer()
    content.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(content)
    writer.setTitle(page.title)
    writer.setCreator("Submod")
    writer.setPageLayout(usual_layout())
    draw(page, writer)
    return bytes(content.data().data())
