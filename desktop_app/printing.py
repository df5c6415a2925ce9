"""A handout for the system's printer, filled by the same steps as a PDF report."""

from collections.abc import Iterable, Sequence
from html import escape

from matplotlib.figure import Figure
from PySide6.QtCore import QUrl
from PySide6.QtGui import QFont, QImage, QTextDocument
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from engine.problems import refusal
from engine.writers.plot_style import figure_bytes
from engine.writers.text import Decimals, Value, decimals_by_column, printable, value_text

_FIGURE_WIDTH = 520
_TABLE = '<table cellspacing="0" cellpadding="2" style="border-collapse:collapse">'
_CELL = 'style="border-bottom:0.5px solid #c0c5cb; padding-left:8px; padding-right:8px"'


def _html(text: str) -> str:
    return escape(printable(text)).replace("\n", "<br>")


class Printout:
    def __init__(self, title: str) -> None:
        self._title = title
        self._document = QTextDocument()
        self._document.setDefaultFont(QFont(QFont().family(), 9))
        self._parts = [f"<h2>{_html(title)}</h2>"]

    def heading(self, text: str) -> None:
        self._parts.append(f"<h3>{_html(text)}</h3>")

    def caption(self, text: str) -> None:
        self._parts.append(f"<p><small>{_html(text)}</small></p>")

    def bullets(self, texts: Iterable[str]) -> None:
        self._parts += ["<ul>", *(f"<li>{_html(text)}</li>" for text in texts), "</ul>"]

    def facts(self, pairs: Iterable[tuple[str, Value]]) -> None:
        rows = (
            f'<tr><td width="24%"><b>{_html(name)}</b></td><td>{_html(value_text(value))}</td></tr>'
            for name, value in pairs
        )
        self._parts += [_TABLE, *rows, "</table>"]

    def table(
        self, headers: Sequence[str], rows: Iterable[Sequence[Value]], decimals: Decimals
    ) -> None:
        places = decimals_by_column(decimals, len(headers))
        cells = "".join(f"<th {_CELL}>{_html(header)}</th>" for header in headers)
        self._parts += [_TABLE, f"<thead><tr>{cells}</tr></thead>"]
        for values in rows:
            cells = "".join(
                f'<td align="{"left" if isinstance(value, str) else "right"}" {_CELL}>'
                f"{_html(value_text(value, digits))}</td>"
                for value, digits in zip(values, places, strict=True)
            )
            self._parts.append(f"<tr>{cells}</tr>")
        self._parts.append("</table>")

    def figure(self, figure: Figure) -> None:
        name = f"figure{len(self._parts)}"
        image = QImage.fromData(figure_bytes(figure))
        self._document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), image)
        self._parts.append(
            f'<p style="margin-top:16px"><img src="{name}" width="{_FIGURE_WIDTH}"></p>'
        )

    def send_to(self, printer: QPrinter) -> None:
        printer.setDocName(self._title)
        self._document.setHtml("".join(self._parts))
        self._document.print_(printer)
        if printer.printerState() == QPrinter.PrinterState.Error or not printer.isValid():
            raise refusal(
                "printing_failed",
                "The printer did not take the pages. Check it, or save a PDF and print that.",
            )


def choose_printer(parent: QWidget) -> QPrinter | None:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    return printer if QPrintDialog(printer, parent).exec() else None
