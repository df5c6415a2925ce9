"""A short form tried on people's answers, beside the bank and outside scores (Hays et al. 2013)."""

from dataclasses import dataclass

import numpy as np

from engine.answers.responses import Responses
from engine.diagnostics.banks import messages
from engine.diagnostics.banks.candidates import require_usable
from engine.diagnostics.banks.short_form import ShortForm
from engine.diagnostics.data_sets import study_design
from engine.diagnostics.scales.correlations import Correlation, answered_scores, correlate
from engine.diagnostics.scales.scale_checks import ScaleCheck, check_scale
from engine.irt.item_set import ItemSpec
from engine.library.instruments import item_key
from engine.problems import Problem


@dataclass(frozen=True, eq=False)
class FormTrial:
    """Pattern scores with the bank's parameters. The bank is those of its items in the file."""

    responses: Responses
    check: ScaleCheck  # of the form's items
    with_bank: Correlation
    mean_difference: float  # the form's score less the bank's, in points of the metric
    rms_difference: float
    outside: dict[str, tuple[Correlation, Correlation]]  # by column: the form's, then the bank's
    notes: tuple[Problem, ...]


def try_form(form: ShortForm, responses: Responses) -> FormTrial:
    """Score everybody on the form and on all `responses`, which are its bank's, and compare."""
    held = {item_key(item.id): item for item in form.bank.items}
    keys = [item_key(item) for item in responses.item_ids]
    if absent := [item.id for item in form.parameters if item_key(item.id) not in keys]:
        raise messages.FORM_COLUMNS_MISSING.refusal(items=", ".join(absent))
    items, answers, grid = [held[key] for key in keys], responses.answers, form.bank.grid
    specs = [ItemSpec(item.id, item.category_count, fixed=item) for item in items]
    warnings = require_usable(form.bank, specs, responses)
    own = [keys.index(item_key(item.id)) for item in form.parameters]
    short = answered_scores([items[column] for column in own], answers[:, own], grid)
    whole = answered_scores(items, answers, grid)
    gaps = form.metric.unit * (short - whole)[~np.isnan(short)]
    if not gaps.size:
        raise messages.FORM_NOT_ANSWERED.refusal()
    sample = responses.of_items(own).of_people(study_design(responses).sample_for(own))
    return FormTrial(
        responses,
        check_scale("form", sample),
        correlate(short, whole),
        float(gaps.mean()),
        float(np.sqrt((gaps**2).mean())),
        {
            name: (correlate(short, values), correlate(whole, values))
            for name, values in responses.outside.items()
        },
        (*warnings, *responses.notes),
    )
