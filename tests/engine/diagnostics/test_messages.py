"""Each problem of checking items, extending a bank and making a form, as Python meets it."""

import numpy as np
import pandas as pd
import pytest

from engine.diagnostics.factors.cfa import fit_factors
from engine.diagnostics.factors.polychoric import polychorics
from engine.diagnostics.item_models.dif import find_dif
from engine.problems import Refusal
from scorebridge import diagnose, extend, instruments, short_form
from tests.engine.diagnostics.simulated import (
    candidate_answers,
    clean_answers,
    columns_of,
    some_items,
    specs_of,
)

BANK = "adult_depression"
SITES = np.repeat(["North", "South", "Ann's"], [70, 70, 10])
PEOPLE = pd.DataFrame(columns_of(clean_answers(4, 150)))


@pytest.fixture(scope="module")
def candidates(library):
    """Three items of the bank, and NEW1."""
    answers, names, _ = candidate_answers(library.banks[BANK], people=300)
    return pd.DataFrame(answers + 1, columns=names).iloc[:, [0, 1, 2, 8]]


def refused(function, *arguments, **options):
    with pytest.raises(Refusal) as caught:
        function(*arguments, **options)
    return caught.value.codes


@pytest.mark.parametrize(
    ("people", "options", "codes"),
    [
        (PEOPLE.assign(q4=PEOPLE.q4[:20]), {}, {"few_people", "too_few_answers"}),
        (PEOPLE[["q1", "q2"]], {}, {"no_item_model"}),
        (PEOPLE, {"clusters": [["q1", "q2"], ["q3", "q4"]]}, {"no_bifactor"}),
        (PEOPLE.assign(site=SITES == "Ann's"), {"group": "site"}, {"no_dif"}),
    ],
)
def test_a_check_that_cannot_be_made_is_a_warning(people, options, codes):
    assert codes <= {problem.code for problem in diagnose(people, **options).problems}


def test_a_terminal_is_not_told_the_name_of_a_small_group():
    problems = diagnose(PEOPLE.assign(site=SITES), group="site").problems
    (small,) = (each for each in problems if each.code == "small_groups")
    assert "Ann" in small.message and small.discreet.endswith("1 of them.")


def test_impossible_models_are_refused():
    assert refused(diagnose, PEOPLE, correlate=["q1", "q2", "q3"]) == ("pair_unusable",)
    answers = clean_answers(3, 40)
    assert refused(fit_factors, polychorics(answers), pairs=[(0, 1)]) == ("no_cfa",)
    specs, groups = specs_of(some_items(3)), np.arange(40) % 2
    assert refused(find_dif, specs, answers, groups, "ab") == ("groups_too_small",)


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"keep": "NEW9"}, "not_a_candidate"),
        ({"keep": "NEW1", "enemies": "NEW1"}, "enemies_unusable"),
        ({"keep": "NEW1", "enemies": ["NEW1", "NEW9"]}, "item_not_in_bank"),
        ({"keep": "NEW1", "enemies": ["NEW1", "EDDEP04", "EDDEP05", "EDDEP06"]}, "no_anchor_left"),
    ],
)
def test_impossible_decisions_are_refused(candidates, options, code):
    assert refused(extend, candidates, BANK, **options) == (code,)


def test_a_bank_without_new_items_is_not_added(candidates):
    result = extend(candidates, BANK, keep=[])
    assert "sample_scores" in [problem.code for problem in result.problems]
    assert refused(result.add_to_library) == ("nothing_kept",)


@pytest.mark.parametrize(
    ("bank", "options", "code"),
    [
        ("nope", {}, "bank_unknown"),
        (PEOPLE, {}, "bank_unknown"),
        (BANK, {"items": ["EDDEP04", "eddep04"]}, "item_chosen_twice"),
        (BANK, {"data": PEOPLE}, "form_not_answered"),
        (BANK, {"outside": "pain"}, "no_answers"),
        (BANK, {"score_range": [50]}, "options_conflict"),
    ],
)
def test_impossible_forms_are_refused(bank, options, code):
    assert refused(short_form, bank, **options) == (code,)


def test_a_form_is_saved_and_added_to_the_library(tmp_path):
    form = short_form(BANK, length=3, score_range=(50, 70), name="Ours", output=tmp_path / "form")
    assert (tmp_path / "form" / "form.pack.json").is_file()
    form.add_to_library()
    assert "site_ours" in instruments().to_csv()
