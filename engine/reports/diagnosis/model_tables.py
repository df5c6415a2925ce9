"""What rests on a calibration, as tables: parameters, item fit, dependent pairs and DIF."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.diagnostics import cutoffs
from engine.diagnostics.dependence import fails_chen_thissen
from engine.diagnostics.diagnosis import Diagnosis
from engine.diagnostics.item_models.dif import RARE_CELL, Dif
from engine.diagnostics.item_models.model_checks import ModelCheck
from engine.irt.item_set import FittedItem
from engine.irt.parameters import ItemParameters
from engine.wording import some_of
from engine.writers.document import ResultTable, named_where, rows_with_flags
from engine.writers.text import P_VALUE, Value, number_text

_MODEL_NAMES = {"graded": "graded response", "gpcm": "generalized partial credit"}


def parameters_table(
    title: str, items: Sequence[FittedItem | ItemParameters], caption: str
) -> ResultTable:
    """Slopes and thresholds, each followed by its standard error where it was estimated."""
    held = [item.parameters if isinstance(item, FittedItem) else item for item in items]
    rows: list[Sequence[Value]] = []
    for item, parameters in zip(items, held, strict=True):
        texts = [number_text(value) for value in (parameters.slope, *parameters.thresholds)]
        if isinstance(item, FittedItem):
            errors = map(number_text, item.standard_errors)
            texts = [f"{a}\u00a0({b})" if b else a for a, b in zip(texts, errors, strict=True)]
        rows.append((parameters.id, texts[0], ", ".join(texts[1:])))
    se = " (SE)" if any(isinstance(item, FittedItem) for item in items) else ""
    models = " and ".join(dict.fromkeys(_MODEL_NAMES[item.model] for item in held))
    return ResultTable(
        title,
        {"Item": 0, f"Slope{se}": 0, f"Thresholds{se}": 0},
        rows,
        f"The {models} model, on the logistic metric. {caption}",
    )


def parameter_columns(title: str, items: Sequence[FittedItem | ItemParameters]) -> ResultTable:
    """The same as numbers, in the columns that the library reads."""
    held = [item.parameters if isinstance(item, FittedItem) else item for item in items]
    size = max((item.category_count for item in held), default=1)
    names = ["a", *(f"b{number}" for number in range(1, size))]
    rows: list[Sequence[Value]] = []
    for item, own in zip(items, held, strict=True):
        blanks = (None,) * (size - own.category_count)
        errors = (*item.standard_errors, *blanks) if isinstance(item, FittedItem) else ()
        rows.append((own.id, own.model, own.slope, *own.thresholds, *blanks, *errors))
    if any(isinstance(item, FittedItem) for item in items):
        names += [f"se_{name}" for name in names]
    columns = dict.fromkeys(("item_id", "model", *names), 3)
    return ResultTable(title, columns, rows, "Slope a and thresholds b, on the logistic metric.")


def calibration_table(model: ModelCheck) -> ResultTable:
    caption = (
        "Theta has mean 0 and SD 1 in this sample. An answer that nobody gave has no threshold."
    )
    return parameters_table("Item parameters", model.calibration.shared, caption)


def fit_table(model: ModelCheck) -> ResultTable:
    """The worst first."""
    by_set = len({fit.data_set for fit in model.all_fits}) > 1
    fits = sorted(model.all_fits, key=lambda f: (not f.fails, -np.nan_to_num(f.lagrange.effect)))
    rows: list[Sequence[Value]] = [
        (
            *(fit.id, *[fit.data_set] * by_set),
            *(fit.summed.chisq, fit.summed.df or None, fit.summed_adjusted_p, fit.summed.effect),
            *(fit.lagrange.chisq, fit.lagrange_adjusted_p, fit.lagrange.effect),
            named_where({"S-X2": fit.fails_summed, "LM": fit.fails_lagrange}),
        )
        for fit in fits
    ]
    return ResultTable(
        "Item fit",
        {"Item": 0}
        | ({"Data set": 0} if by_set else {})
        | {"S-X2": 1, "df": 0, "Adj. p": P_VALUE, "Effect": 2}
        | {"LM": 1, "LM adj. p": P_VALUE, "LM effect": 3, "Flags": 0},
        rows,
        f"The worst first. An item passes at adjusted p {cutoffs.ADJUSTED_P}, or with an effect "
        f"{cutoffs.SUMMED_EFFECT} for S-X2 (Cohen's w) and {cutoffs.LM_EFFECT} for the Lagrange "
        "multiplier (the mean gap between observed and expected answers, as a share of the range).",
        rows_with_flags(rows),
        is_screening=True,
    )


def _pair_figures(diagnosis: Diagnosis) -> dict[str, Floats]:
    """Matrices over the usable items. A pair's factor figures are from its largest sample."""
    ids, model = diagnosis.combined.item_ids, diagnosis.model
    names = ("Polychoric", "Residual", "Q3", "Std. X2", "X2 effect")
    figures = {name: np.full((len(ids), len(ids)), np.nan) for name in names}

    def fill(own: Sequence[str], **matrices: Floats) -> None:
        places = [ids.index(item) for item in own]
        for name, matrix in matrices.items():
            figures[name][np.ix_(places, places)] = matrix

    for check in (*(each.check for each in diagnosis.data_sets[::-1]), diagnosis.combined):
        if check and check.cfa and check.polychorics:
            fill(
                check.item_ids,
                Polychoric=check.polychorics.correlations,
                Residual=check.cfa.residuals,
            )
    if model:
        tables = model.chen_thissen
        fill(
            model.item_ids,
            Q3=model.q3,
            **{"Std. X2": tables.standardized, "X2 effect": tables.effect},
        )
    return figures


