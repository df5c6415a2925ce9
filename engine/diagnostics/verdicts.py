"""The answers of a diagnosis, each in a sentence or two.

The names of groups and data sets are cell texts, which `discreet` leaves out for a terminal.
"""

from engine.diagnostics import messages
from engine.diagnostics.diagnosis import Diagnosis
from engine.diagnostics.item_models.dif import Dif
from engine.diagnostics.scales.scale_checks import ScaleCheck
from engine.wording import some_of

BACKWARDS = (messages.ITEM_BACKWARDS.code, messages.SCALE_BACKWARDS.code)


def verdict(diagnosis: Diagnosis, *, discreet: bool = False) -> str:
    """Whether all items together can be taken as one dimension, and why."""
    check, sets = diagnosis.combined, diagnosis.judged_sets
    if diagnosis.is_one_dimension is None:
        reason = check.without_cfa or "Three items fit one factor whatever the answers."
        if diagnosis.design.is_routed:
            reason = "People seem to have been given items by their level, as in an adaptive test."
        if not diagnosis.design.is_connected:
            reason = "No common items join its data sets; each is checked on its own."
        return f"Whether the items form one scale could not be checked. {reason}"
    evidence = [] if check.is_one_dimension is None else [dimension_evidence(check)]
    if failing := [each.name for each in sets if not each.is_one_dimension]:
        where = f"{len(failing)} of the data sets" if discreet else f"data set {some_of(failing)}"
        evidence.insert(0, f"one factor neither fits nor dominates in {where}")
        evidence[1:] = [f"for all items together, {each}" for each in evidence[1:]]
    elif sets:
        which = " that can be judged" * (len(sets) < len(diagnosis.data_sets))
        evidence.append(f"one factor fits or dominates in each data set{which}")
        if check.is_one_dimension is None:
            evidence.append("items that were never given together are joined by common items only")
    can = "can" if diagnosis.is_one_dimension else "should not"
    sentence = (
        f"The {len(check.item_ids)} items {can} be treated as one scale: {'; '.join(evidence)}."
    )
    if diagnosis.is_one_dimension and check.scale_factors and check.scale_factors.are_distinct:
        sentence += (
            " A factor for each scale fits better still: they correlate as little as "
            f"{check.scale_factors.lowest_correlation:.2f}."
        )
    if is_keyed_backwards(diagnosis):
        return f"Some items run backwards: mend that first. As the answers stand: {sentence}"
    return sentence


def dimension_evidence(check: ScaleCheck) -> str:
    evidence = []
    if check.cfa and check.cfa_fits is not None:
        fit = check.cfa.fit
        evidence.append(
            f"one factor {'fits' if check.cfa_fits else 'misses the fit cut-offs'} "
            f"(CFI {fit.cfi:.3f}, TLI {fit.tli:.3f}, RMSEA {fit.rmsea:.3f})"
        )
    if check.omega:
        evidence.append(
            f"a general factor {'dominates' if check.general_factor_dominates else 'is weak'} "
            f"(omega-h {check.omega.hierarchical:.2f}, ECV {check.omega.ecv:.2f})"
        )
    if check.is_short_and_sound:
        evidence.append("RMSEA runs high with so few items, and no residual is large")
    agree = check.cfa_fits == check.general_factor_dominates
    return (", and " if agree else ", but ").join(evidence)


def is_keyed_backwards(diagnosis: Diagnosis) -> bool:
    return any(fault.code in BACKWARDS for fault in diagnosis.faults)


def dif_verdict(dif: Dif, points: str = "T points", *, discreet: bool = False) -> str:
    """Which items differ by enough to matter, and what that does to scores."""
    flagged, effect = [item.id for item in dif.flagged], dif.joint_effect
    trivial = sum(item.is_significant for item in dif.items) - len(flagged)
    untested = [item.id for item in dif.items if not item.is_tested]
    sentences = []
    if flagged:
        sentences.append(f"Groups at the same level answer differently: {some_of(flagged)}.")
    elif len(untested) < len(dif.items):
        sentences.append("No item differs between the groups by enough to matter.")
    if trivial:
        others = " more" if flagged else ""
        sentences.append(f"In {trivial}{others} the difference is significant but trivial.")
    if effect.group:
        which = "the flagged items" if flagged else f"the largest {len(dif.joint_items)}"
        named = f'"{effect.group}"', f'"{dif.group_names[0]}"'
        group, reference = ("one group", "the reference group") if discreet else named
        sentences.append(
            f"Total effect of {which}: the mean score of {group} moves by {effect.mean:+z.2f} "
            f"{points} against {reference}, and no person's by more than {effect.largest:.2f}."
        )
    if untested:
        sentences.append(f"Not tested: {some_of(untested)}.")
    return " ".join(sentences)
