"""Each scale's mean by arm and visit, as a small table and small charts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats, Integers
from engine.library.instruments import Metric
from engine.reading.table import Column
from engine.reports.cohort.groups import MOST_SERIES
from engine.reports.descriptions import metric_heading, metric_topic
from engine.study.change import numbered_visits
from engine.study.groups import cell_ranks, group_statistics
from engine.study.schedule import lacks_shared_visits, spoken_visits
from engine.study.study import Study
from engine.writers.document import Chart, ResultTable
from engine.writers.text import Value, number_text

_LONGEST_NAME, _LETTERS_ACROSS, _CELL_LETTERS = 40, 74, 12
_LEAST_ACROSS, _LONGEST_HEADING = 4, 20
UNNAMED_VISIT = "No visit named"


@dataclass(frozen=True, eq=False)
class ScaleMeans:
    """Each array is (arms, visits), with NaN where there is no score."""

    metric: Metric
    name: str
    mean: Floats
    half_width: Floats
    n: Floats
    converted: Floats

    def cell(self, arm: int, visit: int) -> str:
        if np.isnan(mean := self.mean[arm, visit]):
            return "–"
        places = 1 if np.nanmax(np.abs(self.mean)) >= 10 else 2
        mark = "*" * bool(self.converted[arm, visit])
        return f"{number_text(mean, places)}{mark} ({self.n[arm, visit]:,.0f})"


@dataclass(frozen=True, eq=False)
class VisitMeans:
    visit_of_row: Column  # its texts are in order of time; so are the arms' in theirs
    visits: Sequence[str]  # those at which someone answered a form
    arms: Column
    is_counted: bool  # each person's visits are numbered, for want of names that people share
    people: Integers  # (visits,): how many have a score
    scales: tuple[ScaleMeans, ...]

    @property
    def has_arms(self) -> bool:
        return len(self.arms.texts) > 1

    @property
    def has_long_names(self) -> bool:
        """Too long to head the table's columns."""
        names = self.visits
        longest_word = max((len(word) for each in names for word in each.split()), default=0)
        is_long = max(map(len, names)) > _LONGEST_HEADING or longest_word > _CELL_LETTERS
        return is_long and len(names) > 1

    def visits_shown(self, tables: int) -> list[list[int]]:
        """The visits of each table: all that fit, or else the first and the latest."""
        arms = max(len(each) + 3 for each in self.arms.texts) * self.has_arms
        across = max(_LEAST_ACROSS, (_LETTERS_ACROSS - arms) // _CELL_LETTERS)
        visits = sorted({0, *range(len(self.visits))[1 - across * tables :]})
        return [each.tolist() for each in np.array_split(visits, math.ceil(len(visits) / across))]

    def table(
        self, scales: Sequence[ScaleMeans], visits: Sequence[int], *, numbered: bool
    ) -> ResultTable:
        names = [
            f"Visit {at + 1}" if self.has_long_names else f"{at + 1}. " * numbered + self.visits[at]
            for at in visits
        ]
        arms = [[each] * self.has_arms for each in self.arms.texts]
        counts = (f"{self.people[at]:,}" for at in visits)
        rows: list[list[Value]] = [["People with a score", *["All"] * self.has_arms, *counts]]
        rows += [
            ["" if arm else each.name, *words, *(each.cell(arm, at) for at in visits)]
            for each in scales
            for arm, words in enumerate(arms)
        ]
        width = min(max(map(len, names)) + 3, 2 * _CELL_LETTERS) * (not self.has_arms)
        headers = ["Scale", *["Arm"] * self.has_arms, *names]
        return ResultTable("", [(each, 0) for each in headers], rows, least_width=width)

    def chart(self, scale: ScaleMeans, *, numbered: bool) -> Chart:
        """The visits run across; with one visit, the arms do."""
        places, names = self.visits, self.arms.texts
        figures = np.stack([scale.mean, scale.half_width], axis=1)
        if is_one_visit := len(places) == 1:
            places, names, figures = names, places, figures.transpose(2, 1, 0)
        labels = [str(at + 1) if numbered else text for at, text in enumerate(places)]
        rows = list(zip(labels, *figures.reshape(-1, len(places)).tolist(), strict=True))
        table = ResultTable("", [("", 2)] * len(rows[0]), rows)
        series = [(name, 1 + 2 * at) for at, name in enumerate(names)]
        return Chart("means" if is_one_visit else "joined_means", table, series, scale.name)


def visit_means(study: Study) -> VisitMeans:
    is_counted = lacks_shared_visits(study)
    times = spoken_visits(study) if study.roster.events.columns else study.roster.timepoint
    named = replace(times, texts=[each or UNNAMED_VISIT for each in times.texts])
    visits = numbered_visits(study, "Visit ") if is_counted else named
    arms = Column("arm", ["Everyone"], np.zeros(len(study), dtype=np.int32))
    if (arm := study.roster.arm) and sum(map(bool, arm.texts)) <= MOST_SERIES:
        arms = _in_order(study, arm, "No arm")
    if len(visits.texts) == 1 and not any(times.texts):
        visits = replace(visits, texts=["Mean"])
    count = len(visits.texts)
    kept = (
        np.unique(visits.indices[study.roster.answered])
        if study.roster.answered.any()
        else np.arange(count)
    )
    metrics, scales = [each.metric for each in study.metrics], []
    for scores in (each for each in study.metrics if each.counted.any()):
        found = group_statistics(study, scores, (visits, arms))
        grids = np.full((4, len(arms.texts), len(visits.texts)), np.nan)
        # An interval for two people would stretch the axis until it showed nothing.
        half_width = np.where(found.n > 2, found.ci_high - found.mean, np.nan)
        figures = (found.mean, half_width, found.n, found.converted)
        grids[:, arms.indices[found.examples], visits.indices[found.examples]] = figures
        name = scale_name(scores.metric, metrics)
        scales.append(ScaleMeans(scores.metric, name, *grids[:, :, kept]))
    attended = np.unique((study.people * count + visits.indices)[study.roster.counted])
    people = np.bincount(attended % count, minlength=count)[kept]
    names = [visits.texts[at] for at in kept.tolist()]
    return VisitMeans(visits, names, arms, is_counted, people, tuple(scales))


def scale_name(metric: Metric, among: Sequence[Metric]) -> str:
    """The topic alone where the rest of the heading is only the unit."""
    topic, heading = metric_topic(metric, among), metric_heading(metric)
    if sum(metric_heading(each) == heading for each in among) > 1:
        return metric.name
    return topic if heading.startswith(f"{topic}, ") else heading


def shortened(text: str) -> str:
    """Both ends of a long name stay, since names often differ only at one."""
    half = _LONGEST_NAME // 2
    return text if len(text) <= _LONGEST_NAME else f"{text[:half]}…{text[1 - half :]}"


def _in_order(study: Study, column: Column, empty: str) -> Column:
    _, first, places = np.unique(cell_ranks(study, column), return_index=True, return_inverse=True)
    return Column(column.name, [column.cell(row) or empty for row in first.tolist()], places)
