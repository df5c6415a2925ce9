import pytest

from tests.engine.recognition.made_up import judge, made_up_files, unseen_files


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
