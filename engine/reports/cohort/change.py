"""Change between visits as a table, and the change of form in plain words."""

import math

import numpy as np

from engine.arithmetic.columns import ResultColumn
from engine.arithmetic.notes import Notes
from engine.library.instruments import Metric
from engine.problems import Problem
from engine.reading.coded_columns import coded_column
from engine.reports import messages
from engine.reports.cohort.tables import (
    METRIC,
    Columns,
    amount_text,
    file_columns,
    metric_column,
    person_column,
)
from engine.study.change import changes, visit_names
from engine.study.form_change import FormChange, Offset, Step, form_changes
from engine.study.rows import taken_texts
from engine.study.study import Study
from engine.writers.text import listed

CHANGE_COLUMNS = (
    METRIC,
    ResultColumn(
        "from",
        "From",
        "The earlier visit; in a file without visits, its date, its age or its number.",
    ),
    ResultColumn("to", "To", "The person's next visit with a score on this metric."),
    ResultColumn("change", "Change", "The later score minus the earlier one."),
    ResultColumn(
        "se",
        "SE of the change",
        "The linking error counts across a change of form, and cancels between two scores that "
        "one link converted.",
    ),
    ResultColumn(
        "reliable",
        "Reliable",
        "yes where the change exceeds 1.96 SE, as error alone does at most about one time in "
        "twenty. Empty where a score has no SE.",
    ),
    ResultColumn("form_changed", "Form changed", "yes where the two visits used different forms."),
    ResultColumn("notes", "Notes", "Whether the SE is assumed or lacking; the possible step."),
)

_STEP = "a step at the change of form when nobody has changed"
_GAP = "a gap between groups that answered different forms, when they do not differ"
_MOST_VISITS_NAMED = 8


def change_columns(study: Study, *, named: bool = False) -> Columns:
    """The `change` layout: by person, then metric, then time."""
    found = [changes(study, each) for each in study.metrics]
    counts = [len(each.change) for each in found]
    earlier, later, change, se, reliable, form_changed, link_counts, assumed = (
        np.concatenate([getattr(each, name) for each in found])
        for name in (
            *("earlier", "later", "change", "se"),
            *("reliable", "form_changed", "link_counts", "assumed"),
        )
    )
    metric = np.repeat(np.arange(len(found)), counts)
    notes = Notes(len(change))
    notes.add(assumed, "SE partly assumed.")
    notes.add(np.isnan(se), "No SE: cannot be judged.")
    notes.add(link_counts, "The link can add a step.")
    names = visit_names(study)
    columns: Columns = {
        "metric": metric_column([each.metric for each in found], counts, named=named),
        "from": taken_texts(names, earlier),
        "to": taken_texts(names, later),
        "change": change,
        "se": se,
        "reliable": coded_column(
            "reliable", ["no", "yes", ""], np.where(np.isnan(se), 2, reliable)
        ),
        "form_changed": coded_column("form_changed", ["no", "yes"], form_changed.astype(np.int8)),
        "notes": notes.column(),
    }
    columns = file_columns([person_column(study)], later, columns) | columns
    order = np.lexsort((metric, study.people[later]))
    return {
        name: values[order] if isinstance(values, np.ndarray) else taken_texts(values, order)
        for name, values in columns.items()
    }


def order_sentence(study: Study) -> str:
    """What "earlier" and "later" rest on."""
    visits = [study.visit.cell(row) for row in np.unique(study.visit_order, return_index=True)[1]]
    order = "the file's order, with a child's form before an adult's"
    if study.visit_columns:
        more = ", …" * (len(visits) > _MOST_VISITS_NAMED)
        order = f"this order: {', '.join(filter(None, visits[:_MOST_VISITS_NAMED]))}{more}"
    clocks = " or ".join(f"{role}s" for role in ("date", "age") if role in study.roles)
    if clocks:
        return f"A person's visits go by their {clocks}, and where one is missing, in {order}."
    return f"Without dates or ages, visits are taken in {order}."


def form_change_advice(study: Study) -> tuple[Problem, ...]:
    """What to expect of each link whose scores stand beside others. Empty where none do."""
    directions: dict[str, list[str]] = {}
    for scores in study.metrics:
        for each in form_changes(study, scores):
            direction = f"{each.route.source_metric.label} → {scores.metric.label}"
            directions.setdefault(" ".join(_sentences(scores.metric, each)), []).append(direction)
    if not directions:
        return ()
    has_visits = len(np.unique(study.people)) < len(study)
    sizes = (
        messages.FORM_CHANGE_SIZE(directions=listed(each), findings=findings)
        for findings, each in directions.items()
    )
    return (messages.FORM_CHANGE(effect=_STEP if has_visits else _GAP), *sizes)


def form_change_paragraphs(study: Study) -> list[str]:
    return [each.message for each in form_change_advice(study)]


def _sentences(metric: Metric, found: FormChange) -> list[str]:
    sentences = []
    if found.step:
        sentences.append(_step_sentence(metric, found.step))
    else:
        sentences.append("Its size cannot be worked out from the published figures.")
    if found.offset:
        sentences.append(_offset_sentence(metric, found.offset))
    return sentences


def _step_sentence(metric: Metric, step: Step) -> str:
    likely, largest = (amount_text(metric, abs(each)) for each in (step.likely, step.largest))
    side = "higher" if step.likely > 0 else "lower"
    return (
        f"For this cohort ({_people(step.people)}), measured scores could average about {likely} "
        f"points {side} than converted ones for that reason alone (by the symmetric line), or "
        f"{largest} if people were chosen for their {metric.label} scores."
    )


def _offset_sentence(metric: Metric, offset: Offset) -> str:
    text = (
        f"The cohort's own offset, from {_people(offset.people)} who answered both forms at one "
        f"visit: measured minus converted is {amount_text(metric, offset.mean, signed=True)}"
    )
    if math.isnan(offset.ci_low):
        return f"{text}, which says little from one person."
    low, high = (amount_text(metric, end, signed=True) for end in (offset.ci_low, offset.ci_high))
    return f"{text} (95% interval {low} to {high})."


def _people(count: int) -> str:
    return "1 person" if count == 1 else f"{count:,} people"
