"""What is asked, what the file settles, and whether the replies are safe."""

import numpy as np
import pytest
from msgspec.structs import replace

from engine.planning.planner import plan_conversion
from engine.planning.proposal import measure_of
from engine.planning.shared_questions import shared_questions
from engine.problems import Refusal
from engine.recipes.recipe import Recipe, StudyChoices, recode
from engine.recognition.recognising import recognise
from engine.study.building import make_study

PHQ_WORDS = ["Not at all", "Several days", "More than half the days", "Nearly every day"]
SLEEP, PF = "adult_sleep_disturbance_8a", "adult_physical_function_4a"
V1, V2 = "ped_fatigue_10a_v1", "ped_fatigue_10a_v2"


def study_recipe(table, library):
    return Recipe(tuple(map(measure_of, recognise(table, library))), study=StudyChoices())


@pytest.fixture
def ticked(library):
    """Printed codes of people who differ on one trait, and their raw scores."""

    def draw(source, people=60, seed=0):
        instrument, random = library.instruments[source], np.random.default_rng(seed)
        illness = np.random.default_rng(99).normal(0.42, 0.25, (people, 1))
        level = illness + random.normal(0, 0.13, (people, len(instrument.items)))
        level = 1 - level if instrument.higher_is == "better" else level
        codes, points = np.zeros((2, *level.shape), dtype=int)
        for at, item in enumerate(instrument.items):
            place = np.clip(level[:, at] * len(item.codes), 0, len(item.codes) - 1).astype(int)
            order = np.argsort(item.points, kind="stable")[place]
            codes[:, at], points[:, at] = np.take(item.codes, order), np.take(item.points, order)
        return codes, points.sum(axis=1).tolist()

    return draw


def by_page(library, source, codes):
    items = library.instruments[source].items
    return np.where([item.descending for item in items], 6 - codes, codes)


def raw(plan, measure=0):
    return make_study(plan).measures[measure].scores.raw_score.tolist()


def asked(plan):
    return [(question.problem.code, question.blocks) for question in plan.questions]


def replied(plan, choice, library):
    return plan_conversion(plan.table, Recipe((choice.measure,)), library)


def ends(plan, library):
    """The raw scores after every chain of replies that gets through."""
    if not plan.questions:
        yield raw(plan)
    for choice in plan.questions[0].choices if plan.questions else ():
        yield from ends(replied(plan, choice, library), library)


def shifted(codes, instrument):
    return codes + (1 if instrument.items[0].codes[0] == 0 else -1)


def already_reversed(codes, instrument):
    pairs = zip(instrument.items, codes.T, strict=True)
    return np.column_stack([np.take(item.points, each - item.codes[0]) for item, each in pairs])


def one_item_shifted(codes, instrument):
    return np.column_stack([shifted(codes[:, :1], instrument), codes[:, 1:]])


def half_shifted(codes, instrument):
    return np.vstack([shifted(codes[:30], instrument), codes[30:]])


def top_code_is_nine(codes, instrument):
    return np.where(codes == instrument.items[0].codes[-1], 9, codes)


def an_answer_too_many(codes, instrument):
    top = instrument.items[0].codes[-1]
    return codes + ((codes == top) & (np.arange(len(codes)) % 2 == 0)[:, None])


@pytest.mark.parametrize("source", ["phq9", "cesd", "adult_depression_8a", SLEEP, V1, V2])
@pytest.mark.parametrize(
    ("fault", "can_be_mended"),
    [
        (shifted, True),
        (already_reversed, True),
        (one_item_shifted, True),
        (half_shifted, False),
        (top_code_is_nine, False),
        (an_answer_too_many, False),
    ],
)
def test_every_reply_ends_in_the_right_scores_or_a_stop(
    library, make_table, plan, ids, ticked, source, fault, can_be_mended
):
    codes, right = ticked(source)
    table = make_table(ids(source), fault(codes, library.instruments[source]))
    found = list(ends(plan(table, source), library))
    assert bool(found) == can_be_mended
    for scores in found:
        # The other version counts each of its ten answers from another start.
        assert set(np.subtract(scores, right)) in ([{0}, {10}, {-10}] if "ped" in source else [{0}])


