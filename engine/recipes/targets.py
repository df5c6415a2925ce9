"""Which metric each form of a study ends on."""

from msgspec.structs import replace

from engine.library.instruments import Instrument, Metric
from engine.library.library import Library
from engine.library.routes import routes_from
from engine.recipes.recipe import Measure, StudyChoices

OWN_SCALE = ""
POPULATION_TARGETS = ("adult", "pediatric")


def domain_of(library: Library, source: Instrument | Metric) -> str:
    """The key under which a source's target is overridden.

    It is the domain of the adult T-score that the source leads to, so that pediatric Mobility
    goes with Physical Function.
    """
    metric = target_metric(library, source, "adult") or library.metric_of(source)
    return metric.domain or metric.id


def wanted_target(library: Library, source: Instrument | Metric, choices: StudyChoices) -> str:
    return choices.overrides.get(domain_of(library, source), choices.to)


def target_metric(library: Library, source: Instrument | Metric, to: str) -> Metric | None:
    """The metric that `to` means for this source; None where no link leads there.

    "adult" and "pediatric" mean that population's T-score: the source's own, or a linked one.
    """
    own = library.metric_of(source)
    if to == OWN_SCALE:
        return own
    reachable = [own, *(library.metrics[link.target] for link in library.links_from(source))]
    if to not in POPULATION_TARGETS:
        wanted = library.metric_of(library.find(to))
        return wanted if wanted in reachable else None
    fitting = [each for each in reachable if each.is_t_score and each.population == to]
    # PROMIS has the metrics on which children and adults meet.
    return min(fitting, key=lambda each: each.system != "promis", default=None)


def aimed_at(library: Library, measure: Measure, metric: Metric) -> Measure:
    """The measure with that target, and without a variant or a method that does not go with it."""
    source = library.find(measure.source)
    routes = [each for each in routes_from(library, source) if each.target_metric == metric]
    variants = [each.link.variant for each in routes if each.link]
    methods = {method for each in routes for method in each.methods}
    return replace(
        measure,
        target=metric.id,
        variant=measure.variant if measure.variant in variants else "",
        method=measure.method if measure.method in methods else None,
    )
