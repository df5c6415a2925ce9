"""A link's tables and parameters, the same for the window, the report and the workbook."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import astuple

import numpy as np
from msgspec.structs import replace

from engine.arrays import Floats
from engine.irt.calibration import Calibration, Fit
from engine.irt.item_set import FittedItem
from engine.irt.models import marginal_reliability
from engine.linking.arithmetic.tables import LinkTable
from engine.linking.built import BuiltLink
from engine.linking.evidence.calibrated import EDGE_EFFECT, LinkedItem, ScaleTable
from engine.linking.methods.details import EquivalentTable, NamedConstants
from engine.linking.methods.method import Model
from engine.linking.study import LinkStudy
from engine.reports.diagnosis.model_tables import parameters_table
from engine.writers.columns import column_decimals
from engine.writers.document import ResultTable
from engine.writers.text import Value, p_text

_FIT_COLUMNS = {"People": 0, "Parameters": 0, "Log-likelihood": 2, "AIC": 1, "BIC": 1, "Steps": 0}
_ERRORS = "SEs are from the observed information, with anchors and constants taken as exact."


def raw_decimals(table: LinkTable) -> int:
    return min(column_decimals(table.raw, exact=True), column_decimals(table.raw))


def raw_value(raw: float) -> float:
    """A whole score as an `int`, so that it is written without decimals."""
    return int(raw) if raw.is_integer() else raw


def _score_table(title: str, table: LinkTable, scores: Floats, rule: str) -> ResultTable:
    nearest = np.searchsorted((table.raw[1:] + table.raw[:-1]) / 2, scores[~np.isnan(scores)])
    people, linked = np.bincount(nearest, minlength=table.raw.size), table.linked
    figures = (each.tolist() for each in (linked.score, linked.se, linked.total_se, people))
    return ResultTable(
        title,
        {"Raw score": raw_decimals(table), "Score": 2, "SE": 2, "Total SE": 2, "People": 0},
        list(zip(map(raw_value, table.raw.tolist()), *figures, strict=True)),
        f"{rule} SE is the method's own. The total holds the linking error, and is the one that "
        "converted scores get.",
    )


def link_table(link: BuiltLink) -> ResultTable:
    title = f"{link.source.name} → {link.metric.name}"
    return _score_table(title, link.table, link.source.scores, link.source.rule)


def scale_table(study: LinkStudy, each: ScaleTable) -> ResultTable:
    design, group = study.design, f", group {each.group}" * bool(each.group)
    title = f"{design.scale_name(each.scale)}{group} → {design.metric.name}"
    return _score_table(
        title, each.table, design.raw_scores(each.scale), design.raw_score_rule(each.scale)
    )


def side_by_side(study: LinkStudy) -> ResultTable:
    design, step = study.design, study.design.metric.unit / 10
    tables = [table for table in study.tables if not table.group]
    every = np.concatenate([each.table.linked.score for each in tables])
    points = step * np.arange(round(every.min() / step), round(every.max() / step) + 1)

    def nearest(table: LinkTable, point: float) -> Value:
        scores = table.linked.score
        inside = scores.min() - step / 2 <= point <= scores.max() + step / 2
        return float(table.raw[np.abs(scores - point).argmin()]) if inside else None

    names = {
        f"{n}. {design.scale_name(each.scale)}": raw_decimals(each.table)
        for n, each in enumerate(tables, 1)
    }
    return ResultTable(
        "The instruments side by side",
        {"Score": max(0, math.ceil(-math.log10(step) + (step % 1 > 0)))} | names,
        [(point, *(nearest(each.table, point) for each in tables)) for point in points.tolist()],
        f"For each score on {design.metric.name}, the raw score that comes nearest to it. To "
        "convert a raw score, use the instrument's own table.",
    )


def edge_table(study: LinkStudy) -> ResultTable:
    grid, wider = study.design.settings.grid, study.edge.wider
    return ResultTable(
        "Where the grid's edge moves a score",
        {
            "Raw score": raw_decimals(study.table),
            "Score": 2,
            "On the wider grid": 2,
            "Difference": 2,
        },
        [(raw, here, there, there - here) for raw, here, there in study.edge.rows],
        f"The table uses theta {grid.low:g} to {grid.high:g}. On {wider.low:g} to {wider.high:g}, "
        f"{'these scores move' if study.edge.rows else 'no score moves'} by "
        f"{EDGE_EFFECT * study.design.metric.unit:g} points or more.",
    )


def distribution_table(study: LinkStudy) -> ResultTable:
    design = study.design
    rows: list[Sequence[Value]] = []
    for scale in design.responses.scales:
        part, raw = design.responses.of_scale(scale), design.raw_scores(scale)
        raw, items = raw[~np.isnan(raw)], study.items_on_metric.get(scale)
        seen = f"{raw.min():.4g} to {raw.max():.4g}" if raw.size else ""
        rows.append(
            (
                *(scale, design.scale_name(scale), len(part.items), raw.size),
                *("{:g} to {:g}".format(*design.rule(scale).values[[0, -1]]), seen),
                *((raw.mean(), raw.std(ddof=1)) if raw.size > 1 else (None, None)),
                marginal_reliability(items, design.settings.grid) if items else None,
            )
        )
    counts = dict.fromkeys(("Scale", "Name", "Items", "Complete", "Possible", "Observed"), 0)
    return ResultTable("Raw scores", counts | {"Mean": 2, "SD": 2, "Marginal reliability": 3}, rows)


def _fit_figures(fit: Fit) -> tuple[Value, ...]:
    return fit.people, fit.parameter_count, fit.log_likelihood, fit.aic, fit.bic, fit.iterations


def _test_text(what: str, kind: str, chisq: float, df: int, p: float) -> str:
    return f" {what}: {kind} chi-square {chisq:,.1f} on {df} df, {p_text(p)}."


def fit_tables(study: LinkStudy) -> Iterator[ResultTable]:
    caption = "Marginal maximum likelihood, with missing answers skipped. Every fit converged."
    if two := study.dimensions:
        caption += _test_text("Two dimensions against one", two.kind, two.chisq, 1, two.p)
    rows = [(name, *_fit_figures(fit)) for name, fit in study.fits.items()]
    yield ResultTable("Models fitted", {"Fit": 0} | _FIT_COLUMNS, rows, caption)
    names = study.design.responses.group_names
    yield ResultTable(
        "Latent distributions",
        {"Fit": 0, "Group": 0, "Mean": 3, "SE of mean": 3, "Variance": 3, "SE of variance": 3},
        [
            (name, group, each.mean, each.mean_se, each.variance, each.variance_se)
            for name, fit in study.fits.items()
            if isinstance(fit, Calibration)
            for group, each in zip(
                names if len(fit.populations) > 1 else ["All"], fit.populations, strict=True
            )
        ],
        "In logits. A figure without an SE was fixed, to set the scale.",
    )
    if models := study.models:
        test = models.slopes_differ
        yield ResultTable(
            "Item response models compared",
            {"Model": 0} | _FIT_COLUMNS,
            [(name, *_fit_figures(fit)) for name, fit in models.fits if isinstance(fit, Fit)],
            "Each model for all items that are not fixed. The lower AIC or BIC is the better."
            + (
                _test_text("Free slopes against equal slopes", "likelihood-ratio", *astuple(test))
                if test
                else ""
            )
            + "".join(f" {name}: {fit}" for name, fit in models.fits if isinstance(fit, str)),
        )


def constants_table(study: LinkStudy) -> ResultTable:
    return ResultTable(
        "Linking constants",
        {"Method": 0, "A (multiplies)": 4, "B (adds)": 4},
        [(each.title, *astuple(each.constants)) for each in study.details_of(NamedConstants)],
        "From the free calibration to the anchors' scale: a* = a / A and b* = A b + B.",
    )


def item_name(item: LinkedItem) -> str:
    return f"{item.parameters.id}@{item.group}" if item.group else item.parameters.id


def parameter_rows(study: LinkStudy) -> tuple[list[str], list[list[Value]]]:
    """The headers a, b1, b2, ... and each item's values, with None where it has no more."""
    width = max(item.parameters.category_count for item in study.items)
    return ["a", *(f"b{step}" for step in range(1, width))], [
        [p.slope, *p.thresholds, *[None] * (width - p.category_count)]
        for p in (item.parameters for item in study.items)
    ]