@pytest.mark.parametrize("page", [False, True])
def test_items_listed_both_ways_settle_their_order(library, make_table, plan, ids, ticked, page):
    codes, right = ticked(SLEEP)
    table = make_table(ids(SLEEP), by_page(library, SLEEP, codes) if page else codes)
    settled = plan(table, SLEEP)
    assert (asked(settled), raw(settled)) == ([], right)
    assert [each.code for each in settled.measures[0].problems] == ["order_settled_by_items"]
    wrong = plan(table, SLEEP, codes="form" if page else "page")
    assert asked(wrong) == [("items_run_opposite", True)]
    assert list(ends(wrong, library)) == [right]


def test_page_order_is_not_taken_for_reversal(library, make_table, plan, ids, ticked):
    """Either would set the reverse-keyed item against the rest, so the file cannot settle it."""
    source = "adult_global_mental_4_v1_1"
    codes, right = ticked(source)
    planned = plan(make_table(ids(source), by_page(library, source, codes)), source)
    assert asked(planned) == [("looks_already_reversed", True)]
    assert right in list(ends(planned, library))


def test_form_means_the_printed_codes_of_items_with_any_range(make_table, plan, ids, ticked):
    for source in (PF, "rand36_pain", "adult_global_physical_4_v1_1", "phq9"):
        codes, _ = ticked(source)
        table = make_table(ids(source), codes)
        stated = plan(table, source, codes="form", items=tuple(ids(source)))
        assert asked(stated) == []
        assert raw(stated) == raw(plan(table, source, items=tuple(ids(source))))
        assert stated.recipe.measures[0].coding.codes != "form"


def test_a_shift_moves_items_of_different_ranges_together(library, make_table, plan, ids, ticked):
    source, names = "rand36_pain", tuple(ids("rand36_pain"))
    codes, _ = ticked(source)
    right = raw(plan(make_table(names, codes), source, items=names))
    assert list(ends(plan(make_table(names, codes - 1), source, items=names), library)) == [right]


@pytest.fixture
def profile(library, make_table, ids, ticked):
    """A PROMIS-29 as REDCap names it, and each scale's raw scores."""

    def make(people, page=False):
        scales = library.questionnaires["adult_profile_29"].scales
        drawn = {each: ticked(each, people, seed) for seed, each in enumerate(scales)}
        cells = [by_page(library, s, codes) if page else codes for s, (codes, _) in drawn.items()]
        names = [f"promis_{name.lower()}" for each in scales for name in ids(each)]
        table = make_table(names, np.hstack(cells))
        return table, {each: right for each, (_, right) in drawn.items()}

    return make


@pytest.mark.parametrize("page", [False, True])
@pytest.mark.parametrize("people", [3, 6, 60])
def test_a_profile_needs_one_question_at_most(library, profile, people, page):
    table, right = profile(people, page)
    planned = plan_conversion(table, study_recipe(table, library), library)
    questions = shared_questions(planned.measures)
    assert len(questions) <= 1
    if questions:
        wanted = "page" if page else "form"
        replies = (each.measures for each in questions[0].choices)
        new = next(r for r in replies if {m.coding.codes for m in r.values()} == {wanted})
        measures = tuple(new.get(each.name, each) for each in planned.recipe.measures)
        planned = plan_conversion(table, replace(planned.recipe, measures=measures), library)
    assert planned.questions == ()
    results = make_study(planned).measures
    assert {each.plan.measure.source: each.scores.raw_score.tolist() for each in results} == right


def test_page_for_a_whole_file_leaves_a_form_that_shows_its_own_codes(
    library, make_table, ids, ticked
):
    (function, pf), (mood, phq) = ticked(PF), ticked("phq9")
    table = make_table([*ids(PF), *ids("phq9")], np.hstack([6 - function, mood]))
    recipe = study_recipe(table, library)
    recipe = replace(recipe, measures=tuple(recode(m, codes="page") for m in recipe.measures))
    planned = plan_conversion(table, recipe, library)
    assert (raw(planned, 0), raw(planned, 1)) == (pf, phq)


def test_forms_with_one_fault_share_its_question(library, make_table, ids, ticked):
    sources = ("adult_depression_4a", "adult_anxiety_4a")
    names = [name for each in sources for name in ids(each)]
    table = make_table(names, np.hstack([ticked(each)[0] - 1 for each in sources]))
    planned = plan_conversion(table, study_recipe(table, library), library)
    (question,) = shared_questions(planned.measures)
    assert (question.names, question.blocks) == (sources, True)
    assert [each.coding.codes for each in question.choices[0].measures.values()] == ["0-4"] * 2
    assert question.problem.remedy.as_flags() == " ".join(
        f"--item-codes {each}=0-4" for each in sources
    )


