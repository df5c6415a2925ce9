"""A page of a look-up table in a PDF."""

from collections.abc import Sequence
from itertools import accumulate

from reportlab.lib.colors import HexColor
from reportlab.pdfgen.canvas import Canvas

from engine.writers.fonts import BOLD, REGULAR, as_seen
from engine.writers.lookup_layout import PAGE_LINES, TEXT_SIZE, GridBox
from engine.writers.pdf_text import RULE

_LINE = 12.2  # points
PAGE_HEIGHT = PAGE_LINES * _LINE


def paint_boxes(
    widths: Sequence[float], boxes: Sequence[GridBox], canvas: Canvas, _: float
) -> None:
    edges = [0, *accumulate(widths)]
    canvas.setStrokeColor(RULE)
    canvas.setLineWidth(0.4)
    for box in sorted(boxes, key=lambda box: (box.line, box.column)):  # as the text is read
        look, left, right = box.look, edges[box.column], edges[box.column + box.columns]
        top, height = PAGE_HEIGHT - box.line * _LINE, box.lines * _LINE
        if look.fill:
            canvas.setFillColor(HexColor(f"#{look.fill}"))
            canvas.rect(left, top - height, right - left, height - 0.2, stroke=0, fill=1)
        if look.ruled:
            canvas.line(left, top - height, right, top - height)
        canvas.setFillColor(HexColor(f"#{look.colour}"))
        canvas.setFont(BOLD if look.bold else REGULAR, look.size)
        draw, x = {
            "left": (canvas.drawString, left + 2 * look.ruled),
            "center": (canvas.drawCentredString, (left + right) / 2),
            "right": (canvas.drawRightString, right),
        }[look.side]
        leading = _LINE * look.size / TEXT_SIZE
        top -= 0 if look.is_prose else (height - leading * len(box.texts)) / 2
        for number, text in enumerate(box.texts):
            draw(x, top - number * leading - look.size, as_seen(text))
