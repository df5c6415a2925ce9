"""PDF reports with real text, tables that break across pages, figures and page numbers."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache, partial
from html import escape
from pathlib import Path

from matplotlib.figure import Figure
from reportlab import rl_config
from reportlab.lib import colors, pagesizes
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.utils import simpleSplit
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    Image,
    KeepInFrame,
    KeepTogether,
    LongTable,
    PageBreak,
    PageTemplate,
    Paragraph,
    Spacer,
)

from engine.files import whole_file
from engine.version import VERSION
from engine.writers.fonts import (
    BOLD,
    REGULAR,
    as_seen,
    drawable,
    font_path,
    has_right_to_left,
)
from engine.writers.plot_style import figure_bytes
from engine.writers.text import Decimals, Value, decimals_by_column, printable, value_text

PAGE_SHAPE = pagesizes.A4[1] / pagesizes.A4[0]
_NAVY, _GREY, _RULE = (colors.HexColor(code) for code in ("#1f3a5f", "#505a66", "#d0d5db"))
# Lengths are in points. The margins leave room on both A4 and Letter paper.
_MARGIN, _PADDING, _FRAME_PADDING = 48, 4, 6
_ENTRY_HEIGHT, _ENTRY_NUMBER = 15, 26

_BODY = ParagraphStyle("body", fontName=REGULAR, fontSize=9, leading=12.5, spaceAfter=5)
_STRONG = ParagraphStyle("strong", _BODY, fontName=BOLD)
_TITLE = ParagraphStyle("title", _STRONG, fontSize=15, leading=19, textColor=_NAVY)
_HEADING = ParagraphStyle("heading", _TITLE, fontSize=11.5, leading=15, spaceBefore=10)
_CHAPTER = ParagraphStyle("chapter", _TITLE, fontSize=13, leading=17)
_CAPTION = ParagraphStyle("caption", _BODY, fontSize=8, leading=11, textColor=_GREY)
_SMALL = ParagraphStyle("small", _CAPTION, fontSize=7, leading=9, spaceAfter=2)
_BULLET = ParagraphStyle("bullet", _BODY, leftIndent=12, spaceAfter=3, bulletFontName=REGULAR)
_CELL = ParagraphStyle("cell", fontName=REGULAR, fontSize=8, leading=10)
_LABEL = ParagraphStyle("label", _CELL, fontName=BOLD)
_HEADER = ParagraphStyle("header", _LABEL, textColor=colors.white)
_NUMBER = ParagraphStyle("number", _CELL, alignment=TA_RIGHT)
_NUMBER_HEADER = ParagraphStyle("number header", _HEADER, alignment=TA_RIGHT)


@cache
def _set_up() -> None:
    rl_config.useA85 = 0  # pictures as text take longer to write than the rest of a report
    for name in (REGULAR, BOLD):
        pdfmetrics.registerFont(TTFont(name, io.BytesIO(font_path(name).read_bytes())))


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


class _Painted(Flowable):
    """Takes `height` points, and has `paint(canvas, width)` fill them."""

    def __init__(self, paint: Callable[[Canvas, float], None], height: float) -> None:
        super().__init__()
        self._paint, self.height = paint, height

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        self.width = width
        return width, self.height

    def draw(self) -> None:
        self._paint(self.canv, self.width)


def _paragraph(text: str, style: ParagraphStyle, bullet: str | None = None) -> Flowable:
    if has_right_to_left(text):
        return _RightToLeft(drawable(text), style, bullet)
    return Paragraph(escape(drawable(text)).replace("\n", "<br/>"), style, bullet)


@lru_cache(maxsize=4096)
def _width(text: str, style: ParagraphStyle) -> float:
    return float(pdfmetrics.stringWidth(drawable(text), style.fontName, style.fontSize))


def _cell(text: str, style: ParagraphStyle, width: float) -> Flowable | str:
    """A body cell of one line is a plain string, which is laid out many times faster."""
    is_plain = style in (_CELL, _NUMBER) and text.isascii() and text.isprintable()
    fits = is_plain and _width(text, style) <= width - 2 * _PADDING
    return text if fits else _paragraph(text, style)


def text_block(text: str) -> Flowable:
    """Text to wrap and draw within a painting."""
    return _paragraph(text, _CELL)


def fitted(text: str, width: float, size: float, font: str = REGULAR) -> str:
    """A user's text as one line to draw on a canvas, cut short if it is too wide."""
    line = " ".join(drawable(text).split())[:200]
    while len(line) > 1 and pdfmetrics.stringWidth(line, font, size) > width:
        line = line[:-2] + "…"
    return as_seen(line)


