"""The short workbook's Summary: one printed page for the principal investigator.

To add to the page, write a part and list it in `_PARTS`. A part keeps to its `Room`, and says
what it leaves out.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.reports.cohort.change import form_change_advice
from engine.reports.cohort.groups import MOST_VISITS
from engine.reports.descriptions import metric_heading
from engine.reports.study.visit_means import (
    ScaleMeans,
    VisitMeans,
    scale_name,
    shortened,
    visit_means,
)
from engine.study.change import Changes, changes, visit_names
from engine.study.remarks import study_cautions
from engine.study.study import Study
from engine.study.tally import Tally, tally
from engine.writers.document import AnyBlock, Bullets, Heading, Paragraph, Section, Title, headed
from engine.writers.text import counted, listed, number_text

_MOST_SCALES = 16
_LETTERS_UNDER_CHARTS = 64
_STEP = (
    "* Includes scores converted from another form. A change of form can make a step or a gap "
    "when nobody has changed, so do not read one as an effect. See About."
)
_CONVERTED = "* Includes scores converted from another form, which are less certain."


class Room(NamedTuple):
    """How much of each kind the page has room for."""

    lines: int  # of one list
    charts: int
    scales: int


@dataclass(frozen=True, eq=False)
class Overview:
    """What the parts show. It is worked out once, however often the page is tried."""

    study: Study
    to_check: int  # the lines under Problems

    @cached_property
    def counts(self) -> Tally:
        return tally(self.study)

    @cached_property
    def means(self) -> VisitMeans:
        return visit_means(self.study)

    @cached_property
    def changes(self) -> dict[str, Changes]:
        """By the scale's name, where someone has two scores."""
        found = zip(self.names, (changes(self.study, e) for e in self.study.metrics), strict=True)
        return {name: each for name, each in found if len(each.later)}

    @cached_property
    def names(self) -> list[str]:
        metrics = [each.metric for each in self.study.metrics]
        return [scale_name(each, metrics) for each in metrics]

    @cached_property
    def mixes_forms(self) -> bool:
        return bool(form_change_advice(self.study))

    @cached_property
    def worsenings(self) -> tuple[int, int, list[str]]:
        """How many people and changes, and the clearest changes in words."""
        people, clearest = [np.zeros(0, dtype=np.int64)], []
        for name, found in self.changes.items():
            pairs = np.flatnonzero(found.reliably("worse"))
            people.append(self.study.people[found.later[pairs]])
            sizes = np.abs(found.change[pairs]) / found.se[pairs]
            first = np.argsort(-sizes, kind="stable")[: _ROOMIEST.lines]
            clearest += [(-sizes[at], name, int(pairs[at])) for at in first]
        visits = visit_names(self.study)
        lines = [
            self._worsening(name, self.changes[name], pair, visits.cell)
            for _, name, pair in sorted(clearest)[: _ROOMIEST.lines]
        ]
        return len(np.unique(np.concatenate(people))), sum(map(len, people)), lines

    def _worsening(self, name: str, found: Changes, pair: int, visit: Callable[[int], str]) -> str:
        study, earlier, later = self.study, int(found.earlier[pair]), int(found.later[pair])
        who = study.person.cell(later) if study.person else ""
        who = shortened(who) or f"Row {study.file_row_numbers[later]}"
        roles = (study.roles.get("arm"), study.roles.get("site"))
        where = ", ".join(filter(None, (shortened(each.cell(later)) for each in roles if each)))
        scores = (found.earlier_score[pair], found.later_score[pair])
        before, after = (number_text(each, 1 if max(scores) >= 10 else 2) for each in scores)
        return (
            f"{who}{f' ({where})' * bool(where)}: "
            f"{name} {before} → {after}, {shortened(visit(earlier))} to {shortened(visit(later))}"
            + "; the form changed"
            * bool(found.form_changed[pair])
        )


def _people(page: Overview, _: Room) -> Iterator[AnyBlock]:
    study, counts = page.study, page.counts
    if study.person:
        yield Title(f"{counted(counts.people, 'participant')}, {counted(counts.visits, 'visit')}")
    else:
        yield Title(f"{counted(counts.people, 'row')}, with no participant ID")
    warnings = [each for each in study_cautions(study) if each.warning]
    for each in warnings[:2]:
        yield Paragraph(f"Warning: {each.line}", "bold")
    if warnings[2:]:
        yield Paragraph(f"About has {counted(len(warnings) - 2, 'more warning')}.", "bold")


def _means(page: Overview, room: Room) -> Iterator[AnyBlock]:
    means = page.means
    if not (scales := means.scales[: room.scales]):
        return
    names, across = means.visits.texts, means.visits_across
    visits = sorted({0, *range(len(names))[1 - across :]})
    charted = scales[: room.charts] if len(names) <= MOST_VISITS else ()
    letters = len(names) * (max(map(len, names)) + 1) * min(max(len(charted), 2), 4)
    numbered = bool(charted) and len(names) > 1 and letters > _LETTERS_UNDER_CHARTS
    by = listed(["arm"] * means.has_arms + ["visit"] * (len(names) > 1))
    yield Heading(f"Mean score{f' by {by}' * bool(by)} (number of scores)")
    yield means.table(scales, visits, numbered=numbered and not means.is_counted)
    yield Paragraph(" ".join(_reading(page, scales)))
    if any(np.nansum(each.converted) for each in means.scales):
        yield Paragraph(_STEP, "bold") if page.mixes_forms else Paragraph(_CONVERTED)
    if charted:
        from engine.writers.one_page import small_charts

        yield small_charts([means.chart(each, numbered=numbered) for each in charted])
    left_out = {
        f"the means of {len(names) - len(visits):,} visits after the first": len(names) > across,
        f"the means of {_some([e.name for e in means.scales[room.scales :]])}": scales
        != means.scales,
        f"the charts of {_some([e.name for e in scales[len(charted) :]])}": charted != scales,
        "the arms, which are too many": "arm" in page.study.roles
        and not means.has_arms
        and len(page.study.roles["arm"].texts) > 2,
    }
    said = ["Bars are 95% intervals."] * bool(charted)
    if words := "; ".join(text for text, is_so in left_out.items() if is_so):
        said.append(f"Left out for lack of room: {words}.")
        said += ["See the full workbook."] * (len(names) <= MOST_VISITS and not means.is_counted)
    yield from map(Paragraph, filter(None, [" ".join(said)]))


