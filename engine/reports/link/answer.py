"""What a link's first page says: the verdict, the table or coefficients, and the evidence."""

import math
from collections.abc import Iterator, Sequence

from engine.linking.arithmetic.agreement import CORRELATION_BOUND, LEAST_COVERAGE
from engine.linking.arithmetic.invariance import REMSD_BOUND
from engine.linking.arithmetic.projection import Regression
from engine.linking.built import BuiltLink
from engine.linking.evidence.comparison import Comparison
from engine.linking.evidence.errors import SAME_TRAIT
from engine.linking.methods.details import ProjectionLines
from engine.linking.methods.method import Model
from engine.linking.study import LinkStudy
from engine.reports.excerpts import in_blocks
from engine.reports.link.evidence import LINE_COLUMNS, line_row
from engine.reports.link.tables import raw_decimals
from engine.writers.document import ResultTable
from engine.writers.text import Value, number_text, p_text

_OUTCOMES = {True: "passed", False: "flagged", None: "not checked"}
_BLOCKS = 4
_MOST_WARNINGS, _LONGEST_WARNING = 8, 300


def is_sound(link: BuiltLink) -> bool:
    """Whether nothing speaks against using the link as it is."""
    is_warned = any(caution.severity == "warning" for caution in link.cautions)
    method = link.chosen.method
    is_refuted = method.model is Model.ONE_TRAIT and not link.recommendation.agrees_with(method)
    return bool(link.comparison) and not (is_warned or is_refuted)


def verdict(link: BuiltLink) -> str:
    if not link.comparison:
        return "Not checked: too few people have both scores to show how well this link works."
    found = link.comparison.results[link.chosen].fairest
    return (
        f"{'Fit for use' if is_sound(link) else 'Use with caution'}. Converted scores typically "
        f"miss the observed ones by {found.rmsd:.{1 if found.rmsd >= 1 else 2}f} points, and the "
        f"95% interval covers {found.coverage:.0%} of them."
    )


def warnings(link: BuiltLink) -> list[str]:
    """The cautions of every converted score, and the builder's warnings; the gravest first."""
    cautions = {
        severity: [caution.text for caution in link.cautions if caution.severity == severity]
        for severity in ("warning", "info")
    }
    notes = [str(note) for note in link.notes if note.severity == "warning"]
    room = max(1, _MOST_WARNINGS - len(link.cautions))
    shown = [
        note if len(note) <= _LONGEST_WARNING else f"{note[:_LONGEST_WARNING]}…"
        for note in notes[:room]
    ]
    more = [f"{len(notes) - room} more warnings are among the notes."] * (len(notes) > room)
    return [*cautions["warning"], *shown, *more, *cautions["info"]]


def answer_table(link: BuiltLink, depth: int) -> ResultTable:
    """The coefficients of a line; or else the table, in blocks side by side of at most `depth`."""
    method = link.chosen.method
    if method.links_metrics:
        used = link.details_of(ProjectionLines)[0].lines[0]
        rows = [line_row("To the target", used.forward), line_row("Back", used.backward)]
        caption = (
            "Score = intercept + slope × the other score on its own metric, with SE = "
            "√(slope² × that score's SE² + MSE). table.csv gives the result for each raw score."
        )
        return _coefficients(rows, caption)
    if method.is_line:
        rows = [line_row("To the target", each) for each in link.details_of(Regression)]
        return _coefficients(
            rows,
            f"Score = intercept + slope × source score, with SE about √MSE. {link.source.rule}",
        )
    table, size = link.table, link.table.raw.size
    needed = math.ceil(size / (_BLOCKS * depth))
    stride = next(step for step in (1, 2, 5, 10, 20, 50, needed) if step >= needed)
    figures = (table.raw, table.linked.score, table.linked.total_se)
    entries = list(zip(*(each[::stride].tolist() for each in figures), strict=True))
    places = 1 if table.linked.total_se.min() >= 1 else 2
    whole = ResultTable(
        "The crosswalk",
        {"Raw": raw_decimals(table), "Score": places, "SE": places},
        entries,
        f"{link.source.name} to {link.metric.name}. {link.source.rule} The SE is the total one."
        + f" One row in {stride} is shown; table.csv has them all." * (stride > 1),
    )
    return in_blocks(whole, _BLOCKS, parted=True)


def _coefficients(rows: Sequence[Sequence[Value]], caption: str) -> ResultTable:
    columns = {"Direction": 0} | dict(list(LINE_COLUMNS.items())[1:])
    return ResultTable("The link's coefficients", columns, rows, caption)


def criteria_table(link: BuiltLink) -> ResultTable:
    rows = list(_comparison_rows(link, link.comparison)) if link.comparison else []
    if isinstance(link, LinkStudy):
        rows += _dimension_rows(link)
    return ResultTable(
        "Is the link any good?",
        dict.fromkeys(("Criterion", "Result", "Wanted", "Outcome"), 0),
        rows,
        flagged=frozenset(i for i, row in enumerate(rows) if row[-1] == _OUTCOMES[False]),
    )


def _comparison_rows(link: BuiltLink, comparison: Comparison) -> Iterator[Sequence[Value]]:
    result, r = comparison.results[link.chosen], comparison.raw_correlation
    shown, how = result.fairest, "cross-validated" if result.cross_validated else "in the sample"
    yield f"RMSD (bias), {how}", f"{shown.rmsd:.2f} ({number_text(shown.bias)})", "", ""
    covers = _OUTCOMES[shown.coverage >= LEAST_COVERAGE]
    yield (
        f"Coverage of the 95% interval, {how}",
        f"{shown.coverage:.1%}",
        f"≥ {LEAST_COVERAGE:.0%}",
        covers,
    )
    corrected = number_text(comparison.disattenuated_correlation, 3)
    yield (
        "Correlation of the scores" + " (disattenuated)" * bool(corrected),
        number_text(r, 3) + f" ({corrected})" * bool(corrected),
        f"≥ {CORRELATION_BOUND}",
        _OUTCOMES[r >= CORRELATION_BOUND],
    )
    for each in comparison.invariances:
        is_small = max(each.remsd, each.smd_difference) < REMSD_BOUND
        outcome = _OUTCOMES[not (each.remsd_fails or each.smd_fails)]
        yield (
            f"REMSD (Tulsky's difference) by {each.column}",
            f"{each.remsd:.3f} ({each.smd_difference:.3f})",
            f"< {REMSD_BOUND}",
            outcome if is_small or outcome == _OUTCOMES[False] else "within chance",
        )
    if not comparison.invariances:
        yield "REMSD, which needs subgroups", "", f"< {REMSD_BOUND}", _OUTCOMES[None]


def _dimension_rows(study: LinkStudy) -> Iterator[Sequence[Value]]:
    def outcome(holds: bool | None) -> str:
        is_assumed = study.chosen.method.model is Model.ONE_TRAIT
        return _OUTCOMES[holds] if is_assumed or holds is not False else "no, but not assumed"

    if test := study.dimensions:
        yield (
            "One trait: latent correlation, and its test against 1",
            "about 1" if math.isnan(test.se) else f"{test.correlation:.3f}, {p_text(test.p)}",
            f"≥ {SAME_TRAIT} or p ≥ 0.05",
            outcome(not test.traits_differ),
        )
    one = study.checks.is_one_dimension if study.checks else None
    found = "" if one is None else "yes" if one else "no"
    yield "One factor fits or dominates", found, "yes", outcome(one)
