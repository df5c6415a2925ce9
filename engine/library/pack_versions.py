"""The earlier versions of the pack format, and the step from each to the next."""

from collections.abc import Iterable

from engine.library.instruments import Instrument
from engine.records import Fields, shape

_PROVENANCE = shape(
    "citation short note site_pack site_check",
    verification=frozenset(
        {
            *("official", "two-sources", "reproduced", "reproduces-tables", "secondary"),
            *("single-source", "computed", "not-found", "site-entered", "site-built"),
        }
    ),
)
_CAUTION = shape("code text severity")
_ROWS = shape("raw score se ci_low ci_high")
_PARAMETERS = shape("id slope thresholds", model=frozenset({"graded", "gpcm"}))
_GRID = shape("low high step prior_mean prior_sd")
VERSION_1 = shape(
    "id name replaces",
    metrics=shape("id name higher_is short_name origin unit bounds", cautions=_CAUTION),
    instruments=shape(
        "id name higher_is version population metric bank item_ids_known total_range aliases "
        "to_obtain",
        provenance=_PROVENANCE,
        cautions=_CAUTION,
        items=shape("id codes scores labels aliases scored_aliases descending"),
        rule=shape(
            "minimum aid_floor continuous not_applicable",
            kind=frozenset({"sum", "mean", "percent", "highest_in_group"}),
            groups=shape("name size aid_words"),
        ),
    ),
    tables=shape(
        "instrument doubtful_rows",
        rows=_ROWS,
        provenance=_PROVENANCE,
        parameters=_PARAMETERS,
        grid=_GRID,
    ),
    banks=shape("id name metric enemies", items=_PARAMETERS, grid=_GRID, provenance=_PROVENANCE),
    links=shape(
        "source target variant description bank bank_reversed source_range target_range ages "
        "population",
        line=shape("intercept slope mse"),
        rows=_ROWS,
        parameters=_PARAMETERS,
        grid=_GRID,
        provenance=_PROVENANCE,
        cautions=_CAUTION,
    ),
)


def state_implied_facts(pack: Fields) -> Fields:
    """Version 1 told a T-score by its origin, unit and bounds, and a method by its citation."""
    for link in pack.get("links", ()):
        if link["provenance"]["citation"].startswith("Equipercentile"):
            link.setdefault("keeps_spread", True)
    for metric in pack.get("metrics", ()):
        scaling = (metric.get("origin", 50), metric.get("unit", 10))
        if scaling == (50, 10) and (metric.get("bounds") or (0, 100))[1] >= 100:
            metric.setdefault("kind", "t_score")
    return pack


def has_mixed_percent(instruments: Iterable[Instrument]) -> bool:
    """Readers of version 1 put every item of a percent score on the first item's range."""
    return any(
        each.rule.kind == "percent"
        and len({(min(i.points), max(i.points)) for i in each.items}) > 1
        for each in instruments
    )
