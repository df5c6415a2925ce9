"""Calibrating and checking candidate items on a bank's metric (Quinn et al. 2014)."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from engine.answers.responses import Responses
from engine.arrays import MISSING
from engine.diagnostics import cutoffs
from engine.diagnostics.banks import messages
from engine.diagnostics.data_sets import study_design
from engine.diagnostics.item_models.dif import Dif, ItemDif
from engine.diagnostics.item_models.item_model import (
    ItemModel,
    calibrate_design,
    compare_groups,
    pooled_moments,
)
from engine.diagnostics.item_models.model_checks import ModelCheck, check_model
from engine.diagnostics.messages import ITEM_WEAK
from engine.diagnostics.scales.screening import MINIMUM_PEOPLE, fit_better_reversed, screen
from engine.irt.calibration import Calibration
from engine.irt.item_set import ItemSpec
from engine.irt.models import marginal_reliability
from engine.library.figures import Bank
from engine.library.instruments import Metric, item_key
from engine.library.library import Library
from engine.problems import Problem, Refusal
from engine.progress import Progress, no_progress, part_of

MINIMUM_ANCHORS = 3


@dataclass(frozen=True, eq=False)
class CandidateReview:
    """Candidate items, calibrated beside the bank's items, whose parameters stay fixed."""

    bank: Bank
    metric: Metric
    responses: Responses
    specs: tuple[ItemSpec, ...]
    model: ModelCheck
    difs: tuple[Dif, ...]  # one for each grouping
    notes: tuple[Problem, ...]

    @property
    def candidates(self) -> tuple[str, ...]:
        return tuple(spec.id for spec in self.specs if not spec.fixed)

    def dif_of(self, candidate: str) -> dict[str, ItemDif]:
        """By grouping column."""
        return {dif.column: item for dif in self.difs for item in dif.items if item.id == candidate}

    def sound(
        self, enemies: Sequence[Sequence[str]] = (), set_aside: Collection[str] = ()
    ) -> tuple[str, ...]:
        """The candidates against which nothing speaks, once `enemies` are kept apart.

        Dependence takes two items, so of two dependent candidates the more informative stays.
        """
        items = {item.id: item for item in self.model.calibration.items}
        kept: list[str] = []
        for candidate in sorted(
            self.candidates, key=lambda each: -marginal_reliability([items[each]], self.bank.grid)
        ):
            if candidate not in set_aside and not self.concerns(candidate, kept, enemies):
                kept.append(candidate)
        return tuple(item for item in self.candidates if item in kept)

    def concerns(
        self, candidate: str, kept: Collection[str], enemies: Sequence[Sequence[str]] = ()
    ) -> tuple[str, ...]:
        """What speaks against a candidate, beside the bank's items and the `kept` candidates.

        Misfit and DIF must be large to count.
        """
        apart = {item for each in enemies if candidate in each for item in each}
        absent = {item for item in self.candidates if item not in kept}
        partner, q3 = self.model.closest_partner(candidate, apart | absent)
        place = self.responses.place(self.model.item_ids.index(candidate))
        concerns = {
            "weak": any(note.code == ITEM_WEAK.code and note.place == place for note in self.notes),
            "misfit": any(fit.fails for fit in self.model.all_fits if fit.id == candidate),
            f"depends on {partner}": cutoffs.Q3.fails(q3),
        }
        for column, item in self.dif_of(candidate).items():
            concerns[f"DIF by {column}"] = item.is_flagged
            # An item that only one group was given cannot differ between groups.
            concerns[f"DIF by {column} not tested"] = item.lagrange.df > 0 and not item.is_tested
        return tuple(concern for concern, holds in concerns.items() if holds)


def extended_name(bank: Bank) -> str:
    return f"{bank.name}, extended"


