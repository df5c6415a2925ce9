"""Links and item checks read a cell as a conversion does."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from engine.answers.item_map import ItemChoice
from engine.answers.responses import build_responses
from engine.arrays import MISSING
from engine.jobs.answers import request_scales
from engine.options.items import ScaleOptions
from engine.problems import Refusal
from tests.engine.diagnostics.simulated import table_of

OFTEN = ["Never", "Rarely", "Sometimes", "Often", "Always"]
FRENCH = ["Jamais", "Rarement", "Parfois", "Souvent", "Toujours"]
ANSWERS = np.array([[0, 1], [1, 0], [2, 3], [3, 2], [4, 4]])


@pytest.fixture
def load(library):
    def read(source, outside=(), **options):
        return request_scales(source, ScaleOptions(**options), library, outside=outside).build()

    return read


def frame(words, names=("a", "b")):
    people = pd.Index(range(101, 106), name="record_id")
    return pd.DataFrame(np.take(words, ANSWERS), people, names)


def notes(responses):
    return {note.code: note.message for note in responses.notes}


def labelled(cells, labels):
    table = table_of(cells)
    return replace(table, columns=tuple(replace(c, value_labels=labels) for c in table.columns))


def test_a_code_labelled_dont_know_is_no_answer(cases, load):
    names = [f"MOOD{number}" for number in range(1, 11)]
    responses = load(cases / "statistics" / "dont_know.sav", items=names)
    assert responses.category_counts == (4,) * 10
    assert (responses.answers[:, -1] == MISSING).sum() == 11
    assert notes(responses)["missing_codes"] == 'Read as no answer: 4 ("Don\'t know").'


def test_known_items_in_words_have_their_printed_codes(load):
    responses = load(frame(OFTEN, ("EDDEP04", "EDDEP06")))
    assert np.array_equal(responses.answers, ANSWERS)
    assert responses.raw_range() == (2, 10)
    assert "word_codes_assumed" not in notes(responses)


def test_new_items_in_usual_words_are_ordered_and_their_codes_stated(load):
    assumed, declared = load(frame(OFTEN)), load(frame(OFTEN), codes="0-4")
    assert np.array_equal(assumed.answers, ANSWERS)
    assert "1 = Never" in notes(assumed)["word_codes_assumed"]
    assert (declared.raw_range(), "word_codes_assumed" in notes(declared)) == ((0, 8), False)


@pytest.mark.parametrize(
    "options",
    [{"codes": ",".join(FRENCH)}, {"answers": {word: str(n) for n, word in enumerate(FRENCH)}}],
)
def test_other_words_are_refused_until_they_are_ordered(load, options):
    with pytest.raises(Refusal) as refused:
        load(frame(FRENCH), items=["a", "b"])
    assert not any("--missing" in problem.option for problem in refused.value.problems)
    assert np.array_equal(load(frame(FRENCH), items=["a", "b"], **options).answers, ANSWERS)


@pytest.mark.parametrize("in_words", [False, True])
def test_a_dictionary_gives_the_order_and_the_missing_codes(tmp_path, load, in_words):
    codes = [9, 2, 4, 5, 6]
    words = FRENCH if in_words else OFTEN
    listed = " | ".join(f"{c}, {w}" for c, w in zip([*codes, 7], [*words, "Refused"], strict=True))
    fields = {"field_name": ["record_id", "a", "b"], "field_type": ["text", "radio", "radio"]}
    fields |= {
        "field_label": ["ID", "A?", "B?"],
        "select_choices_or_calculations": ["", listed, listed],
    }
    pd.DataFrame(fields).to_csv(tmp_path / "dictionary.csv", index=False)
    data = frame(words if in_words else codes)
    data.loc[106] = [data.a[101], "Refused" if in_words else 7]
    responses = load(data, items=["a", "b"], dictionary=tmp_path / "dictionary.csv")
    assert responses.answers.tolist() == [*ANSWERS.tolist(), [0, MISSING]]


def test_labels_turn_only_an_item_whose_direction_is_known():
    labels = dict(zip("54321", OFTEN, strict=True))

    def first_code(name, **choice):
        table = labelled({name: [1, 2, 3, 4, 5]}, labels)
        return build_responses(table, [ItemChoice(name, **choice)]).items[0].codes[0]

    assert first_code("EDDEP04") == first_code("EDDEP04", reverse=True) == 5
    assert first_code("new1") == first_code("EDDEP04", codes=(1, 2, 3, 4, 5)) == 1


def test_an_item_map_finds_other_spellings_of_an_id(load):
    data = frame([1, 2, 3, 4, 5], ("cesd_q4", "promis_eddep04"))
    responses = load(data, item_map={"x": ["CESD4"], "y": "EDDEP04"})
    assert [(i.column, i.scale) for i in responses.items] == [
        ("cesd_q4", "x"),
        ("promis_eddep04", "y"),
    ]


def test_groups_data_sets_and_outside_scores_follow_their_people(load):
    data = frame([1, 2, 3, 4, 5]).assign(
        sex=list("ffmmf"), band=list("yoyo."), study=list("11222"), pain=["1,5", "NA", 3, 4, 5]
    )
    options = {"group": ["sex", "band"], "data_set": "study", "outside": ["pain"]}
    responses = load(data, **options).of_people(np.array([0, 1, 4]))
    assert responses.item_ids == ("a", "b")
    assert [each.index.tolist() for each in responses.groupings] == [[0, 0, 0], [1, 0, MISSING]]
    assert responses.data_sets.index.tolist() == [0, 0, 1]
    assert responses.outside["pain"] == pytest.approx([1.5, np.nan, 5], nan_ok=True)
    with pytest.raises(Refusal, match='column "sex": This cell is not a number'):
        load(data, items=["a", "b"], outside=["sex"])
