"""A sheet as found: every cell as text, before anything is known of headers or layouts."""

import datetime
import math
import re
import struct
from collections import defaultdict, deque
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from itertools import count
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from engine.arrays import Flags, Integers
from engine.problems import Problem
from engine.reading.limits import check_size
from engine.reading.table import Column

SPREADSHEET_DIGITS = 15
_EXACT_UP_TO = 2**53
# 16^-65, which pandas makes of a zero in a SAS transport file, rounded to any number of digits.
_SAS_ZERO = re.compile(r"\s*5[.,](40*|398|3976\d*)[eE]-79\s*")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"
# Exports write ="0012" to stop Excel from dropping the zeros.
_PROTECTED_TEXT = re.compile(r'="([^"]*)"')
# How a date looks once Excel has saved it as text: 27-Aug, Aug-27, 8/27/2024.
_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_WRITTEN_DATE = re.compile(rf"\n(\d\d?-{_MONTH}(?:-\d\d)?|{_MONTH}-\d\d|\d\d?/\d\d?/\d{{4}})(?=\n)")


class Merge(NamedTuple):
    """A block of merged cells, from 0 and with both ends included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True, eq=False)
class Sheet:
    """The cell in row r and column c, both from 0, holds `texts[cells[r, c]]`.

    `texts` are trimmed and distinct, and the first is "", so a cell is empty where it is 0.
    """

    texts: Sequence[str]
    cells: Integers
    name: str = ""
    hidden: bool = False
    date_texts: frozenset[str] = frozenset()
    long_numbers: frozenset[str] = frozenset()  # of over 15 digits, and not stored as text
    merges: tuple[Merge, ...] = ()
    line_lengths: Integers | None = None  # how many cells each line of a text file has
    ends_mid_line: bool = False

    def __len__(self) -> int:
        return len(self.cells)

    @cached_property
    def filled_rows(self) -> Integers:
        return np.flatnonzero(self.cells.any(axis=1))

    @cached_property
    def _text_array(self) -> np.ndarray:
        return np.array(self.texts, dtype=object)

    def row(self, row: int) -> list[str]:
        texts: list[str] = self._text_array[self.cells[row]].tolist()
        return texts

    def fill(self, column: Column, cells: Integers) -> Column:
        """The column holding these cells, with only the texts that they use."""
        used, indices = renumber(cells, len(self.texts))
        texts = self._text_array[used].tolist()
        dates = self.date_texts.intersection(texts) if self.date_texts else self.date_texts
        return replace(column, texts=texts, indices=indices, date_texts=dates)


@dataclass(frozen=True, eq=False)
class Book:
    """What a file holds, and what there is to say about how it was read."""

    sheets: tuple[Sheet, ...]
    sheet_names: tuple[str, ...] = ()  # of a workbook, whether read or not
    how_read: tuple[tuple[str, str], ...] = ()
    problems: tuple[Problem, ...] = ()
    # By column position, where the file itself declares them (SPSS, Stata, SAS).
    value_labels: dict[int, dict[str, str]] = field(default_factory=dict)
    missing_codes: dict[int, frozenset[str]] = field(default_factory=dict)
    labels: dict[int, str] = field(default_factory=dict)
    names_variables: bool = False  # the first row is the header, and every other is a case
    numbers_variables: bool = False  # a data frame whose labels are numbers, and none a text


def renumber(numbers: Integers, limit: int) -> tuple[Integers, Integers]:
    """The distinct `numbers`, all below `limit`, and each number's place among them."""
    if limit > 8 * len(numbers):
        used, places = np.unique(numbers, return_inverse=True)
        return used, places.astype(np.int32)
    present: Flags = np.zeros(limit, dtype=bool)
    present[numbers] = True
    return np.flatnonzero(present), (np.cumsum(present, dtype=np.int32) - 1)[numbers]


