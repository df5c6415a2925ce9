"""A diagnosis as a folder of files, or as a part of another report and workbook."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from engine.diagnostics import cutoffs
from engine.diagnostics.diagnosis import Diagnosis
from engine.diagnostics.findings import CheckVerdict, findings
from engine.diagnostics.item_models.dif import Dif
from engine.diagnostics.verdicts import BACKWARDS, dif_verdict, verdict
from engine.library.instruments import Metric
from engine.problems import Problem
from engine.progress import Progress, no_progress
from engine.reports.diagnosis.csv_tables import csv_tables
from engine.reports.diagnosis.dossier import (
    REPORT_NAME,
    Dossier,
    file_facts,
    save_dossier,
    tables_and_sheets,
)
from engine.reports.diagnosis.model_tables import (
    calibration_table,
    dif_table,
    fit_table,
    pairs_table,
    parameter_columns,
)
from engine.reports.diagnosis.plots import (
    CURVES_ACROSS,
    dif_plot,
    item_curves_plot,
    scale_precision_plot,
)
from engine.reports.diagnosis.tables import (
    data_sets_table,
    findings_table,
    frequencies_table,
    items_table,
    overview_table,
    summary_tables,
)
from engine.reports.excerpts import excerpts
from engine.wording import some_of
from engine.writers.document import (
    AnyBlock,
    Bullets,
    Heading,
    Paragraph,
    Plot,
    ResultTable,
    Section,
)
from engine.writers.text import counted

_WORKBOOK = "checks.xlsx"
FILE_NAMES = ("scales.csv", "items.csv", "dif.csv", _WORKBOOK, REPORT_NAME)

# The groupings that get a table and a figure in the report. All have a sheet.
_MOST_GROUPINGS = 4


def save_diagnosis(
    diagnosis: Diagnosis,
    folder: Path,
    inputs: Sequence[Path] = (),
    progress: Progress = no_progress,
) -> tuple[Problem, ...]:
    """Write `FILE_NAMES`, all or none, and return what their reader should be warned of."""
    return save_dossier(diagnosis_dossier(diagnosis), folder, inputs, progress)


def diagnosis_dossier(diagnosis: Diagnosis) -> Dossier:
    responses, summaries = diagnosis.responses, summary_tables(diagnosis)
    sets = data_sets_table(diagnosis)
    return Dossier(
        "Item checks",
        f"{responses.name}: {len(responses):,} people, {counted(len(responses.items), 'item')}. "
        f"Checked on {date.today()}.",
        verdict(diagnosis),
        _dif_remarks(diagnosis),
        _cautions(diagnosis),
        [overview_table(diagnosis), sets, _flagged_checks(diagnosis)],
        [
            _all_checks(diagnosis),
            *(t for t in summaries if t.title != sets.title),
            *_item_parts(diagnosis),
        ],
        _WORKBOOK,
        [overview_table(diagnosis), *summaries],
        _sheets(diagnosis),
        csv_tables(diagnosis),
        file_facts(responses),
        [str(note) for note in responses.notes],
        responses.paths,
    )


def _flagged_checks(diagnosis: Diagnosis) -> ResultTable:
    """Without DIF, which has sentences and a table of its own."""
    found = [each for each in findings(diagnosis) if not each.is_headline]
    rows = [(f.check, f.scale, f.result, f.meaning) for f in found if f.outcome == "flagged"]
    return ResultTable(
        "Checks that are flagged",
        dict.fromkeys(("Check", "Scale", "Result", "What it means"), 0),
        rows,
        f"{len(rows)} of {len(found)} checks. A flag says which items to read again.",
    )


def _cautions(diagnosis: Diagnosis) -> list[str]:
    """What spoils every figure comes first."""
    warnings = (note for note in diagnosis.responses.notes if note.severity != "info")
    found = sorted((*warnings, *diagnosis.faults), key=lambda each: each.code not in BACKWARDS)
    return [each.message for each in found]


def _dif_remarks(diagnosis: Diagnosis) -> list[str]:
    difs = sorted(diagnosis.difs, key=lambda dif: -len(dif.flagged))
    return [f"DIF by {dif.column}. {dif_verdict(dif)}" for dif in difs]


def _all_checks(diagnosis: Diagnosis) -> ResultTable:
    """Each check once, with its outcome in every scale."""
    by_check: dict[str, list[CheckVerdict]] = {}
    for finding in findings(diagnosis):
        by_check.setdefault(finding.check, []).append(finding)
    rows = []
    for check, found in by_check.items():
        outcomes = dict.fromkeys(sorted(each.outcome for each in found))
        parts = [
            f"{outcome}: {some_of([each.scale for each in found if each.outcome == outcome])}"
            for outcome in outcomes
        ]
        outcome = "; ".join(parts if len(outcomes) > 1 else outcomes)
        rows.append((check, outcome, max(each.cutoff for each in found)))
    return ResultTable(
        "Every check and its cut-off",
        dict.fromkeys(("Check", "Outcome", "Passes at"), 0),
        rows,
        flagged=frozenset(
            index
            for index, found in enumerate(by_check.values())
            if any(each.outcome != "passed" for each in found)
        ),
    )


def _item_parts(diagnosis: Diagnosis) -> list[ResultTable | Plot]:
    parts: list[ResultTable | Plot] = []
    if diagnosis.precisions:
        parts.append(scale_precision_plot(diagnosis))
    parts += dif_parts(diagnosis.difs)
    parts.append(pairs_table(diagnosis, only_dependent=True))
    if diagnosis.model:
        parts += [fit_table(diagnosis.model), calibration_table(diagnosis.model)]
    parts.append(items_table(diagnosis))
    curves = diagnosis.curves
    falling = [item for item, curve in curves.items() if cutoffs.CURVE_FALL.fails(curve.fall)]
    if worst := sorted(falling, key=lambda item: -curves[item].fall)[: 2 * CURVES_ACROSS]:
        parts.append(item_curves_plot(diagnosis, worst, "The item curves that fall most"))
    return parts


def dif_parts(difs: Sequence[Dif], metric: Metric | None = None) -> list[ResultTable | Plot]:
    """A table and a figure for the groupings with most DIF."""
    parts: list[ResultTable | Plot] = []
    for dif in sorted(difs, key=lambda dif: -len(dif.flagged))[:_MOST_GROUPINGS]:
        parts.append(dif_table(dif))
        if any(item.is_tested for item in dif.items):
            parts.append(dif_plot(dif, metric))
    return parts


def _sheets(diagnosis: Diagnosis) -> list[ResultTable]:
    tables = [findings_table(diagnosis), items_table(diagnosis), frequencies_table(diagnosis)]
    if model := diagnosis.model:
        tables += [parameter_columns("Item parameters", model.calibration.shared), fit_table(model)]
    return [*tables, *map(dif_table, diagnosis.difs), pairs_table(diagnosis)]


def check_blocks(diagnosis: Diagnosis, workbook: str) -> list[AnyBlock]:
    """For another report: the verdict and the findings on a page, and a plot of any flagged DIF."""
    tables = (overview_table(diagnosis), data_sets_table(diagnosis), _flagged_checks(diagnosis))
    worst = max(diagnosis.difs, key=lambda dif: len(dif.flagged), default=None)
    return [
        Heading("Do the items belong on one scale?"),
        Paragraph(verdict(diagnosis), "bold"),
        Bullets(_dif_remarks(diagnosis)[:_MOST_GROUPINGS]),
        *excerpts(tables, 1, workbook),
        *([dif_plot(worst)] if worst and worst.flagged else []),
    ]


def check_sheets(diagnosis: Diagnosis) -> list[Section]:
    """Every table in full, for a workbook whose subject is another."""
    tables = [replace(table, title=f"Checks, {table.title}") for table in _sheets(diagnosis)]
    summaries, sheets = tables_and_sheets(summary_tables(diagnosis), tables)
    cautions = (Paragraph(f"Caution: {fault.message}") for fault in diagnosis.faults)
    blocks = [Paragraph(verdict(diagnosis), "bold"), *cautions, *summaries]
    return [Section("Checks", blocks, landscape=True), *sheets]
