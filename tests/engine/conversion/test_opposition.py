"""A form that is coded upside down runs against the others."""

import numpy as np
import pytest

from engine.recipes.recipe import Measure
from tests.engine.study.whole_file import planned

CODE = "opposes_other_forms"
FORMS = (
    "adult_fatigue_4a",
    "adult_depression_4a",
    "adult_anxiety_4a",
    "adult_physical_function_4a",
)
FATIGUE, DEPRESSION, ANXIETY, FUNCTION = FORMS


@pytest.fixture
def plan_of(tmp_path, library):
    def make(forms, flipped=(), shared=0.6, people=80, visits=1, seed=1, measures=None):
        """A REDCap export whose domains correlate by `shared`, and are stable over visits."""
        rng, header, blocks = np.random.default_rng(seed), ["record_id", "redcap_event_name"], []
        common = rng.normal(size=people)
        for form in map(library.instruments.get, forms):
            worse = shared**0.5 * common + (1 - shared) ** 0.5 * rng.normal(size=people)
            level = np.repeat(worse if form.higher_is == "worse" else -worse, visits)
            codes = np.clip(
                np.round(3 + level[:, None] + rng.normal(0, 0.5, (len(level), 4))), 1, 5
            )
            blocks.append((6 - codes if form.id in flipped else codes).astype(int))
            header += [item.id.lower() for item in form.items]
        lines = [
            ",".join([str(row // visits + 1), f"v{row % visits}_arm_1", *map(str, cells)])
            for row, cells in enumerate(np.hstack(blocks))
        ]
        (tmp_path / "f.csv").write_text("\n".join([",".join(header), *lines]))
        return planned(tmp_path / "f.csv", library, *(measures or map(Measure, forms)))

    return make


def asked(plan, code=CODE):
    return {
        p.measure.source for p in plan.measures if any(q.problem.code == code for q in p.questions)
    }


@pytest.mark.parametrize("form", FORMS)
def test_the_flipped_form_alone_is_asked_about_and_the_reply_mends_it(plan_of, form):
    plan = plan_of(FORMS, [form])
    assert asked(plan) == {form}
    (turn, keep) = next(q for q in plan.questions if q.problem.code == CODE).choices
    for reply in (turn, keep):
        measures = [reply.measure if m.source == form else m for m in plan.recipe.measures]
        assert not asked(plan_of(FORMS, [form], measures=measures))
    assert turn.measure.coding.codes in ("5-1", "page")


def test_of_two_forms_either_may_be_the_flipped_one(plan_of):
    assert asked(plan_of([FATIGUE, ANXIETY], [ANXIETY])) == {FATIGUE, ANXIETY}


def test_a_form_that_lists_its_answers_downward_is_suspected_first(plan_of):
    assert asked(plan_of([FATIGUE, FUNCTION], [FUNCTION])) == {FUNCTION}


def test_agreeing_with_the_others_settles_the_order_of_the_answers(plan_of):
    assert asked(plan_of([FUNCTION]), "answer_order_unknown") == {FUNCTION}
    assert asked(plan_of(FORMS, shared=0), "answer_order_unknown") == {FUNCTION}
    assert not plan_of(FORMS).questions


def test_few_people_with_many_visits_are_not_taken_for_many_people(plan_of):
    plans = (plan_of(FORMS[:2], shared=0, people=8, visits=12, seed=seed) for seed in range(30))
    assert sum(bool(asked(plan)) for plan in plans) <= 1