def pairs_table(diagnosis: Diagnosis, *, only_dependent: bool = False) -> ResultTable:
    """The pairs that were given together, the worst first."""
    ids, figures = diagnosis.combined.item_ids, _pair_figures(diagnosis)
    first, second = np.triu_indices(len(ids), 1)
    values = np.array([each[first, second] for each in figures.values()])
    _, residual, q3, chisq, effect = values
    fails = np.array(
        [
            np.abs(residual) >= cutoffs.RESIDUAL.limit,
            q3 > cutoffs.Q3.limit,
            fails_chen_thissen(chisq, effect),
        ]
    )
    order = np.lexsort((-np.nan_to_num(q3), -fails.sum(axis=0)))
    shown = (fails if only_dependent else np.isfinite(values)).sum(axis=0) > 0
    rows: list[Sequence[Value]] = [
        (
            *(ids[first[pair]], ids[second[pair]], *values[:, pair].tolist()),
            named_where(dict(zip(("residual", "Q3", "X2"), fails[:, pair].tolist(), strict=True))),
        )
        for pair in order[shown[order]].tolist()
    ]
    return ResultTable(
        "Dependent pairs" if only_dependent else "All pairs",
        {"Item": 0, "With": 0} | dict.fromkeys(figures, 3) | {"Std. X2": 1, "Flags": 0},
        rows,
        f"The worst first. A pair passes at a residual {cutoffs.RESIDUAL}, Q3 {cutoffs.Q3}, and a "
        f"standardized Chen-Thissen X2 {cutoffs.CHEN_THISSEN} or its effect (Cramer's V) "
        f"{cutoffs.PAIR_EFFECT}. Rare answers alone can raise X2.",
        frozenset() if only_dependent else rows_with_flags(rows),
        is_screening=True,
    )


def groups_table(difs: Sequence[Dif], origin: float = 50.0, unit: float = 10.0) -> ResultTable:
    return ResultTable(
        "Groups",
        {"By": 0, "Group": 0, "People": 0, "Mean": 1, "SD": 1},
        [
            (dif.column, name, size, origin + unit * each.mean, unit * each.variance**0.5)
            for dif in difs
            for name, size, each in zip(
                dif.group_names, dif.group_sizes, dif.populations, strict=True
            )
        ],
        "Scores with all items equal across groups. Without fixed items, each first group is set "
        "to 50 and 10.",
    )


def total_effects_table(difs: Sequence[Dif]) -> ResultTable:
    return ResultTable(
        "Total effect of DIF on scores",
        {"By": 0, "Tested": 0, "Significant": 0, "Flagged": 0, "Group": 0, "Against": 0}
        | {"Mean score": 2, "Any person": 2, "Raw score": 2},
        [
            (
                *(dif.column, sum(item.is_tested for item in dif.items)),
                *(sum(item.is_significant for item in dif.items), len(dif.flagged)),
                *(total.group, dif.group_names[0] if total.group else ""),
                *(total.mean, total.largest, total.raw),
            )
            for dif in difs
            for total in [dif.joint_effect]
        ],
        "How far ignoring the DIF raises the most affected group's mean pattern score, moves any "
        "one person's, and raises the group's mean summed score. It is the effect of the flagged "
        "items, or without any, of the significant ones.",
        frozenset(index for index, dif in enumerate(difs) if dif.flagged),
    )


def dif_table(dif: Dif) -> ResultTable:
    anchors = some_of(dif.anchors) or "all other items"
    if dif.impure:
        anchors += f", purified of {some_of(dif.impure)}"
    return ResultTable(
        f"DIF by {dif.column}",
        {"Item": 0, "Verdict": 0, "Size": 2, "Chi-square": 1, "df": 0, "Adj. p": P_VALUE}
        | {"Mean score": 2, "Any person": 2, "Note": 0},
        [
            (
                *(item.id, item.verdict, item.size, item.purified.chisq, item.purified.df or None),
                *(item.purified_adjusted_p, item.effect.mean, item.effect.largest),
                "rough p" * (item.smallest_cell < RARE_CELL) if item.is_tested else item.note,
            )
            for item in dif.ranked
        ],
        f"Likelihood-ratio tests, the largest size first. Anchors: {anchors}. The size is the mean "
        "gap between groups' expected answers, in SDs of the answers: significant DIF is trivial "
        f"at a size {cutoffs.DIF_SIZE}. Its effect on scores follows. A p is rough where "
        f"under {RARE_CELL} people of a group gave some answer.",
        frozenset(index for index, item in enumerate(dif.ranked) if item.is_flagged),
        is_screening=True,
    )
