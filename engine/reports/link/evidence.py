"""The tables that say whether a link is any good."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.linking.arithmetic.agreement import RESAMPLES, SAMPLE_SIZES, Agreement
from engine.linking.arithmetic.invariance import LEAST_SUBGROUP, REMSD_BOUND
from engine.linking.arithmetic.projection import Regression
from engine.linking.built import BuiltLink
from engine.linking.evidence.comparison import Comparison
from engine.linking.methods.details import ProjectionLines
from engine.linking.study import LinkStudy
from engine.writers.document import ResultTable
from engine.writers.text import P_VALUE, Value

LINE_COLUMNS = {
    "Sample": 0,
    "Intercept": 2,
    "Its 95% interval": 0,
    "Slope": 3,
    "95% interval": 0,
    "MSE": 2,
}
_AGREEMENT = {"r": 3, "Bias": 2, "SD": 2, "RMSD": 2, "% in 1 SE": 0, "% in 2 SE": 0, "% covered": 0}
_DIFFERENCES = (
    "Differences are linked − observed score. The shares in 1 and 2 SE count the method's own SE "
    "alone. Covered is by the 95% interval of the total SE, with the observed score's own error "
    "added where that is known."
)


def _figures(found: Agreement) -> tuple[Value, ...]:
    return (
        found.correlation,
        found.bias,
        found.sd,
        found.rmsd,
        *_coverage(found),
        100 * found.coverage,
    )


def _coverage(found: Agreement) -> tuple[float, float]:
    return 100 * found.within_one_se, 100 * found.within_two_se


def comparison_tables(link: BuiltLink, comparison: Comparison) -> tuple[ResultTable, ...]:
    """Cross-validated, in the sample, and in small samples."""
    results = comparison.results
    names = {each: f"{each}{' (this link)' * (each == link.chosen)}" for each in results}
    people = f"Among the {comparison.observed.size:,} people with both scores. "
    reasons: dict[str, list[str]] = {}
    for variant, why in comparison.failures.items():
        reasons.setdefault(why, []).append(variant.method.title)
    failures = "".join(
        f" Not compared: {', '.join(dict.fromkeys(titles))}. {why}"
        for why, titles in reasons.items()
    )
    return (
        ResultTable(
            f"Methods compared, cross-validated in {link.settings.folds} folds",
            {"Method": 0} | _AGREEMENT,
            [
                (names[v], *_figures(r.cross_validated))
                for v, r in results.items()
                if r.cross_validated
            ],
            f"{people}Each is scored by a link that was built again without their fold; a method "
            f"that failed in a fold is not listed. {_DIFFERENCES}{failures}",
        ),
        ResultTable(
            "Methods compared in the linking sample",
            {"Method": 0} | _AGREEMENT,
            [(names[each], *_figures(result.agreement)) for each, result in results.items()],
            f"{people}{_DIFFERENCES}{failures}",
        ),
        ResultTable(
            "Mean differences in small samples",
            {"Method": 0} | {f"{what} at {n}": 2 for n in SAMPLE_SIZES for what in ("Bias", "SE")},
            [
                (names[each], *(x for found in result.resampled for x in (found.bias, found.se)))
                for each, result in results.items()
            ],
            f"From {RESAMPLES:,} samples of each size, drawn with replacement. The SE is how far a "
            "group's mean linked score can be expected to lie from its observed mean.",
        ),
    )


def invariance_tables(comparison: Comparison) -> tuple[ResultTable, ResultTable]:
    found = comparison.invariances
    left_out = ", ".join(f"{each.column} {name}" for each in found for name in each.left_out)
    return (
        ResultTable(
            "Subgroup invariance",
            {
                "Subgroups by": 0,
                "REMSD": 3,
                "p": P_VALUE,
                "Difference of SMDs": 3,
                "Its p": P_VALUE,
            },
            [(i.column, i.remsd, i.remsd_p, i.smd_difference, i.smd_p) for i in found],
            "REMSD is Dorans and Holland's, from each subgroup's linear link. The difference is "
            "Tulsky's, between two subgroups' standardized mean differences (SMD) on the linked "
            f"and the observed score. Each is flagged from {REMSD_BOUND}, unless random subgroups "
            "of these sizes differ as much (p above 0.05).",
            frozenset(row for row, each in enumerate(found) if each.remsd_fails or each.smd_fails),
        ),
        ResultTable(
            "Each subgroup's own link",
            {"Subgroup": 0, "People": 0, "Intercept": 2, "Slope": 3, "RMSD": 3}
            | {"SMD, linked": 3, "SMD, observed": 3},
            [
                (
                    f"{each.column}: {g.name}",
                    g.people,
                    g.intercept,
                    g.slope,
                    g.rmsd,
                    g.linked_smd,
                    g.observed_smd,
                )
                for each in found
                for g in each.subgroups
            ],
            "The line that matches the subgroup's means and SDs, from the source's score. RMSD is "
            "its distance from everyone's line, and an SMD is from the first subgroup; both are in "
            "everyone's SDs."
            + f" Left out, with under {LEAST_SUBGROUP} people or one score: {left_out}."
            * bool(left_out),
        ),
    )


def line_row(name: str, found: Regression) -> Sequence[Value]:
    line, intervals = found.line, (found.intercept_interval, found.slope_interval)
    of_intercept, of_slope = (
        f"{low:.{n}f} to {high:.{n}f}" for (low, high), n in zip(intervals, (2, 3), strict=True)
    )
    return name, line.intercept, of_intercept, line.slope, of_slope, line.mse


def regression_table(link: BuiltLink) -> ResultTable:
    return ResultTable(
        "Regression coefficients",
        LINE_COLUMNS,
        [line_row("All people", each) for each in link.details_of(Regression)],
        "Score = intercept + slope × source score, by least squares on the observed scores.",
    )


def pairs_table(study: LinkStudy) -> ResultTable:
    name = study.design.scale_name
    return ResultTable(
        "Agreement between instruments",
        {"Instrument": 0, "Against": 0, "People": 0} | _AGREEMENT,
        [(name(a), name(b), each.people, *_figures(each)) for (a, b), each in study.pairs.items()],
        "Pattern scores on the common metric, from the parameters that the groups share.",
    )


def projection_tables(study: LinkStudy, projection: ProjectionLines) -> Iterator[ResultTable]:
    source, target = study.design.source_metric.name, study.design.metric.name

    yield ResultTable(
        f"Linear projection: {source} → {target}",
        LINE_COLUMNS,
        [line_row(each.name, each.forward) for each in projection.lines],
        "Score = intercept + slope × source score, with SE = √(slope² × source SE² + MSE). The "
        "linear method uses the first row.",
    )
    yield ResultTable(
        f"The way back: {target} → {source}",
        LINE_COLUMNS,
        [line_row(each.name, each.backward) for each in projection.lines],
        "The way back is another regression, not the inverse of the first.",
    )
    gap = projection.widest_gap
    yield ResultTable(
        "Coverage of the linear projection",
        {"Sample": 0, "Coefficients": 0}
        | {f"{way}: % in {n} SE": 0 for way in ("Forward", "Back") for n in (1, 2)},
        [
            (c.sample, c.coefficients, *_coverage(c.forward), *_coverage(c.backward))
            for c in projection.checks
        ],
        "Observed pattern scores near the projected ones; about 68% and 95% are expected."
        + f" Over the observed scores the samples' lines differ by at most {gap:.1f} points."
        * bool(np.isfinite(gap)),
    )
