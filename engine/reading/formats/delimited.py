"""CSV and its relatives: finding the separator, and splitting the text."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import islice

import numpy as np

from engine.problems import Place, Problem, Refusal
from engine.progress import Progress
from engine.reading.formats import messages
from engine.reading.formats.encodings import decode
from engine.reading.limits import check_size
from engine.reading.options import ReadOptions
from engine.reading.sheet import Book, Sheet, SheetBuilder

# In order of preference: a comma may also be a decimal mark, so it loses a tie.
_SEPARATORS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "vertical bar"}
_SAMPLE_CHARACTERS = 500_000
_SAMPLE_LINES = 200
_BATCH_CELLS = 4_000  # small enough to stay in the processor's cache
_LONGEST_CELL = 10_000_000


def read(content: bytes, options: ReadOptions, progress: Progress) -> Book:
    """The one sheet of a text file."""
    text, encoding, problems = decode(content, options.encoding)
    book = split_text(text, progress)
    return replace(
        book,
        sheets=(replace(book.sheets[0], ends_mid_line=not text.endswith(("\n", "\r"))),),
        how_read=(("Format", "Text"), ("Encoding", encoding.upper()), *book.how_read),
        problems=problems + book.problems,
    )


def split_text(text: str, progress: Progress) -> Book:
    check_size(max(text.count("\n"), text.count("\r")), 1)
    csv.field_size_limit(_LONGEST_CELL)
    separator = _find_separator(text[:_SAMPLE_CHARACTERS])
    content = text.encode(errors="replace")
    try:
        sheet = _split(content, separator, progress, strict=True)
    except _BadQuotes as strict_failure:
        # Text after a closing quote is harmless, unless the quote has swallowed other lines.
        sheet = _split(content, separator, progress, strict=False)
        if _cells_with_line_breaks(sheet):
            raise strict_failure from None
    name = _SEPARATORS.get(separator, "space") if sheet.cells.shape[1] > 1 else "none"
    problems = _swallowed_lines(sheet, separator) if '"' in text else ()
    return Book((sheet,), how_read=(("Separator", name),), problems=problems)


def _find_separator(sample: str) -> str:
    """The separator that splits the most lines, and the most into the same number of cells."""
    if declared := re.match(r'"?sep=([^\w"\r\n])', sample, re.IGNORECASE):
        return declared[1]
    lines = sample.strip().splitlines()[:_SAMPLE_LINES]
    if lines and "," not in lines[0] and all(re.fullmatch(r"[-\d]*,?\d*", x) for x in lines[1:]):
        return "\t" if ";" not in lines[0] else ";"  # one column, perhaps with decimal commas

    def widths(separator: str) -> Counter[int]:
        rows = csv.reader(
            io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True
        )
        return Counter(len(row) for row in islice(rows, _SAMPLE_LINES) if row)

    def fit(separator: str) -> int:
        split = [lines for width, lines in widths(separator).items() if width > 1]
        return sum(split) + max(split, default=0)

    best = max(_SEPARATORS, key=fit)
    if not fit(best) and len(spaced := widths(" ")) == 1 and max(spaced) > 2:
        return " "
    return best


class _BadQuotes(Refusal):
    """Unlike other refusals, one that a more lenient reading may get past."""


def _split(content: bytes, separator: str, progress: Progress, *, strict: bool) -> Sheet:
    stream = io.BytesIO(content)
    lines = io.TextIOWrapper(stream, encoding="utf-8", newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    builder = SheetBuilder()
    batch_rows = 10
    while True:
        rows: list[list[str]] = []
        try:
            rows.extend(islice(reader, batch_rows))
        except csv.Error as error:
            place = Place(row=len(builder) + len(rows) + 1)
            raise _BadQuotes(messages.UNCLOSED_QUOTE(place)) from error
        if not rows:
            return replace(builder.finish(), line_lengths=builder.line_lengths())
        builder.add(rows)
        batch_rows = 10 + _BATCH_CELLS // max(len(rows[-1]), 8)
        progress(stream.tell() / len(content), "Reading the file")


def _cells_with_line_breaks(sheet: Sheet) -> list[int]:
    return [number for number, text in enumerate(sheet.texts) if "\n" in text or "\r" in text]


def _swallowed_lines(sheet: Sheet, separator: str) -> tuple[Problem, ...]:
    """Two stray quotation marks make one cell of all the lines between them."""
    separators = max(sheet.cells.shape[1] - 1, 2)
    suspects = [
        number
        for number in _cells_with_line_breaks(sheet)
        if len(re.findall(re.escape(separator) + "(?! )", sheet.texts[number])) >= separators
    ]
    if not suspects:
        return ()
    row = int(np.isin(sheet.cells, suspects).any(axis=1).argmax())
    return (messages.ROWS_INSIDE_CELL(Place(row=row + 1)),)
