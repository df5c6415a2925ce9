"""Files that give each form a row of its own."""

from engine.recipes.recipe import Measure, RowFilter
from engine.study.table import study_columns
from tests.engine.study.whole_file import studied

FORMS = {
    "cf": "promis_ped_fatigue",
    "cp": "promis_ped_pain_interference",
    "af": "promis_fatigue",
    "ap": "promis_pain_interference",
}


def test_a_childs_forms_and_an_adults_each_make_their_visits(tmp_path, library):
    (tmp_path / "f.csv").write_text(
        "record_id,redcap_repeat_instrument,redcap_repeat_instance,sex,age,cf,cp,af,ap\n"
        "1,,,F,15,,,,\n1,cf,1,,17,50,,,\n1,cp,1,,,,51,,\n1,af,1,,18,,,52,\n1,ap,1,,18,,,,53\n"
        "2,,,M,15,,,,\n"
    )
    measures = (Measure(source, column=name) for name, source in FORMS.items())
    study = studied(tmp_path / "f.csv", library, *measures)
    columns = study_columns(study)
    assert columns["record_id"].cells() == ["1", "1", "2"]
    assert columns["age"].cells() == ["17", "18", "15"]
    for metric in ("promis_fatigue", "promis_pain_interference"):
        assert columns[f"{metric}_basis"].cells() == ["converted", "measured", ""]
    assert study.grouping("sex").cells() == ["F", "F", "M"]


def test_any_column_that_sorts_the_rows_by_form_does_the_same(tmp_path, library):
    (tmp_path / "f.csv").write_text("id,visit,form,t\na,1,af,50\na,1,ap,51\na,2,ap,53\na,2,af,52\n")
    measures = (
        Measure(FORMS[name], column="t", only_rows=RowFilter("form", (name,)))
        for name in ("af", "ap")
    )
    columns = study_columns(studied(tmp_path / "f.csv", library, *measures))
    assert columns["promis_fatigue"].tolist() == [50, 52]
    assert columns["promis_pain_interference"].tolist() == [51, 53]
