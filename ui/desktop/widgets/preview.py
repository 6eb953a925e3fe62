"""A document on the screen, to print or to save."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QEventLoop, QRectF, QSize
from PySide6.QtGui import QPageLayout, QPageSize, QPainter
from PySide6.QtPdf import QPdfDocument
from PySide6.QtPdfWidgets import QPdfView
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QApplication, QWidget

from app.workstation.files import save_file
from resources.errors import UserError
from resources.i18n import _
from ui.desktop.widgets.basics import button, set_look
from ui.desktop.widgets.dialogs import Dialog, choose_file

PRINT_DPI = 300


class Preview(Dialog):
    """A PDF in a dialog."""

    def __init__(self, parent: QWidget, title: str, pdf: bytes, file_name: str) -> None:
        view = QPdfView()
        super().__init__(parent, title, view, grow=view, width=880, height=parent.window().height() - 40)
        self.pdf = pdf
        self._buffer = QBuffer(self)
        self.document = QPdfDocument(self)
        self._buffer.setData(pdf)
        self._buffer.open(QBuffer.OpenModeFlag.ReadOnly)
        self.document.load(self._buffer)
        view.setDocument(self.document)
        view.setPageMode(QPdfView.PageMode.MultiPage)
        view.setZoomMode(QPdfView.ZoomMode.FitToWidth)
        set_look(self.main_button, "")
        self.buttons.insertWidget(0, button(_("Print…"), self._ask_printer, "primary"))
        self.buttons.insertWidget(
            1, button(_("Save as PDF…"), lambda: choose_file(self, title, "PDF (*.pdf)", self._save, file_name))
        )

    def _save(self, path: Path) -> None:
        save_file(path, self.pdf)

    def _ask_printer(self) -> None:
        self._printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        self._printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        dialog = QPrintDialog(self._printer, self)
        dialog.setMinMax(1, self.document.pageCount())
        if dialog.exec():  # the system's own dialog is modal on Windows in any case
            self.print_on(self._printer)

    def print_on(self, printer: QPrinter) -> None:
        printer.setFullPage(True)  # the document has its own margins
        first_pt = self.document.pagePointSize(0)
        if first_pt.width() > first_pt.height():  # a list
            printer.setPageOrientation(QPageLayout.Orientation.Landscape)
        painter = QPainter()
        if not painter.begin(printer):
            raise UserError(_("The printer cannot be opened"))
        pages = range(max(printer.fromPage(), 1) - 1, printer.toPage() or self.document.pageCount())
        for page in pages:
            if page != pages[0]:
                printer.newPage()
            size_pt = self.document.pagePointSize(page)
            picture = self.document.render(
                page, QSize(round(size_pt.width() * PRINT_DPI / 72), round(size_pt.height() * PRINT_DPI / 72))
            )
            size = size_pt * (printer.resolution() / 72)
            painter.drawImage(QRectF(0, 0, size.width(), size.height()), picture)
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        painter.end()