def _dimension_note(study: LinkStudy) -> str:
    is_apart = study.chosen.method.model is Model.TWO_TRAITS
    return "Each instrument's parameters are on its own dimension. " * is_apart


def item_tables(study: LinkStudy) -> tuple[ResultTable, ResultTable]:
    """Every item's parameters, and the standard errors of those that were estimated."""
    headers, values = parameter_rows(study)
    figures = dict.fromkeys(headers, 3)
    return (
        ResultTable(
            "Item parameters",
            {"Item": 0, "Scale": 0, "Model": 0} | figures,
            [
                (item_name(i), i.scale, i.parameters.model + ", fixed" * i.is_anchor, *row)
                for i, row in zip(study.items, values, strict=True)
            ],
            f"{_dimension_note(study)}Slope-threshold form on the logistic metric, without the "
            "factor 1.7. The b are boundaries if graded, and step difficulties if gpcm.",
        ),
        ResultTable(
            "Standard errors of the estimated parameters",
            {"Item": 0} | figures,
            [
                (
                    item_name(i),
                    *i.standard_errors,
                    *[None] * (len(headers) - len(i.standard_errors)),
                )
                for i in study.items
                if not i.is_anchor
            ],
            _ERRORS,
        ),
    )


def estimates_table(study: LinkStudy) -> ResultTable:
    """For a page: the estimated items, each figure with its standard error beside it."""
    estimated = [
        FittedItem(replace(item.parameters, id=item_name(item)), item.standard_errors, np.arange(0))
        for item in study.items
        if not item.is_anchor
    ]
    anchors = len(study.items) - len(estimated)
    caption = (
        f"{_dimension_note(study)}{_ERRORS}"
        + f" The {anchors} anchors are in items.csv." * bool(anchors)
    )
    return parameters_table("Estimated item parameters", estimated, caption)


