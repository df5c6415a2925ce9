"""An item's own answer words go before the general rules for no answer."""

import csv
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from engine.answers.codes import Coding
from engine.answers.coding import read_items
from engine.answers.fit import answer_counts, column_fit
from engine.answers.item_map import ItemChoice
from engine.answers.responses import build_responses
from engine.library.instruments import Item
from engine.reading.options import ReadOptions
from engine.reading.table import Table, text_column
from engine.recognition.evidence.values import numbers_in
from engine.study.building import make_study
from tests.engine.study.whole_file import planned

TRUE = ("Definitely true", "Mostly true", "Don't know", "Mostly false", "Definitely false")
LABELS = dict(zip("12345", TRUE, strict=True))
OWN = Item("own1", (1, 2, 3, 4, 5), labels=TRUE)
SITE = Item("site1", (1, 2, 3), labels=("No", "Unknown", "NA"))
OTHER = Item("other1", (1, 2, 3), labels=("No", "Maybe", "N/A"))


def column(cells, labels=None, missing=()):
    made = text_column("q", cells)
    return replace(made, value_labels=labels or {}, missing_codes=frozenset(missing))


def test_the_rand_36_keeps_its_middle_answer(cases, library):
    folder = cases / "answers"
    reading = ReadOptions(dictionary=str(folder / "sf36_dont_know.dictionary.csv"))
    study = make_study(planned(folder / "sf36_dont_know.csv", library, reading=reading))
    found = {each.plan.route.target_metric.id: each.scores.score for each in study.measures}
    rows = csv.reader((folder / "expected.csv").read_text(encoding="utf-8").splitlines())
    expected = {row[1]: row[2] for row in rows if row[0] == "sf36_dont_know.csv"}
    assert len(expected) == 8
    for metric, scores in expected.items():
        assert found[metric] == pytest.approx(list(map(float, scores.split())), abs=0.01)


@pytest.mark.parametrize(
    ("item", "cells", "coding", "codes"),
    [
        (OWN, column(["Don't know", "Do not know", "Refused"]), {}, [3, 3, None]),
        (OWN, column(["Don't know/Refused"]), {}, [None]),
        (OWN, column(["3", "98"], LABELS | {"98": "Don't know"}), {}, [3, None]),
        (OWN, column(["1", "3"], LABELS, missing=["3"]), {}, [1, None]),
        (OWN, column(["1", "3"], LABELS), {"missing": ("3",)}, [1, None]),
        (OWN, column(["Don't know"]), {"missing": ("don't know",)}, [None]),
        (SITE, column(["Unknown", "NA", "Don't know"]), {}, [2, 3, None]),
        (OTHER, column(["Unknown", "NA", "N/A"]), {}, [None, None, 3]),
        (OTHER, column(["unknown", "yes"]), {"codes": "no,unknown,yes"}, [2, 3]),
    ],
)
def test_a_conversion_reads_own_answers_unless_declared_missing(
    library, item, cells, coding, codes
):
    form = SimpleNamespace(items=(item,), rule=library.instruments["adult_depression_4a"].rule)
    (plan,) = read_items(form, ["q"], Coding(**coding), lambda _: cells)
    assert [each.code for each in plan.readings] == codes
    assert not any(each.stray for each in plan.readings)


def test_recognition_counts_own_answers():
    cells = column(["Don't know", "Refused"])
    assert answer_counts(cells, 5, item=OWN) == {"don't know": 1}
    assert (column_fit(OWN, cells), column_fit(OTHER, cells)) == ("words", "empty")
    assert numbers_in(cells, np.arange(1), OWN).tolist() == [3]


@pytest.mark.parametrize("cells", [column(TRUE), column("12345", LABELS)])
@pytest.mark.parametrize("said", [{}, {"known": OWN}, {"words": TRUE}])
def test_links_and_item_checks_keep_own_answers(cells, said):
    table = Table((cells,), np.arange(5) + 2)
    responses = build_responses(table, [ItemChoice("q", **said)])
    assert responses.answers[:, 0].tolist() == [0, 1, 2, 3, 4]
