"""CSV files: commas, decimal points, and UTF-8 with the mark by which Excel recognises it.

Text is written as it came, unless a spreadsheet would run it as a formula. Then it gets a leading
apostrophe, and the user is told, since a merge on such an ID must take the apostrophe off again.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from engine.files import whole_file
from engine.problems import Problem
from engine.progress import Progress, no_progress
from engine.reading.numbers import parse_number
from engine.writers import messages
from engine.writers.columns import Field, blocks
from engine.writers.text import counted

# Excel splits on semicolons in much of Europe, so they are quoted too.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_FORMULA_STARTS = ("=", "+", "-", "@")


def write_csv(
    path: Path,
    fields: Sequence[Field],
    inputs: Iterable[Path] = (),
    progress: Progress = no_progress,
    *,
    verbatim: bool = False,
) -> tuple[Problem, ...]:
    """Write a table of any length, and return what its reader should be warned of.

    `verbatim` is for a file that goes straight into a database, where keys must match exactly.
    """
    guarded = [(field, 0) if verbatim else _kept_as_text(field) for field in fields]
    fields = [field for field, _ in guarded]
    cells = [field.texts if field.numeric else _quoted(field.texts) for field in fields]
    headers = _quoted([field.header for field in fields])
    # Without the mark Excel misreads accents; with it, some programs misread the first header.
    is_ascii = all(all(map(str.isascii, texts)) for texts in (headers, *cells))
    if is_ascii and headers[0].startswith("ID"):
        # Excel takes a file that starts with these two letters for another format (SYLK).
        headers = [f'"{headers[0]}"', *headers[1:]]
    with (
        whole_file(path, inputs) as temporary,
        temporary.open(
            "w",
            encoding="ascii" if is_ascii else "utf-8-sig",
            errors="backslashreplace",
            newline="",
        ) as file,
    ):
        file.write(",".join(headers) + "\r\n")
        for _, columns in blocks(*_joined_runs(fields, cells), progress):
            file.write("\r\n".join(map(",".join, zip(*columns, strict=True))) + "\r\n")
    return tuple(
        messages.CSV_FORMULA_TEXT(name=path.name, column=field.header, cells=counted(count, "cell"))
        for field, count in guarded
        if count
    )


def _joined_runs(
    fields: Sequence[Field], cells: Sequence[Sequence[str]]
) -> tuple[list[Field], list[Sequence[str]]]:
    """Neighbouring columns as one, wherever one of them decides the other, as a score does its SE.

    Their texts are then joined once for each distinct value instead of once for each row.
    """
    runs: list[Field] = []
    for field, texts in zip(fields, cells, strict=True):
        run = replace(field, texts=texts)
        if runs and (joined := _joined(runs[-1], run)):
            runs[-1] = joined
        else:
            runs.append(run)
    return runs, [run.texts for run in runs]


def _joined(left: Field, right: Field) -> Field | None:
    key = max(left, right, key=lambda field: len(field.texts))
    if not 0 < len(key.texts) <= len(key.indices) / 4:
        return None
    halves = []
    for field in (left, right):
        by_key = np.zeros(len(key.texts), dtype=field.indices.dtype)
        by_key[key.indices] = field.indices
        if not np.array_equal(by_key[key.indices], field.indices):
            return None
        halves.append(np.array(field.texts, dtype=object)[by_key].tolist())
    return replace(key, texts=list(map(",".join, zip(*halves, strict=True))))


def _quoted(texts: Sequence[str]) -> Sequence[str]:
    if not _NEEDS_QUOTES.search("".join(texts)):
        return texts
    return [
        '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
        for text in texts
    ]


def _looks_like_formula(text: str) -> bool:
    return len(text) > 1 and text.startswith(_FORMULA_STARTS) and parse_number(text) is None


def _kept_as_text(field: Field) -> tuple[Field, int]:
    """The field with an apostrophe before each would-be formula, and how many cells got one."""
    lines = "" if field.numeric else "\n".join(["", *field.texts])
    doubtful = field.texts if any(f"\n{sign}" in lines for sign in _FORMULA_STARTS) else ()
    suspects = [index for index, text in enumerate(doubtful) if _looks_like_formula(text)]
    in_header = _looks_like_formula(field.header)
    if not suspects and not in_header:
        return field, 0
    texts = list(field.texts)
    for index in suspects:
        texts[index] = f"'{texts[index]}"
    header = f"'{field.header}" if in_header else field.header
    count = int(np.isin(field.indices, suspects).sum()) + in_header
    return replace(field, header=header, texts=texts), count
