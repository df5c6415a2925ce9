"""What was linked, and with which settings, as labels and values."""

from collections.abc import Iterable, Iterator

from engine.linking.built import BuiltLink
from engine.linking.design.design import SAMPLE_NORM
from engine.linking.methods.details import NamedConstants
from engine.linking.settings import MODEL_NAMES
from engine.linking.study import LinkStudy
from engine.reports.descriptions import Fact


def _given(facts: Iterable[Fact]) -> list[Fact]:
    return [(name, value) for name, value in facts if value]


def summary_facts(link: BuiltLink) -> list[Fact]:
    metric = link.metric
    scaling = f": {metric.origin:g} + {metric.unit:g} × theta" * isinstance(link, LinkStudy)
    return _given(
        [
            ("Method", str(link.chosen)),
            ("Source", f"{link.source.name}. {link.source.rule}"),
            ("Target", link.target_name),
            ("Metric", f"{metric.name}{scaling}"),
            *(("Its origin", each.text) for each in metric.cautions if each.code == SAMPLE_NORM),
            ("People", f"{link.sample.people:,}"),
            ("Population", link.settings.population),
        ]
    )


def settings_facts(link: BuiltLink) -> list[Fact]:
    settings, sample = link.settings, link.sample
    folds = f"{settings.folds} folds" if settings.folds else "No cross-validation"
    return _given(
        [
            ("File", ", sheet ".join(filter(None, (sample.file, sample.sheet)))),
            ("SHA-256", sample.sha256),
            ("Metric", f"{link.metric.id}; direction of a higher score: {link.metric.higher_is}"),
            *(_item_facts(link) if isinstance(link, LinkStudy) else ()),
            *(("Groups", each) for each in sample.groupings),
            (
                "Sampling",
                f"{folds}, {settings.bootstrap:,} bootstrap samples, seed {settings.seed}",
            ),
        ]
    )


def _item_facts(study: LinkStudy) -> Iterator[Fact]:
    design, settings = study.design, study.settings
    yield from (("Anchors", each.origin) for each in design.anchor_sets)
    yield "Anchored items", f"{len(design.anchors)} of {len(design.responses.items)}"
    yield "Item model", MODEL_NAMES[settings.model] if settings.model else "As in the item map"
    yield "Tables", f"{settings.grid} (calibrated projection uses the fitted distribution)"
    if fit := next(iter(study.fits.values()), None):
        yield (
            "Quadrature",
            f"theta {fit.grid.low:g} to {fit.grid.high:g} in steps of {fit.grid.step:g}",
        )
    if study.details_of(NamedConstants):
        sides = "both scales" if settings.symmetric else "the anchors' scale"
        yield "Curve matching", f"{settings.curve_weights} weights, on {sides}"
    yield "Groups' lines", "Averaged" * settings.average_groups
    own = settings.own_parameters.items()
    yield (
        "Own parameters",
        "; ".join(f"{item}: {', '.join(names) or 'each group'}" for item, names in own),
    )
    yield "DIF", ("Tested" if settings.dif else "Not tested") * bool(study.sample.groupings)
