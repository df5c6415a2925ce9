import pytest

from engine.problems import Refusal
from engine.recipes.recipe import Measure
from engine.reports.study.layouts import LAYOUTS
from engine.reports.study.saving import save_study
from engine.study.building import make_study
from tests.engine.study.whole_file import planned

CHILD = Measure("promis_ped_fatigue", column="score")
ADULT = Measure("promis_fatigue", column="score", se_column="se")


@pytest.fixture
def save(tmp_path, library):
    def save(measure):
        (tmp_path / "in.csv").write_text("id,score,se\na,50,3\nb,55,3\n", encoding="utf-8")
        study = make_study(planned(tmp_path / "in.csv", library, measure))
        return [each.code for each in save_study(study, tmp_path / "out.csv", LAYOUTS["study"])]

    return save


def test_what_concerns_every_row_stands_once_beside_the_csv_file(save, tmp_path):
    assert save(CHILD) == ["notes_file"]
    notes = (tmp_path / "out.csv.notes.txt").read_text(encoding="utf-8-sig")
    assert notes.count("The source score has no SE, so one is assumed") == 1
    assert "assumed" not in (tmp_path / "out.csv").read_text()


def test_plain_scores_get_no_notes_and_earlier_notes_do_not_stay(save, tmp_path):
    notes = tmp_path / "out.csv.notes.txt"
    save(ADULT)
    assert not notes.exists()
    save(CHILD)
    save(ADULT)
    assert "assumed" not in notes.read_text(encoding="utf-8-sig")


def test_scores_are_not_saved_where_their_notes_cannot_be(save, tmp_path):
    (tmp_path / "out.csv.notes.txt").mkdir()
    with pytest.raises(Refusal):
        save(CHILD)
    assert not (tmp_path / "out.csv").exists()
