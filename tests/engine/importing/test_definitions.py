from dataclasses import replace

import pytest

from engine.arithmetic.crosswalk import convert_one
from engine.importing.drafts import Coefficients, draft_link
from engine.importing.instrument_drafts import InstrumentDefinition, draft_instrument
from engine.library.catalogue import entry_facts, entry_figures, standing
from engine.library.routes import find_route
from engine.library.site.store import install_pack, load_site
from engine.problems import Refusal
from tests.engine.library.entries import MOBILITY, as_lines, table_draft, table_rows

LINK = Coefficients("promis_ped_anxiety", "promis_anxiety", 12, 0.8, 25)
KNEE = InstrumentDefinition(
    "Knee Score", "K1, K2\nK3", 0, 4, "worse", version="2", reversed_items="k2 3"
)


def test_coefficients_convert_one_way():
    library = draft_link(LINK, "A paper", load_site()).library
    scores = convert_one(find_route(library, LINK.source, LINK.target), 60, se=15)
    assert (scores.score[0], scores.se[0]) == pytest.approx((60, 13))
    with pytest.raises(Refusal, match="no link"):
        find_route(library, LINK.target, LINK.source)


def test_a_link_beside_a_bundled_one_is_a_variant(library):
    given = replace(LINK, source="promis_ped_fatigue", target="promis_fatigue")
    draft = draft_link(given, "Our paper", load_site())
    assert not draft.replacements
    ends = (given.source, given.target)
    assert find_route(draft.library, *ends).link == find_route(library, *ends).link
    assert find_route(draft.library, *ends, "site_our_paper").link.line.intercept == 12


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"slope": 0}, "slope cannot be 0"),
        ({"intercept": 90, "slope": -0.8}, "wrong way"),
        ({"intercept": 0.8, "slope": 12}, "swapped"),
        ({"mse": -1}, "negative"),
        ({"ages": (18, 8)}, "low to high"),
        ({"target": LINK.source}, "two different ends"),
    ],
)
def test_impossible_coefficients_are_refused(change, words):
    with pytest.raises(Refusal, match=words):
        draft_link(replace(LINK, **change), "A paper", load_site())


def test_a_source_is_needed():
    with pytest.raises(Refusal, match="where the figures come from"):
        draft_link(LINK, " ", load_site())


def test_a_new_instrument_with_its_own_metric_and_table():
    install_pack(draft_instrument(replace(KNEE, scoring="t-score"), "A paper", load_site()).pack)
    library = table_draft(as_lines(table_rows(0, 12)), "knee_score_2").library
    route = find_route(library, "knee_score_2")
    assert [item.points[0] for item in route.instrument.items] == [0, 4, 4]
    assert convert_one(route, 10).score[0] == 28


def test_a_custom_form_is_served_by_the_bundled_bank():
    given = InstrumentDefinition(
        "Mine", "EDDEP04 EDDEP09", 1, 5, "worse", "t-score", "promis_depression"
    )
    route = find_route(draft_instrument(given, "Our protocol", load_site()).library, "mine")
    assert [item.id for item in route.parameters] == ["EDDEP04", "EDDEP09"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"name": " "}, "needs a name"),
        ({"items": "K1 k01 K2"}, "twice"),
        ({"items": "0"}, "1 to 1,000 items"),
        ({"highest_code": 0}, "highest code"),
        ({"reversed_items": "K9"}, "K9 is not among"),
        ({"labels": "No, Yes"}, "give 5 answers"),
        ({"scoring": "t-score", "metric": "promis_physical_function"}, "mean the same"),
    ],
)
def test_impossible_instruments_are_refused(change, words):
    with pytest.raises(Refusal, match=words):
        draft_instrument(replace(KNEE, **change), "A paper", load_site())


def test_every_bundled_entry_can_be_shown_with_its_source(library):
    for key, entry in library.entries.items():
        facts = dict(entry_facts(entry, library))
        assert key.startswith("metric:") or (facts["Source"] and facts["Status"])
        assert len({len(column) for column in entry_figures(entry).values()}) <= 1
    assert standing(library.instruments[MOBILITY], library)[0] == "missing"
