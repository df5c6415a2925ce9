"""The tables that programs read: CSV files, and data frames in Python."""

from collections.abc import Iterable, Iterator, Sequence

from engine.diagnostics.diagnosis import Diagnosis
from engine.diagnostics.item_models.dif import Dif
from engine.reports.diagnosis.tables import item_moments, item_statistics, own_statistics
from engine.writers.document import ResultTable
from engine.writers.text import Value

_SCALE_COLUMNS = ("scale", "alpha", "cfi", "tli", "rmsea", "omega_h", "ecv")
_ITEM_COLUMNS = (
    *("item_id", "scale", "n", "mean", "sd", "r_corrected", "alpha_if_dropped", "curve_fall"),
    *("loading", "loading_se", "r_corrected_combined", "loading_combined", "slope"),
    *("s_x2", "s_x2_df", "s_x2_p", "s_x2_p_adjusted"),
    *("lm", "lm_df", "lm_p", "lm_p_adjusted", "lm_effect", "q3_max", "q3_item", "note"),
    *("s_x2_effect", "misfit", "fit_data_set"),
)
_DIF_COLUMNS = (
    *("item_id", "chisq", "df", "p", "p_adjusted", "wald_chisq", "wald_p", "wald_p_adjusted"),
    *("lm", "lm_df", "lm_p", "lm_effect", "effect_group", "effect_t", "largest_effect_t"),
    *("min_cell", "note", "group_column", "purified_chisq", "purified_p", "purified_p_adjusted"),
    *("effect_size", "rank", "anchor", "flagged"),
)


def csv_tables(diagnosis: Diagnosis) -> list[ResultTable]:
    """Each is titled with its file's name."""
    return [
        named_columns("scales.csv", _SCALE_COLUMNS, _scale_rows(diagnosis)),
        named_columns("items.csv", _ITEM_COLUMNS, _item_rows(diagnosis)),
        dif_csv(diagnosis.difs),
    ]


def dif_csv(difs: Sequence[Dif]) -> ResultTable:
    """Without groups it has only its header, so that an earlier run's is never left behind."""
    return named_columns("dif.csv", _DIF_COLUMNS, (row for dif in difs for row in _dif_rows(dif)))


def named_columns(
    name: str, columns: Sequence[str], rows: Iterable[dict[str, Value]]
) -> ResultTable:
    cells = [[row.get(column) for column in columns] for row in rows]
    return ResultTable(name, dict.fromkeys(columns, 0), cells)


def yes_or_no(holds: bool) -> str:
    return "yes" if holds else "no"


def _scale_rows(diagnosis: Diagnosis) -> Iterator[dict[str, Value]]:
    for scale in diagnosis.scales:
        row: dict[str, Value] = {"scale": scale.name, "alpha": scale.consistency.alpha}
        if scale.cfa:
            row |= {
                "cfi": scale.cfa.fit.cfi,
                "tli": scale.cfa.fit.tli,
                "rmsea": scale.cfa.fit.rmsea,
            }
        if scale.omega:
            row |= {"omega_h": scale.omega.hierarchical, "ecv": scale.omega.ecv}
        yield row


def _item_rows(diagnosis: Diagnosis) -> Iterator[dict[str, Value]]:
    responses, model = diagnosis.responses, diagnosis.model
    fits = model.fits if model else {}
    for column, (count, mean, sd) in enumerate(item_moments(diagnosis)):
        item = responses.items[column]
        together = item_statistics(diagnosis, diagnosis.combined, item.id)
        faults = [fault for fault in diagnosis.faults if fault.place == responses.place(column)]
        row: dict[str, Value] = {
            **{"item_id": item.id, "scale": item.scale, "n": count, "mean": mean, "sd": sd},
            **own_statistics(diagnosis, column),
            **{f"{name}_combined": value for name, value in together.items()},
            "note": " ".join(fault.message for fault in faults),
        }
        if model and (fit := fits.get(item.id)):
            row["slope"] = model.calibration.items[model.item_ids.index(item.id)].slope
            row["q3_item"], row["q3_max"] = model.closest_partner(item.id)
            for name, test, adjusted in (
                ("s_x2", fit.summed, fit.summed_adjusted_p),
                ("lm", fit.lagrange, fit.lagrange_adjusted_p),
            ):
                row |= {name: test.chisq, f"{name}_df": test.df or None, f"{name}_p": test.p}
                row[f"{name}_p_adjusted"] = adjusted
            row |= {"lm_effect": fit.lagrange.effect, "s_x2_effect": fit.summed.effect}
            row["misfit"] = yes_or_no(fit.fails)
            row["fit_data_set"] = fit.data_set if diagnosis.data_sets else ""
        yield row


def _dif_rows(dif: Dif) -> Iterator[dict[str, Value]]:
    ranks = {item.id: rank for rank, item in enumerate(dif.ranked, 1) if item.is_tested}
    for item in dif.items:
        ratio, wald, lagrange, effect = item.ratio, item.wald, item.lagrange, item.effect
        values = (
            *(item.id, ratio.chisq, ratio.df or None, ratio.p, item.adjusted_p),
            *(wald.chisq, wald.p, item.wald_adjusted_p),
            *(lagrange.chisq, lagrange.df or None, lagrange.p, lagrange.effect),
            *(effect.group, effect.mean, effect.largest, item.smallest_cell, item.note),
            *(dif.column, item.purified.chisq, item.purified.p, item.purified_adjusted_p),
            *(item.size, ranks.get(item.id)),
            yes_or_no(not dif.anchors and item.id not in dif.impure),
            yes_or_no(item.is_flagged) if item.is_tested else "",
        )
        yield dict(zip(_DIF_COLUMNS, values, strict=True))
