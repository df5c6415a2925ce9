"""Each problem of reading item answers, from a data frame and the user's options."""

import pandas as pd
import pytest

from engine.jobs.answers import request_scales
from engine.options.items import AnswerOptions, ScaleOptions
from engine.problems import Refusal

WORDS = ["Never", "Rarely", "Sometimes", "Often", "Always"]
PEOPLE = pd.DataFrame(
    {
        "record_id": ["P1", "P1", "P3", "P4", "P5"],
        "a": [1, 2, 3, 4, None],
        "b": [4, 3, 2, 1, None],
        "blank": None,
        "worded": WORDS,
        "sex": ["F", "M", "", "F", "M"],
    }
)


def read(library, people=PEOPLE, **options):
    return request_scales(people, ScaleOptions(**{"items": ["a", "b"]} | options), library).build()


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"answers": "3"}, "answer_invalid"),
        ({"codes": "1,1"}, "codes_invalid"),
        ({"codes": "1-3"}, "stray_answer"),
        ({"merge": "three"}, "merge_unreadable"),
        ({"items": []}, "no_items"),
        ({"items": "blank"}, "no_answers"),
        ({"group": "blank"}, "group_column_unusable"),
        ({"items": None, "item_map": {"x": "a", "combined": "b"}}, "scale_name_taken"),
        ({"header_row": 0}, "options_conflict"),
        ({"long": ["record_id", "a"]}, "options_conflict"),
    ],
)
def test_what_cannot_be_read_is_refused(library, options, code):
    with pytest.raises(Refusal) as refused:
        read(library, **options)
    assert set(refused.value.codes) == {code}


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({}, "codes_inferred"),
        ({}, "empty_rows"),
        ({}, "repeated_people"),
        ({"codes": "1-4"}, "codes_declared"),
        ({"items": None}, "items_inferred"),
        ({"items": "worded", "codes": ",".join(WORDS)}, "codes_from_words"),
        ({"group": "sex"}, "group_missing"),
        (
            {"items": None, "item_map": pd.DataFrame({"item_id": ["a", "b"], "ncat": 5})},
            "codes_unclear",
        ),
    ],
)
def test_how_the_answers_were_read_is_said(library, options, code):
    assert code in [note.code for note in read(library, **options).notes]


def test_an_outside_score_must_be_a_number(library):
    request = request_scales(PEOPLE, ScaleOptions(items="a"), library, outside=["worded"])
    with pytest.raises(Refusal) as refused:
        request.build()
    assert refused.value.codes == ("score_not_a_number",)


def test_a_remedy_names_the_option_of_the_job_that_is_run(library):
    with pytest.raises(Refusal) as refused:
        read(library, codes="1,1")
    assert refused.value.problems[0].remedy.uses(AnswerOptions.codes)


def test_a_terminal_is_not_told_what_stands_beside_the_words_for_no_answer(library):
    people = PEOPLE.assign(a=[1, 2, "Refused (ask Ann)", 4, 99])
    (note,) = (n for n in read(library, people, missing=99).notes if n.code == "missing_codes")
    assert "Ann" in note.message and note.discreet == "Read as no answer: 99, Refused ...."


def test_a_table_with_a_title_and_a_row_for_each_answer_is_read(library, tmp_path):
    rows = [f"P{n},{item},{(n + k) % 3}" for n in range(3) for k, item in enumerate("ab")]
    path = tmp_path / "long.csv"
    path.write_text("\n".join(["x,y,z", "who,what,said", *rows]))
    responses = read(library, path, header_row=2, long=["who", "what", "said"])
    assert responses.answers.tolist() == [[0, 1], [1, 2], [2, 0]]
