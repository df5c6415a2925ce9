"""The one shape of the reports on items: the answer on page 1, and the rest in ten at most."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from engine.answers.responses import Responses
from engine.library.packs import Pack
from engine.pdfium import page_count
from engine.problems import Problem
from engine.progress import Progress, part_of
from engine.reports.excerpts import PAGE_HEIGHT, excerpts, paragraph_height
from engine.writers.document import (
    AnyBlock,
    Bullets,
    Document,
    Facts,
    Heading,
    Paragraph,
    Plot,
    ResultTable,
    Section,
    Title,
    document_of,
    headed,
)
from engine.writers.saving import save_folder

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
    """What its report, its workbook and its CSV files are made of."""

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
    files: dict[str, Document | Pack | bytes] = {
        **{table.title: document_of("", table.in_full()) for table in dossier.csv_files},
        **dict([pack] if pack else []),
        dossier.workbook: _workbook(dossier),
        REPORT_NAME: _pdf(dossier, part_of(progress, 0, 0.7)),
    }
    return save_folder(files, folder, [*dossier.inputs, *inputs], part_of(progress, 0.7, 1))


def _few(texts: Sequence[str], workbook: str, most: int = _MOST_BULLETS) -> list[str]:
    shown = [t if len(t) <= _LONGEST_BULLET else f"{t[:_LONGEST_BULLET]}…" for t in texts[:most]]
    return shown + [f"{len(texts) - most:,} more are in {workbook}."] * (len(texts) > most)


def _pdf(dossier: Dossier, progress: Progress) -> bytes:
    """Heights are estimated, so a report that runs over is laid out again with fewer rows."""
    from engine.writers.pdf import pdf_bytes

    pages = _PAGES_OF_PARTS
    content = pdf_bytes(_report(dossier, pages), progress)
    while (over := page_count(content) - MOST_PAGES) > 0 and pages > 0:
        pages -= over
        content = pdf_bytes(_report(dossier, pages), part_of(progress, 1, 1))
    return content


def _report(dossier: Dossier, pages: float) -> Document:
    workbook = dossier.workbook
    remarks, cautions = _few(dossier.remarks, workbook), _few(dossier.cautions, workbook)
    taken = _TITLE_HEIGHT + sum(map(paragraph_height, (dossier.answer, *remarks, *cautions)))
    return document_of(
        dossier.title,
        Title(dossier.title),
        Paragraph(dossier.subtitle, "caption"),
        Paragraph(dossier.answer, "bold"),
        Bullets(remarks),
        *headed("Cautions", Bullets(cautions)),
        *excerpts(dossier.opening, 1 - taken / PAGE_HEIGHT, workbook, _OPENING_ROWS),
        *excerpts(dossier.parts, pages, workbook),
        Heading("What this rests on"),
        Facts(dossier.facts),
        Bullets(_few(dossier.notes, workbook, 3 * _MOST_BULLETS)),
        Paragraph(_SOURCES, "caption"),
    )


def _workbook(dossier: Dossier) -> Document:
    summaries, sheets = tables_and_sheets(dossier.summaries, dossier.sheets)
    blocks: list[AnyBlock] = [
        Title(dossier.title),
        Paragraph(dossier.subtitle),
        Paragraph(dossier.answer, "bold"),
        *map(Paragraph, dossier.remarks),
        *(Paragraph(f"Caution: {each}") for each in dossier.cautions),
        *summaries,
        Heading("What this rests on"),
        Facts(dossier.facts),
        *map(Paragraph, (*dossier.notes, _SOURCES)),
    ]
    return Document(dossier.title, [Section("Summary", blocks, landscape=True), *sheets])


def tables_and_sheets(
    summaries: Sequence[ResultTable], tables: Sequence[ResultTable]
) -> tuple[list[AnyBlock], list[Section]]:
    """For a first sheet, `summaries` and what the others hold; then a sheet for each table."""
    filled = [table for table in tables if table.rows]
    blocks: list[AnyBlock] = [
        *(table for table in summaries if table.rows),
        Heading("The other sheets"),
        Facts([(table.title, table.caption) for table in filled]),
    ]
    return blocks, [Section(table.title, [table.in_full()]) for table in filled]
