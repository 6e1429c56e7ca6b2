"""The manual, the About box, and the report of an unexpected error."""

from PySide6.QtCore import QByteArray, QSize, Qt, QUrl
from PySide6.QtGui import QFontDatabase, QGuiApplication, QImage, QTextDocument
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPlainTextEdit, QTextBrowser, QWidget

from submod_gui import __version__
from submod_gui.bundled import bundled
from submod_gui.ui.kit.layout import STRETCH, row
from submod_gui.ui.kit.pickers import Dialog
from submod_gui.ui.kit.widgets import button, label

SECTIONS = {
    "Tutorials": {
        "A film club's season": "tutorial-film-club.md",
        "Your own spreadsheet": "tutorial-spreadsheet.md",
        "Comparing, and adding one": "tutorial-comparing.md",
    },
    "Making lists": {
        "Making a list": "lists.md",
        "Taste": "taste.md",
        "Series": "series.md",
        "Choosing a goal": "goals.md",
        "Bringing your own data": "data.md",
        "Saving and sharing": "files.md",
        "The sample films": "samples.md",
        "Installing": "installing.md",
    },
    "Research": {
        "The ideas": "ideas.md",
        "Comparing algorithms": "comparing.md",
        "The paper's experiments": "experiments.md",
        "The algorithms": "algorithms.md",
        "Objectives": "objectives.md",
        "Best and its bound": "best.md",
    },
    "Reference": {
        "Recipes and commands": "recipes.md",
        "How tables are read": "reading.md",
        "Tables in Python": "tables.md",
        "The core API": "api.md",
        "Plug-ins": "plugins.md",
    },
    "Methods and figures": {
        "How taste is worked out": "taste-method.md",
        "What the slider trades": "slider.md",
        "Speed": "speed.md",
        "Architecture": "architecture.md",
    },
}
PAGES = {title: name for pages in SECTIONS.values() for title, name in pages.items()}
_MARGIN, _WIDEST_PICTURE = 14, 800
_CITATION = (
    "The algorithms are from Moran Feldman, Christopher Harshaw and Amin Karbasi, “How Do You "
    "Want Your Greedy: Simultaneous or Repeated?”, arXiv 2009.13998."
)


class _Browser(QTextBrowser):
    """Shows a Markdown page, with its pictures no wider than the view."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setOpenExternalLinks(True)
        self.document().setDocumentMargin(_MARGIN)

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        found = super().loadResource(kind, name)
        if kind != QTextDocument.ResourceType.ImageResource or not isinstance(found, QByteArray):
            return found
        picture = QImage.fromData(found)
        if picture.width() <= _WIDEST_PICTURE:
            return picture
        density = self.devicePixelRatio()
        smooth = Qt.TransformationMode.SmoothTransformation
        picture = picture.scaledToWidth(round(_WIDEST_PICTURE * density), smooth)
        picture.setDevicePixelRatio(density)
        return picture


class Manual(Dialog):
    """The pages of `docs/`, beside their table of contents."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent, "Submod manual", None)
        self.page, self.contents = _Browser("Page"), QListWidget()
        self.contents.setAccessibleName("Pages")
        for section, pages in SECTIONS.items():
            heading, bold = QListWidgetItem(section, self.contents), self.font()
            bold.setBold(True)
            heading.setFont(bold)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            self.contents.addItems(list(pages))
        self.contents.setSpacing(1)
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 30)
        self.contents.currentTextChanged.connect(self._turn_to)
        self.page.sourceChanged.connect(self._mark_page)
        self._turn_to(title)
        self.lay_out(row(self.contents, self.page))
        self.resize(QSize(1120, 700).boundedTo(self.screen().availableSize()))

    def _turn_to(self, title: str) -> None:
        if title in PAGES and self.page.source().fileName() != PAGES[title]:
            self.page.setSource(QUrl.fromLocalFile(bundled("docs", PAGES[title])))

    def _mark_page(self, source: QUrl) -> None:
        """Keep the contents in step when a link is followed."""
        for title in (title for title, name in PAGES.items() if name == source.fileName()):
            (entry,) = self.contents.findItems(title, Qt.MatchFlag.MatchExactly)
            self.contents.setCurrentItem(entry)


class About(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "About Submod", None)
        self.credits = _Browser("The sample's credits")
        self.credits.setSource(QUrl.fromLocalFile(bundled("resources", "CREDITS.md")))
        purpose = f"Lists that are good and varied. Free under the MIT licence.\n\n{_CITATION}"
        self.lay_out(
            label(f"Submod {__version__}", "headline"), label(purpose, wrap=True), self.credits
        )
        self.resize(680, 560)


class ErrorReport(Dialog):
    def __init__(self, parent: QWidget, details: str) -> None:
        super().__init__(parent, "Something went wrong", None)
        self.details = QPlainTextEdit(f"Submod {__version__}\n{details}", readOnly=True)
        self.details.setAccessibleName("Details")
        self.details.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.copy = button("Copy the details", self._copy)
        message = (
            "Submod met an error that it did not expect. Your work is still open and can be saved."
        )
        self.lay_out(label(message, wrap=True), self.details, row(self.copy, STRETCH))
        self.resize(720, 420)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.details.toPlainText())
