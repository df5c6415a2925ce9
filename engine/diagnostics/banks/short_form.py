"""A short form or subdomain: some items of a bank, scored on the bank's metric."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from engine.diagnostics.banks import messages
from engine.diagnostics.banks.items import (
    built_on,
    coding_cautions,
    enemy_pairs,
    form_items,
    new_id,
)
from engine.diagnostics.cutoffs import RELIABILITY
from engine.diagnostics.precision import Precision, precision
from engine.irt.models import information
from engine.irt.parameters import ItemParameters
from engine.library.computed import summed_score_rows
from engine.library.figures import Bank, Rows, ScoreTable
from engine.library.instruments import Instrument, Item, Metric
from engine.library.library import Library
from engine.library.packs import Pack
from engine.library.provenance import Caution
from engine.problems import Refusal

_RANGE_POINTS = 41
_WIDEST_THETA = 10


@dataclass(frozen=True, eq=False)
class ShortForm:
    bank: Bank
    metric: Metric
    items: tuple[Item, ...]
    parameters: tuple[ItemParameters, ...]
    rows: Rows  # the summed-score table
    precision: Precision
    bank_precision: Precision
    cautions: tuple[Caution, ...]

    @property
    def curves(self) -> dict[str, Precision]:
        return {"This form": self.precision, "Whole bank": self.bank_precision}

    @property
    def usual_name(self) -> str:
        return f"{self.bank.name}, {len(self.items)}-item form"

    @property
    def summary(self) -> str:
        return (
            f"{len(self.items)} items, with marginal reliability {self.precision.marginal:.2f}. "
            f"Scores with reliability {RELIABILITY}: {self.precision.range_text}."
        )


def usual_range(metric: Metric) -> tuple[float, float]:
    """Two standard deviations either side of the metric's mean."""
    return metric.origin - 2 * metric.unit, metric.origin + 2 * metric.unit


def pick_by_information(
    bank: Bank,
    metric: Metric,
    count: int,
    scores: tuple[float, float],
    among: Sequence[str] = (),
) -> tuple[str, ...]:
    """The `count` items, never two enemies, that measure best between two `scores`.

    Each step adds the item that most lowers the mean of 1 / (I + 1) over the range, I being the
    form's information. Unlike summed information, this spreads the items over the whole range.
    """
    low, high = ((score - metric.origin) / metric.unit for score in scores)
    if not -_WIDEST_THETA <= low <= high <= _WIDEST_THETA:
        reach = _WIDEST_THETA * metric.unit
        raise messages.RANGE_UNUSABLE.refusal(low=metric.origin - reach, high=metric.origin + reach)
    theta = np.linspace(low, high, _RANGE_POINTS)
    pool = _parameters(bank, among) if among else bank.items
    open_items = {item.id: information([item], theta) for item in pool}
    enemies = enemy_pairs(bank.enemies, open_items)
    chosen: list[str] = []
    known = np.ones_like(theta)
    while len(chosen) < count:
        if not open_items:
            raise messages.TOO_FEW_TO_PICK.refusal(
                count=len(chosen), without_enemies=" without two enemies" * bool(enemies)
            )
        best = min(open_items, key=lambda item: float((1 / (known + open_items[item])).mean()))
        known += open_items.pop(best)
        chosen.append(best)
        for enemy in {item for pair in enemies if best in pair for item in pair}:
            open_items.pop(enemy, None)
    return tuple(item.id for item in bank.items if item.id in chosen)


def make_short_form(
    library: Library, bank: Bank, item_ids: Sequence[str], lowest_code: int = 1
) -> ShortForm:
    """The form's table and reliability, with the bank's parameters and grid unchanged."""
    parameters = _parameters(bank, item_ids)
    if len(parameters) < 2:
        raise messages.FORM_TOO_SHORT.refusal()
    if enemies := enemy_pairs(bank.enemies, item_ids):
        raise Refusal(*(messages.ENEMIES_IN_FORM(one=one, other=other) for one, other in enemies))
    metric, grid = library.metrics[bank.metric], bank.grid
    items = form_items(library, bank, item_ids, lowest_code)
    return ShortForm(
        bank,
        metric,
        items,
        parameters,
        summed_score_rows(parameters, grid, metric, sum(min(item.points) for item in items)),
        precision(parameters, metric.origin, metric.unit),
        precision(bank.items, metric.origin, metric.unit),
        coding_cautions(items) + _inherited_cautions(library, bank),
    )


def short_form_pack(library: Library, form: ShortForm, name: str) -> Pack:
    """The form as an instrument with its table, ready to be added to the library."""
    identifier, name = new_id(library, name), name.strip()
    provenance = built_on(
        form.bank,
        f"{len(form.items)} items chosen by a site on {date.today()} from {form.bank.name}.",
        f"Summed-score table computed on {form.bank.grid}.",
    )
    instrument = Instrument(
        identifier,
        name,
        form.metric.higher_is,
        provenance,
        metric=form.metric.id,
        bank=form.bank.id,
        items=form.items,
        cautions=form.cautions,
    )
    table = ScoreTable(identifier, form.rows, provenance)
    return Pack(identifier, name, instruments=(instrument,), tables=(table,))


def _inherited_cautions(library: Library, bank: Bank) -> tuple[Caution, ...]:
    """What holds for a link by these parameters holds for a form made of them."""
    links = [link for link in library.links if link.bank == bank.id]
    return tuple(dict.fromkeys(caution for link in links for caution in link.cautions))


def _parameters(bank: Bank, item_ids: Sequence[str]) -> tuple[ItemParameters, ...]:
    held = {item.id: item for item in bank.items}
    if unknown := [item for item in item_ids if item not in held]:
        raise messages.ITEM_NOT_IN_BANK.refusal(bank=bank.name, items=", ".join(unknown))
    if len(set(item_ids)) < len(item_ids):
        raise messages.ITEM_CHOSEN_TWICE.refusal()
    return tuple(held[item] for item in item_ids)
