"""The cautions that travel with a link, into the note of every converted row."""

from collections.abc import Iterator, Mapping, Sequence

from engine.diagnostics.scales.screening import ADVISED_PEOPLE
from engine.library.provenance import Caution
from engine.linking.arithmetic.agreement import (
    CORRELATION_BOUND,
    GROUP_CORRELATION_BOUND,
    LEAST_COVERAGE,
    Agreement,
)
from engine.linking.arithmetic.invariance import REMSD_BOUND
from engine.linking.evidence.calibrated import ScaleTable
from engine.linking.evidence.comparison import Comparison
from engine.linking.evidence.errors import DimensionTest
from engine.linking.methods.linker import Linker
from engine.linking.methods.method import Method, Model, Variant

SE_OF_OBSERVED = Caution(
    "se_from_sample",
    "The SE is the typical miss in the linking sample, which includes the target's own error.",
)
_NOT_CHECKED = Caution(
    "not_checked", "The link could not be checked against people's actual scores.", "warning"
)
_ERROR_UNKNOWN = Caution(
    "linking_error_unknown",
    "The linking error could not be estimated, so the SE may be too small.",
    "warning",
)


def link_cautions(
    linker: Linker,
    tables: Sequence[ScaleTable],
    comparison: Comparison | None,
    pairs: Mapping[tuple[str, str], Agreement],
    dimensions: DimensionTest | None,
    one_dimension: bool | None,
) -> dict[str, tuple[Caution, ...]]:
    """By linked scale. `one_dimension` is the verdict of the item checks."""
    design, method, cautions = linker.design, linker.method, {}
    for each in tables if method.every_scale else tables[:1]:
        if each.group:
            continue
        scale = each.scale
        found = [*method_cautions(method, _people(linker, scale)), *design.rule(scale).cautions]
        # Items that are all the target's own have no linking error.
        is_targets = set(design.responses.columns_of(scale)) <= set(
            design.responses.columns_of(design.target)
        )
        if each.table.linked.total is None and not is_targets:
            found.append(SE_OF_OBSERVED if method.model is Model.NONE else _ERROR_UNKNOWN)
        if method.model is Model.ONE_TRAIT:
            found += _dimension_cautions(
                dimensions if scale == design.source else None, one_dimension
            )
        if scale != design.source:
            found += _partner_cautions(scale, pairs)
        elif comparison:
            found += comparison_cautions(linker.chosen, comparison)
        elif design.source != design.target:
            found.append(_NOT_CHECKED)
        cautions[scale] = tuple(found)
    return cautions


def _people(linker: Linker, scale: str) -> int:
    design = linker.design
    if linker.method.model is Model.NONE:
        return len(linker.compared)
    is_alone = design.every_scale or design.is_apart
    return design.people_with(scale, scale if is_alone else design.target)


def method_cautions(method: Method, people: int) -> Iterator[Caution]:
    yield Caution(
        "made_for_groups",
        f"Built by a site from {people:,} people. It is safer for groups than for individuals.",
    )
    if people < ADVISED_PEOPLE:
        yield Caution(
            "few_people", f"Fewer than {ADVISED_PEOPLE} people: the link is rough.", "warning"
        )
    yield from method.cautions


def _dimension_cautions(
    test: DimensionTest | None, one_dimension: bool | None
) -> Iterator[Caution]:
    if one_dimension is False:
        text = "The items did not form one dimension, which this link assumes."
        yield Caution("not_one_dimension", text, "warning")
    elif test and test.traits_differ:
        yield Caution(
            "traits_differ",
            f"The instruments' traits correlated {test.correlation:.2f}, and this link takes them "
            "for one. The SE allows for that, but extreme scores are overstated.",
        )


def comparison_cautions(chosen: Variant, comparison: Comparison) -> Iterator[Caution]:
    """What the comparison of source and target adds."""
    found, method = comparison.raw_correlation, chosen.method
    stands_in = method.keeps_spread or method.model is Model.ONE_TRAIT
    if not found >= CORRELATION_BOUND:
        yield Caution(
            "low_correlation",
            f"The instruments correlated only {found:.3f}: they are not interchangeable.",
            "info" if found >= GROUP_CORRELATION_BOUND and not stands_in else "warning",
        )
    for each in comparison.invariances:
        if each.remsd_fails or each.smd_fails:
            figures = {
                f"REMSD {each.remsd:.3f}": each.remsd_fails,
                f"difference of standardized means {each.smd_difference:.3f}": each.smd_fails,
            }
            failing = ", ".join(text for text, fails in figures.items() if fails)
            yield Caution(
                "subgroups_differ",
                f"The link differed by {each.column} ({failing}, limit {REMSD_BOUND}).",
                "warning",
            )
    if (covered := comparison.results[chosen].fairest.coverage) < LEAST_COVERAGE:
        text = (
            f"The 95% interval held only {covered:.0%} of actual scores: the SE may be too small."
        )
        yield Caution("low_coverage", text, "warning")


def _partner_cautions(scale: str, pairs: Mapping[tuple[str, str], Agreement]) -> Iterator[Caution]:
    """For a further instrument on a common metric, from its best agreement with another."""
    found = [each.correlation for scales, each in pairs.items() if scale in scales]
    if not found:
        yield _NOT_CHECKED
    elif not max(found) >= CORRELATION_BOUND:
        yield Caution(
            "low_correlation",
            f"Its scores correlated at most {max(found):.3f} with another instrument's.",
            "info" if max(found) >= GROUP_CORRELATION_BOUND else "warning",
        )
