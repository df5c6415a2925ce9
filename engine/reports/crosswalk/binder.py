"""A binder: many crosswalks in one workbook or PDF, behind a contents page."""

from collections.abc import Sequence
from datetime import date

from engine.arithmetic.crosswalk import Crosswalk, crosses_ages
from engine.library.notice import SHORT_NOTICE
from engine.library.provenance import LEVEL_WORDS
from engine.reports import messages
from engine.reports.crosswalk.handout import crosswalk_page
from engine.reports.crosswalk.names import crosswalk_title, scale_name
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
    Title,
)

_SIGNATURE = f"Checked by: {'_' * 24}  Signature: {'_' * 24}  Date: {'_' * 14}"
_ADVICE = (
    "Check the form's name and version before you look a score up: versions of one form can have "
    "different raw scores. Each direction has its own crosswalk; never read one backwards."
)


def printed_binder(crosswalks: Sequence[Crosswalk], study: str = "") -> Document:
    title, contents = _title_and_contents(crosswalks, study)
    front: list[AnyBlock] = [
        Title(title),
        *_date_and_signature(),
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
    blocks: list[AnyBlock] = [Title(title), Paragraph(_ADVICE), contents, Gap()]
    front = Section("Contents", [*blocks, *_date_and_signature()], landscape=True)
    return Document(title, [front, *map(crosswalk_sheet, crosswalks), sources_sheet(crosswalks)])


def _date_and_signature() -> list[AnyBlock]:
    return [Paragraph(f"Made on {date.today()}"), Gap(), Paragraph(_SIGNATURE)]


def _title_and_contents(crosswalks: Sequence[Crosswalk], study: str) -> tuple[str, Contents]:
    if not crosswalks:
        raise messages.BINDER_EMPTY.refusal()
    is_of_ages = all(crosses_ages(each.route) for each in crosswalks)
    contents = Contents(["From", "Scores", "To", "Figures"], [*map(_described, crosswalks)])
    title = "Pediatric and adult crosswalks" if is_of_ages else "Crosswalks"
    return ": ".join(filter(None, (" ".join(study.split()), title))), contents


def _described(crosswalk: Crosswalk) -> list[str]:
    route = crosswalk.route
    return [
        route.source.full_name,
        span(crosswalk.inputs[0], crosswalk.inputs[-1]),
        scale_name(route.target_metric),
        LEVEL_WORDS[route.level],
    ]
