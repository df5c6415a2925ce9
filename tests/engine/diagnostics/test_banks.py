"""Extending a bank and making short forms."""

import numpy as np
import pytest
from msgspec.structs import replace
from numpy.testing import assert_allclose

from engine.answers.item_map import ItemChoice, with_requests
from engine.answers.responses import build_responses
from engine.diagnostics.banks.candidates import review_candidates
from engine.diagnostics.banks.extension import extend_bank, extension_pack
from engine.diagnostics.banks.items import bank_columns
from engine.diagnostics.banks.short_form import (
    make_short_form,
    pick_by_information,
    short_form_pack,
)
from engine.diagnostics.precision import precision
from engine.irt.simulation import simulate_answers
from engine.library.assembly import with_pack
from engine.problems import Refusal
from tests.engine.diagnostics.simulated import (
    NEW_ITEMS,
    candidate_answers,
    columns_of,
    responses_of,
    table_of,
)
from tests.engine.linking.depression import flat


@pytest.fixture(scope="module")
def bank(library):
    return library.banks["adult_depression"]


@pytest.fixture(scope="module")
def review(library, bank):
    answers, names, groups = candidate_answers(bank)
    return review_candidates(library, bank, responses_of(answers, names, groups=groups))


def codes(function, *arguments):
    with pytest.raises(Refusal) as caught:
        function(*arguments)
    return set(caught.value.codes)


def test_candidates_get_the_peers_fixed_anchor_parameters(library, bank, real, peer):
    review = review_candidates(library, replace(bank, items=peer.anchors), real)
    added = extend_bank(review, review.candidates).added
    assert_allclose(flat(added), flat(peer.parameters("grm_fixed_params")[28:]), atol=0.005)


def test_planted_faults_are_each_candidates_concerns(review):
    assert {item: review.concerns(item, review.candidates) for item in review.candidates} == {
        "NEW1": (),
        "NEW2": (),
        "NEW3": ("depends on NEW4",),
        "NEW4": ("depends on NEW3",),
        "NEW5": ("DIF by group",),
    }


def test_one_of_two_dependent_candidates_stays(review):
    (stays,) = set(review.sound()) - {"NEW1", "NEW2"}
    (goes,) = {"NEW3", "NEW4"} - {stays}
    assert review.concerns(goes, review.sound()) == (f"depends on {stays}",)
    assert review.sound(set_aside=[stays]) == ("NEW1", "NEW2", goes)
    assert review.sound([["NEW3", "NEW4"]]) == ("NEW1", "NEW2", "NEW3", "NEW4")


def test_the_extended_bank_stands_beside_the_unchanged_one(library, bank, review):
    extension = extend_bank(review, ["NEW1", "NEW3", "NEW4"], [["NEW3", "NEW4", "NEW5"]])
    assert_allclose(flat(extension.added[:1]), flat(NEW_ITEMS[:1]), atol=0.3)
    assert extension.after.ranges[0][0] < extension.before.ranges[0][0] - 5
    assert extension.after.marginal == precision([*bank.items, *extension.added[:2]]).marginal
    grown = with_pack(library, extension_pack(library, extension, "Our bank"))
    assert grown.banks[bank.id] == bank
    assert grown.banks["site_our_bank"].items == bank.items + extension.added
    assert grown.banks["site_our_bank"].enemies == (("NEW3", "NEW4"),)
    assert codes(extension_pack, grown, extension, "our  BANK") == {"name_taken"}
    assert extension_pack(grown, extension, "Our bank!").id == "site_our_bank_2"


def test_enemies_are_calibrated_apart(review):
    together = extend_bank(review, ["NEW3", "NEW4"]).added[0]
    apart = extend_bank(review, ["NEW3", "NEW4"], [["NEW3", "NEW4"]]).added[0]
    assert apart.slope == pytest.approx(extend_bank(review, ["NEW3"]).added[0].slope)
    assert apart.slope < together.slope


