"""The one way to PDFium, which may be called from only one thread at a time."""

import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any, NamedTuple

_ONE_CALLER = threading.Lock()


class PagePixels(NamedTuple):
    rgb: bytes  # red, green and blue for each pixel, row by row
    width: int
    height: int


@contextmanager
def opened_pdf(content: bytes) -> Iterator[Any]:
    """Close each page within the block, or it is closed later by whichever thread finds it."""
    import pypdfium2

    with _ONE_CALLER, closing(pypdfium2.PdfDocument(content)) as document:
        yield document


def page_count(content: bytes) -> int:
    with opened_pdf(content) as document:
        return len(document)


def page_pixels(content: bytes, width: int, index: int = 0) -> PagePixels:
    with (
        opened_pdf(content) as document,
        closing(document[index]) as page,
        closing(page.render(scale=width / page.get_width())) as bitmap,
    ):
        image = bitmap.to_pil().convert("RGB")
        return PagePixels(image.tobytes(), image.width, image.height)
