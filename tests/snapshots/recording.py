"""Carries out a run, and puts all that it wrote into text."""

import hashlib
import io
import os
import re
import shutil
from contextlib import chdir, redirect_stderr, redirect_stdout
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

import openpyxl
import pypdfium2

from desktop_app.cli import main

DATA = Path(__file__).parents[1] / "data"
STORED = DATA / "snapshots"
SHEETS = STORED / "sheets"
INPUTS = ("cases", "samples", "formats", "runs")
SHEET = re.compile(r"(?m)^(--- sheet .*\n)((?:(?!--- |=== ).*\n)*)")
DECIMAL = re.compile(r"-?\d+\.\d+(?:e-?\d+)?")


def copy_inputs(folder):
    for name in INPUTS:
        shutil.copytree(DATA / name, folder / name)
    return folder


def record(run, folder):
    """The run's snapshot. `folder` comes from `copy_inputs`."""
    out = folder / "out"
    shutil.rmtree(out, ignore_errors=True)
    out.mkdir()
    started = date.today()
    printed, errors = io.StringIO(), io.StringIO()
    with (
        TemporaryDirectory() as home,
        mock.patch.dict(os.environ, SCOREBRIDGE_HOME=home),
        chdir(folder),
        redirect_stdout(printed),
        redirect_stderr(errors),
    ):
        try:
            code = main(run.words)
        except SystemExit as stopped:
            code = stopped.code
    lines = [f"=== exit {code}"]
    lines += ["=== stdout", *printed.getvalue().splitlines()]
    lines += ["=== stderr", *errors.getvalue().splitlines()]
    files = {path.relative_to(folder).as_posix(): path for path in out.rglob("*") if path.is_file()}
    for name, path in sorted(files.items()):
        lines += [f"=== file {name}", *READERS.get(path.suffix, text_lines)(path)]
    text = "\n".join(lines) + "\n"
    for path, mask in ((folder.resolve(), "<folder>"), (folder, "<folder>"), (home, "<home>")):
        text = text.replace(str(path), mask)
    return masked(text, {started, date.today()}, run.fitted)


def masked(text, days, fitted):
    for day in days:
        text = re.sub(rf"{day}([ T]\d\d:\d\d(:\d\d)?( ?(UTC)?[+-]\d\d:?\d\d)?)?", "<now>", text)
    text = re.sub(r"(?i)((?:scorebridge|version)\W{1,4})\d+\.\d+\.\d+", r"\1<version>", text)
    if os.sep != "/":
        text = re.sub(rf"\b(out|{'|'.join(INPUTS)})(\\+[\w.]+)+", forward_slashes, text)
    if fitted:
        # Digests of fitted figures, or of files that hold the day.
        text = re.sub(r"(?<![\d.a-f])(?=\d*[a-f])[0-9a-f]{12,64}\b", "<digest>", text)
        text = re.sub(r"-?\d+\.\d{4,}(e[+-]?\d+)?", lambda m: f"{float(m[0]):z.3f}", text)
    # The last digits of a full float depend on the order of a sum.
    return re.sub(r"\d+\.\d{10,}", lambda m: repr(round(float(m[0]), 8)), text)


def forward_slashes(match):
    return re.sub(r"\\+", "/", match[0])


def text_lines(path):
    text = path.read_bytes().decode("utf-8", "backslashreplace")
    lines = text.replace("\ufeff", "<BOM>").splitlines()
    return [*lines, "(CRLF)"] if path.suffix == ".csv" and "\r\n" in text else lines


def workbook_lines(path):
    for sheet in openpyxl.load_workbook(path):
        yield f"--- sheet {sheet.title}" + ("" if sheet.sheet_state == "visible" else " (hidden)")
        formats = {}
        for row in sheet.iter_rows():
            if cells := " | ".join(cell_text(cell, formats) for cell in row).rstrip(" |"):
                yield f"{row[0].row}: {cells}"


def cell_text(cell, formats):
    """The value, and in braces the number format wherever it changes down the column."""
    value = cell.value
    if value is None:
        return ""
    text = str(getattr(value, "text", value)).replace("\n", "\\n")
    if cell.data_type == "s":
        # Quotes tell text from the number, date or formula that it looks like.
        return f'"{text}"' if re.fullmatch(r"[-\d.: ]+|=.*", text) else text
    if formats.get(cell.column, "General") != cell.number_format:
        formats[cell.column] = cell.number_format
        return f"{text} {{{cell.number_format}}}"
    return text


def pdf_lines(path):
    document = pypdfium2.PdfDocument(path.read_bytes())
    for number, page in enumerate(document, 1):
        yield f"--- page {number}"
        yield from page.get_textpage().get_text_bounded().splitlines()
    document.close()


def picture_lines(path):
    return ["(a picture)"]


READERS = {
    ".xlsx": workbook_lines,
    ".pdf": pdf_lines,
    ".png": picture_lines,
    ".svg": picture_lines,
}


def load(name):
    text = (STORED / f"{name}.txt").read_bytes().decode()
    return re.sub(r"(?m)^@ sheets/(.+)\n", lambda m: (SHEETS / m[1]).read_bytes().decode(), text)


def store(snapshots):
    """Writes all snapshots anew. A long sheet that several hold is stored once."""
    shutil.rmtree(STORED, ignore_errors=True)
    SHEETS.mkdir(parents=True)
    bodies = [body for text in snapshots.values() for _, body in SHEET.findall(text)]

    def shared(match):
        heading, body = match.groups()
        if len(body) < 600 or bodies.count(body) == 1:
            return match[0]
        name = f"{hashlib.sha256(body.encode()).hexdigest()[:10]}.txt"
        (SHEETS / name).write_bytes(body.encode())
        return f"{heading}@ sheets/{name}\n"

    for name, text in snapshots.items():
        (STORED / f"{name}.txt").write_bytes(SHEET.sub(shared, text).encode())


def agree(run, stored, written):
    """Fitted figures may differ by one in their last place, as rounding can fall either way."""
    if stored == written or not run.fitted:
        return stored == written
    return DECIMAL.sub("#", stored) == DECIMAL.sub("#", written) and all(
        abs(float(old) - float(new)) < 1.5 * 10 ** -max(places(old), places(new))
        for old, new in zip(DECIMAL.findall(stored), DECIMAL.findall(written), strict=True)
    )


def places(number):
    return len(number.partition(".")[2])