def test_a_reversal_and_a_merge_travel_into_the_short_form(library, bank):
    answers, names, _ = candidate_answers(bank)
    answers[:, 8] = 4 - answers[:, 8]
    choices = with_requests(
        list(map(ItemChoice, names)), reverse=["NEW1"], merges=[("NEW2", (1, 2))]
    )
    responses = build_responses(table_of(columns_of(answers, names)), choices)
    extension = extend_bank(review_candidates(library, bank, responses), ["NEW1", "NEW2"])
    grown = with_pack(library, extension_pack(library, extension, "Ours"))
    form = make_short_form(grown, grown.banks["site_ours"], ["NEW1", "NEW2"])
    assert [item.points for item in form.items] == [(5, 4, 3, 2, 1), (1, 1, 2, 3, 4)]
    assert (form.rows.raw[0], form.rows.raw[-1]) == (2, 9)


def test_answers_that_cannot_extend_the_bank_are_refused(library, bank):
    answers, names, _ = candidate_answers(bank)

    def refused(answers, names=names):
        return codes(review_candidates, library, bank, responses_of(answers, names))

    assert refused(4 - answers) == {"codes_backwards"}
    assert refused(np.minimum(answers, 3)) == {"item_unusable"}
    assert refused(answers[:, 6:], names[6:]) == {"anchors_or_candidates_missing"}
    assert refused(answers[:, :8], names[:8]) == {"anchors_or_candidates_missing"}
    answers[answers[:, 9] == 0, 9] = 1
    assert refused(answers) == {"empty_category"}


def test_a_severely_ill_sample_is_not_taken_for_flipped_codes(library, bank):
    random, items = np.random.default_rng(1), [*bank.items[:3], replace(bank.items[3], id="NEW")]
    answers = simulate_answers(items, random.normal(2.2, 0.8, 1500), random)
    review = review_candidates(library, bank, responses_of(answers, [item.id for item in items]))
    assert review.model.calibration.populations[0].mean == pytest.approx(2.2, abs=0.1)


def test_bank_items_are_found_under_a_studys_names(bank):
    table = table_of({"promis_eddep04": "1", "EDDEP05_bl": "1", "EDDEP05_w6": "1", "new": "1"})
    assert bank_columns(bank, table) == {"promis_eddep04": "EDDEP04"}


def test_a_form_of_published_items_gives_the_published_table(library, bank):
    instrument = library.instruments["adult_depression_8a"]
    form = make_short_form(library, bank, [item.id for item in instrument.items])
    published = library.tables[instrument.id].rows
    assert form.rows.raw == published.raw and form.items == instrument.items
    assert_allclose(form.rows.score, published.score, atol=0.1)
    assert form.cautions == ()


@pytest.mark.parametrize(("bank_id", "positively_worded"), [("cesd", 4), ("facit_fatigue", 2)])
def test_a_form_from_a_links_bank_runs_the_way_the_bank_does(library, bank_id, positively_worded):
    bank = library.banks[bank_id]
    form = make_short_form(library, bank, [item.id for item in bank.items])
    assert form.items[0].points == form.items[0].codes
    assert sum(item.points != item.codes for item in form.items) == positively_worded
    assert form.rows.raw[0] == 0 and form.rows.rises
    pack = short_form_pack(library, form, "Ours")
    assert "site_ours" in with_pack(library, pack).tables
    assert pack.tables[0].provenance.needs_check == bank.provenance.needs_check


def test_picking_follows_the_range_and_never_takes_two_enemies(library, bank):
    metric = library.metrics[bank.metric]
    low, high = (pick_by_information(bank, metric, 4, scores) for scores in ((35, 45), (75, 85)))
    low_range, high_range = (
        make_short_form(library, bank, i).precision.ranges for i in (low, high)
    )
    assert low_range[0][0] < high_range[0][0] and low_range[0][1] < high_range[0][1]
    hostile = replace(bank, enemies=(low[:3],))
    assert len(set(pick_by_information(hostile, metric, 4, (35, 45))) & set(low[:3])) == 1
    assert codes(make_short_form, library, hostile, low) == {"enemy_items"}
    assert codes(pick_by_information, hostile, metric, 3, (35, 45), low) == {"too_few_items"}
    assert codes(pick_by_information, bank, metric, 3, (45, 35)) == {"range_unusable"}
