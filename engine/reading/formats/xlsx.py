"""Excel workbooks (.xlsx, .xlsm).

Calamine reads the values. It shows error cells and uncalculated formulas as blanks and knows
nothing of number formats, so those few cells are looked up in the sheet's XML. Where it
refuses a file that Excel opens, the slower openpyxl reads the values.
"""

import html
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook

from engine.progress import Progress
from engine.reading.formats.number_formats import BUILT_IN_FORMATS, Formatter, formatter
from engine.reading.formats.workbook import Corrections, Package, read_sheets, sheet_of_values
from engine.reading.limits import MAX_WORKBOOK_CELLS, check_size
from engine.reading.options import ReadOptions
from engine.reading.sheet import Book, Merge, Sheet
from engine.reading.table import UNCALCULATED

_REFERENCE = re.compile(rb'\sr="([A-Z]+)(\d+)"')
_VALUE = re.compile(rb"<v(?:\s[^>]*)?>([^<]+)</v>")


def read(content: bytes, options: ReadOptions, progress: Progress) -> Book:
    workbook = _XlsxWorkbook(content)
    return read_sheets(workbook.sheet_names, workbook.sheet, options.sheet, progress)


class _XlsxWorkbook:
    def __init__(self, content: bytes) -> None:
        self._content = content
        self._package = Package(content)
        workbook = ElementTree.fromstring(self._package.part("xl/workbook.xml"))
        parts = self._package.worksheets("xl/_rels/workbook.xml.rels")
        self._parts: dict[str, str] = {}
        self._hidden = set()
        for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
            relation = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            if relation in parts:
                name = sheet.get("name", "")
                self._parts[name] = parts[relation]
                if sheet.get("state", "visible") != "visible":
                    self._hidden.add(name)
        self._awaits_calculation = any(
            each.get("fullCalcOnLoad") in ("1", "true") for each in workbook.iterfind("{*}calcPr")
        )
        self._formats = self._read_formats()
        if "xl/sharedstrings.xml" in self._package:
            self._package.part("xl/sharedstrings.xml")  # fails if it is larger than it says
        self.sheet_names = tuple(self._parts)

    @cached_property
    def _calamine(self) -> CalamineWorkbook:
        return CalamineWorkbook.from_filelike(io.BytesIO(self._content))

    @cached_property
    def _openpyxl(self) -> Any:
        from openpyxl import load_workbook

        return load_workbook(io.BytesIO(self._content), read_only=True, data_only=True)

    def _values(self, name: str) -> list[list[Any]]:
        with suppress(CalamineError):
            return self._calamine.get_sheet_by_name(name).to_python(skip_empty_area=False)
        with warnings.catch_warnings(action="ignore"):  # they may quote a cell
            sheet = self._openpyxl[name]
            sheet.reset_dimensions()  # a wrong stated size would cut rows off
            return [[_as_calamine(value) for value in row] for row in sheet.values]

    def _read_formats(self) -> dict[bytes, Formatter]:
        """The styles that matter, by their number."""
        if "xl/styles.xml" not in self._package:
            return {}
        styles = ElementTree.fromstring(self._package.part("xl/styles.xml"))
        codes = {str(number): code for number, code in BUILT_IN_FORMATS.items()} | {
            each.get("numFmtId", ""): each.get("formatCode", "")
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        return {
            b"%d" % number: show
            for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
            if (show := formatter(codes.get(style.get("numFmtId", ""), "")))
        }

    def sheet(self, name: str, progress: Progress) -> Sheet:
        xml = _in_usual_form(self._package.part(self._parts[name]))
        _check_extent(xml, name)
        corrections: Corrections = {}
        special: Iterator[tuple[bytes, str | Formatter]] = chain(
            self._formatted_cells(xml), _error_cells(xml), self._uncalculated_cells(xml)
        )
        for tag, correction in special:
            row, column = _position(tag)
            corrections.setdefault(row, {})[column] = correction
        has_truth_values = b't="b"' in xml
        merges = tuple(_merges(xml))
        del xml
        progress(0.2, "Reading the workbook")
        sheet = sheet_of_values(name, self._values(name), corrections, progress, has_truth_values)
        return replace(sheet, hidden=name in self._hidden, merges=merges)

    def _formatted_cells(self, xml: bytes) -> Iterator[tuple[bytes, Formatter]]:
        if self._formats:
            for found in re.finditer(rb' s="(%b)"' % b"|".join(self._formats), xml):
                tag, body = _cell_around(xml, found.start())
                if body:
                    yield tag, self._formats[found[1]]

    def _uncalculated_cells(self, xml: bytes) -> Iterator[tuple[bytes, str]]:
        placeholders, calculated = [], False
        for found in re.finditer(rb"<f[ >/]", xml):
            tag, body = _cell_around(xml, xml.rfind(b"<", 0, found.start()) + 1)
            value = _VALUE.search(body)
            if value and value[1] == b"0":
                placeholders.append(tag)
            elif value or b"<is" in body or (b't="str"' in tag and b"<v" in body):
                calculated = True
            elif body:
                yield tag, UNCALCULATED
        # Some programs store 0 for every formula and ask Excel to calculate on opening.
        if self._awaits_calculation and not calculated:
            yield from ((tag, UNCALCULATED) for tag in placeholders)


def _in_usual_form(xml: bytes) -> bytes:
    """The XML as Excel writes it: no prefixes, double quotes, and a reference on every cell."""
    if prefixed := re.search(rb"<(\w+:)sheetData", xml[:100_000]):
        xml = xml.replace(b"<" + prefixed[1], b"<").replace(b"</" + prefixed[1], b"</")
    if b" r='" in xml:
        xml = xml.replace(b"'", b'"')
    if not re.search(rb'<c(?! r=")(?=[\s>/])(?![^>]*\sr=")', xml):
        return xml
    row = column = -1

    def with_reference(found: re.Match[bytes]) -> bytes:
        nonlocal row, column
        tag = found[0]
        if found[1] == b"row":
            number = re.search(rb'\sr="(\d+)"', tag)
            row, column = int(number[1]) - 1 if number else row + 1, -1
        elif _REFERENCE.search(tag):
            column = _position(tag)[1]
        else:
            column += 1
            return b'<c r="%b%d"%b' % (_column_letters(column), row + 1, tag[2:])
        return tag

    return re.sub(rb"<(row|c)(?=[\s>/])[^>]*>", with_reference, xml)


def _column_letters(column: int) -> bytes:
    return (_column_letters(column // 26 - 1) if column >= 26 else b"") + bytes([65 + column % 26])


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - 64
    return number - 1


def _position(tag: bytes) -> tuple[int, int]:
    reference = _REFERENCE.search(tag)
    if reference is None:
        raise ValueError("a cell has no valid reference")
    return int(reference[2]) - 1, _column_number(reference[1])


def _cell_around(xml: bytes, offset: int) -> tuple[bytes, bytes]:
    """The opening tag at `offset` and its content, which is empty unless the tag is a cell's."""
    start, end = xml.rfind(b"<", 0, offset), xml.find(b">", offset) + 1
    tag = xml[start:end]
    if not tag.startswith(b"<c ") or tag.endswith(b"/>") or end <= offset:
        return tag, b""
    return tag, xml[end : xml.find(b"</c>", end)]


def _error_cells(xml: bytes) -> Iterator[tuple[bytes, str]]:
    for found in re.finditer(rb' t="e"', xml):
        tag, body = _cell_around(xml, found.start())
        if body:
            value = _VALUE.search(body)
            yield tag, html.unescape(value[1].decode()) if value else "#ERROR"


def _check_extent(xml: bytes, name: str) -> None:
    """Calamine sets memory aside for the whole rectangle, so one far cell could exhaust it."""
    last = _REFERENCE.search(xml, max(xml.rfind(b"<c ", 0, xml.rfind(b"</c>")), 0))
    room = _column_letters(max(MAX_WORKBOOK_CELLS // max(int(last[2]), 1) - 1, 0)) if last else b"A"
    # A quick look for any cell near or past the last column that a sheet this long has room for.
    far = rb' r="(?:[%c-Z][A-Z]{%d}|[A-Z]{%d,})\d' % (room[0], len(room) - 1, len(room) + 1)
    if not re.search(far, xml):
        return
    letters = set(re.findall(rb' r="([A-Z]+)\d+"[^>/]*>(?!</c>)', xml))
    rows = re.finditer(rb' r="[A-Z]+(\d+)"[^>/]*>(?!</c>)', xml)
    height = max((int(found[1]) for found in rows), default=0)
    check_size(height, max(map(_column_number, letters), default=0) + 1, name, MAX_WORKBOOK_CELLS)


def _merges(xml: bytes) -> Iterator[Merge]:
    tail = xml[xml.rfind(b"</sheetData>") :]
    pattern = rb'<mergeCell ref="([A-Z]+)(\d+):([A-Z]+)(\d+)"'
    for left, top, right, bottom in re.findall(pattern, tail):
        yield Merge(int(top) - 1, _column_number(left), int(bottom) - 1, _column_number(right))


def _as_calamine(value: object) -> object:
    """Excel's numbers are all floating point, however many digits the file spells out."""
    return float(value) if type(value) is int else value
