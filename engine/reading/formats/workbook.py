"""What the formats with sheets share."""

import io
import posixpath
from collections.abc import Callable
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile

from engine.problems import Message, Refusal
from engine.progress import Progress, part_of
from engine.reading.formats import messages
from engine.reading.formats.number_formats import Formatter
from engine.reading.sheet import Book, Sheet, SheetBuilder, cell_text

# Row -> column -> the cell's text, or the format to show its number in.
Corrections = dict[int, dict[int, str | Formatter]]

_BATCH_ROWS = 1_000


class SheetNeeded(Refusal):
    """The user must choose one of `sheets`."""

    def __init__(self, message: Message, sheets: tuple[str, ...], **values: Any) -> None:
        super().__init__(message(sheets=", ".join(f'"{name}"' for name in sheets), **values))
        self.sheets = sheets


def read_sheets(
    names: tuple[str, ...],
    read_sheet: Callable[[str, Progress], Sheet],
    wanted: str,
    progress: Progress,
) -> Book:
    """The sheet that is wanted, or else all sheets."""
    chosen = [_named_sheet(wanted, names)] if wanted else names
    sheets = tuple(
        read_sheet(name, part_of(progress, number / len(chosen), (number + 1) / len(chosen)))
        for number, name in enumerate(chosen)
    )
    return Book(sheets, names)


def _named_sheet(wanted: str, names: tuple[str, ...]) -> str:
    alike = [name for name in names if name.casefold().split() == wanted.casefold().split()]
    if wanted in names or len(alike) == 1:
        return wanted if wanted in names else alike[0]
    raise SheetNeeded(messages.SHEET_NOT_FOUND, names, name=wanted)


class Package:
    """The ZIP archive of an .xlsx or .xlsb file. Its names come in any case, with either slash."""

    def __init__(self, content: bytes) -> None:
        self._archive = ZipFile(io.BytesIO(content))
        self._members = {name.lower().replace("\\", "/"): name for name in self._archive.namelist()}

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._members

    def part(self, name: str) -> bytes:
        return self._archive.read(self._members[name.lower()])

    def worksheets(self, relations: str) -> dict[str, str]:
        """The part of each sheet of cells, by relation ID. Charts and macros have none."""
        return {
            each.get("Id", ""): posixpath.join("/xl", each.get("Target", "")).lstrip("/")
            for each in ElementTree.fromstring(self.part(relations))
            if not each.get("Type", "")
            .lower()
            .endswith(("chartsheet", "macrosheet", "dialogsheet"))
        }

    def repacked(self) -> bytes:
        """The same parts in a tidy archive, for a reader that is strict about ZIP headers."""
        packed = io.BytesIO()
        with ZipFile(packed, "w") as archive:
            for name in self._members.values():
                archive.writestr(name.replace("\\", "/"), self._archive.read(name))
        return packed.getvalue()


def sheet_of_values(
    name: str,
    rows: list[list[Any]],
    corrections: Corrections,
    progress: Progress,
    has_truth_values: bool = True,
) -> Sheet:
    """The sheet of a library's typed values, with the cells that it gets wrong put right."""
    height = max(corrections, default=-1) + 1
    rows.extend([] for _ in range(height - len(rows)))
    for number, cells in corrections.items():
        row = rows[number]
        row.extend([""] * (max(cells) + 1 - len(row)))
        for column, correction in cells.items():
            if isinstance(correction, str):
                row[column] = correction
            elif type(row[column]) in (int, float):
                row[column] = correction(row[column])
    builder = SheetBuilder(name)
    for start in range(0, len(rows), _BATCH_ROWS):
        batch = rows[start : start + _BATCH_ROWS]
        if has_truth_values:
            batch = [[cell_text(v) if type(v) is bool else v for v in row] for row in batch]
        builder.add(batch)
        progress(0.6 + 0.4 * start / len(rows), "Reading the workbook")
    rows.clear()
    return builder.finish()
