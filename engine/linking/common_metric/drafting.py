"""A file of published item parameters, made into a pack: the metric, and every crosswalk."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import permutations

from engine.arrays import Floats
from engine.importing.drafts import PackDraft, draft_pack, entered, invalid_refused
from engine.importing.parameter_files import parameters_in
from engine.irt.parameters import Grid
from engine.library.figures import Bank, Link
from engine.library.instruments import Metric
from engine.library.library import Library
from engine.library.packs import Entry, entry_key
from engine.library.provenance import Caution, Provenance
from engine.library.site.store import Site, pack_of
from engine.linking.common_metric import messages
from engine.linking.common_metric.forms import CalibratedForm, find_forms, parameter_rows
from engine.linking.common_metric.tables import crosswalk_table, level_likelihoods, metric_table
from engine.linking.design.sources import slug
from engine.options.library import CommonMetricOptions
from engine.reading.table import Table

# The grid reaches this far from the prior's mean, in logits or in prior SDs if those are larger.
_REACH, _STEP = 8.0, 0.05
_MODEL_ERROR = Caution(
    "model_error_only",
    "The SE takes all instruments on the common metric to measure the same thing.",
)
_PREDICTED = Caution(
    "predicted_score",
    "This is the score to be expected on the other instrument. Converting back does not return "
    "the starting score: to compare instruments, convert both to the common metric.",
)


def draft_common_metric(
    table: Table, scale: CommonMetricOptions, source: str, site: Site
) -> PackDraft:
    """Every instrument whose items all have a row gets a link to the metric and to each other."""
    if not scale.name.strip() or scale.higher_is == "unknown":
        raise messages.METRIC_UNDEFINED.refusal()
    identifier, provenance = f"site_{slug(scale.name)}", entered(source)
    file = parameters_in(table, scale.model)
    # Loading the metric again must start from the instruments as they were without it.
    earlier = [each.pack for each in site.packs if each.pack and each.id == identifier]
    own = [entry_key(each) for pack in earlier for each in pack.instruments]
    restored = {key: site.library.replaced[key] for key in own if key in site.library.replaced}
    library = Library({**site.library.entries, **restored})
    with invalid_refused("metric"):
        metric = Metric(
            identifier, scale.name.strip(), scale.higher_is, "", scale.origin, scale.unit
        )
        reach = math.ceil(_REACH * max(1.0, min(scale.prior_sd, 5.0)))
        ends = (scale.prior_mean - reach, scale.prior_mean + reach)
        grid = Grid(*ends, _STEP, scale.prior_mean, scale.prior_sd)
        rows = parameter_rows(table, file.items)
        forms, notes = find_forms(rows, library, scale.higher_is, provenance)
        likelihoods = {form: level_likelihoods(form, grid) for form in forms}
        entries: list[Entry] = [metric]
        for form in forms:
            entries += _onto_metric(form, forms, likelihoods[form], grid, metric, provenance)
        shared = [form for form in forms if not form.group]
        entries += (_raw_metric(form) for form in shared if form.instrument.metric)
        crosswalks = [
            _crosswalk(start, end, likelihoods, grid, metric, provenance)
            for start, end in permutations(shared, 2)
            # Two ways of scoring the very same answers need no crosswalk.
            if start.items != end.items
        ]
        pack = pack_of(identifier, metric.name, [*entries, *crosswalks])
    models = " and ".join(dict.fromkeys(item.model for item in file.items))
    read = messages.HOW_READ(models=models, origin=scale.origin, unit=scale.unit, grid=grid)
    served = messages.FORMS_SERVED(forms="; ".join(form.instrument.full_name for form in shared))
    for each in pack.metrics[1:]:
        served = served.between(after=f" Crosswalks to {each.name} end at {each.id}.")
    draft = draft_pack(pack, site, (*file.problems, read, served, *notes))
    return replace(draft, problems=tuple(dict.fromkeys(draft.problems)))


def _form_cautions(form: CalibratedForm) -> tuple[Caution, ...]:
    text = f"Answers that the common metric counts as one: some of {', '.join(form.merged)}."
    return (_MODEL_ERROR, *form.rule.cautions, *[Caution("codes_merged", text)] * bool(form.merged))


def _onto_metric(
    form: CalibratedForm,
    forms: Sequence[CalibratedForm],
    likelihoods: Floats,
    grid: Grid,
    metric: Metric,
    provenance: Provenance,
) -> Iterator[Entry]:
    instrument, variant = form.instrument, slug(form.group) if form.group else "default"
    cautions = _form_cautions(form)
    groups = [each.group for each in forms if each.instrument is instrument and each.group]
    if groups and not form.group:
        text = f"Not for the group {' or '.join(groups)}, which has its own variant."
        cautions += (Caution("group_variants", text),)
    if form.is_defined and not form.group:
        yield instrument
    bank = Bank(
        f"{metric.id}_{slug(instrument.id)}" + f"__{variant}"[:20] * bool(form.group),
        ", ".join(filter(None, (instrument.name, metric.name, form.group))),
        metric.id,
        form.items,
        grid,
        provenance,
        merged=form.merged,
    )
    yield bank
    yield Link(
        instrument.id,
        metric.id,
        provenance,
        variant,
        f"For the group {form.group}" if form.group else "Published item parameters",
        rows=metric_table(form, likelihoods, grid, metric).rows,
        bank=bank.id,
        bank_reversed=form.rule.opposed,
        population=form.group,
        cautions=cautions,
    )


def _raw_metric(form: CalibratedForm) -> Metric:
    """The raw score of a form whose own score is on another metric, so that links can end at it."""
    instrument = form.instrument
    return Metric(
        f"{instrument.id[:76]}_raw",
        f"{instrument.name} raw score",
        instrument.higher_is,
        bounds=instrument.raw_range,
        kind="raw_score",
    )


def _crosswalk(
    source: CalibratedForm,
    target: CalibratedForm,
    likelihoods: Mapping[CalibratedForm, Floats],
    grid: Grid,
    metric: Metric,
    provenance: Provenance,
) -> Link:
    end = _raw_metric(target) if target.instrument.metric else target.instrument
    cautions = (_PREDICTED, *_form_cautions(source), *target.rule.cautions)
    return Link(
        source.instrument.id,
        end.id,
        provenance,
        metric.id,
        f"Through {metric.name}",
        rows=crosswalk_table(source, likelihoods[source], target, likelihoods[target], grid).rows,
        cautions=tuple(dict.fromkeys(cautions)),
    )
