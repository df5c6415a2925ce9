"""Answers that are missing by design."""

import numpy as np
import pytest

from engine.arrays import MISSING
from engine.diagnostics.data_sets import study_design
from engine.diagnostics.diagnosis import diagnose
from engine.diagnostics.findings import findings
from engine.diagnostics.scales.classical import disattenuated
from engine.diagnostics.verdicts import verdict
from engine.irt.simulation import simulate_answers
from engine.jobs.answers import request_scales
from engine.options.items import ScaleOptions
from tests.engine.diagnostics.simulated import clean_answers, responses_of, some_items

DEPENDENCE = {"Yen's Q3", "Chen-Thissen X2", "Stepwise removal"}


def flagged(diagnosis):
    return {finding.check for finding in findings(diagnosis) if finding.outcome == "flagged"}


def chained_sets(seed=0):
    """Three samples of unequal level and spread. The first and last items never meet."""
    random, sets = np.random.default_rng(seed), np.repeat([0, 1, 2], [500, 400, 300])
    theta = random.normal(np.array([0, 0.9, -0.6])[sets], np.array([0.7, 1, 1.5])[sets])
    answers = simulate_answers(some_items(12), theta, random)
    answers[sets == 0, 6:] = answers[sets == 1, :3] = answers[sets == 1, 9:] = MISSING
    answers[sets == 2, :6] = MISSING
    return answers, sets, theta


@pytest.mark.parametrize(("name", "correlation"), [("high", 0.959), ("low", 0.883)])
def test_a_scale_that_only_an_unusual_sample_took(cases, library, name, correlation):
    options = ScaleOptions(cases / "statistics" / "scale_corr_map.csv")
    request = request_scales(cases / "statistics" / f"scale_corr_{name}.csv", options, library)
    diagnosis = diagnose(request.build())
    (pair,) = diagnosis.pairs
    assert (pair.people, round(pair.observed, 3)) == (500, correlation)
    assert flagged(diagnosis) == set() and diagnosis.is_one_dimension
    assert [(each.people, each.scales) for each in diagnosis.data_sets] == [
        (1000, ("A",)),
        (500, ("A", "B")),
    ]
    complete = diagnosis.responses.item_scores()[diagnosis.responses.complete]
    alpha = 16 / 15 * (1 - complete.var(axis=0).sum() / complete.sum(axis=1).var())
    assert diagnosis.combined.consistency.alpha == pytest.approx(alpha)


def test_each_data_set_of_a_chain_is_checked_and_the_items_share_one_metric():
    answers, sets, theta = chained_sets()
    answers[np.random.default_rng(1).random(answers.shape) < 0.03] = MISSING
    diagnosis = diagnose(responses_of(answers))
    assert diagnosis.design.membership.tolist() == sets.tolist()
    assert diagnosis.combined.cfa is None and np.isnan(diagnosis.model.q3[0, 11])
    assert diagnosis.is_one_dimension and "common items only" in verdict(diagnosis)
    assert flagged(diagnosis) == set()
    assert all(fit.summed.df > 0 for fit in diagnosis.model.all_fits)
    z = [
        (item.parameters.slope - truth.slope * theta.std()) / item.standard_errors[0]
        for item, truth in zip(diagnosis.model.calibration.shared, some_items(12), strict=True)
    ]
    assert np.sqrt(np.mean(np.square(z))) < 1.5


def test_a_fault_of_one_data_set_is_found_and_named():
    answers, sets, _ = chained_sets()
    answers[sets == 2, 9:] = clean_answers(3, 300, seed=5)
    answers[500:750, 4] = answers[500:750, 3]
    names = np.array(["north", "south", "west"])[sets]
    diagnosis = diagnose(responses_of(answers, data_sets=names), dif=False)
    assert diagnosis.is_one_dimension is False and "west" in verdict(diagnosis)
    assert diagnosis.data_sets[0].check.is_one_dimension and "north" not in verdict(diagnosis)
    assert diagnosis.model.chen_thissen.fails[3, 4]


def test_items_that_only_high_scorers_were_given_show_no_dependence():
    answers = clean_answers(12, 1500)
    answers[answers[:, :6].sum(axis=1) < 9, 6:] = MISSING
    diagnosis = diagnose(responses_of(answers, scales="1" * 6 + "2" * 6))
    assert 0.4 < diagnosis.pairs[0].observed < 0.9
    assert diagnosis.design.is_routed and not flagged(diagnosis) & DEPENDENCE
    slopes = [item.slope for item in diagnosis.model.calibration.items]
    assert slopes == pytest.approx([item.slope for item in some_items(12)], rel=0.25)


def test_data_sets_without_common_items_are_not_passed_as_one_scale():
    answers = clean_answers(8)
    answers[:300, :4] = answers[300:, 4:] = MISSING
    diagnosis = diagnose(responses_of(answers, scales="11112222"))
    assert diagnosis.is_one_dimension is None and "No common items" in verdict(diagnosis)
    assert diagnosis.pairs[0].people == 0 and np.isnan(diagnosis.pairs[0].observed)
    assert [each.check.is_one_dimension for each in diagnosis.data_sets] == [True, True]


def test_skipped_answers_make_no_data_set_and_a_randomised_design_is_pooled():
    answers = clean_answers(12, seed=2)
    skipped = np.where(np.random.default_rng(0).random(answers.shape) < 0.3, MISSING, answers)
    assert len(study_design(responses_of(skipped)).sets) == 1
    answers[::3, :4] = answers[1::3, 4:8] = answers[2::3, 8:] = MISSING
    diagnosis = diagnose(responses_of(answers), item_model=False)
    assert len(diagnosis.data_sets) == 3 and diagnosis.combined.people == 600
    assert diagnosis.combined.cfa_fits


def test_disattenuation_divides_by_the_root_of_the_reliabilities():
    assert disattenuated(0.36, 0.64, 0.81) == pytest.approx(0.5)
    assert disattenuated(0.9, 0.64, 0.81) == 1 and np.isnan(disattenuated(0.5, -0.1, 0.8))
    random, items = np.random.default_rng(0), some_items(4)
    theta = random.multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]], 4000)
    answers = np.hstack([simulate_answers(items, each, random) for each in theta.T])
    (pair,) = diagnose(responses_of(answers, scales="11112222"), item_model=False).pairs
    assert pair.observed < 0.5 and pair.disattenuated == pytest.approx(0.6, abs=0.04)
