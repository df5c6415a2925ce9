"""A binder: many crosswalks in one workbook or PDF, behind a contents page."""

from collections.abc import Sequence
from pathlib import Path

from engine.arithmetic.crosswalk import Crosswalk, build_crosswalk, crosses_ages
from engine.files import check_output, output_suffix
from engine.library.notice import SHORT_NOTICE
from engine.library.provenance import LEVEL_WORDS, Level
from engine.library.routes import Route
from engine.problems import refusal
from engine.progress import Progress, no_progress
from engine.reports.crosswalk.names import crosswalk_title, scale_name
from engine.reports.descriptions import full_name, span

BINDER_SUFFIXES = (".xlsx", ".pdf")
_WEAKEST_FIRST: tuple[Level, ...] = ("unconfirmed", "site", "confirmed")
_ADVICE = (
    "Check the form's name and version before you look a score up: versions of one form can have "
    "different raw scores. Each direction has its own crosswalk; never read one backwards."
)


def save_binder(routes: Sequence[Route], path: Path, progress: Progress = no_progress) -> None:
    check_output(path)
    write = _write_pdf if output_suffix(path, BINDER_SUFFIXES) == ".pdf" else _write_workbook
    if not routes:
        raise refusal(
            "binder_empty",
            "There is no pediatric-adult crosswalk of that kind. Name the ones that you want.",
            option="--binder ID ...",
        )
    title = "Pediatric and adult crosswalks" if all(map(crosses_ages, routes)) else "Crosswalks"
    write(title, [build_crosswalk(route) for route in routes], path, progress)


def _write_pdf(title: str, crosswalks: Sequence[Crosswalk], path: Path, progress: Progress) -> None:
    from engine.reports.crosswalk.handout import add_crosswalk
    from engine.writers.pdf import Report

    report = Report(title, _ADVICE)
    report.heading("Contents")
    report.contents([crosswalk_title(each.route) for each in crosswalks])
    report.caption(SHORT_NOTICE[0])
    for number, each in enumerate(crosswalks):
        progress(number / len(crosswalks), "Saving")
        report.chapter(crosswalk_title(each.route))
        add_crosswalk(report, each)
    report.save(path)


def _write_workbook(
    title: str, crosswalks: Sequence[Crosswalk], path: Path, progress: Progress
) -> None:
    from openpyxl.styles import Font
    from openpyxl.utils import quote_sheetname
    from openpyxl.worksheet.hyperlink import Hyperlink

    from engine.reports.crosswalk.sheet import add_crosswalk_sheet
    from engine.reports.crosswalk.workbook import add_sources_sheet
    from engine.writers.workbook import Workbook

    book = Workbook(title)
    contents = book.sheet("Contents", landscape=True)
    names = []
    for number, each in enumerate(crosswalks):
        progress(number / len(crosswalks), "Saving")
        names.append(add_crosswalk_sheet(book, each).sheet.worksheet.title)
    contents.title(title)
    contents.paragraph(_ADVICE)
    rows = contents.table(
        ["Sheet", "From", "Scores", "To", "Figures"],
        [[name, *_described(each)] for name, each in zip(names, crosswalks, strict=True)],
    )
    for row, name in zip(rows, names, strict=True):
        cell = contents.worksheet[f"A{row}"]
        cell.hyperlink = Hyperlink(cell.coordinate, location=f"{quote_sheetname(name)}!A1")
        cell.font = Font(name="Calibri", size=11, color="0563C1", underline="single")
    add_sources_sheet(book, crosswalks)
    book.save(path)


def _described(crosswalk: Crosswalk) -> list[str]:
    route = crosswalk.route
    levels = {provenance.level for _, provenance in route.sources()}
    weakest = next(each for each in _WEAKEST_FIRST if each in levels)
    return [
        full_name(route.source),
        span(crosswalk.inputs[0], crosswalk.inputs[-1]),
        scale_name(route.target_metric),
        LEVEL_WORDS[weakest],
    ]
