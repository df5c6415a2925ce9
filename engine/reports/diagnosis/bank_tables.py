"""Candidate items, added items and short forms as tables."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from engine.diagnostics import cutoffs
from engine.diagnostics.banks.candidates import CandidateReview
from engine.diagnostics.banks.extension import Extension
from engine.diagnostics.banks.form_trial import FormTrial
from engine.diagnostics.banks.short_form import ShortForm
from engine.irt.item_set import FittedItem
from engine.reports.diagnosis.model_tables import parameters_table
from engine.writers.document import ResultTable
from engine.writers.text import P_VALUE, Value


def candidate_items(review: CandidateReview) -> list[FittedItem]:
    pairs = zip(review.specs, review.model.calibration.shared, strict=True)
    return [item for spec, item in pairs if not spec.fixed]


def candidate_figures(
    review: CandidateReview, item: str, kept: Collection[str], enemies: Sequence[Sequence[str]]
) -> dict[str, Value]:
    """Under the names of candidates.csv. DIF is by the grouping that matters most."""
    fit, (partner, q3) = review.model.fits.get(item), review.model.closest_partner(item)
    concerns = ", ".join(review.concerns(item, kept, enemies))
    figures: dict[str, Value] = {"item_id": item, "concerns": concerns}
    figures |= {"q3_max": q3, "q3_item": partner}
    if fit:
        figures |= {"s_x2_p_adjusted": fit.summed_adjusted_p, "s_x2_effect": fit.summed.effect}
        figures |= {"lm_p_adjusted": fit.lagrange_adjusted_p, "lm_effect": fit.lagrange.effect}
    if difs := {by: dif for by, dif in review.dif_of(item).items() if dif.is_tested}:
        by = max(difs, key=lambda by: (difs[by].is_flagged, difs[by].size))
        figures |= {"dif_column": by, "dif_p_adjusted": difs[by].purified_adjusted_p}
        figures |= {"dif_effect_size": difs[by].size, "dif_effect": difs[by].effect.mean}
    return figures


def candidates_table(
    review: CandidateReview, kept: Collection[str], enemies: Sequence[Sequence[str]]
) -> ResultTable:
    columns = {
        "item_id": ("Item", 0),
        "concerns": ("Concerns", 0),
        "s_x2_p_adjusted": ("S-X2 adj. p", P_VALUE),
        "s_x2_effect": ("S-X2 effect", 2),
        "lm_p_adjusted": ("LM adj. p", P_VALUE),
        "lm_effect": ("LM effect", 3),
        "q3_max": ("Largest Q3", 2),
        "q3_item": ("With", 0),
    }
    if review.difs:
        columns |= {"dif_p_adjusted": ("DIF adj. p", P_VALUE), "dif_effect_size": ("DIF size", 2)}
    figures = [candidate_figures(review, item, kept, enemies) for item in review.candidates]
    return ResultTable(
        "Candidates",
        dict(columns.values()),
        [[each.get(name) for name in columns] for each in figures],
        f"Q3 with an item that stays should be {cutoffs.Q3}. "
        "A significant test is no concern if its effect is small: "
        f"S-X2 {cutoffs.SUMMED_EFFECT}, LM {cutoffs.LM_EFFECT}"
        + (f", DIF {cutoffs.DIF_SIZE}." if review.difs else ". DIF was not tested."),
        frozenset(index for index, each in enumerate(figures) if each["concerns"]),
    )


def added_items_table(extension: Extension) -> ResultTable:
    def enemies(item: str) -> str:
        others = (other for each in extension.enemies if item in each for other in each)
        return ", ".join(other for other in dict.fromkeys(others) if other != item)

    caption = "Calibrated again without the items set aside, and each without its enemies."
    table = parameters_table("Added items", extension.fitted, caption)
    texts = [enemies(item.id) for item in extension.added]
    if not any(texts):
        return table
    rows = [(*row, text) for row, text in zip(table.rows, texts, strict=True)]
    return replace(table, columns=dict(table.columns) | {"Enemies": 0}, rows=rows)


def score_table(form: ShortForm) -> ResultTable:
    rows = zip(map(int, form.rows.raw), form.rows.score, form.rows.se, strict=True)
    return ResultTable(
        "Score table",
        {"Raw": 0, "Score": 1, "SE": 1},
        list(rows),
        f"{form.metric.name} for each sum of a complete form.",
    )


def form_precision_table(form: ShortForm) -> ResultTable:
    return ResultTable(
        "Precision",
        {"Of": 0, "Items": 0, "Marginal reliability": 3}
        | {f"Scores with reliability {cutoffs.RELIABILITY}": 0},
        [
            (name, len(items), each.marginal, each.range_text)
            for name, items, each in (
                ("This form", form.items, form.precision),
                ("Whole bank", form.bank.items, form.bank_precision),
            )
        ],
        "Of pattern scores, in the metric's reference population.",
    )


def trial_tables(trial: FormTrial) -> list[ResultTable]:
    check, agreement = trial.check, trial.with_bank
    fit = (
        (check.cfa.fit.cfi, check.cfa.fit.tli, check.cfa.fit.rmsea) if check.cfa else (np.nan,) * 3
    )
    rows: list[Sequence[Value]] = [
        (name, own.people, own.r, own.low, own.high, whole.r)
        for name, (own, whole) in trial.outside.items()
    ]
    count = len(trial.responses.items)
    if count > len(check.item_ids):
        name = f"The bank's {count} answered items"
        rows.insert(0, (name, agreement.people, agreement.r, agreement.low, agreement.high, None))
    return [
        ResultTable(
            "The form in this sample",
            {"People": 0, "Alpha": 3, "Floor %": 1, "Ceiling %": 1, "CFI": 3, "TLI": 3, "RMSEA": 3},
            [(check.people, check.consistency.alpha, 100 * check.floor, 100 * check.ceiling, *fit)],
            "The fit indices are those of one factor, by WLSMV.",
        ),
        ResultTable(
            "Correlations of the form",
            {"With": 0, "People": 0}
            | dict.fromkeys(("r", "95% low", "95% high", "The bank's r"), 3),
            rows,
            "Pearson's r of pattern scores with the bank's parameters. The form is a part of the "
            "bank, which raises their correlation.",
        ),
    ]
