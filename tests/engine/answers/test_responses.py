import numpy as np
import pytest

from engine.answers.item_map import (
    ItemChoice,
    parse_whole_codes,
    read_item_map,
    share_items,
    with_requests,
)
from engine.answers.likely_items import likely_item_columns
from engine.answers.responses import build_responses
from engine.arrays import MISSING
from engine.diagnostics.scales.screening import screen
from engine.problems import Place, Refusal
from tests.engine.diagnostics.simulated import clean_answers, columns_of, responses_of, table_of


def read(columns, choices=None, **options):
    return build_responses(table_of(columns), choices or list(map(ItemChoice, columns)), **options)


def refused(function, *arguments, **options):
    with pytest.raises(Refusal) as caught:
        function(*arguments, **options)
    return caught.value


@pytest.mark.parametrize("lowest", [0, 1])
def test_the_lowest_code_is_inferred_for_the_whole_scale_and_stated(lowest):
    responses = read({"a": np.array([0, 1, 2]) + lowest, "b": np.array([1, 2, 2]) + lowest})
    assert responses.answers.T.tolist() == [[0, 1, 2], [1, 2, 2]]
    assert responses.raw_range() == (2 * lowest, 2 * lowest + 4)
    assert f"codes {lowest}-{lowest + 2}, inferred" in responses.notes[0].message


def test_an_unused_code_stays_an_empty_category():
    assert read({"a": [1, 2, 3, 4], "b": [1, 2, 4, 4]}).frequencies(1).tolist() == [1, 1, 0, 2]


def test_eleven_codes_are_in_numeric_order():
    assert read({"a": [10, *range(10)]}).answers[:3, 0].tolist() == [10, 0, 1]


def test_every_stray_cell_is_reported_at_once_with_its_place():
    columns = {"a": [1, 2, 3, 9, 1], "b": [1, "2.5", 3, 2, "often"], "c": [-1, 1, 2, 3, 1]}
    places = [(p.place.row, p.place.column) for p in refused(read, columns).problems]
    assert places == [(5, "a"), (3, "b"), (6, "b"), (2, "c")]


@pytest.mark.parametrize("typed", [0, 5])
def test_a_slip_beside_the_range_does_not_become_an_answer(typed):
    answers = clean_answers()
    columns = columns_of(answers)
    columns["q3"][10] = typed
    assert [problem.place for problem in refused(read, columns).problems] == [Place("", 12, "q3")]


def test_a_declared_number_of_answers_exposes_a_code_beside_the_range():
    choices = [ItemChoice("a", category_count=3)]
    (problem,) = refused(read, {"a": [1, 1, 2, 3, 3, 0]}, choices).problems
    assert problem.place == Place("", 7, "a")


def test_missing_codes_and_empty_rows_keep_each_person_tied_to_their_row():
    responses = read({"a": [1, "NA", "9.0", 2], "b": [2, "", 1, "1.0"]}, missing_codes=["9"])
    assert responses.answers.tolist() == [[0, 1], [MISSING, 0], [1, 0]]
    assert responses.rows.tolist() == [0, 2, 3]
    assert responses.of_people(responses.complete).keys == ("row 2", "row 5")


def test_reversing_and_merging_are_recorded_and_keep_the_raw_range():
    choices = with_requests(list(map(ItemChoice, "ab")), reverse=["A"], merges=[("b", (3, 4))])
    responses = read({"a": [1, 2, 3, 4], "b": [1, 2, 3, 4]}, choices)
    assert responses.answers.T.tolist() == [[3, 2, 1, 0], [0, 1, 2, 2]]
    assert responses.item_scores().sum(axis=1).tolist() == [5, 5, 5, 5]
    assert responses.raw_range() == (2, 8)
    assert {"items_reversed", "codes_merged"} <= {note.code for note in responses.notes}


@pytest.mark.parametrize("merge", [(1, 3), (3, 4), (1, 2, 3), (2, 2)])
def test_an_impossible_merge_is_refused(merge):
    choices = [ItemChoice("a", merges=(merge,))]
    assert refused(read, {"a": [1, 2, 3]}, choices).codes == ("merge_impossible",)


