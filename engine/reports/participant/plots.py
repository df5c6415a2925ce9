"""The profile bar and the plot over time of a participant's report.

They are drawn straight onto the PDF, so that a report for everyone takes seconds. Lengths are in
points.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from reportlab.lib.colors import Color, HexColor, linearlyInterpolatedColor, white
from reportlab.pdfgen.canvas import Canvas

from engine.library.instruments import Metric
from engine.reports.cohort.tables import amount_text
from engine.study.groups import is_worse_below, shown_bands
from engine.study.participant import Domain, Participant, VisitScore
from engine.writers.fonts import REGULAR
from engine.writers.pdf_text import fitted

PROFILE_HEIGHT = 25
_INK, _GREY, _FRAME = HexColor("#0b4f80"), HexColor("#505a66"), HexColor("#c3c9d0")
_MILDEST, _SEVEREST = HexColor("#ffffff"), HexColor("#f0bf94")
_SMALL, _BAR, _AXIS = 6.5, 17, 10
_MOST_LABELLED = 8


@dataclass(frozen=True)
class Box:
    left: float
    bottom: float
    width: float
    height: float


@dataclass(frozen=True)
class Timeline:
    """Where each of a participant's visits lies, from 0 to 1, and what is written under it."""

    places: tuple[float, ...]
    labels: tuple[str, ...]
    key: str  # says what the labels are, where they are not the visits' names


def timeline(participant: Participant, width: float) -> Timeline:
    """By age where that tells all visits apart; otherwise evenly."""
    ages, count = participant.ages, len(participant.visits)
    if count > 1 and all(later > earlier for earlier, later in pairwise(ages)):
        places = tuple((age - ages[0]) / (ages[-1] - ages[0]) for age in ages)
        return Timeline(places, tuple(f"{round(age, 1):g}" for age in ages), "age in years")
    places = tuple(at / max(count - 1, 1) for at in range(count))
    if not any(
        fitted(name, width / count - 4, _SMALL).endswith("…") for name in participant.visits
    ):
        return Timeline(places, participant.visits, "")
    key = ", ".join(f"{at} = {name}" for at, name in enumerate(participant.visits, 1))
    return Timeline(places, tuple(str(at + 1) for at in range(count)), key)


def scale_ends(participant: Participant, domain: Domain) -> tuple[float, float]:
    """All T-scores share one axis, so that their bars make a profile."""
    metric = domain.metric
    alike = [each for each in participant.domains if each.metric.is_t_score]
    shown = [score for each in (alike if metric.is_t_score else [domain]) for score in each.scores]
    values = [v for each in shown for v in (each.value, each.low, each.high) if math.isfinite(v)]
    if metric.bounds and metric.kind == "raw_score":
        return min(metric.bounds[0], *values), max(metric.bounds[1], *values)
    units = [-3, 3, *((value - metric.origin) / metric.unit for value in values)]
    low, high = math.floor(min(units)), math.ceil(max(units))
    return metric.origin + low * metric.unit, metric.origin + high * metric.unit


def paint_profile(canvas: Canvas, box: Box, domain: Domain, ends: tuple[float, float]) -> None:
    def x(value: float) -> float:
        return box.left + box.width * (value - ends[0]) / (ends[1] - ends[0])

    bottom, score = box.bottom + box.height - _BAR, domain.scores[-1]
    canvas.setFont(REGULAR, _SMALL)
    for low, high, name, colour in _bands(domain.metric, ends):
        canvas.setFillColor(colour)
        canvas.rect(x(low), bottom, x(high) - x(low), _BAR, stroke=0, fill=1)
        canvas.setFillColor(_GREY)
        canvas.drawCentredString(
            (x(low) + x(high)) / 2, bottom + _BAR - 6.5, fitted(name, x(high) - x(low) - 1, _SMALL)
        )
    _frame(canvas, Box(box.left, bottom, box.width, _BAR))
    for tick in _ticks(domain.metric, ends):
        canvas.drawCentredString(x(tick), bottom - 7.5, f"{tick:g}")
    y = bottom + (5 if shown_bands(domain.metric) else _BAR / 2)
    _point(canvas, score, (x(score.value), y), (x(score.low), y, x(score.high), y))