def review_candidates(
    library: Library, bank: Bank, responses: Responses, progress: Progress = no_progress
) -> CandidateReview:
    """Calibrate and check every item of `responses` that the bank does not hold.

    Each population's mean and variance are estimated. DIF takes the bank's items as its anchors,
    less those that show DIF themselves.
    """
    held = {item_key(item.id): item for item in bank.items}
    specs = tuple(
        ItemSpec(fixed.id, fixed.category_count, fixed=fixed)
        if (fixed := held.get(item_key(item.id)))
        else ItemSpec(item.id, item.category_count, item.model)
        for item in responses.items
    )
    anchors = [column for column, spec in enumerate(specs) if spec.fixed]
    candidates = [column for column, spec in enumerate(specs) if not spec.fixed]
    if len(anchors) < min(MINIMUM_ANCHORS, len(bank.items)) or not candidates:
        raise messages.ANCHORS_OR_CANDIDATES_MISSING.refusal(
            least=MINIMUM_ANCHORS,
            bank=bank.name,
            held=len(anchors),
            lacking=len(candidates),
            example=bank.items[0].id,
        )
    warnings, metric = list(require_usable(bank, specs, responses)), library.metrics[bank.metric]
    fitted = fit_beside_bank(specs, responses, None, part_of(progress, 0, 0.2))
    calibration, design = fitted.calibration, fitted.design
    model = check_model(
        calibration, fitted.answers, candidates, design, part_of(progress, 0.2, 0.3)
    )
    step = part_of(progress, 0.3, 1)
    difs = compare_groups(fitted, warnings, step, anchors=anchors, purify=True, unit=metric.unit)
    mean, sd = pooled_moments(calibration, design)
    scores = messages.SAMPLE_SCORES(mean=metric.origin + metric.unit * mean, sd=metric.unit * sd)
    notes = (*warnings, scores, *responses.notes)
    return CandidateReview(bank, metric, responses, specs, model, difs, notes)


def fit_beside_bank(
    specs: Sequence[ItemSpec], responses: Responses, start: Calibration | None, progress: Progress
) -> ItemModel:
    """Calibrate the items of `responses`, of which `specs` fixes some, or refuse."""
    responses = responses.of_people((responses.answers != MISSING).any(axis=1))
    answers = responses.answers
    calibration, design = calibrate_design(specs, answers, study_design(responses), start, progress)
    calibration.require_converged()
    return ItemModel(responses, design, tuple(specs), answers, calibration)


def require_usable(
    bank: Bank, specs: Sequence[ItemSpec], responses: Responses
) -> tuple[Problem, ...]:
    """Refuse answers that cannot be put on the bank's metric, or return the warnings."""
    fixed = {column: spec.fixed for column, spec in enumerate(specs) if spec.fixed}
    problems = list(screen(responses, [responses.items[column].id for column in fixed]))
    keys = [item_key(spec.id) for spec in specs]
    with_anchor = (responses.answers[:, list(fixed)] != MISSING).any(axis=1)
    for column, (spec, item) in enumerate(zip(specs, responses.items, strict=True)):
        place = responses.place(column)
        if spec.category_count != item.category_count:
            problems.append(
                messages.ANSWER_COUNT_DIFFERS(
                    place, item=item.id, in_bank=spec.category_count, here=item.category_count
                )
            )
        elif not keys[column] or keys.count(keys[column]) > 1:
            problems.append(messages.ITEM_WITHOUT_ID(place, item=item.id))
        elif not spec.fixed and len(responses) >= MINIMUM_PEOPLE > np.count_nonzero(
            responses.answers[with_anchor, column] != MISSING
        ):
            problems.append(
                messages.ITEM_WITHOUT_ANCHORS(place, item=item.id, least=MINIMUM_PEOPLE)
            )
    if errors := [problem for problem in problems if problem.severity == "error"]:
        raise Refusal(*errors)
    if fit_better_reversed(list(fixed.values()), responses.answers[:, list(fixed)]):
        raise messages.CODES_BACKWARDS.refusal(bank=bank.name)
    return tuple(problems)
