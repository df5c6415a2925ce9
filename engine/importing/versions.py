"""The version of a form that a pasted table belongs to, told by its raw scores."""

from engine.importing.new_forms import FormFacts, new_form, usual_ranges
from engine.library.instruments import Instrument
from engine.library.library import Library
from engine.library.provenance import Provenance

# PROMIS's pediatric and parent proxy forms went from the codes 0-4 to 1-5 with version 2.0.
_RECODED = {("promis", "pediatric"), ("promis", "proxy")}
_VERSION_BY_CODES = ("2.0", "1.0")  # in the order of `usual_ranges`


def other_versions(form: Instrument, library: Library, provenance: Provenance) -> list[Instrument]:
    """Those with other raw scores. One that the library lacks is defined."""
    others = [each for each in library.versions(form) if each.raw_range != form.raw_range]
    metric = library.metrics.get(form.metric)
    if others or not (metric and form.form and (metric.system, metric.population) in _RECODED):
        return others
    ranges = usual_ranges(len(form.items))
    return [
        new_form(
            FormFacts(metric.domain_name, form.form, version, len(form.items)),
            metric,
            raw_range,
            provenance,
            library,
        )
        for version, raw_range in zip(_VERSION_BY_CODES, ranges, strict=True)
        if form.raw_range in ranges and raw_range != form.raw_range and version != form.version
    ]
