"""A diagnosis as tables, the same for the window, the report and the workbook."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from engine.answers.codes import codes_text
from engine.diagnostics import cutoffs
from engine.diagnostics.diagnosis import Diagnosis
from engine.diagnostics.findings import findings
from engine.diagnostics.scales.scale_checks import ScaleCheck
from engine.reports.diagnosis.factor_tables import factor_tables
from engine.reports.diagnosis.model_tables import (
    calibration_table,
    dif_table,
    fit_table,
    groups_table,
    pairs_table,
    total_effects_table,
)
from engine.writers.document import ResultTable, named_where, rows_with_flags
from engine.writers.text import Value, counted

_DIMENSION_COLUMNS = dict.fromkeys(("Alpha", "CFI", "TLI", "RMSEA"), 3) | {
    "Omega-h": 2,
    "ECV": 2,
    "One scale": 0,
}


def result_tables(diagnosis: Diagnosis) -> list[ResultTable]:
    """Every table that has rows, in reading order."""
    return [findings_table(diagnosis), *summary_tables(diagnosis), *item_tables(diagnosis)]


def summary_tables(diagnosis: Diagnosis) -> list[ResultTable]:
    """The tables of scales, data sets and groups, and of the few items that stand out."""
    tables = [
        data_sets_table(diagnosis),
        _scales(diagnosis),
        _scale_pairs(diagnosis),
        _score_correlations(diagnosis),
        *factor_tables(diagnosis),
        _precision(diagnosis),
        groups_table(diagnosis.difs),
        total_effects_table(diagnosis.difs),
    ]
    return [table for table in tables if table.rows]


def item_tables(diagnosis: Diagnosis) -> list[ResultTable]:
    """The tables with a row for each item or pair."""
    model = diagnosis.model
    tables = [
        *map(dif_table, diagnosis.difs),
        pairs_table(diagnosis, only_dependent=True),
        *([fit_table(model), calibration_table(model)] if model else []),
        items_table(diagnosis),
        frequencies_table(diagnosis),
    ]
    return [table for table in tables if table.rows]


def overview_table(diagnosis: Diagnosis) -> ResultTable:
    checks = diagnosis.distinct_scales
    return ResultTable(
        "The scales at a glance",
        {"Scale": 0, "Items": 0, "People": 0} | _DIMENSION_COLUMNS,
        [
            (s.name, len(s.item_ids), s.people, *_dimension_cells(s, s.is_one_dimension))
            for s in checks
        ],
        f"One scale: CFI and TLI {cutoffs.CFI_TLI} with RMSEA {cutoffs.RMSEA}, or else omega-h "
        f"{cutoffs.OMEGA_H} with ECV {cutoffs.ECV}."
        + " A scale rests on the people who were given all its items."
        * (not diagnosis.design.are_alike),
        frozenset(
            i for i, s in enumerate(checks) if s.is_one_dimension is False or s is checks[-1]
        ),
    )


def data_sets_table(diagnosis: Diagnosis) -> ResultTable:
    misfits = (
        Counter(f.data_set for f in diagnosis.model.all_fits if f.fails)
        if diagnosis.model
        else None
    )
    rows: list[Sequence[Value]] = [
        (
            *(
                each.name,
                ", ".join(each.scales)
                if len(each.scales) <= 3
                else counted(len(each.scales), "scale"),
                each.item_count,
                each.people,
            ),
            *_dimension_cells(each.check, each.is_one_dimension),
            None if misfits is None or each.check is None else misfits[each.name],
        )
        for each in diagnosis.data_sets
    ]
    pooling = "They differ on their common items, so each has its own mean and SD in the model."
    if diagnosis.design.are_alike:
        pooling = "They answer their common items alike, so the other tables pool them."
    elif diagnosis.design.is_routed:
        pooling = "Their answers seem to have decided their items, which weakens these figures."
    return ResultTable(
        "Data sets",
        {"Data set": 0, "Scales": 0, "Items": 0, "People": 0} | _DIMENSION_COLUMNS | {"Misfits": 0},
        rows,
        f"People who were given the same items, each checked on its own. {pooling}",
        frozenset(
            index
            for index, each in enumerate(diagnosis.data_sets)
            if each.is_one_dimension is False
        ),
    )


def _dimension_cells(check: ScaleCheck | None, is_one: bool | None) -> tuple[Value, ...]:
    if check is None:
        return (None,) * (len(_DIMENSION_COLUMNS) - 1) + ("unknown",)
    fit, omega = check.cfa.fit if check.cfa else None, check.omega
    return (
        check.consistency.alpha,
        *((fit.cfi, fit.tli, fit.rmsea) if fit else (None,) * 3),
        *((omega.hierarchical, omega.ecv) if omega else (None,) * 2),
        {True: "yes", False: "no", None: "unknown"}[is_one],
    )


def findings_table(diagnosis: Diagnosis) -> ResultTable:
    """Flagged checks come first."""
    order = {"flagged": 0, "not checked": 1, "passed": 2}
    found = sorted(findings(diagnosis), key=lambda finding: order[finding.outcome])
    return ResultTable(
        "Findings",
        dict.fromkeys(("Outcome", "Check", "Scale", "Result", "Passes at", "What it means"), 0),
        [(f.outcome, f.check, f.scale, f.result, f.cutoff, f.meaning) for f in found],
        flagged=frozenset(i for i, finding in enumerate(found) if finding.outcome == "flagged"),
    )


def _scales(diagnosis: Diagnosis) -> ResultTable:
    counts = dict.fromkeys(("Scale", "Items", "People", "Complete"), 0)
    return ResultTable(
        "Reliability, floor and ceiling",
        counts | {"Alpha": 3, "Std. alpha": 3, "GLB": 3, "Floor %": 1, "Ceiling %": 1},
        [
            (
                *(s.name, len(s.item_ids), s.people, s.complete_people),
                *(s.consistency.alpha, s.consistency.standardized_alpha, s.glb),
                *(100 * s.floor, 100 * s.ceiling),
            )
            for s in diagnosis.distinct_scales
        ],
        "Covariances use the people who answered both items. The greatest lower bound (GLB) runs "
        "high in samples under about 1,000. Floor and ceiling count complete people.",
    )


def _scale_pairs(diagnosis: Diagnosis) -> ResultTable:
    return ResultTable(
        "Correlations between scales",
        {"Scale": 0, "With": 0, "People": 0, "Shared items": 0}
        | dict.fromkeys(("Observed", "Corrected for overlap", "Disattenuated"), 3),
        [
            (p.first, p.second, p.people, p.shared_items, p.observed, p.corrected, p.disattenuated)
            for p in diagnosis.pairs
        ],
        "Of summed scores, among the people who answered both scales. Disattenuated: divided by "
        "the square root of the product of their alphas, and at most 1.",
        frozenset(
            index
            for index, pair in enumerate(diagnosis.pairs)
            if cutoffs.SCALE_CORRELATION.fails(pair.corrected)
        ),
    )


def _score_correlations(diagnosis: Diagnosis) -> ResultTable:
    found = sorted(diagnosis.correlations, key=lambda each: not each.is_outside)
    return ResultTable(
        "Correlations with outside scores",
        {"Scale": 0, "With": 0, "People": 0}
        | dict.fromkeys(("r", "95% low", "95% high", "r, calibrated apart", "r, summed"), 3),
        [
            (
                *(each.scale, each.other if each.is_outside else f"scale {each.other}"),
                *(each.pattern.people or each.summed.people, each.pattern.r),
                *(each.pattern.low, each.pattern.high, each.separate.r, each.summed.r),
            )
            for each in found
        ],
        "Pearson's r of each scale's pattern scores, from the calibration of all items. The last "
        "columns score it by a calibration of its own, and by the sum of complete answers.",
    )


def frequencies_table(diagnosis: Diagnosis) -> ResultTable:
    responses = diagnosis.responses
    codes = sorted({code for item in responses.items for code in item.codes})
    rows: list[Sequence[Value]] = []
    for item, given in zip(responses.items, responses.unmerged.T, strict=True):
        counts = {code: int((given == place).sum()) for place, code in enumerate(item.codes)}
        missing = len(responses) - sum(counts.values())
        rows.append((item.id, item.scale, codes_text(item.codes), *map(counts.get, codes), missing))
    return ResultTable(
        "Answer counts",
        dict.fromkeys(("Item", "Scale", "Codes", *map(str, codes), "Missing"), 0),
        rows,
        "People who gave each code. Codes run from the lowest-scoring answer to the highest.",
        frozenset(index for index, row in enumerate(rows) if 0 in row[3:-1]),
    )


def item_statistics(diagnosis: Diagnosis, scale: ScaleCheck, item: str) -> dict[str, float]:
    """One item's figures within one scale, under the names of items.csv."""
    if item not in scale.item_ids:
        return {}
    index = scale.item_ids.index(item)
    figures = {
        "r_corrected": scale.consistency.item_total[index],
        "alpha_if_dropped": scale.consistency.alpha_without[index],
    }
    if scale.cfa:
        figures["loading"] = scale.cfa.loadings[index, 0]
        figures["loading_se"] = scale.cfa.loading_se[index, 0]
    if item in diagnosis.curves:
        figures["curve_fall"] = diagnosis.curves[item].fall
    return figures