def _paint_entry(number: int, title: str, canvas: Canvas, width: float) -> None:
    canvas.setFont(REGULAR, _BODY.fontSize)
    canvas.drawString(0, 4, fitted(title, width - _ENTRY_NUMBER, _BODY.fontSize))
    canvas.setStrokeColor(_RULE)
    canvas.setLineWidth(0.4)
    canvas.line(0, 0, width, 0)
    canvas.linkRect("", f"chapter{number}", (0, 0, width, _ENTRY_HEIGHT), relative=1)
    canvas.translate(width, 4)
    canvas.doForm(f"chapter{number}")


def first_page_pixels(pdf: bytes, width: int) -> tuple[bytes, int, int]:
    """Red, green and blue for each pixel, row by row; then the width and the height."""
    import pypdfium2

    with pypdfium2.PdfDocument(pdf) as document:
        page = document[0]
        image = page.render(scale=width / page.get_width()).to_pil().convert("RGB")
    return image.tobytes(), image.width, image.height


class Report:
    """A document that is filled from the top down. All text is taken literally."""

    def __init__(
        self, title: str, subtitle: str = "", *, landscape: bool = False, titled: bool = True
    ) -> None:
        """A report that is not `titled` starts with its first chapter."""
        _set_up()
        self._title = self._running_title = title
        self._page = pagesizes.landscape(pagesizes.A4) if landscape else pagesizes.A4
        self.width = self._page[0] - 2 * (_MARGIN + _FRAME_PADDING)
        self._story: list[Flowable] = [_paragraph(title, _TITLE)] if titled else []
        self._chapters = 0
        if subtitle:
            self.caption(subtitle)

    def contents(self, titles: Sequence[str]) -> None:
        """The chapters that will follow, each with its page and a link to it."""
        for number, title in enumerate(titles, self._chapters):
            self._story.append(_Painted(partial(_paint_entry, number, title), _ENTRY_HEIGHT))
        self._story.append(Spacer(0, _ENTRY_HEIGHT))

    def chapter(self, title: str, on_page: Callable[[], object] | None = None) -> None:
        """Start a page under a title, which its footers and the PDF's outline then carry.

        `on_page` is called when the layout gets there.
        """
        key = f"chapter{self._chapters}"
        self._chapters += 1

        def mark(canvas: Canvas, _: float) -> None:
            self._running_title = title
            canvas.bookmarkPage(key)
            canvas.addOutlineEntry(printable(title), key)
            # The contents page is drawn already, with this form in place of the page's number.
            canvas.beginForm(key, -_ENTRY_NUMBER, -_ENTRY_HEIGHT, 0, _ENTRY_HEIGHT)
            canvas.setFont(REGULAR, _BODY.fontSize)
            canvas.drawRightString(0, 0, str(canvas.getPageNumber()))
            canvas.endForm()
            if on_page:
                on_page()

        self._story += [PageBreak()] * bool(self._story)
        self._story += [_Painted(mark, 0), _paragraph(title, _CHAPTER)]

    @contextmanager
    def rest_of_page(self) -> Iterator[None]:
        """What is added meanwhile is shrunk, if need be, until it fits on this page."""
        start = len(self._story)
        yield
        self._story[start:] = [KeepInFrame(0, 0, self._story[start:], mode="shrink")]

    def painting(self, paint: Callable[[Canvas, float], None], height: float) -> None:
        """A strip of `height` points for `paint(canvas, width)`, whose origin is its lower left."""
        self._story.append(_Painted(paint, height))

    def heading(self, text: str) -> None:
        self._story += [CondPageBreak(90), _paragraph(text, _HEADING)]

    def paragraph(self, text: str, *, bold: bool = False) -> None:
        self._story.append(_paragraph(text, _STRONG if bold else _BODY))

    def caption(self, text: str) -> None:
        self._story.append(_paragraph(text, _CAPTION))

    def small_print(self, texts: Iterable[str]) -> None:
        self._story += [_paragraph(text, _SMALL) for text in texts]

    def bullets(self, texts: Iterable[str]) -> None:
        self._story += [_paragraph(text, _BULLET, "•") for text in texts]

    def page_break(self) -> None:
        self._story.append(PageBreak())

    def facts(self, pairs: Iterable[tuple[str, Value]], decimals: int | None = 2) -> None:
        """Labels with their values beside them."""
        texts = [[name, value_text(value, decimals)] for name, value in pairs]
        if texts:
            self._add_table(texts, [[_LABEL, _CELL]] * len(texts), has_header=False)

    def table(
        self, headers: Sequence[str], rows: Iterable[Sequence[Value]], decimals: Decimals = 2
    ) -> None:
        """A table whose header is repeated on each page."""
        rows = list(rows)
        places = decimals_by_column(decimals, len(headers))
        texts = [[value_text(*pair) for pair in zip(row, places, strict=True)] for row in rows]
        numeric = [
            any(not isinstance(row[j], str | None) for row in rows) for j in range(len(headers))
        ]
        header = [_NUMBER_HEADER if each else _HEADER for each in numeric]
        body = [_NUMBER if each else _CELL for each in numeric]
        self._add_table([list(headers), *texts], [header, *[body] * len(rows)], has_header=True)

    def figure(self, figure: Figure, caption: str = "") -> None:
        self.picture(figure_bytes(figure), (figure.get_figwidth(), figure.get_figheight()), caption)

    def picture(self, png: bytes, inches: tuple[float, float], caption: str = "") -> None:
        width, height = 72 * inches[0], 72 * inches[1]
        scale = min(1.0, self.width / width, (self._page[1] - 4 * _MARGIN) / height)
        image = Image(io.BytesIO(png), width * scale, height * scale)
        self._story.append(KeepTogether([image, _paragraph(caption, _CAPTION)]))

    def save(self, path: Path, inputs: Iterable[Path] = ()) -> None:
        """Lay the report out and write it. This uses the report up."""
        content = self.laid_out()
        with whole_file(path, inputs) as temporary:
            temporary.write_bytes(content)

    def laid_out(self) -> bytes:
        """The PDF. This uses the report up."""
        content = io.BytesIO()
        document = BaseDocTemplate(
            content,
            pagesize=self._page,
            title=printable(self._title),
            author="",
            subject="",
            creator=f"ScoreBridge {VERSION}",
        )
        width, height = self._page
        frame = Frame(_MARGIN, _MARGIN + 12, width - 2 * _MARGIN, height - 2 * _MARGIN - 12)
        document.addPageTemplates(PageTemplate(frames=[frame], onPageEnd=self._footer))
        document.build(self._story)
        return content.getvalue()

    def _footer(self, canvas: Canvas, _: object) -> None:
        title = fitted(self._running_title, self.width - 150, _CAPTION.fontSize)
        left = _MARGIN + _FRAME_PADDING
        canvas.setFont(REGULAR, _CAPTION.fontSize)
        canvas.setFillColor(_GREY)
        canvas.drawString(left, _MARGIN - 8, title)
        page = f"ScoreBridge {VERSION} · page {canvas.getPageNumber()}"
        canvas.drawRightString(left + self.width, _MARGIN - 8, page)

    def _add_table(
        self, texts: list[list[str]], styles: list[list[ParagraphStyle]], *, has_header: bool
    ) -> None:
        cells = [list(zip(*row, strict=True)) for row in zip(texts, styles, strict=True)]
        widths = self._column_widths(cells)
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
                ("FONT", (0, 0), (-1, -1), _CELL.fontName, _CELL.fontSize, _CELL.leading),
                ("VALIGN", (0, 0), (-1, -1), "TOP"),
                ("LINEBELOW", (0, 0), (-1, -1), 0.4, _RULE),
                ("LEFTPADDING", (0, 0), (-1, -1), _PADDING),
                ("RIGHTPADDING", (0, 0), (-1, -1), _PADDING),
                ("TOPPADDING", (0, 0), (-1, -1), 2),
                ("BOTTOMPADDING", (0, 0), (-1, -1), 2),
            ]
        )
        for column, style in enumerate(styles[-1]):
            if style is _NUMBER:
                table.setStyle([("ALIGN", (column, 0), (column, -1), "RIGHT")])
        if has_header:
            table.setStyle([("BACKGROUND", (0, 0), (-1, 0), _NAVY)])
        self._story.append(table)

    def _column_widths(self, cells: list[list[tuple[str, ParagraphStyle]]]) -> list[float]:
        """Each column gets its longest word; what is left goes to those that would wrap."""
        least, wanted = [], []
        for column in zip(*cells, strict=True):
            # A no-break space joins a figure and its SE into one word.
            spaced = ((text.replace("\n", " "), style) for text, style in column)
            words = (_width(word, style) for text, style in spaced for word in text.split(" "))
            least.append(min(max(words, default=0), self.width / 3) + 2 * _PADDING + 1)
            whole = max(_width(*cell) for cell in column) + 2 * _PADDING + 1
            wanted.append(max(least[-1], min(whole, self.width)))
        if sum(wanted) <= self.width:
            return [width * min(1.4, self.width / sum(wanted)) for width in wanted]
        if sum(least) >= self.width:
            return [max(width * self.width / sum(least), 3 * _PADDING) for width in least]
        share = (self.width - sum(least)) / (sum(wanted) - sum(least))
        return [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]
