"""Sending a document's pages to the system's printer, as its PDF shows them."""

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from desktop_app import messages
from engine.pdfium import page_count, page_pixels
from engine.writers.document import Document
from engine.writers.pdf import pdf_bytes

_PIXELS_ACROSS = 2480  # 300 to the inch on A4


def choose_printer(parent: QWidget) -> QPrinter | None:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    return printer if QPrintDialog(printer, parent).exec() else None


def print_document(document: Document, printer: QPrinter) -> None:
    pdf = pdf_bytes(document)
    printer.setDocName(document.title)
    printer.setFullPage(True)  # the pages have their own margins
    painter = QPainter()
    if painter.begin(printer):
        with painter:
            for done, index in enumerate(_chosen_pages(printer, page_count(pdf))):
                if done:
                    printer.newPage()
                image = page_image(pdf, _PIXELS_ACROSS, index)
                size = image.size().scaled(
                    painter.viewport().size(), Qt.AspectRatioMode.KeepAspectRatio
                )
                painter.drawImage(QRect(QPoint(), size), image)
        if printer.printerState() != QPrinter.PrinterState.Error:
            return
    raise messages.PRINTING_FAILED.refusal()


def page_image(pdf: bytes, width: int, index: int = 0) -> QImage:
    pixels, width, height = page_pixels(pdf, width, index)
    return QImage(pixels, width, height, 3 * width, QImage.Format.Format_RGB888).copy()


def _chosen_pages(printer: QPrinter, count: int) -> list[int]:
    """From 0, as the print dialog asked for them. A printer that makes copies gets only one."""
    ranges = printer.pageRanges()
    pages = [index for index in range(count) if ranges.isEmpty() or ranges.contains(index + 1)]
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        pages.reverse()
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    return (
        pages * copies
        if printer.collateCopies()
        else [page for page in pages for _ in range(copies)]
    )
