"""The participant report: one page for each person."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from reportlab.pdfgen.canvas import Canvas

from engine.files import check_output, output_suffix
from engine.problems import refusal
from engine.progress import Progress, no_progress, part_of
from engine.reports.descriptions import metric_heading
from engine.reports.participant.plots import (
    PROFILE_HEIGHT,
    Box,
    Timeline,
    paint_over_time,
    paint_profile,
    scale_ends,
    timeline,
)
from engine.reports.participant.sentences import RESEARCH_ONLY, domain_sentences, footnotes
from engine.study.participant import Domain, Participant, Participants
from engine.study.study import Study
from engine.writers.fonts import BOLD
from engine.writers.pdf import Report, fitted, text_block
from engine.writers.text import listed

# In points. The domains share the page's room, within what a plot needs and can use.
_ROOM, _TALLEST, _NAME, _GAP = 520, 125, 12, 9
_PROFILE_SHARE = 0.56
_DIRECTIONS = {"better": " (higher is better)", "worse": " (higher is worse)", "unknown": ""}


def save_participant_reports(
    study: Study, path: Path, people: Sequence[str] = (), progress: Progress = no_progress
) -> None:
    """One PDF with a page for each ID in `people`; without any, for everyone who has a score."""
    everyone = Participants(study)
    numbers = [everyone.number_of(name) for name in dict.fromkeys(people)]
    save_reports(everyone, numbers or range(len(everyone)), path, progress)


def save_reports(
    everyone: Participants, numbers: Sequence[int], path: Path, progress: Progress = no_progress
) -> None:
    inputs = everyone.study.inputs
    check_output(path, inputs)
    output_suffix(path, (".pdf",))
    if not numbers:
        raise refusal("nobody_scored", "Nobody has a score, so there is no report to save.")
    report = Report("Participant reports", titled=False)
    filling, laying_out = part_of(progress, 0, 0.2), part_of(progress, 0.2, 1)
    for done, number in enumerate(numbers):
        filling(done / len(numbers), "Saving")
        on_page = partial(laying_out, done / len(numbers), "Saving")
        _add_page(report, everyone.participant(number), on_page)
    report.save(path, inputs)


def participant_page(participant: Participant) -> bytes:
    """The PDF of one report, to show on screen."""
    report = Report("Participant report", titled=False)
    _add_page(report, participant)
    return report.laid_out()


def _add_page(
    report: Report, participant: Participant, on_page: Callable[[], object] | None = None
) -> None:
    report.chapter(f"Participant {participant.name[:120]}", on_page)
    has_visits = len(participant.visits) > 1
    width = report.width * (_PROFILE_SHARE if has_visits else 1)
    times = timeline(participant, report.width - width - 30) if has_visits else None
    scored = [each for each in participant.domains if each.scores]
    with report.rest_of_page():
        report.paragraph(RESEARCH_ONLY, bold=True)
        report.caption(_legend(scored, times))
        for domain in scored:
            words = text_block(domain_sentences(participant, domain)).wrap(width, _ROOM)[1]
            height = _NAME + PROFILE_HEIGHT + 3 + words + _GAP
            height = max(height, min(_ROOM / len(scored), _TALLEST) if times else 0)
            report.painting(partial(_paint_domain, participant, domain, times, height), height)
        if lacking := [each.metric.label for each in participant.domains if not each.scores]:
            report.paragraph(f"No score: {listed(lacking)}.")
        report.small_print(footnotes(participant))


def _legend(domains: Sequence[Domain], times: Timeline | None) -> str:
    scores = [score for domain in domains for score in domain.scores]
    parts = (
        (times is not None, "Left: the latest score. Right: over time"),
        (times is not None, f" ({times.key}). " if times and times.key else ". "),
        (True, "A line through a point is its 95% interval. "),
        (any(score.route.link for score in scores), "● measured, ○ converted from another form. "),
        (
            any(score.change and score.change.form_changed for score in scores),
            "A dashed line is a change of form. ",
        ),
        (
            any(domain.metric.is_t_score for domain in domains),
            "T-scores have a mean of 50 and an SD of 10 in their reference group.",
        ),
    )
    return "".join(text for applies, text in parts if applies)


def _paint_domain(
    participant: Participant,
    domain: Domain,
    times: Timeline | None,
    height: float,
    canvas: Canvas,
    width: float,
) -> None:
    left = width * (_PROFILE_SHARE if times else 1)
    ends, top = scale_ends(participant, domain), height - _NAME
    name = metric_heading(domain.metric) + _DIRECTIONS[domain.metric.higher_is]
    canvas.setFont(BOLD, 8)
    canvas.drawString(0, top + 3.5, fitted(name, width, 8, BOLD))
    bar = Box(4, top - PROFILE_HEIGHT, left - 8, PROFILE_HEIGHT)
    paint_profile(canvas, bar, domain, ends)
    words = text_block(domain_sentences(participant, domain))
    words.drawOn(canvas, 0, bar.bottom - 3 - words.wrapOn(canvas, left, height)[1])
    if times:
        box = Box(left + 12, _GAP / 2, width - left - 12, top - _GAP / 2)
        paint_over_time(canvas, box, domain, ends, times)