def test_words_that_two_forms_share_are_named_once(library, make_table, ids, ticked):
    sources, words = ("phq9", "gad7"), [PHQ_WORDS[0], "Some days", *PHQ_WORDS[2:]]
    cells = np.take(words, np.hstack([ticked(each)[0] for each in sources]))
    table = make_table([name for each in sources for name in ids(each)], cells)
    planned = plan_conversion(table, study_recipe(table, library), library)
    (question,) = shared_questions(planned.measures)
    assert question.names == sources
    assert question.problem.remedy.as_keywords() == "answers={'Some days': 'Several days'}"
    assert "Some days" not in question.problem.remedy.as_flags(discreet=True)


def test_a_five_on_one_form_settles_the_codes_of_another(library, make_table, ids):
    def questions(anxiety):
        names = [*ids("adult_depression_4a"), *ids("adult_anxiety_4a")]
        table = make_table(names, [[1, 2, 2, 1, *anxiety]] * 2)
        return asked(plan_conversion(table, study_recipe(table, library), library))

    assert questions([5, 4, 4, 5]) == []
    assert questions([1, 2, 3, 4]) == [("two_codings_fit", False)] * 2
    assert questions([0, 1, 0, 1]) == [("two_codings_fit", False), ("other_coding", True)]


def test_people_without_symptoms_settle_where_the_codes_start(make_table, plan, ids):
    source = "adult_depression_4a"
    assert asked(plan(make_table(ids(source), [[1, 2, 1, 3]] * 8), source)) == []
    for rows in ([[1, 2, 1, 3]] * 7, [[2, 2, 4, 3]] * 8):
        assert asked(plan(make_table(ids(source), rows), source)) == [("two_codings_fit", False)]


@pytest.mark.parametrize(("named", "coded"), [(V1, V2), (V2, V1)])
def test_names_and_values_must_agree_on_the_version(
    library, make_table, plan, ids, ticked, named, coded
):
    codes, _ = ticked(coded)
    planned = plan(make_table(ids(named), codes), named)
    assert asked(planned) == [("other_coding", True)]
    choices = planned.questions[0].choices
    assert [each.measure.source for each in choices] == [named, coded]
    right = make_study(plan(make_table(ids(coded), codes), coded)).measures[0].scores.score
    for choice in choices:
        result = make_study(replied(planned, choice, library)).measures[0].scores
        assert result.score == pytest.approx(right)


@pytest.mark.parametrize(
    ("source", "name", "totals", "expected"),
    [
        (V1, "x", [10, 14, 20], [("version_unsettled", True)]),
        (V1, "x", [12, 14, 20], [("version_unsettled", False)]),
        (V1, "x", [12, 14, 20, 30] * 2, [("version_unsettled", True)]),
        (V2, "x", [10, 14, 20], [("version_unsettled", False)]),
        (V1, "x", [3, 14, 20], []),
        (V2, "x", [10, 14, 45], []),
        (V2, "ped_fatigue_10a_v2_total", [10, 14, 20], []),
        (V1, "ped_fatigue_10a_v2_total", [12, 14], [("version_unsettled", True)]),
    ],
)
def test_the_version_of_totals_is_asked_unless_settled(
    make_table, plan, source, name, totals, expected
):
    planned = plan(make_table([name], [[each] for each in totals]), source, column=name)
    assert asked(planned) == expected
    if expected:
        assert {each.measure.source for each in planned.questions[0].choices} == {V1, V2}


def test_the_files_total_settles_a_shift_unless_it_only_adds_the_cells(
    make_table, plan, ids, ticked
):
    codes, right = ticked("phq9")

    def planned(totals, **coding):
        table = make_table([*ids("phq9"), "phq9_total"], np.column_stack([codes + 1, totals]))
        return plan(table, "phq9", **coding)

    assert raw(planned(right)) == right
    assert asked(planned(right, codes="0-3")) == [("other_coding", True)]
    assert asked(planned(np.add(right, 9))) == [("other_coding", True)]
    stated = make_study(planned(np.add(right, 9), codes="1-4"))
    assert set(stated.measures[0].scores.status.cells()) == {"ok"}


