"""With thousands of people every flaw is significant. Only those that matter are flagged."""

import numpy as np
import pytest

from engine.diagnostics.banks.candidates import review_candidates
from engine.diagnostics.item_models.dif import find_dif
from engine.diagnostics.precision import precision
from engine.irt.calibration import calibrate
from engine.irt.item_set import ItemSpec
from engine.irt.models import expected_score
from engine.irt.refitting import Refitter
from engine.irt.simulation import simulate_answers
from tests.engine.diagnostics.simulated import (
    NEW_ITEMS,
    responses_of,
    shifted,
    some_items,
    specs_of,
)


def test_trivial_dif_is_told_from_real_dif_and_ranked_below_it():
    items = some_items(8)
    answers, groups, _ = shifted(items, [0.13, -0.13, 0.13, -0.13, 0.13, -0.13, 0.5, -0.8], 3000)
    dif = find_dif(specs_of(items), answers, groups, "ab")
    assert [item.id for item in dif.flagged] == ["q8", "q7"] == [i.id for i in dif.ranked[:2]]
    assert [item.verdict for item in dif.ranked[2:]].count("trivial") >= 4


def test_purifying_clears_sound_items_and_gives_the_whole_effect():
    items, shifts = some_items(10), [0.8, 0, 0, 0.8, 0, 0, 0.8, 0, 0, 0.8]
    answers, groups, theta = shifted(items, shifts, 1200)
    dif = find_dif(specs_of(items), answers, groups, "ab")
    biased = [item for item, shift in zip(items, shifts, strict=True) if shift]
    assert {item.id for item in dif.flagged} == {item.id for item in biased} == set(dif.impure)
    sound = [item for item in dif.items if not item.is_flagged]
    assert all(item.adjusted_p < 0.05 and item.size < 0.15 for item in sound)
    own = theta[groups == 1]
    gain = (expected_score(biased, own + 0.8) - expected_score(biased, own)).mean()
    assert dif.joint_effect.raw == pytest.approx(gain, rel=0.15)
    # Scores take up the bias in the group's mean as far as they are reliable.
    bias = dif.populations[1].mean - (own.mean() - theta[groups == 0].mean())
    assert dif.joint_effect.mean == pytest.approx(10 * bias * precision(items).marginal, abs=0.4)


def test_a_large_study_keeps_candidates_whose_flaws_are_small(library):
    bank = library.banks["adult_depression"]
    items = [*bank.items[:6], *NEW_ITEMS[:4]]
    answers, groups, theta = shifted(items, [0.7, 0, 0, 0, 0, 0, 0.15, 0.6, 0, 0], 4000)
    random = np.random.default_rng(1)
    answers[:, 8:9] = simulate_answers(items[8:9], theta + 0.25 * np.sin(3 * theta), random)
    answers[:, 9:] = simulate_answers(items[9:], 0.5 - 1.3 * np.abs(theta - 1), random)
    responses = responses_of(answers, [item.id for item in items], groups=groups)
    review = review_candidates(library, bank, responses)
    assert review.difs[0].impure == (items[0].id,)
    assert review.dif_of("NEW1")["group"].is_significant
    assert review.model.fits["NEW3"].summed_adjusted_p < 0.05
    assert review.sound() == ("NEW1", "NEW3")
    assert review.concerns("NEW2", ()) == ("DIF by group",)
    assert "misfit" in review.concerns("NEW4", ())


def test_a_quick_refit_agrees_with_a_full_calibration():
    items = some_items(5)
    answers, groups, _ = shifted(items, [0, 0, 0, 0, 0.7], 500)
    specs = specs_of(items)
    full = calibrate([*specs[:4], ItemSpec("q5", 4, own_in=(1,))], answers, groups)
    parts = [np.where(groups == group, answers[:, 4], -1) for group in (0, 1)]
    refitter = Refitter(calibrate(specs, answers, groups), specs, answers, groups)
    quick = refitter.refit([*specs, specs[4]], np.column_stack([answers[:, :4], *parts]))
    assert quick.log_likelihood == pytest.approx(full.log_likelihood, abs=1e-5)
    unit = np.eye(full.estimates.size)
    contrast = unit[full.item(4, 1).positions] - unit[full.item(4, 0).positions]
    gap = contrast @ full.estimates
    wald = gap @ np.linalg.solve(contrast @ full.covariance @ contrast.T, gap)
    own = unit[quick.positions[5]] - unit[quick.positions[4]]
    assert quick.wald(own) == pytest.approx(wald, abs=0.01)