def paint_over_time(
    canvas: Canvas, box: Box, domain: Domain, ends: tuple[float, float], times: Timeline
) -> None:
    plot = Box(box.left + 16, box.bottom + _AXIS, box.width - 16, box.height - _AXIS)
    inset = min(22, plot.width / (2 * len(times.places)) + 6)

    def x(visit: int) -> float:
        return plot.left + inset + (plot.width - 2 * inset) * times.places[visit]

    def y(value: float) -> float:
        return plot.bottom + plot.height * (value - ends[0]) / (ends[1] - ends[0])

    for low, high, _, colour in _bands(domain.metric, ends):
        canvas.setFillColor(colour)
        canvas.rect(plot.left, y(low), plot.width, y(high) - y(low), stroke=0, fill=1)
    _frame(canvas, plot)
    canvas.setFont(REGULAR, _SMALL)
    ticks = _ticks(domain.metric, ends)
    for tick in ticks[:: math.ceil(9 * len(ticks) / plot.height)]:
        canvas.drawRightString(plot.left - 3, y(tick) - 2, f"{tick:g}")
    free_from = -math.inf
    for visit, name in enumerate(times.labels):
        text = fitted(name, plot.width, _SMALL)
        half = canvas.stringWidth(text) / 2
        if x(visit) - half >= free_from:
            canvas.drawCentredString(x(visit), box.bottom + 2, text)
            free_from = x(visit) + half + 2
    for before, score in pairwise(domain.scores):
        canvas.setStrokeColor(_GREY)
        canvas.line(x(before.visit), y(before.value), x(score.visit), y(score.value))
        if score.change and score.change.form_changed:
            between = (x(before.visit) + x(score.visit)) / 2
            canvas.setDash(2, 2)
            canvas.line(between, plot.bottom, between, plot.bottom + plot.height)
            canvas.setDash()
    for score in domain.scores:
        across = x(score.visit)
        _point(
            canvas, score, (across, y(score.value)), (across, y(score.low), across, y(score.high))
        )
        if len(times.places) <= _MOST_LABELLED:
            canvas.setFillColor(_INK)
            top = y(score.value if math.isnan(score.high) else score.high)
            is_room = top + 10 < plot.bottom + plot.height
            under = y(score.value if math.isnan(score.low) else score.low) - 9
            text = amount_text(domain.metric, score.value)
            canvas.drawCentredString(across, top + 3.5 if is_room else under, text)


def _bands(metric: Metric, ends: tuple[float, float]) -> list[tuple[float, float, str, Color]]:
    """Each band in view: its ends, its name, and a tint that deepens with severity."""
    if (bands := shown_bands(metric)) is None:
        return []
    edges = [min(max(cut, ends[0]), ends[1]) for cut in (-math.inf, *bands.cuts, math.inf)]
    last = len(bands.cuts)
    tints = [linearlyInterpolatedColor(_MILDEST, _SEVEREST, 0, last, at) for at in range(last + 1)]
    tints = tints[:: -1 if is_worse_below(metric) else 1]
    return [
        (low, high, name, tint)
        for (low, high), name, tint in zip(pairwise(edges), bands.labels, tints, strict=True)
        if high > low
    ]


def _ticks(metric: Metric, ends: tuple[float, float]) -> Sequence[float]:
    if metric.kind == "raw_score":
        return [round(each, 2) for each in (ends[0], sum(ends) / 2, ends[1])]
    count = round((ends[1] - ends[0]) / metric.unit)
    return [ends[0] + step * metric.unit for step in range(count + 1)]


def _frame(canvas: Canvas, box: Box) -> None:
    canvas.setLineWidth(0.5)
    canvas.setStrokeColor(_FRAME)
    canvas.rect(box.left, box.bottom, box.width, box.height)
    canvas.setFillColor(_GREY)


def _point(
    canvas: Canvas, score: VisitScore, at: tuple[float, float], interval: tuple[float, ...]
) -> None:
    canvas.setStrokeColor(_INK)
    canvas.setLineWidth(1.1)
    if not math.isnan(score.low):
        canvas.line(*interval)
    canvas.setFillColor(white if score.route.link else _INK)
    canvas.circle(*at, 2.6, fill=1)
    canvas.setLineWidth(0.5)
