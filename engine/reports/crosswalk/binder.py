"""A binder: many crosswalks in one workbook or PDF, behind a contents page."""

from collections.abc import Sequence

from engine.arithmetic.crosswalk import Crosswalk, crosses_ages
from engine.library.provenance import LEVEL_WORDS, Level
from engine.reports import messages
from engine.reports.crosswalk.handout import NOTICE, handout_blocks
from engine.reports.crosswalk.names import crosswalk_title, scale_name
from engine.reports.crosswalk.sheet import crosswalk_sheet
from engine.reports.crosswalk.workbook import sources_sheet
from engine.reports.descriptions import span
from engine.writers.document import AnyBlock, Contents, Document, Heading, Paragraph, Section, Title

_WEAKEST_FIRST: tuple[Level, ...] = ("unconfirmed", "site", "confirmed")
_ADVICE = (
    "Check the form's name and version before you look a score up: versions of one form can have "
    "different raw scores. Each direction has its own crosswalk; never read one backwards."
)


def printed_binder(crosswalks: Sequence[Crosswalk], study: str = "") -> Document:
    title, contents = _title_and_contents(crosswalks, study)
    front: list[AnyBlock] = [
        Title(title),
        Paragraph(_ADVICE, "caption"),
        Heading("Contents"),
        contents,
        NOTICE,
    ]
    chapters = (Section(crosswalk_title(each.route), handout_blocks(each)) for each in crosswalks)
    return Document(title, [Section("", front), *chapters])


def binder_workbook(crosswalks: Sequence[Crosswalk], study: str = "") -> Document:
    title, contents = _title_and_contents(crosswalks, study)
    front = Section("Contents", [Title(title), Paragraph(_ADVICE), contents], landscape=True)
    return Document(title, [front, *map(crosswalk_sheet, crosswalks), sources_sheet(crosswalks)])


def _title_and_contents(crosswalks: Sequence[Crosswalk], study: str) -> tuple[str, Contents]:
    if not crosswalks:
        raise messages.BINDER_EMPTY.refusal()
    is_of_ages = all(crosses_ages(each.route) for each in crosswalks)
    contents = Contents(["From", "Scores", "To", "Figures"], [*map(_described, crosswalks)])
    title = "Pediatric and adult crosswalks" if is_of_ages else "Crosswalks"
    return ": ".join(filter(None, (" ".join(study.split()), title))), contents


def _described(crosswalk: Crosswalk) -> list[str]:
    route = crosswalk.route
    levels = {provenance.level for _, provenance in route.sources()}
    weakest = next(each for each in _WEAKEST_FIRST if each in levels)
    return [
        route.source.full_name,
        span(crosswalk.inputs[0], crosswalk.inputs[-1]),
        scale_name(route.target_metric),
        LEVEL_WORDS[weakest],
    ]
