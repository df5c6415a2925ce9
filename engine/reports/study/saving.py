"""Saving results. The name's ending picks the kind of file."""

from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path

from engine.files import check_output, output_suffix
from engine.options.converting import LayoutOptions
from engine.problems import Problem
from engine.progress import Progress, no_progress
from engine.reports.study.layouts import Layout
from engine.reports.study.notes_file import notes_beside
from engine.study.study import Study
from engine.writers.csv_files import write_csv_fields


def check_conversion_output(path: Path, layout: Layout, inputs: Iterable[Path] = ()) -> None:
    """Refuse an output that cannot be written, before any long work is done for it."""
    check_output(path, inputs)
    output_suffix(path, layout.suffixes)


def save_study(
    study: Study,
    path: Path,
    layout: Layout,
    options: LayoutOptions | None = None,
    progress: Progress = no_progress,
) -> tuple[Problem, ...]:
    """Write the results whole or not at all, and return what to tell the user about the file."""
    options = options or LayoutOptions()
    check_conversion_output(path, layout, study.inputs)
    progress(0.0, "Saving")
    if layout.files:
        return tuple(layout.files(study, path, progress))
    if layout.pdf:
        layout.pdf(study, options, path, progress)
        return tuple(layout.advice(study))
    if layout.sheets and path.suffix.lower() == ".xlsx":
        from engine.writers.workbook import Workbook

        book = Workbook(f"ScoreBridge results: {study.name}")
        layout.sheets(book, study, options)
        book.save(path, study.inputs, progress)
        return tuple(layout.advice(study))
    fields = layout.csv_fields(study, options)
    beside = notes_beside(path, study) if layout.carries_context else nullcontext(())
    with beside as notes:
        remarks = write_csv_fields(path, fields, study.inputs, progress)
    return (*remarks, *layout.advice(study), *notes)
