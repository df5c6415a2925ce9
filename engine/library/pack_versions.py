"""The earlier versions of the pack format, and the step from each to the next."""

from collections.abc import Iterable

from engine.library.instruments import Instrument
from engine.records import Fields, shape

_VERIFICATIONS = frozenset(
    {
        *("official", "two-sources", "reproduced", "reproduces-tables", "secondary"),
        *("single-source", "computed", "not-found", "site-entered", "site-built"),
    }
)
_PROVENANCE = shape("citation short note site_pack site_check", verification=_VERIFICATIONS)
_RULE = shape(
    "minimum aid_floor continuous not_applicable",
    kind=frozenset({"sum", "mean", "percent", "highest_in_group"}),
    groups=shape("name size aid_words"),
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
        rule=_RULE,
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

_PROVENANCE_2 = shape(
    "citation short note site_pack site_check healthmeasures",
    verification=_VERIFICATIONS | {"derived"},
    manual=shape("title date page"),
)
_ROWS_2 = shape("raw score se ci_low ci_high link_se smooth")
_LOOK_ALIKE = shape("name item_count names")
_UNSCORED = shape("id position aliases")
VERSION_2 = shape(
    "id name replaces",
    metrics=shape(
        "id name higher_is short_name origin unit bounds system population domain domain_name "
        "names",
        kind=frozenset({"t_score", "scale_score", "raw_score"}),
        cautions=_CAUTION,
        bands=shape("cuts labels population cut_goes_up", provenance=_PROVENANCE_2),
        meaningful_change=shape("low high use population", provenance=_PROVENANCE_2),
    ),
    instruments=shape(
        "id name higher_is version population metric bank item_ids_known total_range aliases "
        "to_obtain family form domain names scale_only table_from crosswalk_target",
        provenance=_PROVENANCE_2,
        cautions=_CAUTION,
        items=shape(
            "id codes scores labels aliases scored_aliases descending loose_aliases id_known "
            "former_id labels_sourced alias_missing"
        ),
        rule=_RULE,
        look_alikes=_LOOK_ALIKE,
        unscored=_UNSCORED,
    ),
    tables=shape(
        "instrument doubtful_rows",
        rows=_ROWS_2,
        provenance=_PROVENANCE_2,
        parameters=_PARAMETERS,
        grid=_GRID,
    ),
    banks=shape(
        "id name metric enemies merged projected",
        items=_PARAMETERS,
        grid=_GRID,
        provenance=_PROVENANCE_2,
    ),
    links=shape(
        "source target variant description bank bank_reversed source_range target_range ages "
        "population priority keeps_spread",
        line=shape("intercept slope mse"),
        rows=_ROWS_2,
        parameters=_PARAMETERS,
        grid=_GRID,
        provenance=_PROVENANCE_2,
        cautions=_CAUTION,
    ),
    questionnaires=shape(
        "id name scales version population order aliases family names",
        provenance=_PROVENANCE_2,
        summaries=shape("metric", terms=shape("scale weight mean sd"), provenance=_PROVENANCE_2),
        unscored=_UNSCORED,
        look_alikes=_LOOK_ALIKE,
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
