"""Saving results. The name's ending picks the kind of file."""

from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path

from engine.files import check_output, output_suffix
from engine.problems import Problem
from engine.progress import Progress, no_progress
from engine.reports.study.layouts import Layout, Results, find_layout
from engine.reports.study.notes_file import notes_beside
from engine.scoring.results import Conversion
from engine.writers.csv_files import write_csv_fields


def check_conversion_output(path: Path, layout: Layout, inputs: Iterable[Path] = ()) -> None:
    """Refuse an output that cannot be written, before any long work is done for it."""
    check_output(path, inputs)
    output_suffix(path, layout.suffixes)


def save_conversion(
    conversion: Conversion, path: Path, layout: str = "", progress: Progress = no_progress
) -> tuple[Problem, ...]:
    """`save_results` with the layout's name, or the recipe's own layout, and no options."""
    chosen = find_layout(layout, conversion.plan.recipe)
    return save_results(Results(conversion), path, chosen, progress)


def save_results(
    results: Results, path: Path, layout: Layout, progress: Progress = no_progress
) -> tuple[Problem, ...]:
    """Write the results whole or not at all, and return what to tell the user about the file."""
    table = results.conversion.plan.table
    check_conversion_output(path, layout, table.paths)
    progress(0.0, "Saving")
    if layout.files:
        return tuple(layout.files(results, path, progress))
    if layout.pdf:
        layout.pdf(results, path, progress)
        return tuple(layout.advice(results))
    if layout.sheets and path.suffix.lower() == ".xlsx":
        from engine.writers.workbook import Workbook

        book = Workbook(f"ScoreBridge results: {table.name}")
        layout.sheets(book, results)
        book.save(path, table.paths, progress)
        return tuple(layout.advice(results))
    fields = layout.csv_fields(results)
    beside = notes_beside(path, results.study) if layout.carries_context else nullcontext(())
    with beside as notes:
        remarks = write_csv_fields(path, fields, table.paths, progress)
    return (*remarks, *layout.advice(results), *notes)
