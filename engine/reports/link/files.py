"""Writing a built link's folder."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from engine.library.packs import PACK_SUFFIX, Pack
from engine.linking.built import BuiltLink
from engine.problems import Problem
from engine.progress import Progress, no_progress
from engine.reports.link.report import link_report, link_workbook
from engine.reports.link.sections import WORKBOOK_NAME, link_parts
from engine.reports.link.summary import summary_bytes
from engine.reports.link.tables import item_columns, table_columns
from engine.writers.document import Document, ResultTable, document_of
from engine.writers.saving import save_folder
from engine.writers.text import Value

PACK_NAME = f"link{PACK_SUFFIX}"
FILE_NAMES = ("items.csv", "table.csv", "summary.json", WORKBOOK_NAME, "report.pdf", PACK_NAME)


def save_link(
    link: BuiltLink, folder: Path, progress: Progress = no_progress
) -> tuple[Problem, ...]:
    """Write `FILE_NAMES`, all or none, and return what their reader should be warned of.

    Without items, items.csv has only its header, so that an earlier run's is never left behind.
    """
    topics, printed = link_parts(link)
    files: dict[str, Document | Pack | bytes] = {
        "items.csv": _csv_file(item_columns(link), 6),
        "table.csv": _csv_file(table_columns(link), 2),
        "summary.json": summary_bytes(link),
        WORKBOOK_NAME: link_workbook(link, topics),
        "report.pdf": link_report(link, printed),
        PACK_NAME: link.pack,
    }
    return save_folder(files, folder, link.sample.inputs, progress)


def _csv_file(columns: Mapping[str, Sequence[Value]], decimals: int) -> Document:
    places = {name: None if name == "raw" else decimals for name in columns}
    return document_of("", ResultTable("", places, list(zip(*columns.values(), strict=True))))
