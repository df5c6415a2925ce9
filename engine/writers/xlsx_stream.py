"""The rows of long sheets, streamed as XML into a workbook that openpyxl has laid out.

A library that builds an object for each cell is many times slower.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from engine.arrays import Integers
from engine.progress import Progress, part_of
from engine.writers.columns import Field, blocks

_STRINGS_PART = "xl/sharedStrings.xml"
_NAMESPACE = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_STRINGS_ENTRIES = {
    "[Content_Types].xml": (
        "</Types>",
        f'<Override PartName="/{_STRINGS_PART}" ContentType="application/'
        'vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"/>',
    ),
    "xl/_rels/workbook.xml.rels": (
        "</Relationships>",
        '<Relationship Id="rIdStrings" Target="sharedStrings.xml" Type="http://'
        'schemas.openxmlformats.org/officeDocument/2006/relationships/sharedStrings"/>',
    ),
}
# What XML cannot hold, and text that would be taken for the escape that stands in for it.
_NEEDS_ESCAPE = re.compile(
    "[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})",
)
_BYTES_PER_CELL = 64  # more than any takes


class CellStyles(NamedTuple):
    """A column's style IDs."""

    text: int
    number: int
    marked: int


@dataclass(frozen=True, eq=False)
class StreamedRows:
    """What goes below a sheet's header row."""

    fields: Sequence[Field]
    styles: Sequence[CellStyles]
    heights: Integers | None = None  # each row's, in points; 0 leaves it as it is


def cell_text(text: str) -> str:
    """Text in the form that a workbook stores, and that Excel reads back unchanged."""
    return _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def write_package(
    frame: bytes, sheets: Mapping[str, StreamedRows], path: Path, progress: Progress
) -> None:
    """Copy the workbook `frame` to `path`, adding rows to the parts that `sheets` names."""
    with (
        zipfile.ZipFile(io.BytesIO(frame)) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as package,
    ):
        parts = {name: source.read(name) for name in source.namelist()}
        # Only some versions of openpyxl write a table of shared strings.
        if _STRINGS_PART not in parts:
            for name, (closing, entry) in _STRINGS_ENTRIES.items():
                parts[name] = parts[name].replace(closing.encode(), (entry + closing).encode())
        strings = re.findall(r"<si>.*?</si>", parts.pop(_STRINGS_PART, b"").decode(), re.DOTALL)
        for name, content in parts.items():
            if name not in sheets:
                package.writestr(name, content)
        sizes = {name: _cell_count(rows.fields) for name, rows in sheets.items()}
        done, total = 0, sum(sizes.values())
        for name, rows in sheets.items():
            step = part_of(progress, done / total, (done + sizes[name]) / total)
            done += sizes[name]
            is_huge = sizes[name] * _BYTES_PER_CELL > zipfile.ZIP64_LIMIT
            with package.open(name, "w", force_zip64=is_huge) as part:
                for piece in _sheet_xml(parts[name].decode(), rows, strings, step):
                    part.write(piece.encode())
        package.writestr(_STRINGS_PART, f'<sst xmlns="{_NAMESPACE}">{"".join(strings)}</sst>')


def _cell_count(fields: Sequence[Field]) -> int:
    return len(fields) * (len(fields[0].indices) + 1)


def _sheet_xml(
    frame: str, rows: StreamedRows, strings: list[str], progress: Progress
) -> Iterator[str]:
    head, closing, tail = frame.partition("</sheetData>")
    letters = [get_column_letter(column + 1) for column in range(len(rows.fields))]
    extent = f"A1:{letters[-1]}{len(rows.fields[0].indices) + 1}"
    yield re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="{extent}"', head, count=1)
    endings = [
        _cell_endings(field, style, strings)
        for field, style in zip(rows.fields, rows.styles, strict=True)
    ]
    for start, columns in blocks(rows.fields, endings, progress):
        numbers = list(map(str, range(start + 2, start + 2 + len(columns[0]))))
        cells = [
            [ending and f'<c r="{letter}{n}{ending}' for n, ending in zip(numbers, c, strict=True)]
            for letter, c in zip(letters, columns, strict=True)
        ]
        starts = [f'<row r="{n}">' for n in numbers]
        if rows.heights is not None:
            heights = rows.heights[start : start + len(numbers)]
            for at in heights.nonzero()[0].tolist():
                starts[at] = f'<row r="{numbers[at]}" ht="{heights[at]}" customHeight="1">'
        yield "</row>".join(map("".join, zip(starts, *cells, strict=True))) + "</row>"
    # Excel would flag an ID such as 00123, and offer to turn it into a number.
    unflagged = f'<ignoredErrors><ignoredError sqref="{extent}" numberStoredAsText="1"/>'
    yield closing + tail.replace("</worksheet>", f"{unflagged}</ignoredErrors></worksheet>")


def _cell_endings(field: Field, styles: CellStyles, strings: list[str]) -> list[str]:
    """Each distinct value's XML after the cell's address. Texts are added to `strings`."""
    if field.numeric:
        plain = field.texts[: field.marked_from]
        return [
            text and f'" s="{style}"><v>{text}</v></c>'
            for style, texts in ((styles.number, plain), (styles.marked, field.texts[len(plain) :]))
            for text in texts
        ]
    first = len(strings)
    strings += [
        f'<si><t xml:space="preserve">{escape(cell_text(text), quote=False)}</t></si>'
        for text in field.texts
    ]
    endings = [
        text and f'" s="{styles.text}" t="s"><v>{index}</v></c>'
        for index, text in enumerate(field.texts, first)
    ]
    for at, number in enumerate(field.stored):
        endings[at] = f'" s="{styles.number}"><v>{number}</v></c>' if number else endings[at]
    return endings
