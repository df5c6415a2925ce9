"""Questions about the version of a form: names, values and the stated version must agree."""

from collections.abc import Sequence
from dataclasses import replace as replace_field

import numpy as np
from msgspec.structs import replace

from engine.answers.codes import codes_text, usual_codes
from engine.answers.identity import names_any
from engine.library.instruments import Instrument
from engine.library.library import Library
from engine.library.provenance import Caution
from engine.planning.measure_plan import Choice, MeasurePlan, Question
from engine.planning.questions import messages
from engine.problems import Place
from engine.reading.table import Table
from engine.recipes.recipe import Measure, recode
from engine.recognition.findings import Doubt

# This many totals, and none that only the stated version has, are hard to believe.
_TOTALS_WITHOUT_LOWEST = 8
_TOTALS_FROM_THE_FLOOR = 3


def other_versions(library: Library, instrument: Instrument) -> list[Instrument]:
    """Those with as many items, the newest first."""
    family, count = library.versions(instrument), len(instrument.items)
    return [each for each in family if each is not instrument and len(each.items) == count]


def as_version(measure: Measure, version: Instrument, codes: str = "") -> Measure:
    switched = replace(measure, source=version.id, variant="", method=None)
    return recode(switched, codes=codes, item_codes={}, answers={})


def version_choices(
    versions: Sequence[Instrument], measure: Measure, codes: Sequence[float]
) -> list[Choice]:
    """That it is the version which has these codes printed on it, if there is one."""
    general = f"It is the version whose codes are {codes_text(sorted(codes))}"
    stated = codes_text(sorted(codes)) if measure.column else ""
    return [
        Choice(f"{general}: version {each.version}", as_version(measure, each, stated), general)
        for each in versions
        if list(usual_codes(each)) == sorted(codes)
    ][:1]


def other_revision(table: Table, library: Library, plan: MeasurePlan) -> Question | None:
    """A column that is named for another version's item, whose codes run the other way."""
    measure = plan.measure
    if not plan.items or messages.ITEM_OF_OTHER_VERSION.code in measure.confirmed:
        return None
    instrument = plan.route.scored_instrument
    for version in other_versions(library, instrument):
        for each, other in zip(plan.items, version.items, strict=True):
            own, column = each.item, each.column
            is_stated = own.id in measure.coding.item_codes or measure.coding.already_reversed
            if not column or own.points == other.points or own.codes != other.codes or is_stated:
                continue
            is_own = names_any(column, set(own.aliases).difference(other.aliases))
            is_others = names_any(column, {other.id, *other.aliases}.difference(own.aliases))
            if each.basis == "numbers" and is_others and not is_own:
                problem = messages.ITEM_OF_OTHER_VERSION(
                    Place(table.sheet, None, column.name),
                    other_item=other.id,
                    other_version=version.version,
                    item=own.id,
                    version=instrument.version,
                )
                choice = Choice(f"It is version {version.version}", as_version(measure, version))
                return Question(problem, (choice,))
    return None


def totals_version(library: Library, plan: MeasurePlan, doubt: Doubt) -> MeasurePlan:
    """Ask which version totals are of, unless their coding is stated or already asked about."""
    measure, instrument = plan.measure, plan.route.scored_instrument
    if measure.coding.codes or plan.questions or messages.OTHER_CODING.code in measure.confirmed:
        return plan
    others = [library.instruments[each] for each in doubt.instead]
    own = version_choices([instrument], measure, usual_codes(instrument))
    choices = [*own, *version_choices(others, measure, usual_codes(others[0]))]
    is_unlikely = doubt.stops or _leans_to(plan, others[0])
    problem = replace_field(doubt.problem, severity="error" if is_unlikely else "warning")
    text = (
        f"Read as totals of version {instrument.version}; they would also fit version "
        f"{others[0].version}, which gives other scores."
    )
    question = Question(
        problem,
        tuple(choices),
        Caution(doubt.code, text, "warning"),
        messages.VERSION_UNSETTLED_GENERAL(),
        is_about_strays=True,
    )
    return replace_field(plan, questions=(question,))


def _leans_to(plan: MeasurePlan, other: Instrument) -> bool:
    """Whether the totals stay clear of the stated version's lowest, as the other's would.

    A symptom form's lowest totals are its commonest.
    """
    assert plan.values and other.raw_range
    totals, floor = plan.values.by_row(), other.raw_range[0]
    totals = totals[~np.isnan(totals)]
    if floor <= plan.route.input_range[0] or other.higher_is != "worse" or not totals.size:
        return False
    enough = _TOTALS_FROM_THE_FLOOR if totals.min() == floor else _TOTALS_WITHOUT_LOWEST
    return bool(totals.min() >= floor and totals.size >= enough)
