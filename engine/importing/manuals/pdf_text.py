"""The words of a PDF, each with its place on the page."""

import ctypes
import math
import unicodedata
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from engine.importing.manuals import messages
from engine.pdfium import opened_pdf
from engine.problems import Refusal
from engine.progress import Progress, no_progress
from engine.reading.formats.opening import read_content

MAX_BYTES = 50 * 2**20
MAX_PAGES = 400
MAX_PAGE_CHARACTERS = 30_000

_DASHES = dict.fromkeys(map(ord, "\x02\xad\ufffe‐‑‒−"), "-")
_MARKS = dict.fromkeys(map(ord, "†‡§¶∗⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈ"), "*")
_PLAIN = _DASHES | _MARKS | dict.fromkeys(map(ord, "®™©"), "")


class PdfWord(NamedTuple):
    """Lengths are in points, in the direction of reading. `base` grows down the page."""

    text: str
    left: float
    right: float
    base: float
    size: float
    spaced: bool = False  # a typed space follows


class PdfPage(NamedTuple):
    """What runs in one direction on a page. A table printed sideways is a `PdfPage` of its own."""

    number: int
    top: float
    bottom: float
    words: tuple[PdfWord, ...]


def is_pdf(path: Path) -> bool:
    """By its name or its first bytes, so that a damaged one is still reported as a PDF."""
    if path.suffix.lower() == ".pdf":
        return True
    try:
        with path.open("rb") as file:
            return file.read(5) == b"%PDF-"
    except OSError:
        return False


def read_pages(path: Path, progress: Progress = no_progress) -> list[PdfPage]:
    """The visible text of every page, or a refusal that says why there is none."""
    import pypdfium2 as pdfium

    if path.is_file() and path.stat().st_size > MAX_BYTES:
        raise _too_large(path, f"is larger than {MAX_BYTES // 2**20} MB")
    content = read_content(path)
    pages: list[PdfPage] = []
    try:
        with opened_pdf(content) as document:
            if len(document) > MAX_PAGES:
                raise _too_large(path, f"has more than {MAX_PAGES} pages")
            for at in range(len(document)):
                progress(at / len(document), f"Reading page {at + 1}")
                with closing(document[at]) as page, closing(page.get_textpage()) as text:
                    if text.count_chars() > MAX_PAGE_CHARACTERS:
                        excess = f"has over {MAX_PAGE_CHARACTERS:,} characters on page {at + 1}"
                        raise _too_large(path, excess)
                    pages += _by_direction(at + 1, page.get_bbox(), text.raw)
    except pdfium.PdfiumError as error:
        if error.err_code in (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY):
            raise messages.PDF_LOCKED.refusal(file=path.name) from error
        raise messages.PDF_DAMAGED.refusal(file=path.name) from error
    return pages


def _too_large(path: Path, excess: str) -> Refusal:
    return messages.PDF_TOO_LARGE.refusal(file=path.name, excess=excess)


def _turned(x: float, y: float, turns: int) -> tuple[float, float]:
    """PDF coordinates as (along the line, down the page), for text turned by quarter turns."""
    return ((x, -y), (y, x), (-x, y), (-y, -x))[turns]


def _by_direction(number: int, box: tuple[float, ...], text: Any) -> Iterator[PdfPage]:
    directions: dict[int, list[PdfWord]] = {}
    for turns, letter in _letters(text):
        words = directions.setdefault(turns, [])
        if words and _continues(words[-1], letter):
            last = words[-1]
            words[-1] = last._replace(text=last.text + letter.text, right=letter.right)
        elif letter.text.strip():
            words.append(letter)
        elif words:
            words[-1] = words[-1]._replace(spaced=True)
    for turns, words in sorted(directions.items()):
        top, bottom = sorted(_turned(x, y, turns)[1] for x, y in (box[:2], box[2:]))
        # Bold is sometimes made by printing a word twice.
        once = {(w.text, round(w.left), round(w.base)): w for w in words if top <= w.base <= bottom}
        if once:
            yield PdfPage(number, top, bottom, tuple(once.values()))


def _continues(word: PdfWord, letter: PdfWord) -> bool:
    gap = (letter.left - word.right) / word.size
    on_line = abs(letter.base - word.base) < 0.12 * word.size
    return bool(letter.text.strip()) and on_line and -0.7 < gap < (0.08 if word.spaced else 0.2)


def _letters(text: Any) -> Iterator[tuple[int, PdfWord]]:
    """Each printed character with its quarter turns. Slanted watermarks are left out."""
    import pypdfium2.raw as raw

    matrix, box, x, y = raw.FS_MATRIX(), raw.FS_RECTF(), ctypes.c_double(), ctypes.c_double()
    for at in range(raw.FPDFText_CountChars(text)):
        if raw.FPDFText_IsGenerated(text, at):
            continue
        # The hidden text behind a scan is a program's guess at the digits.
        mode = raw.FPDFTextObj_GetTextRenderMode(raw.FPDFText_GetTextObject(text, at))
        raw.FPDFText_GetMatrix(text, at, matrix)
        angle = math.atan2(matrix.b, matrix.a) / (math.pi / 2)
        size = abs(raw.FPDFText_GetFontSize(text, at)) * math.hypot(matrix.c, matrix.d)
        if mode == raw.FPDF_TEXTRENDERMODE_INVISIBLE or not 1 < size < 200:
            continue
        if not math.isfinite(angle) or abs(angle - round(angle)) > 0.05:
            continue
        turns = round(angle) % 4
        raw.FPDFText_GetLooseCharBox(text, at, box)
        raw.FPDFText_GetCharOrigin(text, at, x, y)
        left, base = _turned(x.value, y.value, turns)
        right = max(_turned(box.left, box.top, turns)[0], _turned(box.right, box.bottom, turns)[0])
        if math.isfinite(left + right + base):
            yield turns, PdfWord(_plain(raw.FPDFText_GetUnicode(text, at)), left, right, base, size)


def _plain(code: int) -> str:
    letter = chr(code).translate(_PLAIN) if code < 0xD800 or 0xDFFF < code < 0x110000 else "\ufffd"
    is_known = letter.isprintable() or letter.isspace()
    return unicodedata.normalize("NFKC", letter) if is_known else "\ufffd"
