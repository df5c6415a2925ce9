"""Writing a built link's folder."""

from collections.abc import Sequence
from pathlib import Path

from engine.library.packs import PACK_SUFFIX, write_pack
from engine.linking.built import BuiltLink
from engine.problems import Problem
from engine.progress import Progress, no_progress, part_of
from engine.reports.link.report import WORKBOOK_NAME, draw_figures, write_report, write_workbook
from engine.reports.link.sections import link_sections
from engine.reports.link.summary import summary_bytes
from engine.reports.link.tables import item_columns, table_columns
from engine.writers.csv_files import write_csv
from engine.writers.folders import whole_folder

PACK_NAME = f"link{PACK_SUFFIX}"
FILE_NAMES = ("items.csv", "table.csv", "summary.json", WORKBOOK_NAME, "report.pdf", PACK_NAME)


def save_link(
    link: BuiltLink, folder: Path, inputs: Sequence[Path] = (), progress: Progress = no_progress
) -> tuple[Problem, ...]:
    """Write `FILE_NAMES`, all or none, and return what their reader should be warned of.

    Without items, items.csv has only its header, so that an earlier run's is never left behind.
    """
    items, table = item_columns(link), table_columns(link)
    with whole_folder(folder, [*link.sample.inputs, *inputs]) as staging:
        warnings = write_csv(
            staging / "items.csv", list(items), zip(*items.values(), strict=True), 6
        )
        write_csv(
            staging / "table.csv", list(table), zip(*table.values(), strict=True), [None, 2, 2, 2]
        )
        (staging / "summary.json").write_bytes(summary_bytes(link))
        write_pack(link.pack, staging / PACK_NAME)
        sections = link_sections(link)
        content = (link, sections, draw_figures(sections, part_of(progress, 0, 0.25)))
        write_workbook(*content, staging / WORKBOOK_NAME, part_of(progress, 0.25, 0.5))
        write_report(*content, staging / "report.pdf", part_of(progress, 0.5, 1))
        progress(1.0, "Saving")
    return warnings
