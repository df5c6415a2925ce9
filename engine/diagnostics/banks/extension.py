"""A new bank of the old items, unchanged, and the candidates that were kept."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from engine.answers.responses import ResponseItem
from engine.diagnostics import cutoffs
from engine.diagnostics.banks import messages
from engine.diagnostics.banks.candidates import CandidateReview, fit_beside_bank
from engine.diagnostics.banks.items import (
    built_on,
    coding_cautions,
    enemy_pairs,
    form_items,
    new_id,
    spelled_as,
)
from engine.diagnostics.precision import Precision, precision
from engine.irt.item_set import FittedItem
from engine.irt.parameters import ItemParameters
from engine.library.figures import Bank
from engine.library.instruments import Instrument, Item
from engine.library.library import Library
from engine.library.packs import Pack
from engine.library.provenance import Caution
from engine.progress import Progress, no_progress, part_of


@dataclass(frozen=True, eq=False)
class Extension:
    review: CandidateReview
    fitted: tuple[FittedItem, ...]  # the added items, with their standard errors
    enemies: tuple[tuple[str, ...], ...]  # the bank's own sets, then the new ones
    before: Precision
    after: Precision  # of a form with every item but the later of two enemies

    @property
    def added(self) -> tuple[ItemParameters, ...]:
        return tuple(item.parameters for item in self.fitted)

    @property
    def summary(self) -> str:
        gain = self.after.width - self.before.width
        change = f"grew by {gain:.1f} points" if gain >= 0.05 else "did not grow"
        return (
            f"The range measured with reliability {cutoffs.RELIABILITY} {change}: it was "
            f"{self.before.range_text}, and is now {self.after.range_text}. Marginal reliability "
            f"goes from {self.before.marginal:.3f} to {self.after.marginal:.3f}."
        )


def extend_bank(
    review: CandidateReview,
    kept: Sequence[str],
    enemies: Sequence[Sequence[str]] = (),
    progress: Progress = no_progress,
) -> Extension:
    """Calibrate the `kept` candidates again, without those that were set aside.

    An item with enemies is calibrated without them, since dependence would inflate its slope.
    """
    bank, metric = review.bank, review.metric
    staying = {*kept, *(item.id for item in bank.items)}
    if unknown := {item for each in enemies for item in each} - {*staying, *review.candidates}:
        raise messages.ENEMY_UNKNOWN.refusal(items=", ".join(sorted(unknown)))
    sets = [tuple(dict.fromkeys(item for item in each if item in staying)) for each in enemies]
    sets = [each for each in sets if len(each) > 1]
    fits: dict[frozenset[str], dict[str, FittedItem]] = {}
    added = []
    for done, candidate in enumerate(each for each in review.candidates if each in kept):
        without = frozenset(item for each in sets if candidate in each for item in each)
        without -= {candidate}
        if without not in fits:
            columns = [i for i, spec in enumerate(review.specs) if spec.id in staying - without]
            specs = [review.specs[column] for column in columns]
            if not any(spec.fixed for spec in specs):
                raise messages.NO_ANCHOR_LEFT.refusal(item=candidate)
            step = part_of(progress, done / len(kept), (done + 1) / len(kept))
            part = review.responses.of_items(columns)
            fit = fit_beside_bank(specs, part, review.model.calibration, step).calibration
            fits[without] = {item.parameters.id: item for item in fit.shared}
        added.append(fits[without][candidate])
    all_enemies = tuple(dict.fromkeys([*bank.enemies, *sets]))
    before, after = (
        precision(_without_enemies(items, all_enemies), metric.origin, metric.unit)
        for items in (bank.items, (*bank.items, *(item.parameters for item in added)))
    )
    return Extension(review, tuple(added), all_enemies, before, after)


def extend_as_asked(
    review: CandidateReview,
    keep: Sequence[str] | None = None,
    set_aside: Sequence[str] = (),
    enemies: Sequence[Sequence[str]] = (),
    progress: Progress = no_progress,
) -> Extension | None:
    """Keep the candidates named, or else those without concerns. None if that leaves none."""
    ids = (*(item.id for item in review.bank.items), *review.candidates)
    sets, aside = [spelled_as(each, ids) for each in enemies], spelled_as(set_aside, ids)
    kept = review.sound(sets, aside) if keep is None else spelled_as(keep, ids)
    if unknown := [name for name in (*kept, *aside) if name not in review.candidates]:
        raise messages.NOT_A_CANDIDATE.refusal(
            items=", ".join(unknown), candidates=", ".join(review.candidates)
        )
    if any(len(set(each)) < 2 for each in sets):
        raise messages.ENEMIES_UNUSABLE.refusal()
    kept = [item for item in kept if item not in aside]
    return extend_bank(review, kept, sets, progress) if kept else None


def _without_enemies(
    items: Sequence[ItemParameters], enemies: Sequence[Sequence[str]]
) -> list[ItemParameters]:
    kept: list[ItemParameters] = []
    for item in items:
        if not enemy_pairs(enemies, [*(each.id for each in kept), item.id]):
            kept.append(item)
    return kept


def extension_pack(library: Library, extension: Extension, name: str) -> Pack:
    """A new bank beside the old one, and an instrument of all its items to hold their codes."""
    review, identifier, name = extension.review, new_id(library, name), name.strip()
    old, responses = review.bank, review.responses
    added_ids = [item.id for item in extension.added]
    provenance = built_on(
        old,
        f"{old.name}, to which a site added {', '.join(added_ids)} on {date.today()}, calibrated "
        f"on {len(responses):,} people with the old parameters fixed.",
        f'Answers: "{responses.name}", SHA-256 {responses.sha256}. {extension.summary}',
    )
    bank = Bank(
        identifier,
        name,
        old.metric,
        old.items + extension.added,
        old.grid,
        provenance,
        extension.enemies,
    )
    answered = dict(zip((spec.id for spec in review.specs), responses.items, strict=True))
    in_file = min(item.lowest_code for item in responses.items)
    old_items = form_items(library, old, [item.id for item in old.items], in_file)
    lowest = min(old_items[0].points)
    items = (*old_items, *(_as_coded(answered[item], lowest) for item in added_ids))
    cautions = coding_cautions(items)
    if enemy_pairs(bank.enemies, (item.id for item in bank.items)):
        text = (
            "The whole bank holds enemy items. For a person who answered two of them, the "
            "standard error is too small; a short form avoids that."
        )
        cautions += (Caution("enemy_items", text, "warning"),)
    instrument = Instrument(
        identifier,
        f"{name}, all items",
        review.metric.higher_is,
        provenance,
        metric=old.metric,
        bank=identifier,
        items=items,
        cautions=cautions,
    )
    return Pack(identifier, name, instruments=(instrument,), banks=(bank,))


def _as_coded(item: ResponseItem, lowest: int) -> Item:
    """The file's codes, with any reversal and merge stored as what each code scores."""
    scored = sorted(zip(item.codes, item.categories, strict=True))
    codes, scores = tuple(code for code, _ in scored), tuple(lowest + each for _, each in scored)
    return Item(item.id, codes, () if scores == codes else scores)