def item_moments(diagnosis: Diagnosis) -> Iterable[tuple[int, Value, Value]]:
    """Each item's number of answers, mean and SD."""
    for scores in diagnosis.responses.item_scores().T:
        given = scores[~np.isnan(scores)]
        known = given.size > 1
        yield given.size, given.mean() if known else None, given.std(ddof=1) if known else None


def own_statistics(diagnosis: Diagnosis, column: int) -> dict[str, float]:
    """Within its scale; where nobody was given all of that, within its largest data set."""
    item = diagnosis.responses.items[column]
    checks = [scale for scale in diagnosis.scales if scale.name == item.scale][:1]
    checks += [each.check for each in diagnosis.data_sets if each.check]
    found = [own for check in checks if (own := item_statistics(diagnosis, check, item.id))]
    return next(
        (own for own in found if np.isfinite(own["r_corrected"])), found[0] if found else {}
    )


def items_table(diagnosis: Diagnosis) -> ResultTable:
    rows: list[Sequence[Value]] = []
    for column, (_, mean, sd) in enumerate(item_moments(diagnosis)):
        item, own = diagnosis.responses.items[column], own_statistics(diagnosis, column)
        together = item_statistics(diagnosis, diagnosis.combined, item.id)
        flags = {
            "left out": not own,
            "item-total": cutoffs.ITEM_TOTAL.fails(own.get("r_corrected", np.nan)),
            "curve falls": cutoffs.CURVE_FALL.fails(own.get("curve_fall", np.nan)),
        }
        names = ("r_corrected", "alpha_if_dropped", "loading", "loading_se")
        rows.append(
            (item.id, mean, sd, *map(own.get, names), together.get("loading"), named_where(flags))
        )
    return ResultTable(
        "Item statistics",
        {"Item": 0, "Mean": 2, "SD": 2, "Item-total": 3, "Alpha without": 3}
        | {"Loading": 3, "SE": 3, "Loading, all items": 3, "Flags": 0},
        rows,
        "Within each item's own scale, except for its loading on one factor of all items.",
        rows_with_flags(rows),
        is_screening=True,
    )


def _precision(diagnosis: Diagnosis) -> ResultTable:
    caption = (
        "From the calibration of all items. T-scores here have mean 50 and SD 10 in this sample."
    )
    if diagnosis.model:
        caption += (
            f" Empirical reliability, all items: {diagnosis.model.empirical_reliability:.3f}."
        )
    return ResultTable(
        "Precision",
        {
            "Scale": 0,
            "Marginal reliability": 3,
            f"T-scores with reliability {cutoffs.RELIABILITY}": 0,
        },
        [
            (scale.name, precision.marginal, precision.range_text)
            for scale in diagnosis.distinct_scales
            if (precision := diagnosis.precisions.get(scale.name))
        ],
        caption,
    )
