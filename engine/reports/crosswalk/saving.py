"""Saving crosswalks. The name's ending picks the kind of file."""

from collections.abc import Sequence
from pathlib import Path

from engine.arithmetic.crosswalk import Crosswalk
from engine.files import output_suffix
from engine.problems import Problem
from engine.reports.crosswalk.names import crosswalk_title
from engine.reports.fields import result_field
from engine.writers.csv_files import write_csv_fields

CROSSWALK_SUFFIXES = (".xlsx", ".csv", ".pdf")


def save_crosswalk(
    crosswalk: Crosswalk, path: Path, beside: Sequence[Crosswalk] = ()
) -> tuple[Problem, ...]:
    """`beside` holds other instruments' crosswalks onto the same metric, for a workbook."""
    suffix = output_suffix(path, (".xlsx",) if beside else CROSSWALK_SUFFIXES)
    if suffix == ".csv":
        columns = crosswalk.output_columns(cite=True)
        return write_csv_fields(path, [result_field(*column) for column in columns.items()])
    if suffix == ".xlsx":
        from engine.reports.crosswalk.workbook import write_crosswalk_workbook

        write_crosswalk_workbook(crosswalk, path, beside)
    else:
        from engine.reports.crosswalk.handout import fill_handout
        from engine.writers.pdf import Report

        report = Report(crosswalk_title(crosswalk.route))
        fill_handout(report, crosswalk)
        report.save(path)
    return ()
