"""The print preview. Imported on first use, so that launching never waits for printers."""

from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrinterInfo, QPrintPreviewWidget
from PySide6.QtWidgets import QWidget

from submod_gui.data import counted
from submod_gui.errors import InputError
from submod_gui.study.files.sharing.page import Page
from submod_gui.ui.files import paper
from submod_gui.ui.kit.layout import STRETCH, row
from submod_gui.ui.kit.pickers import Dialog
from submod_gui.ui.kit.widgets import Banner, Handler, button, label


def has_printer() -> bool:
    """Without a printer, the system's print dialog may not open, and then says nothing."""
    return bool(QPrinterInfo.availablePrinterNames())


class PrintPreview(Dialog):
    """The list as it will be printed, with buttons to print it or save it as a PDF."""

    def __init__(self, parent: QWidget, page: Page, save_pdf: Handler) -> None:
        super().__init__(parent, "Print", "&Print…")
        self._page, self._save_pdf, self.banner = page, save_pdf, Banner()
        self.printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        self.printer.setDocName(page.title)
        usual = paper.usual_layout()
        if not self.printer.printerName():  # a real printer knows its own paper
            self.printer.setPageSize(usual.pageSize())
        self.printer.setPageMargins(usual.margins(), usual.units())
        self.preview, self._count = QPrintPreviewWidget(self.printer, self), label("", "muted")
        self.preview.setAccessibleName("Preview")
        self.preview.paintRequested.connect(self._draw)
        self.preview.previewChanged.connect(self._show_count)
        self.preview.fitInView()
        self.pdf = button("&Save as PDF…", self._leave_for_pdf)
        zooms = [
            button("&Whole page", self.preview.fitInView),
            button("Page wi&dth", self.preview.fitToWidth),
        ]
        self.lay_out(row(self._count, STRETCH, *zooms, self.pdf), self.banner, self.preview)
        self.ok.setFocus()
        self.resize(680, min(900, self.screen().availableGeometry().height() - 60))

    def accept(self) -> None:
        """Ask for a printer. The preview stays until something has been printed."""
        if not has_printer():
            text = (
                "No printer is installed. You can save the list as a PDF and print that elsewhere."
            )
            self.banner.say(text, ("Save as PDF…", self._leave_for_pdf))
        elif QPrintDialog(self.printer, self).exec() and self._draw():
            super().accept()

    def _draw(self) -> bool:
        try:
            paper.draw(self._page, self.printer)
        except InputError as error:
            self.banner.say(str(error), fault=True)
            return False
        return True

    def _show_count(self) -> None:
        size = self.printer.pageLayout().pageSize().name()
        self._count.setText(f"{counted(self.preview.pageCount(), 'page')}, {size}")

    def _leave_for_pdf(self) -> None:
        self.reject()
        self._save_pdf()