def test_declared_codes_may_have_any_order():
    choices = [ItemChoice("a", codes=parse_whole_codes("9,2,4"))]
    assert read({"a": [2, 4, 9]}, choices).answers[:, 0].tolist() == [1, 2, 0]
    assert parse_whole_codes("3-1") == (3, 2, 1)
    assert refused(parse_whole_codes, "1,1").codes == ("codes_invalid",)


def test_groups_ignore_case_and_number_format():
    columns = {"a": [1, 2, 1, 2, 1], "g": ["2", "10", "2.0", "", "10"], "h": list("FfMmF")}
    by_number, by_word = (read(columns, [ItemChoice("a")], groups=[name]) for name in "gh")
    assert (by_number.group_names, by_number.groups.tolist()) == (("2", "10"), [0, 1, 0, -1, 1])
    assert by_word.group_names == ("F", "M")


def test_absent_and_repeated_columns_are_refused_together():
    codes = refused(read, {"a": [1, 2]}, list(map(ItemChoice, "aaz"))).codes
    assert sorted(codes) == ["column_chosen_twice", "column_not_found"]
    twins = [ItemChoice("a"), ItemChoice("a", column="b")]
    assert refused(read, {"a": [1, 2], "b": [2, 1]}, twins).codes == ("item_id_repeated",)


def test_an_item_map_may_declare_codes_and_share_items():
    columns = {"item_id": "aab", "scale_id": "xyy", "ncat": "333", "min_score": "001"}
    first, second = share_items(read_item_map(table_of(columns)))
    assert (first.codes, first.also_in, second.codes) == ((0, 1, 2), ("y",), (1, 2, 3))
    faulty = table_of({"item_id": "ab", "ncat": "1x", "item_model": ["GR", "3PL"]})
    assert refused(read_item_map, faulty).codes == ("item_map_cell",) * 3


def test_background_columns_are_not_proposed_as_items():
    columns = {"sex": "1212", "weight": [70, 81, 66, 90], "q1": "1234", "q2": [1, 2, 3, 99]}
    assert likely_item_columns(table_of(columns | {"notes": "abcd"})) == ["q1", "q2"]


def errors(responses):
    return [problem for problem in screen(responses) if problem.severity == "error"]


def test_all_faults_stop_a_link_at_once():
    answers = clean_answers()
    answers[:, 0] = 2
    answers[answers[:, 1] == 1, 1] = 2
    answers[:, 6] = 3 - answers[:, 6]
    problems = errors(responses_of(answers, scales="11112222"))
    assert [(problem.code, problem.place.column) for problem in problems] == [
        ("constant_item", "q1"),
        ("empty_category", "q2"),
        ("item_backwards", "q7"),
    ]
    assert problems[1].option == "--merge q2=1+2"


def test_the_merges_offered_for_several_empty_categories_mend_them():
    columns, choices = {"a": [3, 5] * 30}, [ItemChoice("a", codes=(1, 2, 3, 4, 5, 6))]
    (problem,) = errors(read(columns, choices))
    assert problem.option == "--merge a=1+2+3+4 --merge a=5+6"
    merged = with_requests(choices, merges=[("a", (1, 2, 3, 4)), ("a", (5, 6))])
    assert read(columns, merged).frequencies(0).tolist() == [30, 30]


def test_several_backwards_items_do_not_hide_each_other():
    answers = clean_answers()
    answers[:, 5:] = 3 - answers[:, 5:]
    assert [problem.place.column for problem in screen(responses_of(answers))] == ["q6", "q7", "q8"]


def test_an_item_reversed_for_half_the_people_is_flagged():
    answers = clean_answers()
    answers[:270, 3] = 3 - answers[:270, 3]
    assert [(p.code, p.place.column) for p in screen(responses_of(answers))] == [
        ("item_weak", "q4")
    ]


def test_opposed_scales_and_small_samples_are_refused():
    answers = clean_answers()
    answers[:, 4:] = 3 - answers[:, 4:]
    opposed = responses_of(answers, scales="11112222")
    assert [problem.code for problem in errors(opposed)] == ["scale_backwards"]
    assert [problem.code for problem in errors(responses_of(answers[:49]))] == ["too_few_people"]
