"""The factor models of a diagnosis as tables."""

from collections.abc import Sequence
from itertools import combinations

from engine.diagnostics import cutoffs
from engine.diagnostics.diagnosis import Diagnosis
from engine.diagnostics.factors.cfa import FactorModel
from engine.wording import some_of
from engine.writers.document import ResultTable, named_where
from engine.writers.text import P_VALUE, Value


def factor_tables(diagnosis: Diagnosis) -> list[ResultTable]:
    builders = (_factor_models, _difference_tests, _factor_correlations, _correlated_residuals)
    return [build(diagnosis) for build in (*builders, _general_factor, _removals, _bifactor)]


def _difference_tests(diagnosis: Diagnosis) -> ResultTable:
    return ResultTable(
        "One factor against one for each scale",
        {"Items": 0, "Factors": 0, "Chi-square": 2, "df": 0, "p": P_VALUE}
        | {"Lowest correlation": 3, "Verdict": 0},
        [
            (
                *(check.name, len(f.scales), f.test.chisq, f.test.df, f.test.p),
                *(f.lowest_correlation, "distinct" if f.are_distinct else "not distinct"),
            )
            for check in diagnosis.factor_comparisons
            if (f := check.scale_factors)
        ],
        "The scaled difference test for WLSMV, which is not the difference of the two models' "
        f"chi-squares. Scales are distinct unless p {cutoffs.ADJUSTED_P} or all their factors "
        f"correlate {cutoffs.FACTOR_CORRELATION}.",
    )


def _factor_correlations(diagnosis: Diagnosis) -> ResultTable:
    return ResultTable(
        "Correlations between the scales' factors",
        {"Items": 0, "Scale": 0, "With": 0, "Correlation": 3, "SE": 3},
        [
            (
                *(check.name, f.scales[i], f.scales[j]),
                *(f.correlations[i, j], f.model.factor_correlation_se[i, j]),
            )
            for check in diagnosis.factor_comparisons
            if (f := check.scale_factors)
            for i, j in combinations(range(len(f.scales)), 2)
        ],
        "An estimate above 1, which chance gives where the scales are one, is shown as 1.",
    )


def _correlated_residuals(diagnosis: Diagnosis) -> ResultTable:
    rows: list[Sequence[Value]] = []
    sets = [each.check for each in diagnosis.data_sets if each.check]
    for check in (*diagnosis.distinct_scales, *sets):
        several = check.scale_factors.model if check.scale_factors else None
        for name, model in (("one factor", check.cfa), ("a factor for each scale", several)):
            for index, pair in enumerate(model.pairs) if model else ():
                assert model is not None
                covariance, se = model.pair_covariances[index], model.pair_se[index]
                items = (check.item_ids[item] for item in pair)
                rows.append(
                    (check.name, name, *items, model.pair_correlations[index], covariance, se)
                )
    return ResultTable(
        "Correlated residuals",
        {"Items": 0, "Model": 0, "Item": 0, "With": 0, "Correlation": 3, "Covariance": 3, "SE": 3},
        rows,
        "Freed on request, so the fit indices allow for them. The SE is the covariance's.",
    )


def _factor_models(diagnosis: Diagnosis) -> ResultTable:
    models: list[tuple[str, str, FactorModel | None]] = []
    for scale in diagnosis.distinct_scales:
        models.append((scale.name, "one factor", scale.cfa))
        models.append((scale.name, f"after removing {len(scale.removals)}", scale.reduced_cfa))
    whole, caption = diagnosis.distinct_scales[-1].name, "WLSMV, with the scaled chi-square."
    for check in diagnosis.factor_comparisons:
        if check is not diagnosis.combined:
            models.append((check.name, "one factor", check.cfa))
        if check.scale_factors:
            models.append((check.name, "a factor for each scale", check.scale_factors.model))
    if diagnosis.bifactor:
        models.append((whole, "bifactor", diagnosis.bifactor.model))
    if improper := [f"{s}, {name}" for s, name, m in models if m and (m.uniquenesses <= 0).any()]:
        caption += f" A loading passes 1, so doubt: {some_of(improper)}."
    return ResultTable(
        "Factor models",
        {"Items": 0, "Model": 0, "People": 0, "Chi-square": 1, "df": 0, "p": P_VALUE}
        | dict.fromkeys(("CFI", "TLI", "RMSEA", "SRMR"), 3),
        [
            (scale, name, model.people, f.chisq, f.df, f.p, f.cfi, f.tli, f.rmsea, f.srmr)
            for scale, name, model in models
            if model and (f := model.fit)
        ],
        caption,
    )


def _general_factor(diagnosis: Diagnosis) -> ResultTable:
    rows: list[Sequence[Value]] = []
    for scale in diagnosis.distinct_scales:
        for kind, omega in (("Pearson", scale.omega), ("polychoric", scale.polychoric_omega)):
            if omega:
                notes = {
                    "no group factors: from the first factor": omega.from_first_factor,
                    "the rotation did not converge": not omega.converged,
                }
                figures = (omega.hierarchical, omega.total, omega.ecv)
                rows.append((scale.name, kind, *figures, named_where(notes)))
    return ResultTable(
        "General factor",
        {"Scale": 0, "Correlations": 0, "Omega-h": 3, "Omega total": 3, "ECV": 3, "Note": 0},
        rows,
        "Schmid-Leiman transformation of three oblique factors. The findings use the Pearson rows.",
    )


def _removals(diagnosis: Diagnosis) -> ResultTable:
    return ResultTable(
        "Stepwise removal",
        {"Scale": 0, "Step": 0, "Remove": 0, "Depends most on": 0, "Residual": 3},
        [
            (s.name, step, s.item_ids[each.item], s.item_ids[each.partner], each.residual)
            for s in diagnosis.distinct_scales
            for step, each in enumerate(s.removals, 1)
        ],
        f"One factor is fitted again after each step, until all residuals are {cutoffs.RESIDUAL}. "
        "This is advice: the other checks keep these items.",
    )


def _bifactor(diagnosis: Diagnosis) -> ResultTable:
    rows: list[Sequence[Value]] = []
    if model := diagnosis.bifactor:
        for index, cluster in enumerate(model.clusters):
            for item, loading, z in zip(
                cluster, model.specific[index], model.z[index], strict=True
            ):
                name = diagnosis.combined.item_ids[item]
                rows.append((index + 1, name, model.general[item], loading, z))
    return ResultTable(
        "Bifactor model",
        {"Cluster": 0, "Item": 0, "General loading": 3, "Cluster loading": 3, "z": 1},
        rows,
        "A z beyond 2 shows that the item shares something with its cluster, and the loading says "
        "how much. Clusters that were found in these same answers have inflated z values.",
    )