def test_rows_that_differ_from_the_files_total_are_warned(make_table, scores, ids, ticked):
    codes, totals = ticked("phq9")
    totals[3] += 1
    totals[5] = 999
    result = scores(
        make_table([*ids("phq9"), "phq9_total"], np.column_stack([codes, totals])), "phq9"
    )
    assert [at for at, status in enumerate(result.status.cells()) if status != "ok"] == [3]


def test_a_total_that_reverses_nothing_is_asked_about(library, make_table, plan, ids, ticked):
    codes, right = ticked("cesd", people=5)
    cells = np.column_stack([already_reversed(codes, library.instruments["cesd"]), right])
    planned = plan(make_table([*ids("cesd"), "cesd_total"], cells), "cesd")
    assert asked(planned) == [("looks_already_reversed", True)]


@pytest.mark.parametrize(
    ("words", "proposed"),
    [
        (["Not at all", "Some days", "More than half", "Nearly every day"], True),
        (["Not at all", "Several days", "More than half the days", "Daily"], True),
        (["Not at all", "Several days", "A lot", "Daily"], False),
    ],
)
def test_other_words_stop_the_file_and_get_a_proposal(
    library, make_table, plan, ids, ticked, words, proposed
):
    codes, right = ticked("phq9")
    table = make_table(ids("phq9"), np.take(words, codes))
    planned = plan(table, "phq9")
    assert asked(planned) == [("answers_not_recognised", True)]
    assert "--missing" not in planned.questions[0].problem.remedy.as_flags()
    assert list(ends(planned, library)) == [right] * proposed
    mapped = plan(table, "phq9", words={words[1]: "1", words[2]: "2", words[3]: PHQ_WORDS[3]})
    assert raw(mapped) == right
    assert mapped.recipe.measures[0].coding.words == {}


def test_a_map_to_an_answer_that_the_form_lacks_is_refused(make_table, plan, ids):
    with pytest.raises(Refusal, match='no answer "Always"'):
        plan(make_table(ids("phq9"), [["Daily"] * 9]), "phq9", words={"Daily": "Always"})


@pytest.mark.parametrize(
    ("stray", "suggested"),
    [(999, True), (-9, True), (9, True), ("UNK", True), (4, False), ("x", False)],
)
def test_only_what_cannot_be_an_answer_is_suggested_as_missing(
    make_table, plan, ids, ticked, stray, suggested
):
    cells = ticked("phq9")[0].astype(object)
    cells[2, 2] = stray
    planned = plan(make_table(ids("phq9"), cells), "phq9")
    assert planned.measures[0].missing_remedy.as_flags() == f"--missing {stray}" * suggested
    note = make_study(planned).measures[0].scores.note.cell(2)
    assert ("missing code" in note) == suggested


@pytest.mark.parametrize("blank", ["NA", "NaN", "nan", ".", "Don't know"])
def test_software_blanks_are_no_answer_and_the_output_says_so(make_table, plan, ids, blank):
    source = "adult_depression_8a"
    for planned in (
        plan(make_table(ids(source), [[5, 1, 2, 3, 4, blank, 2, 2]]), source),
        plan(make_table(["x"], [[blank], [20]]), source, column="x"),
    ):
        (note,) = make_study(planned).problems
        assert (note.code, blank in note.message) == ("missing_codes", True)


@pytest.mark.parametrize("flipped", [[4, 5, 6, 7], [0, 2, 4, 6]])
def test_four_of_eight_flipped_items_are_the_ones_flagged(
    make_table, plan, ids, simulated, flipped
):
    source = "adult_depression_8a"
    cells = simulated(source)
    cells[:, flipped] = 6 - cells[:, flipped]
    problems = plan(make_table(ids(source), cells), source).measures[0].problems
    assert [each.place.column for each in problems] == [ids(source)[at] for at in flipped]


