"""A document as a PDF with real text: a chapter for each section that has a name."""

import io
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    Image,
    KeepInFrame,
    KeepTogether,
    PageBreak,
    PageTemplate,
    Spacer,
)

from engine.progress import Progress, no_progress, part_of
from engine.version import VERSION
from engine.writers import pdf_text as styles
from engine.writers.document import (
    AnyBlock,
    Bullets,
    Contents,
    Document,
    Facts,
    Gap,
    Heading,
    LongTable,
    Lookup,
    Painting,
    Paragraph,
    Plot,
    ResultTable,
    Section,
    Title,
)
from engine.writers.fonts import REGULAR, as_seen
from engine.writers.lookup_layout import PAGE_WIDTH, TEXT_SIZE, page_grid
from engine.writers.pdf_lookup import PAGE_HEIGHT, paint_boxes
from engine.writers.pdf_tables import facts_grid, table_grid
from engine.writers.pdf_text import fitted, text_block, wrapped
from engine.writers.plot_style import PAPER_WIDTH
from engine.writers.text import printable

rl_config.useA85 = 0  # pictures as text take longer to write than the rest of a report

# Lengths are in points. The margins leave room on both A4 and Letter paper.
_MARGIN, _FRAME_PADDING = 48, 6
_ENTRY_HEIGHT, _ENTRY_NUMBER = 15, 26
_LONGEST_ENTRY = 400  # characters
PAGE_SHAPE = A4[1] / A4[0]
TEXT_WIDTH = A4[0] - 2 * (_MARGIN + _FRAME_PADDING)
_STYLES = {
    "body": styles.BODY,
    "bold": styles.STRONG,
    "caption": styles.CAPTION,
    "small": styles.SMALL,
}


def pdf_bytes(document: Document, progress: Progress = no_progress) -> bytes:
    story, content = _Story(document), io.BytesIO()
    template = BaseDocTemplate(
        content,
        pagesize=A4,
        title=printable(document.title),
        author="",
        subject="",
        creator=f"ScoreBridge {VERSION}",
    )
    frame = Frame(_MARGIN, _MARGIN + 12, A4[0] - 2 * _MARGIN, A4[1] - 2 * _MARGIN - 12)
    if story.has_lookup:
        frame = Frame((A4[0] - PAGE_WIDTH) / 2, _MARGIN + 8, PAGE_WIDTH, PAGE_HEIGHT, 0, 0, 0, 0)
    template.addPageTemplates(PageTemplate(frames=[frame], onPageEnd=story.paint_footer))
    template.build(story.flowables(progress))
    return content.getvalue()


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


