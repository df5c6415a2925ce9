"""Tables in a PDF, which break across pages under their header."""

from functools import lru_cache

from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.platypus import Flowable, LongTable

from engine.writers.document import Facts, ResultTable
from engine.writers.fonts import drawable
from engine.writers.pdf_text import (
    CELL,
    HEADER,
    LABEL,
    NAVY,
    NUMBER,
    NUMBER_HEADER,
    RULE,
    text_block,
)
from engine.writers.text import value_text

_PADDING = 4  # points


def facts_grid(facts: Facts, room: float) -> Flowable:
    texts = [[name, value_text(value)] for name, value in facts.pairs]
    return _grid(texts, [[LABEL, CELL]] * len(texts), room, has_header=False)


def table_grid(table: ResultTable, room: float) -> Flowable:
    places, numeric = table.decimals, table.numeric
    texts = [[value_text(*pair) for pair in zip(row, places, strict=True)] for row in table.rows]
    header = [NUMBER_HEADER if each else HEADER for each in numeric]
    body = [NUMBER if each else CELL for each in numeric]
    return _grid([table.headers, *texts], [header, *[body] * len(texts)], room, has_header=True)


def _grid(
    texts: list[list[str]], styles: list[list[ParagraphStyle]], room: float, *, has_header: bool
) -> Flowable:
    cells = [list(zip(*row, strict=True)) for row in zip(texts, styles, strict=True)]
    widths = _column_widths(cells, room)
    table = LongTable(
        [[_cell(*cell, w) for cell, w in zip(row, widths, strict=True)] for row in cells],
        widths,
        repeatRows=int(has_header),
        splitInRow=1,
        hAlign="LEFT",
        spaceAfter=8,
    )
    table.setStyle(
        [
            ("FONT", (0, 0), (-1, -1), CELL.fontName, CELL.fontSize, CELL.leading),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("LINEBELOW", (0, 0), (-1, -1), 0.4, RULE),
            ("LEFTPADDING", (0, 0), (-1, -1), _PADDING),
            ("RIGHTPADDING", (0, 0), (-1, -1), _PADDING),
            ("TOPPADDING", (0, 0), (-1, -1), 2),
            ("BOTTOMPADDING", (0, 0), (-1, -1), 2),
        ]
    )
    for column, style in enumerate(styles[-1]):
        if style is NUMBER:
            table.setStyle([("ALIGN", (column, 0), (column, -1), "RIGHT")])
    if has_header:
        table.setStyle([("BACKGROUND", (0, 0), (-1, 0), NAVY)])
    return table


def _column_widths(cells: list[list[tuple[str, ParagraphStyle]]], room: float) -> list[float]:
    """Each column gets its longest word; what is left goes to those that would wrap."""
    least, wanted = [], []
    for column in zip(*cells, strict=True):
        # A no-break space joins a figure and its SE into one word.
        spaced = ((text.replace("\n", " "), style) for text, style in column)
        words = (_width(word, style) for text, style in spaced for word in text.split(" "))
        least.append(min(max(words, default=0), room / 3) + 2 * _PADDING + 1)
        whole = max(_width(*cell) for cell in column) + 2 * _PADDING + 1
        wanted.append(max(least[-1], min(whole, room)))
    if sum(wanted) <= room:
        return [width * min(1.4, room / sum(wanted)) for width in wanted]
    if sum(least) >= room:
        return [max(width * room / sum(least), 3 * _PADDING) for width in least]
    share = (room - sum(least)) / (sum(wanted) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]


@lru_cache(maxsize=4096)
def _width(text: str, style: ParagraphStyle) -> float:
    return float(pdfmetrics.stringWidth(drawable(text), style.fontName, style.fontSize))


def _cell(text: str, style: ParagraphStyle, width: float) -> Flowable | str:
    """A body cell of one line is a plain string, which is laid out many times faster."""
    is_plain = style in (CELL, NUMBER) and text.isascii() and text.isprintable()
    fits = is_plain and _width(text, style) <= width - 2 * _PADDING
    return text if fits else text_block(text, style)