@pytest.mark.parametrize("other", [["None", "Mild", "Severe"], [4, 12, 21, 7, 0, 15, 10, 18, 6]])
def test_a_column_of_words_or_totals_is_never_an_item(make_table, plan, ticked, other):
    codes = ticked("phq9")[0].astype(object)
    codes[:, 8] = np.resize(np.array(other, dtype=object), len(codes))
    names = tuple(f"q{number}" for number in range(9))
    (question,) = plan(make_table(names, codes), "phq9", items=names).questions
    assert (question.problem.code, question.problem.place.column) == ("not_an_item", "q8")
    assert question.choices == ()


def test_codes_for_a_questionnaire_fit_each_scales_range(make_table, plan, ids, ticked):
    for source, shift in (("rand36_role_physical", 1), ("adult_pain_intensity", 0)):
        codes, names = ticked(source)[0], tuple(ids(source))
        right = raw(plan(make_table(names, codes), source, items=names))
        table = make_table(names, codes - shift)
        assert raw(plan(table, source, items=names, codes="0-4", questionnaire="any")) == right


@pytest.mark.parametrize(("code", "warned"), [(3, True), (4, True), (9, False)])
def test_declaring_an_answer_missing_is_obeyed_with_a_warning(
    make_table, plan, ids, ticked, code, warned
):
    cells = ticked("phq9")[0]
    cells[:20, 0] = code
    planned = plan(make_table(ids("phq9"), cells), "phq9", missing=(str(code),))
    assert np.isnan(raw(planned)[0])
    assert ("answer_declared_missing" in [p.code for p in planned.measures[0].problems]) == warned


def test_a_total_of_page_positions_does_not_settle_their_order(make_table, plan, ids, ticked):
    cells = 6 - ticked(PF)[0]
    table = make_table([*ids(PF), "total"], np.column_stack([cells, cells.sum(axis=1)]))
    (question,) = plan(table, PF, items=tuple(ids(PF)), total_column="total").questions
    assert [choice.measure.coding.codes for choice in question.choices] == ["form", "page"]


def test_more_codes_than_answers_have_no_reply(make_table, plan, ids):
    table = make_table(ids("phq2"), [[1, 1], [2, 1], [3, 2], [4, 4], [5, 4]] * 2)
    for codes in ("", "1-4"):
        (question,) = plan(table, "phq2", codes=codes).questions
        assert (question.problem.code, question.choices) == ("too_many_codes", ())


def test_an_item_of_the_other_version_stops_unless_its_labels_decide(make_table, plan, ids, ticked):
    source, older = "adult_global_mental_4", "adult_global_mental_4_v1_1"
    (codes, right), names = ticked(older), tuple(ids(older))
    (question,) = plan(make_table(names, codes), source, items=names).questions
    assert [choice.measure.source for choice in question.choices] == [older]
    often = dict(zip("12345", ["Never", "Rarely", "Sometimes", "Often", "Always"], strict=True))
    assert raw(plan(make_table(names, codes, {"Global10": often}), source, items=names)) == right


def test_codes_from_zero_are_turned_without_calling_them_places(
    library, make_table, plan, ids, ticked
):
    codes, right = ticked(PF)
    assert right in list(ends(plan(make_table(ids(PF), 5 - codes), PF), library))


def test_a_doubt_about_names_can_be_overruled_before_the_codes_are_asked(make_table, plan, ticked):
    codes = ticked("phq9")[0] + 1
    table = make_table([f"phq{n}" for n in range(1, 16)], np.hstack([codes, codes[:, :6]]))
    (question,) = plan(table, "phq9").questions
    assert "--confirm numbering_runs_on" in question.problem.remedy.as_flags()


def test_unknown_words_are_placed_at_their_column(make_table, plan, ids, ticked):
    cells = np.take(PHQ_WORDS, ticked("phq9")[0])
    cells[:5, 4] = "Almost every day"
    assert plan(make_table(ids("phq9"), cells), "phq9").questions[0].problem.place.column == "PHQ5"


def test_a_labelled_form_says_nothing_of_anothers_bare_codes(library, make_table, ids):
    often = dict(zip("12345", ["Never", "Rarely", "Sometimes", "Often", "Always"], strict=True))
    labelled, bare = ids("adult_anxiety_4a"), ids("adult_depression_4a")
    table = make_table(
        [*bare, *labelled], [[1, 2, 2, 1, 5, 4, 4, 5]] * 2, dict.fromkeys(labelled, often)
    )
    planned = plan_conversion(table, study_recipe(table, library), library)
    assert asked(planned) == [("two_codings_fit", False)]