def cell_text(value: object) -> str:
    """A typed cell as text: 3.0 is "3", and a date is in ISO order."""
    match value:
        case str():
            return value
        case None:
            return ""
        case bool() | np.bool_():
            return "TRUE" if value else "FALSE"
        case float() | np.floating():
            if math.isnan(value):
                return ""
            # Fifteen digits are what a spreadsheet shows; the rest is rounding noise.
            size = math.fabs(value)
            if size <= _EXACT_UP_TO and value.is_integer():
                return str(int(value))
            shown = f"{value:.{SPREADSHEET_DIGITS}g}"
            return f"{Decimal(shown):f}" if _EXACT_UP_TO < size < 1e30 else shown
        case datetime.datetime():
            return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return str(value)


class SheetBuilder:
    """Collects rows in batches. Each distinct value is turned into text only once."""

    def __init__(self, name: str = "") -> None:
        self._name = name
        self._numbers: defaultdict[Hashable, int] = defaultdict(count(1).__next__, {"": 0})
        self._batches: list[Integers] = []
        self._lengths: list[Integers] = []
        self._height = self._width = 0

    def __len__(self) -> int:
        return self._height

    def add(self, rows: Sequence[Sequence[Hashable]]) -> None:
        """Add rows of any lengths. They may hold no bool, because True is the same key as 1."""
        lengths = np.fromiter(map(len, rows), np.int32, len(rows))
        width = int(lengths.max(initial=0))
        self._height += len(rows)
        self._width = max(self._width, width)
        check_size(self._height, self._width, self._name)
        values: list[Hashable] = ["", ""]  # with fewer than two, itemgetter returns no tuple
        deque(map(values.extend, rows), maxlen=0)
        # This is the inner loop of all reading, and twice as fast as np.fromiter over a map.
        packed = struct.pack(f"{len(values)}i", *itemgetter(*values)(self._numbers))
        numbers = np.frombuffer(packed, dtype=np.int32)[2:]
        if len(numbers) == len(rows) * width:
            batch = numbers.reshape(len(rows), width)
        else:
            batch = np.zeros((len(rows), width), dtype=np.int32)
            batch[np.arange(width) < lengths[:, None]] = numbers
        self._batches.append(batch)
        self._lengths.append(lengths)

    def line_lengths(self) -> Integers:
        return np.concatenate([np.zeros(0, np.int32), *self._lengths])

    def finish(self) -> Sheet:
        values: list[Any] = list(self._numbers)
        self._numbers.clear()
        long_numbers = frozenset[str]()
        if set(map(type, values)) == {str}:
            texts, dates = _trimmed(values), frozenset[str]()
        else:
            texts = _trimmed([v if type(v) is str else cell_text(v) for v in values])
            moments = (v for v in values if isinstance(v, datetime.date | datetime.time))
            dates = frozenset(map(cell_text, moments))
            large = (v for v in values if type(v) is float and v >= 10**SPREADSHEET_DIGITS)
            long_numbers = frozenset(map(cell_text, large))
        dates |= _written_dates(texts)
        merged = None
        if texts != values:
            distinct: dict[str, int] = {}
            merged = np.array([distinct.setdefault(t, len(distinct)) for t in texts], np.int32)
            texts = list(distinct)
        # Column by column in memory, which is how the cells are used from here on.
        cells = np.zeros((self._height, self._width), dtype=np.int32, order="F")
        end = self._height
        while self._batches:
            batch = self._batches.pop()
            cells[end - len(batch) : end, : batch.shape[1]] = (
                batch if merged is None else merged[batch]
            )
            end -= len(batch)
        return Sheet(texts, cells, self._name, date_texts=dates, long_numbers=long_numbers)


def _written_dates(texts: Sequence[str]) -> frozenset[str]:
    lines = "\n".join(["", *texts, ""])
    return frozenset(_WRITTEN_DATE.findall(lines) if "-" in lines or "/" in lines else ())


def _trimmed(texts: list[str]) -> list[str]:
    everything = "".join(texts)
    if any(sign in everything for sign in _INVISIBLE):
        texts = [text.strip().strip(_INVISIBLE) for text in texts]
    if "\u00a0" in everything:
        texts = [text.replace("\u00a0", " ") for text in texts]
    if '="' in everything:
        texts = [found[1] if (found := _PROTECTED_TEXT.fullmatch(t)) else t for t in texts]
    if "e-79" in everything or "E-79" in everything:
        texts = ["0" if _SAS_ZERO.fullmatch(text) else text for text in texts]
    return list(map(str.strip, texts))
