"""Saving what a view of a study shows: the groups' plot, and participants' reports."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from engine.files import check_output, output_suffix
from engine.progress import Progress, no_progress, part_of
from engine.reports.cohort.group_plot import MeanLines, draw_groups
from engine.study.participant import Participants
from engine.study.study import Study
from engine.writers.saving import save


def save_group_plot(study: Study, lines: MeanLines, path: Path) -> None:
    from engine.writers.plot_style import save_plot

    save_plot(partial(draw_groups, lines=lines), path, study.inputs)


def save_reports(
    everyone: Participants, numbers: Sequence[int], path: Path, progress: Progress = no_progress
) -> None:
    from engine.reports.participant.report import participant_reports

    check_output(path, everyone.study.inputs)
    output_suffix(path, (".pdf",))
    document = participant_reports(everyone, numbers, part_of(progress, 0, 0.2))
    save(document, path, everyone.study.inputs, part_of(progress, 0.2, 1))
