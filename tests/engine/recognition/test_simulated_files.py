import pytest

from engine.recognition.recognising import findings_of, recognise
from tests.engine.recognition.made_up import (
    judge,
    made_up_files,
    numbered,
    table_of,
    totals,
    unseen_files,
)


@pytest.mark.parametrize(
    ("files", "fewest", "certain", "found"),
    # Every fifth of the made-up files, to be quick. The benchmark takes them all.
    [
        (lambda each: made_up_files(each, 1, every=5), 300, 0.75, 0.9),
        (lambda each: unseen_files(each, 1), 150, 0.1, 0.7),
    ],
)
def test_every_scale_is_in_a_block_and_nothing_wrong_is_offered_first(
    library, files, fewest, certain, found
):
    counts, wrong = judge(library, files(library))
    assert wrong == []
    assert counts["scales"] > fewest
    assert counts["among three"] >= 0.95 * counts["scales"]
    assert counts["certain"] >= certain * counts["scales"]
    assert counts["certain"] + counts["offered"] >= found * counts["scales"]


def test_a_named_source_is_found_wherever_the_whole_file_finds_it(library):
    compared = 0
    for _, _, table, _ in (*made_up_files(library, 2, every=11), *unseen_files(library, 1)):
        for each in recognise(table, library):
            assert each.columns in [e.columns for e in findings_of(table, library, each.source)]
            compared += 1
    assert compared > 250


def test_a_named_form_takes_its_total_before_a_look_alikes_items(library):
    table = table_of(totals("PHQ-2 sum", high=6) | numbered("phq4_{}", 4))
    assert [each.columns for each in findings_of(table, library, "phq2")] == [("PHQ-2 sum",)]
