"""Saving results. The name's ending picks the kind of file."""

from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path

from engine.files import check_output, output_suffix
from engine.options.converting import LayoutOptions
from engine.problems import Problem
from engine.progress import Progress, no_progress, part_of
from engine.reports.study.layouts import Layout
from engine.reports.study.notes_file import notes_beside
from engine.study.study import Study
from engine.writers.document import Document, LongTable, document_of
from engine.writers.saving import save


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
    title = f"ScoreBridge results: {study.name}"
    if layout.pdf:
        document = layout.pdf(study, options, part_of(progress, 0, 0.2))
        progress = part_of(progress, 0.2, 1)
    elif layout.sheets and path.suffix.lower() == ".xlsx":
        document = Document(title, layout.sheets(study, options))
    else:
        document = document_of(title, LongTable(layout.csv_fields(study, options)))
    has_notes = layout.carries_context and path.suffix.lower() == ".csv"
    with notes_beside(path, study) if has_notes else nullcontext(()) as notes:
        remarks = save(document, path, study.inputs, progress)
    return (*remarks, *layout.advice(study), *notes)
