import numpy as np
import pytest

from engine.answers.item_map import ItemChoice
from engine.answers.responses import build_responses
from engine.diagnostics.diagnosis import diagnose
from engine.diagnostics.findings import findings
from engine.diagnostics.verdicts import verdict
from engine.problems import Refusal
from engine.progress import Cancelled
from engine.reports.diagnosis.tables import result_tables
from tests.engine.diagnostics.simulated import (
    clean_answers,
    implied,
    ordinal,
    responses_of,
    table_of,
)


def flagged(diagnosis):
    return {finding.check for finding in findings(diagnosis) if finding.outcome == "flagged"}


def test_clean_answers_pass_every_check_and_each_has_a_cut_off_and_a_sentence():
    diagnosis = diagnose(responses_of(clean_answers(12), scales="1" * 6 + "2" * 6))
    assert diagnosis.is_one_dimension and diagnosis.faults == ()
    assert {finding.outcome for finding in findings(diagnosis)} == {"passed"}
    assert all(f.cutoff.endswith(")") and f.meaning.endswith(".") for f in findings(diagnosis))


def test_two_traits_are_not_one_scale():
    answers = np.hstack([clean_answers(6, seed=1), clean_answers(6, seed=2)])
    diagnosis = diagnose(responses_of(answers, scales="1" * 6 + "2" * 6), item_model=False)
    assert diagnosis.is_one_dimension is False
    assert "should not be treated as one scale" in verdict(diagnosis)
    assert {"CFI", "RMSEA", "Correlation of scales"} <= flagged(diagnosis)
    assert diagnosis.combined.scale_factors.model.fit.cfi > 0.99


def test_faulty_items_are_findings_and_the_rest_is_still_checked():
    answers = clean_answers(10)
    answers[:, 0] = 3 - answers[:, 0]
    answers[:, 1] = 1
    answers[answers[:, 2] == 1, 2] = 0
    diagnosis = diagnose(responses_of(answers))
    codes = {fault.code for fault in diagnosis.faults}
    assert codes == {"item_backwards", "constant_item", "empty_category", "not_calibrated"}
    assert diagnosis.model.item_ids == tuple(f"q{n}" for n in range(3, 11))
    assert diagnosis.combined.cfa.loadings[0, 0] < -0.5
    assert {"Item-total correlations", "Monotonicity"} <= flagged(diagnosis)
    assert verdict(diagnosis).startswith("Some items run backwards")


def test_a_copied_column_is_named():
    answers = clean_answers(8)
    answers[:, 7] = answers[:, 6]
    diagnosis = diagnose(responses_of(answers))
    assert "item_repeats" in {fault.code for fault in diagnosis.faults}
    assert len(diagnosis.model.item_ids) == 7


@pytest.mark.parametrize("count", [2, 3, 4])
def test_very_short_scales_give_what_they_can(count):
    diagnosis = diagnose(responses_of(clean_answers(count) // 2))
    assert 0.3 < diagnosis.combined.consistency.alpha < 0.8
    assert (diagnosis.is_one_dimension is None) == (count < 4)
    assert all(len(row) == len(t.columns) for t in result_tables(diagnosis) for row in t.rows)


def test_a_short_scale_does_not_fail_on_rmsea_alone():
    correlations = implied([0.88] * 4)
    correlations[[0, 1], [1, 0]] += 0.09
    answers = ordinal(correlations, 2000)
    diagnosis = diagnose(responses_of(answers), item_model=False)
    assert flagged(diagnosis) == {"RMSEA"}
    assert diagnosis.is_one_dimension and "RMSEA runs high" in verdict(diagnosis)


def test_the_order_of_scales_changes_nothing():
    answers = clean_answers(8)
    one, other = (
        diagnose(responses_of(each, scales="11112222")).combined
        for each in (answers, np.roll(answers, 4, axis=1))
    )
    assert one.cfa.fit.chisq == pytest.approx(other.cfa.fit.chisq)
    assert one.omega.ecv == pytest.approx(other.omega.ecv, abs=1e-3)


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"anchors": ["q99"]}, "item_not_chosen"),
        ({"anchors": ["1"]}, "all_anchors"),
        ({"clusters": [["q1"]]}, "cluster_unusable"),
        ({"clusters": [["q1", "q2"], ["q2", "q3"]]}, "cluster_unusable"),
    ],
)
def test_impossible_requests_are_refused(options, code):
    with pytest.raises(Refusal) as caught:
        diagnose(responses_of(clean_answers()), **options)
    assert caught.value.codes == (code,)


def test_dif_can_be_cancelled():
    def progress(share, activity):
        if activity == "DIF of q2":
            raise Cancelled

    with pytest.raises(Cancelled):
        diagnose(responses_of(clean_answers(), groups="ab" * 300), progress=progress)


def test_items_of_another_coding_share_one_warning():
    answers = clean_answers(10)
    answers[:, 6:] = np.minimum(answers[:, 6:], 2)
    (fault,) = diagnose(responses_of(answers), item_model=False).faults
    assert fault.code == "empty_category" and "q7, q8, q9, q10" in fault.message
    assert fault.option.count("--merge") == 4


def test_the_wrong_item_map_gives_a_short_refusal():
    choices = [ItemChoice(f"other{number}") for number in range(30)]
    with pytest.raises(Refusal) as caught:
        build_responses(table_of({"q1": [1, 2], "q2": [2, 1]}), choices)
    assert len(caught.value.problems) == 4 and "other29" in caught.value.problems[-1].message
