"""Text in a PDF: its styles, and a user's text in any script, taken literally."""

import io
from functools import lru_cache
from html import escape

from reportlab.lib import colors
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.utils import simpleSplit
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Flowable, Paragraph

from engine.writers.fonts import BOLD, REGULAR, as_seen, drawable, font_path, has_right_to_left

for _name in (REGULAR, BOLD):
    pdfmetrics.registerFont(TTFont(_name, io.BytesIO(font_path(_name).read_bytes())))

NAVY, GREY, RULE = (colors.HexColor(code) for code in ("#1f3a5f", "#505a66", "#d0d5db"))
BODY = ParagraphStyle("body", fontName=REGULAR, fontSize=9, leading=12.5, spaceAfter=5)
STRONG = ParagraphStyle("strong", BODY, fontName=BOLD)
TITLE = ParagraphStyle("title", STRONG, fontSize=15, leading=19, textColor=NAVY)
HEADING = ParagraphStyle("heading", TITLE, fontSize=11.5, leading=15, spaceBefore=10)
CHAPTER = ParagraphStyle("chapter", TITLE, fontSize=13, leading=17)
CAPTION = ParagraphStyle("caption", BODY, fontSize=8, leading=11, textColor=GREY)
SMALL = ParagraphStyle("small", CAPTION, fontSize=7, leading=9, spaceAfter=2)
BULLET = ParagraphStyle("bullet", BODY, leftIndent=12, spaceAfter=3, bulletFontName=REGULAR)
CELL = ParagraphStyle("cell", fontName=REGULAR, fontSize=8, leading=10)
LABEL = ParagraphStyle("label", CELL, fontName=BOLD)
HEADER = ParagraphStyle("header", LABEL, textColor=colors.white)
NUMBER = ParagraphStyle("number", CELL, alignment=TA_RIGHT)
NUMBER_HEADER = ParagraphStyle("number header", HEADER, alignment=TA_RIGHT)


class _RightToLeft(Flowable):
    """Text that is broken into lines as it is read, and only then turned round line by line."""

    def __init__(self, text: str, style: ParagraphStyle, bullet: str | None) -> None:
        super().__init__()
        self._text, self._style, self._bullet = text, style, bullet
        self.spaceBefore, self.spaceAfter = style.spaceBefore, style.spaceAfter

    def _laid_out(self, width: float) -> Paragraph:
        font, room = (self._style.fontName, self._style.fontSize), width - self._style.leftIndent
        lines = [
            line for piece in self._text.split("\n") for line in simpleSplit(piece, *font, room)
        ]
        text = "<br/>".join(escape(as_seen(line)) for line in lines)
        return Paragraph(text, self._style, self._bullet)

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        self._paragraph = self._laid_out(width)
        self.width, self.height = self._paragraph.wrap(width, height)
        return self.width, self.height

    def split(self, width: float, height: float) -> list[Flowable]:
        return list(self._laid_out(width).split(width, height))

    def draw(self) -> None:
        self._paragraph.drawOn(self.canv, 0, 0)


def text_block(text: str, style: ParagraphStyle = CELL, bullet: str | None = None) -> Flowable:
    if has_right_to_left(text):
        return _RightToLeft(drawable(text), style, bullet)
    return Paragraph(escape(drawable(text)).replace("\n", "<br/>"), style, bullet)


@lru_cache(maxsize=4096)
def text_width(text: str, size: float, *, bold: bool = False) -> float:
    return float(pdfmetrics.stringWidth(drawable(text), BOLD if bold else REGULAR, size))


def wrapped(text: str, width: float, size: float, *, bold: bool = False) -> list[str]:
    """A user's text in lines, not yet turned round. A word that is too wide is broken."""
    font, lines = BOLD if bold else REGULAR, []
    for piece in drawable(text).split("\n"):
        for line in simpleSplit(piece, font, size, width) or [""]:
            start, taken = 0, 0.0
            for at, sign in enumerate(line):
                taken += (step := pdfmetrics.stringWidth(sign, font, size))
                if taken > width + 0.01 and at > start:
                    lines.append(line[start:at])
                    start, taken = at, step
            lines.append(line[start:])
    return lines


def fitted(text: str, width: float, size: float, font: str = REGULAR) -> str:
    """A user's text as one line to draw on a canvas, cut short if it is too wide."""
    line = " ".join(drawable(text).split())[:200]
    while len(line) > 1 and pdfmetrics.stringWidth(line, font, size) > width:
        line = line[:-2] + "…"
    return as_seen(line)