class _Story:
    """Numbers the tables and figures, and knows which chapter the layout has reached."""

    def __init__(self, document: Document) -> None:
        self._sections, self._running_title = document.sections, document.title
        self._tables, self._figures = count(1), count(1)
        # Look-up pages are wider, and all the text that is bound with them is as large as theirs.
        self.has_lookup = any(map(_is_lookup, document.sections))
        self._least_size = TEXT_SIZE if self.has_lookup else 0
        self._footer = document.footer

    def _sized(self, style: ParagraphStyle) -> ParagraphStyle:
        if style.fontSize >= self._least_size:
            return style
        return ParagraphStyle(style.name, style, fontSize=self._least_size, leading=13)

    def flowables(self, progress: Progress) -> list[Flowable]:
        filling, laying_out = part_of(progress, 0, 0.3), part_of(progress, 0.3, 1)
        story: list[Flowable] = []
        for number, section in enumerate(self._sections):
            body: list[Flowable] = []
            for at, block in enumerate(section.blocks):
                filling((number + at / len(section.blocks)) / len(self._sections), "Saving")
                body += self._flowables(block, number)
            if section.name:
                story += [PageBreak()] * bool(story)
                story.append(_Painted(partial(self._start_chapter, number, laying_out), 0))
                if not _is_lookup(section):
                    story.append(text_block(_chapter_title(section), styles.CHAPTER))
            story += [KeepInFrame(0, 0, body, mode="shrink")] if section.one_page else body
        return story

    def _flowables(self, block: AnyBlock, section: int) -> Iterator[Flowable]:
        match block:
            case Title(text):
                yield text_block(text, styles.TITLE)
            case Heading(text):
                yield from (CondPageBreak(90), text_block(text, styles.HEADING))
            case Paragraph(text, style):
                yield text_block(text, self._sized(_STYLES[style]))
            case Bullets(texts):
                yield from (text_block(text, styles.BULLET, "•") for text in texts)
            case Facts(pairs) if pairs:
                yield facts_grid(block, TEXT_WIDTH)
            case ResultTable(title, rows=rows, caption=caption) if rows:
                if title:
                    heading = Heading(f"Table {next(self._tables)}. {title}")
                    yield from self._flowables(heading, section)
                if caption:
                    yield text_block(caption.strip(), styles.CAPTION)
                yield table_grid(block, TEXT_WIDTH)
            case Plot(title, caption=caption):
                name = f"Figure {next(self._figures)}. {title}. " if title else ""
                yield KeepTogether([_picture(block), text_block(name + caption, styles.CAPTION)])
            case Lookup():
                grid = page_grid(block)
                for boxes in grid.pages:
                    yield _Painted(partial(paint_boxes, grid.widths, boxes), PAGE_HEIGHT)
            case Contents(rows=rows):
                size = self._sized(styles.BODY).fontSize
                for number in range(section + 1, section + 1 + len(rows)):
                    title = _chapter_title(self._sections[number])
                    width = PAGE_WIDTH if self.has_lookup else TEXT_WIDTH
                    lines = wrapped(title[:_LONGEST_ENTRY], width - _ENTRY_NUMBER, size)
                    paint = partial(_paint_entry, number, lines, size)
                    yield _Painted(paint, _ENTRY_HEIGHT * len(lines))
                yield Spacer(0, _ENTRY_HEIGHT)
            case Gap(ends_page):
                yield PageBreak() if ends_page else Spacer(0, styles.BODY.leading)
            case Painting(paint, height):
                yield _Painted(paint, height)
            case LongTable():
                raise TypeError("A long table is for a workbook or a CSV file.")

    def _start_chapter(self, number: int, progress: Progress, canvas: Canvas, _: float) -> None:
        key, self._running_title = f"chapter{number}", _chapter_title(self._sections[number])
        canvas.bookmarkPage(key)
        canvas.addOutlineEntry(printable(self._running_title), key)
        # The contents page is drawn already, with this form in place of the page's number.
        canvas.beginForm(key, -_ENTRY_NUMBER, -_ENTRY_HEIGHT, 0, _ENTRY_HEIGHT)
        canvas.setFont(REGULAR, self._sized(styles.BODY).fontSize)
        canvas.drawRightString(0, 0, str(canvas.getPageNumber()))
        canvas.endForm()
        progress(number / len(self._sections), "Saving")

    def paint_footer(self, canvas: Canvas, _: object) -> None:
        size, width = (
            self._sized(styles.CAPTION).fontSize,
            PAGE_WIDTH if self.has_lookup else TEXT_WIDTH,
        )
        left, title = (A4[0] - width) / 2, self._footer if self.has_lookup else self._running_title
        canvas.setFont(REGULAR, size)
        canvas.setFillColor(styles.GREY)
        canvas.drawString(left, _MARGIN - 8, fitted(title, width - 18.75 * size, size))
        page = f"ScoreBridge {VERSION} · page {canvas.getPageNumber()}"
        canvas.drawRightString(left + width, _MARGIN - 8, page)


def _is_lookup(section: Section) -> bool:
    return any(isinstance(block, Lookup) for block in section.blocks)


def _chapter_title(section: Section) -> str:
    return section.title or section.name


def _picture(plot: Plot) -> Flowable:
    width, height = 72 * PAPER_WIDTH, 72 * plot.height
    scale = min(1.0, TEXT_WIDTH / width, (A4[1] - 4 * _MARGIN) / height)
    return Image(io.BytesIO(plot.png), width * scale, height * scale)


def _paint_entry(number: int, lines: list[str], size: float, canvas: Canvas, width: float) -> None:
    canvas.setFont(REGULAR, size)
    for up, line in enumerate(reversed(lines)):
        canvas.drawString(0, 4 + up * size * 1.25, as_seen(line))
    canvas.setStrokeColor(styles.RULE)
    canvas.setLineWidth(0.4)
    canvas.line(0, 0, width, 0)
    canvas.linkRect("", f"chapter{number}", (0, 0, width, _ENTRY_HEIGHT * len(lines)), relative=1)
    canvas.translate(width, 4)
    canvas.doForm(f"chapter{number}")