def equivalents_table(study: BuiltLink, found: EquivalentTable) -> ResultTable:
    settings = study.settings
    figures = (found.raw_equivalent, found.formula_se, found.bootstrap_se, found.score_se)
    return ResultTable(
        f"Equipercentile equivalents on the target's raw score, {settings.smoothing}",
        {
            "Raw score": raw_decimals(study.table),
            "People": 0,
            "Equivalent": 3,
            "SE, formula": 3,
            "SE, bootstrap": 3,
        }
        | {"SE on the metric": 2, "Note": 0},
        [
            (
                raw_value(raw),
                int(found.people[i]),
                *(f[i] for f in figures),
                "thin tail" * int(found.thin[i]),
            )
            for i, raw in enumerate(study.table.raw.tolist())
        ],
        "These are errors of equating, not of a person's score. The formula takes the two scores "
        f"to come from different people; the bootstrap ({settings.bootstrap:,} samples) keeps each "
        "person's two together. In a thin tail, under 0.5% of people lie further out. "
        "Beyond the observed scores the errors are unknown.",
        frozenset(np.flatnonzero(found.thin).tolist()),
    )


def method_table(link: BuiltLink) -> ResultTable:
    scores = (each.tolist() for each in link.method_tables.values())
    return ResultTable(
        "Scores by each method",
        {"Source score": raw_decimals(link.table)} | {str(each): 1 for each in link.method_tables},
        list(zip(map(raw_value, link.table.raw.tolist()), *scores, strict=True)),
    )


def table_columns(link: BuiltLink) -> dict[str, Sequence[Value]]:
    """The columns of table.csv."""
    linked = link.table.linked
    figures = {"t": linked.score, "se": linked.se, "total_se": linked.total_se}
    raw = list(map(raw_value, link.table.raw.tolist()))
    return {"raw": raw, **{name: values.tolist() for name, values in figures.items()}}


def item_columns(link: BuiltLink) -> dict[str, Sequence[Value]]:
    """The columns of items.csv."""
    if not isinstance(link, LinkStudy):
        return dict.fromkeys(("item_id", "model", "a", "b1"), ())
    headers, rows = parameter_rows(link)
    return {
        "item_id": [item_name(item) for item in link.items],
        "model": [item.parameters.model for item in link.items],
        **dict(zip(headers, zip(*rows, strict=True), strict=True)),
    }
