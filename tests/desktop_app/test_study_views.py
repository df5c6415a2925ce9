import csv

import openpyxl
import pytest

from desktop_app.pages.study_views.change import ChangeView
from desktop_app.pages.study_views.groups import GroupsView
from desktop_app.pages.study_views.participant import ParticipantView
from desktop_app.widgets.notice import SavedNotice
from engine.recipes.recipe import Measure
from tests.engine.study.whole_file import studied
from tests.programs import pdf_pages

FORMS = (Measure("promis_ped_fatigue", column="child"), Measure("promis_fatigue", column="adult"))


@pytest.fixture
def shown(context, qtbot, library, tmp_path):
    def show(kind, rows="a,1,x,40,\na,2,,,60\nab,1,y,50,\nab,2,,,52\nc,1,y,60,\nc,2,,70,\n"):
        (tmp_path / "in.csv").write_text(f"id,visit,site,child,adult\n{rows}")
        view = kind(context, SavedNotice(context))
        qtbot.addWidget(view)
        view.show_study(studied(tmp_path / "in.csv", library, *FORMS))
        view.resize(1000, 500)
        view.show()
        return view

    return show


def test_groups_by_site_to_a_plot_and_a_workbook(shown, click, prompts, tmp_path, check_screen):
    view = shown(GroupsView)
    assert view.table.cells("Site") == ["x", "y", "x", "y"]
    assert view.table.cells("Mean") == ["44.20", "52.90", "60.00", "56.80"]
    check_screen(view)
    assert view.plot.figure.axes[0].lines[0].get_ydata() == pytest.approx([44.2, 60])
    view.by.setCurrentIndex(0)
    view.by.activated.emit(0)
    assert view.table.cells("Scores") == ["3", "3"]
    prompts.will_answer(tmp_path / "a.png", tmp_path / "a.xlsx")
    click(view, "Save plot…")
    click(view, "Save groups…")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    header, *rows = openpyxl.load_workbook(tmp_path / "a.xlsx").worksheets[0].values
    assert [row[header.index("Of these, converted")] for row in rows] == [3, 1]


def test_change_to_a_csv_file(shown, click, prompts, tmp_path, check_screen):
    view = shown(ChangeView)
    assert view.table.cells("Reliable") == ["yes", "no", "yes"]
    assert "regression to the mean" in view.step.text()
    check_screen(view)
    prompts.will_answer(tmp_path / "a.csv")
    click(view, "Save changes…")
    with (tmp_path / "a.csv").open(encoding="utf-8-sig") as file:
        assert [row["change"] for row in csv.DictReader(file)] == ["15.80", "2.00", "5.80"]
    assert set(prompts.codes) == {"change_of_form", "notes_file"}


def test_one_report_or_everyones(shown, click, prompts, tmp_path, qtbot, check_screen):
    view = shown(ParticipantView)
    qtbot.keyClicks(view.search, "b")
    assert view.sheet.accessibleDescription().startswith("Participant ab.")
    check_screen(view)
    prompts.will_answer(tmp_path / "one.pdf", tmp_path / "all.pdf")
    click(view, "Save this report…")
    click(view, "Save everyone's…")
    assert [page[:14] for page in pdf_pages(tmp_path / "one.pdf")] == ["Participant ab"]
    assert len(pdf_pages(tmp_path / "all.pdf")) == 3
    qtbot.keyClicks(view.search, "z")
    assert not view.one_button.isEnabled()


@pytest.mark.parametrize("kind", [GroupsView, ChangeView, ParticipantView])
def test_one_score_is_enough_to_show_each_view(shown, kind, check_screen):
    check_screen(shown(kind, "a,1,x,40,\nb,1,x,,55\n"))