def _reading(page: Overview, scales: Sequence[ScaleMeans]) -> Iterator[str]:
    """Each scale's unit and direction, and what the visits are."""
    alike: dict[str, list[str]] = {}
    for each in scales:
        unit = metric_heading(each.metric).partition(f"{each.name}, ")[2]
        way = f"higher is {each.metric.higher_is}" * (each.metric.higher_is != "unknown")
        alike.setdefault(", ".join(filter(None, (unit, way))), []).append(each.name)
    yield from (f"{listed(names)}: {words}." for words, names in alike.items() if words)
    if page.means.is_counted:
        yield "Each person's visits are numbered in order of time."
    elif not page.study.key_columns:
        yield "The file names no people or visits, so each row counts as one person's only visit."


def _worse(page: Overview, room: Room) -> Iterator[AnyBlock]:
    if not page.changes:
        return
    people, count, lines = page.worsenings
    yield Heading("Who got reliably worse")
    unjudged = [
        n for n, e in page.changes.items() if e.metric.higher_is == "unknown" or not e.judged.any()
    ]
    partly = [n for n, e in page.changes.items() if n not in unjudged and not e.judged.all()]
    said = []
    if len(unjudged) < len(page.changes):
        said.append(
            f"{counted(people, 'participant') if people else 'Nobody'} got worse from one visit to "
            "the next by more than measurement error explains."
            + " A few such changes come by chance."
            * bool(people)
        )
    if names := [*unjudged, *(f"some changes in {each}" for each in partly)]:
        said.append(f"Cannot be judged: {_some(names)}.")
    if count > room.lines:
        said.append(f"Here are the clearest {room.lines} of {count:,} changes.")
        said.append('Save as "Change between visits" to see all.')
    yield Paragraph(" ".join(said))
    yield Bullets(lines[: room.lines])


def _missing(page: Overview, room: Room) -> Iterator[AnyBlock]:
    study, counts, means = page.study, page.counts, page.means
    lines = [counts.gaps] * bool(counts.gaps)
    if forms := list(dict.fromkeys(each.name for each in study.left_out)):
        lines.append(
            f"Not in these results: {_some(forms, 'form', between='; ')}. Problems says why."
        )
    absent = zip(means.visits.texts, (counts.people - means.people).tolist(), strict=True)
    gaps = [f"{count:,} at {shortened(name)}" for name, count in absent if count]
    if gaps and study.person and len(means.people) > 1:
        lines.append(
            f"People without a score, missed or not yet due: {_some(gaps, 'visit', room.lines)}."
        )
    for words, visits in (
        ("that could not be scored", [each.not_scored for each in counts.metrics]),
        (counts.no_form_words, [each.no_form for each in counts.metrics]),
    ):
        if found := [f"{n:,} for {name}" for name, n in zip(page.names, visits, strict=True) if n]:
            lines.append(f"Visits {words}: {_some(found, 'scale', 2 * room.lines)}.")
    lines = lines or ["Every visit has every score."]
    if page.to_check:
        lines.append(f"Problems lists {counted(page.to_check, 'thing')} to check.")
    yield from headed("What is missing", Bullets(lines))


def _some(names: Sequence[str], noun: str = "scale", most: int = 6, between: str = ", ") -> str:
    more = f" and {counted(len(names) - most, f'more {noun}')}" * (len(names) > most)
    return between.join(names[:most]) + more


_PARTS: Sequence[Callable[[Overview, Room], Iterator[AnyBlock]]] = (
    _people,
    _means,
    _worse,
    _missing,
)
_ROOMIEST = Room(20, _MOST_SCALES, _MOST_SCALES)


def _rooms(scales: int) -> Iterator[Room]:
    """The lists give way first, then the charts, then the scales."""
    yield from (_ROOMIEST._replace(lines=lines) for lines in (_ROOMIEST.lines, 14, 10, 7, 5))
    yield from (Room(lines, charts, _MOST_SCALES) for charts in (8, 4) for lines in (7, 5, 3))
    yield Room(3, 0, _MOST_SCALES)
    yield from (Room(3, 4, count) for count in range(min(scales, _MOST_SCALES) - 1, 0, -1))
    yield Room(1, 0, 1)


def overview_sheet(study: Study, to_check: int) -> Section:
    from engine.writers.one_page import first_that_fits

    page, rooms = Overview(study, to_check), _rooms(len(study.metrics))
    drafts = ([block for part in _PARTS for block in part(page, room)] for room in rooms)
    return first_that_fits("Summary", drafts)
