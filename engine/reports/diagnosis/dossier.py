"""The one shape of the reports on items: the answer on page 1, and the rest in ten at most."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from engine.answers.responses import Responses
from engine.library.packs import Pack, write_pack
from engine.problems import Problem
from engine.progress import Progress
from engine.writers.csv_files import write_csv
from engine.writers.document import Plot, ResultTable
from engine.writers.folders import whole_folder
from engine.writers.numbered_report import (
    PAGE_HEIGHT,
    NumberedReport,
    add_long_sheet,
    add_to_sheet,
    exact_text,
    text_height,
)
from engine.writers.workbook import SheetWriter, Workbook

REPORT_NAME = "report.pdf"

MOST_PAGES = 10
# The answer and the last notes take the rest.
_PAGES_OF_PARTS = 8.0
# The opening tables keep this many rows, even if they then run on to page 2.
_OPENING_ROWS = 12
_TITLE_HEIGHT = 110
_MOST_BULLETS, _LONGEST_BULLET = 4, 420
_SOURCES = (
    "Cut-offs are conventions, not proofs. Methods: Hays et al. (2013), Archives of Physical "
    "Medicine and Rehabilitation 94, 2291-6. Quinn et al. (2014), Health and Quality of Life "
    "Outcomes 12, 160. Oude Voshaar et al. (2019), doi:10.1007/s11136-018-2007-0. P-values that "
    "are called adjusted are Benjamini-Hochberg's."
)


@dataclass(frozen=True, eq=False)
class Dossier:
    title: str
    subtitle: str
    answer: str
    remarks: Sequence[str]  # further answers, under the main one
    cautions: Sequence[str]
    opening: Sequence[ResultTable | Plot]  # the rest of page 1
    parts: Sequence[ResultTable | Plot]  # the later pages
    workbook: str  # its file's name
    summaries: Sequence[ResultTable]  # the workbook's first sheet
    sheets: Sequence[ResultTable]  # each on a sheet of its own
    csv_files: Sequence[ResultTable]  # titled with their names
    facts: Sequence[tuple[str, str]]  # of the input
    notes: Sequence[str]
    inputs: Sequence[Path]


def file_facts(responses: Responses) -> list[tuple[str, str]]:
    facts = {
        "File": responses.name,
        "Sheet": responses.sheet,
        "SHA-256": responses.sha256,
        "Groups": ", ".join(each.column for each in responses.groupings),
        "Data sets": responses.data_sets.column if responses.data_sets else "",
    }
    return [(name, value) for name, value in facts.items() if value]


def save_dossier(
    dossier: Dossier,
    folder: Path,
    inputs: Sequence[Path],
    progress: Progress,
    pack: tuple[str, Pack] | None = None,
) -> tuple[Problem, ...]:
    """Write all files or none, and return what their reader should be warned of."""
    warnings: list[Problem] = []
    with whole_folder(folder, [*dossier.inputs, *inputs]) as staging:
        for table in dossier.csv_files:
            rows = ([exact_text(value) for value in row] for row in table.rows)
            warnings += write_csv(staging / table.title, list(table.columns), rows)
        if pack:
            write_pack(pack[1], staging / pack[0])
        progress(0.1, "Writing the workbook")
        _workbook(dossier).save(staging / dossier.workbook)
        progress(0.4, "Writing the report")
        (staging / REPORT_NAME).write_bytes(_pdf(dossier))
        progress(1.0, "Writing the report")
    return tuple(warnings)


def _few(texts: Sequence[str], workbook: str, most: int = _MOST_BULLETS) -> list[str]:
    shown = [t if len(t) <= _LONGEST_BULLET else f"{t[:_LONGEST_BULLET]}…" for t in texts[:most]]
    return shown + [f"{len(texts) - most:,} more are in {workbook}."] * (len(texts) > most)


def _pdf(dossier: Dossier) -> bytes:
    """Heights are estimated, so a report that runs over is laid out again with fewer rows."""
    pages = _PAGES_OF_PARTS
    while True:
        content = _report(dossier, pages).laid_out()
        over = content.count(b"/Type /Page\n") - MOST_PAGES
        if over <= 0 or pages <= 0:
            return content
        pages -= over


def _report(dossier: Dossier, pages: float) -> NumberedReport:
    report = NumberedReport(dossier.title, dossier.subtitle, dossier.workbook)
    remarks, cautions = (
        _few(each, dossier.workbook) for each in (dossier.remarks, dossier.cautions)
    )
    report.paragraph(dossier.answer, bold=True)
    report.bullets(remarks)
    if cautions:
        report.heading("Cautions")
        report.bullets(cautions)
    taken = _TITLE_HEIGHT + sum(map(text_height, (dossier.answer, *remarks, *cautions)))
    report.add_parts(dossier.opening, 1 - taken / PAGE_HEIGHT, _OPENING_ROWS)
    report.add_parts(dossier.parts, pages)
    report.heading("What this rests on")
    report.facts(dossier.facts)
    report.bullets(_few(dossier.notes, dossier.workbook, 3 * _MOST_BULLETS))
    report.caption(_SOURCES)
    return report


def _workbook(dossier: Dossier) -> Workbook:
    book = Workbook(dossier.title)
    sheet = book.sheet("Summary", landscape=True)
    sheet.title(dossier.title)
    sheet.paragraph(dossier.subtitle)
    sheet.paragraph(dossier.answer, bold=True)
    for text in (*dossier.remarks, *(f"Caution: {each}" for each in dossier.cautions)):
        sheet.paragraph(text)
    add_sheets(book, sheet, dossier.summaries, dossier.sheets)
    sheet.heading("What this rests on")
    sheet.facts(dossier.facts)
    for text in (*dossier.notes, _SOURCES):
        sheet.paragraph(text)
    return book


def add_sheets(
    book: Workbook,
    first: SheetWriter,
    summaries: Sequence[ResultTable],
    sheets: Sequence[ResultTable],
) -> None:
    """`summaries` go on the `first` sheet, which also explains the other `sheets`."""
    for table in summaries:
        if table.rows:
            add_to_sheet(first, table)
    first.heading("The other sheets")
    for table in sheets:
        if table.rows:
            first.facts([(table.title, table.caption)])
            add_long_sheet(book, table)
