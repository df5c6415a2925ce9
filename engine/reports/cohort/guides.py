"""The catalog's severity bands and meaningful changes in words, each with source and population."""

from engine.library.instruments import Metric
from engine.library.provenance import Provenance
from engine.reports.descriptions import span
from engine.study.groups import shown_bands


def bands_source(metric: Metric) -> str:
    """Empty where the catalog has no bands."""
    bands = shown_bands(metric)
    return _cited(bands.provenance, bands.population) if bands else ""


def bands_sentence(metric: Metric) -> str:
    if (bands := shown_bands(metric)) is None:
        return ""
    parts = [f"{label} | {cut:g} |" for label, cut in zip(bands.labels, bands.cuts, strict=False)]
    return f"{' '.join(parts)} {bands.labels[-1]} ({bands_source(metric)})"


def meaningful_changes(metric: Metric) -> list[str]:
    return [
        f"{span(each.low, each.high) if each.low < each.high else f'{each.low:g}'} points, "
        f"{each.use} ({_cited(each.provenance, each.population)})"
        for each in metric.meaningful_change
    ]


def _cited(provenance: Provenance, population: str) -> str:
    doubt = "" if provenance.level == "confirmed" else "; not confirmed"
    return f"{provenance.short or provenance.citation}; population: {population}{doubt}"
