"""A binder: many crosswalks in one workbook or PDF, behind a contents page."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

from engine.arithmetic.crosswalk import Crosswalk, crosses_ages
from engine.library.notice import SHORT_NOTICE
from engine.library.provenance import LEVEL_WORDS
from engine.problems import Problem
from engine.reports import messages
from engine.reports.crosswalk.handout import crosswalk_page
from engine.reports.crosswalk.names import crosswalk_title
from engine.reports.crosswalk.sheet import crosswalk_sheet
from engine.reports.crosswalk.workbook import sources_sheet
from engine.reports.descriptions import span
from engine.writers.document import (
    AnyBlock,
    Contents,
    Document,
    Gap,
    Heading,
    Paragraph,
    Section,
    SheetWork,
    Title,
)

if TYPE_CHECKING:
    from engine.writers.sheet import SheetWriter

_LONGEST_STUDY = 120
_CONTENTS_WIDTHS = (30, 34, 14, 29, 15)  # in characters; a page holds them at 9 pt
_SIGNATURE = f"Checked by: {'_' * 24}  Signature: {'_' * 24}  Date: {'_' * 14}"
_ADVICE = (
    "Check the form's name and version before you look a score up: versions of one form can have "
    "different raw scores. Each direction has its own crosswalk; never read one backwards."
)


def study_name_problem(study: str, *, for_pdf: bool = True) -> Problem | None:
    """An error where the name is too long, or a warning where a PDF cannot show it."""
    study = _one_line(study)
    if len(study) > _LONGEST_STUDY:
        return messages.STUDY_NAME_TOO_LONG(count=len(study), limit=_LONGEST_STUDY)
    if not for_pdf or study.isascii():
        return None
    from engine.writers.fonts import drawable

    lacking = [sign for sign in dict.fromkeys(study) if drawable(sign).startswith("[U+")]
    if not lacking:
        return None
    return messages.LETTERS_LACKING(letters=" ".join(lacking[:10]), code=drawable(lacking[0]))


def printed_binder(crosswalks: Sequence[Crosswalk], study: str = "") -> Document:
    title, contents = _title_and_contents(crosswalks, study)
    front: list[AnyBlock] = [
        Title(title),
        Paragraph(_made_on()),
        Gap(),
        Paragraph(_SIGNATURE),
        Gap(),
        Paragraph(_ADVICE),
        Heading("Contents"),
        contents,
        Paragraph(SHORT_NOTICE[0], "caption"),
    ]
    chapters = (Section(crosswalk_title(each.route), [crosswalk_page(each)]) for each in crosswalks)
    return Document(title, [Section("", front), *chapters], footer=title)


def binder_workbook(crosswalks: Sequence[Crosswalk], study: str = "") -> Document:
    title, contents = _title_and_contents(crosswalks, study)
    # One cell, so that the line to sign is on the first page and the table keeps its rows.
    words = Paragraph(f"{_made_on()}\n\n{_SIGNATURE}\n\n{_ADVICE}")
    front = Section("Contents", [Title(title), words, contents, SheetWork(_fit)], landscape=True)
    sheets = (crosswalk_sheet(each, study=_one_line(study)) for each in crosswalks)
    return Document(title, [front, *sheets, sources_sheet(crosswalks)])


def _fit(sheet: "SheetWriter") -> None:
    from openpyxl.styles import Alignment

    for column, width in enumerate(_CONTENTS_WIDTHS, 1):
        sheet.set_width(column, width)
    worksheet = sheet.worksheet
    for cell in worksheet["C"][2:]:  # or a range reads as the version of the name before it
        cell.alignment = Alignment("center", "top", wrap_text=True)
    worksheet.print_title_rows = "3:3"
    worksheet.page_margins.left = worksheet.page_margins.right = 0.4
    if (footer := worksheet.oddFooter) is not None:
        footer.left.size = footer.right.size = 11  # it shrinks with the page


def _made_on() -> str:
    return f"Made on {date.today()}"


def _one_line(study: str) -> str:
    return " ".join(study.split())


def _title_and_contents(crosswalks: Sequence[Crosswalk], study: str) -> tuple[str, Contents]:
    if not crosswalks:
        raise messages.BINDER_EMPTY.refusal()
    is_of_ages = all(crosses_ages(each.route) for each in crosswalks)
    contents = Contents(["From", "Scores", "To", "Figures"], [*map(_described, crosswalks)])
    title = "Pediatric and adult crosswalks" if is_of_ages else "Crosswalks"
    return ": ".join(filter(None, (_one_line(study), title))), contents


def _described(crosswalk: Crosswalk) -> list[str]:
    route = crosswalk.route
    return [
        route.source.full_name,
        span(crosswalk.inputs[0], crosswalk.inputs[-1]),
        route.target_metric.name,
        LEVEL_WORDS[route.level],
    ]
