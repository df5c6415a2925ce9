"""Why a source cannot be converted to another scale, and what its user can do."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from engine.library.availability import has_figures, what_to_obtain
from engine.library.instruments import Instrument, Metric
from engine.library.library import Library
from engine.wording import some_of

_MOST_NAMED = 3


@dataclass(frozen=True)
class DeadEnd:
    # "add_manual": a manual's PDF has the figures. "choose": the source `instead` serves.
    action: Literal["add_manual", "choose", ""]
    why: str
    advice: str
    instead: str = ""  # a linked source to offer, whatever the action

    @property
    def text(self) -> str:
        return f"{self.why} {self.advice}"


def dead_end(library: Library, source: Instrument | Metric) -> DeadEnd | None:
    """None where a link can be followed. A form without one may still have its own score table."""
    links = library.links_from(source)
    if isinstance(source, Instrument) and not has_figures(library, source):
        needs_no_table = any(link.source == source.id for link in links)
        return None if needs_no_table else _without_figures(library, source)
    if links:
        return None
    why = "It has no link to another scale."
    if namesake := _linked_namesake(library, library.metric_of(source)):
        advice = (
            f"The link starts at the raw score of {namesake.name}: choose that if all its items "
            "were answered. A short form's score cannot stand for it."
        )
        return DeadEnd("choose", why, advice, namesake.id)
    if any(link.target == source.id for link in library.links):
        return DeadEnd("", "Links lead to this score, and none from it.", "Start from the other.")
    return DeadEnd("", why, "A published link can be added under Library.")


def why_left_out(library: Library, found: Sequence[Instrument | Metric]) -> str:
    """For a list that cannot take what a search has found: which these are, and what to do."""
    forms = [each for each in found if isinstance(each, Instrument)]
    groups: dict[tuple[str, str], list[str]] = {}
    for each in forms or found:
        groups.setdefault(_obstacle(library, each), []).append(each.full_name)
    said = []
    for (why, advice), names in groups.items():
        said.append(f"{why}: {some_of(names, _MOST_NAMED, '; ')}. {advice}")
    return "\n\n".join(said)


def _obstacle(library: Library, source: Instrument | Metric) -> tuple[str, str]:
    if isinstance(source, Metric):
        return "A score that has no form here", "Library shows what is known of it."
    if not has_figures(library, source):
        if source.metric:
            return "Waiting for a scoring manual", "Add the manual under Library."
        return "Not ready to be scored", "Library says what to obtain."
    wholes = [each for each in library.questionnaires.values() if source.id in each.scales]
    if source.scale_only and wholes:
        names = " or ".join(each.name for each in wholes)
        return "Entered with the whole questionnaire", f"Search for {names}."
    return "Known only by the total score", "Look the total up under Crosswalks."


def _without_figures(library: Library, form: Instrument) -> DeadEnd:
    why, advice = "This form cannot be scored yet.", what_to_obtain(form)
    if not form.metric:
        return DeadEnd("", why, advice)
    if not library.links_from(library.metrics[form.metric]):
        return DeadEnd("add_manual", why, advice)
    advice += " T-scores that you already have can be converted without it."
    return DeadEnd("add_manual", why, advice, form.metric)


def _linked_namesake(library: Library, metric: Metric) -> Instrument | None:
    """A linked set of items that bears the metric's name, but has a raw score of its own."""
    for form in library.instruments.values():
        is_alike = (form.domain, form.population) == (metric.domain, metric.population)
        if metric.system and is_alike and metric.label in form.name and library.links_from(form):
            return form
    return None
