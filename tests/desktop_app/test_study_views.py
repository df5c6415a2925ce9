import csv
import re

import openpyxl
import pytest

from desktop_app.pages.study_views.change import ChangeView
from desktop_app.pages.study_views.groups import GroupsView
from desktop_app.pages.study_views.participant import ParticipantView
from desktop_app.widgets.notice import SavedNotice
from engine.jobs.conversion.views import save_reports
from engine.recipes.recipe import Measure
from engine.study.participant import Participants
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


def test_a_modelled_share_is_called_an_estimate(shown, click, prompts, tmp_path):
    view = shown(GroupsView, "a,1,x,60,\nb,1,y,,55\n")
    assert view.table.model().titles[view.table.headers.index("% above 55")].startswith("Estimated")
    assert view.table.cells("% above 55")[0] == "56"
    prompts.will_answer(tmp_path / "a.xlsx")
    click(view, "Save groups…")
    header, first, _ = openpyxl.load_workbook(tmp_path / "a.xlsx")["Groups"].rows
    cells = {heading.value: cell for heading, cell in zip(header, first, strict=True)}
    assert cells["% above 55"].number_format == "0" and cells["% above 55"].value % 1
    assert "an estimate, not a head count" in cells["Notes"].value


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


def test_change_says_better_or_worse_and_can_show_only_the_reliably_worse(shown, click):
    view = shown(ChangeView, "a,1,x,40,\na,2,,70,\nb,1,y,70,\nb,2,,40,\nc,1,y,50,\nc,2,,51,\n")
    assert view.table.cells("Direction") == ["worse", "better", "worse"]
    click(view, "Only those who got reliably worse (1 change)")
    assert [view.table.cells(each) for each in view.table.headers[:9]] == [
        [each] for each in ("a", "1", "2", "44.20", "61.60", "17.40", "worse", "yes", "x")
    ]


def test_a_report_has_its_dates_forms_gaps_and_caution_on_one_page(library, tmp_path):
    rows = [f"a,week {n},2024-01-{n:02},{ {2: 999, 3: ''}.get(n, 40) }" for n in range(1, 25)]
    (tmp_path / "in.csv").write_text("\n".join(["id,visit,visit_date,t", *rows]))
    measure = Measure("promis_ped_upper_extremity", "promis_physical_function", column="t")
    save_reports(
        Participants(studied(tmp_path / "in.csv", library, measure)), [0], tmp_path / "a.pdf"
    )
    (page,) = (" ".join(each.split()) for each in pdf_pages(tmp_path / "a.pdf"))
    assert re.search(r"Made on \d{4}-\d\d-\d\d", page)
    assert "week 24 (2024-01-24): PROMIS pediatric Upper Extremity T-score." in page
    assert re.search(r"Not scored week 2: .*999.* week 3 \(2024-01-03\): no answers", page)
    assert page.count("for group comparisons only") == 1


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
