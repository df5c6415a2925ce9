"""What a crosswalk, its columns and its sheet are called."""

from textwrap import shorten

from engine.library.instruments import Instrument, Metric
from engine.library.routes import Route
from engine.reports.descriptions import input_word, span

_SHEET_NAME_LENGTH = 31
_LABEL_LENGTH = 24


def scale_name(metric: Metric) -> str:
    """ "Adult Fatigue T-score"."""
    return (
        f"{metric.short_name} T-score" if metric.short_name and metric.is_t_score else metric.name
    )


def crosswalk_title(route: Route) -> str:
    """Both ends in full: versions differ in raw scores, and systems share their domains' names."""
    return f"{route.source.full_name} → {route.target_metric.name}"


def box_label(route: Route) -> str:
    """The score that a look-up takes: "Pediatric T-score", "Raw score (0 to 40)"."""
    if form := route.instrument:
        word = input_word(route).capitalize()
        return f"{word} ({span(*form.raw_range)})" if form.raw_range else word
    metric = route.source_metric
    if not metric.is_t_score:
        return f"{shorten(metric.label, _LABEL_LENGTH, placeholder='…')} score"
    return f"{metric.population.replace('_', ' ').capitalize()} T-score".strip()


def column_headers(route: Route) -> dict[str, str]:
    """The header of each column that a reader may see, in their order."""
    form = _form_name(route.instrument, route.source_metric) if route.instrument else ""
    source, target = scale_name(route.source_metric), scale_name(route.target_metric)
    return {
        "raw_score": f"{form} raw score",
        "source_score": source,
        "source_se": "Its SE",
        "assumed_se": "Its SE, assumed",
        "score": f"{target}, converted" if route.link and target == source else target,
        "se": "SE",
        "ci_low": "95% low",
        "ci_high": "95% high",
        "note": "Note",
    }


def sheet_name(route: Route) -> str:
    """The fullest name that Excel has room for: "Ped. Fatigue 10a v2.0 to adult"."""
    source, target = route.source_metric, route.target_metric
    name = _form_name(route.instrument, source) if route.instrument else source.label
    if route.link:
        is_same_domain = source.domain == target.domain and source.system == target.system
        name += f" to {(is_same_domain and target.population) or target.label}"
    shorter = [("Pediatric", "Ped."), ("pediatric", "ped.")]
    for domain in (source.domain_name, target.domain_name):
        if len(words := domain.split()) > 1:
            shorter.append((domain, "".join(word[0] for word in words)))
    for long, short in (*shorter, (" to ", "→")):
        if len(name) > _SHEET_NAME_LENGTH:
            name = name.replace(long, short)
    return name


def _form_name(instrument: Instrument, metric: Metric) -> str:
    if not (instrument.form and instrument.metric):
        return instrument.name
    version = f" v{instrument.version}" if instrument.version[:1].isdigit() else ""
    return f"{metric.label} {instrument.form}{version}"
