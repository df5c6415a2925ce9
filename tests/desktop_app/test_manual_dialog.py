import pytest

from desktop_app.pages.library.manual_dialog import ManualDialog
from desktop_app.pages.library.scores_dialog import SharedScoresDialog
from engine.library.site.store import load_site
from tests.engine.library.entries import PF_10A, as_lines
from tests.engine.library.manuals import (
    Printed,
    invented_rows,
    physical_function_manual,
    table,
    write_manual,
)

UPPER = "ped_upper_extremity_8a_v2"


@pytest.fixture
def page(window):
    return window.show_page("library")


def share_scores(dialog, click):
    click(dialog.scores_button)
    asked = dialog.findChild(SharedScoresDialog)
    for choice in list(asked.items.values())[2:4]:
        assert not asked.use_button.isEnabled()
        choice.set_value((2, 2, 3, 4, 5))
    click(asked.use_button)


def test_one_click_accepts_a_chosen_manual(page, window, click, prompts, check_screen, tmp_path):
    prompts.will_answer(physical_function_manual(tmp_path / "manual.pdf"))
    click(page, "Add a scoring manual…")
    dialog = window.findChild(ManualDialog)
    assert dialog.table.cells("Result") == ["New"] * 5
    assert not load_site().packs
    check_screen(dialog)
    click(dialog.accept_button)
    assert window.context.library.tables[PF_10A].rows.score[0] == 14
    assert "Physical Function 10a" in page.added.text()
    assert "01/02/2030, page 4" in dict(page.view.facts)["Status"]


def test_what_is_open_in_a_dropped_manual_is_settled_row_by_row(
    page, window, click, finish, tmp_path
):
    pages = [
        [table("Pediatric v2.0 - Upper Extremity 8a", 10, 40)],
        [table("Adult v2.0 - Physical Function 4a", 4, 20)],
        [Printed("GAD-7 to PROMIS Anxiety", invented_rows(0, 21))],
        [table("Mobility 8a", 8, 40)],
    ]
    window.open_file(write_manual(tmp_path / "manual.pdf", pages))
    finish()
    dialog = window.findChild(ManualDialog)
    asks = "Needs your answer"
    assert dialog.table.cells("Result") == [asks, "Differs", asks, "Could not be read"]
    assert not dialog.accept_button.isEnabled()
    share_scores(dialog, click)
    dialog.table.go_to(1)
    assert "T-score 22.5" in dialog.figures.cells("Ours")[0]
    click(dialog.replace_box)
    dialog.table.go_to(2)
    assert (dialog.source.value, dialog.target.value) == ("gad7", "promis_anxiety")
    click(dialog.confirm_button)
    dialog.table.go_to(3)
    dialog.source.set_value("ped_mobility_8a_v2")
    click(dialog.confirm_button)
    assert dialog.table.cells("Result") == ["New", "Replaces ours", "New", "New"]
    click(dialog.accept_button)
    (saved,) = load_site().packs
    assert (len(saved.pack.tables), len(saved.pack.links)) == (3, 1)


def test_a_pdf_without_tables_is_named(page, window, finish, prompts, tmp_path):
    window.open_file(write_manual(tmp_path / "leaflet.pdf", []))
    finish()
    assert prompts.codes == ["pdf_without_tables"]


def test_a_pasted_table_asks_about_shared_scores(page, click, finish, context):
    click(page, "Add a score table…")
    dialog = page.dialog
    dialog.instrument.set_value("ped_upper_extremity_8a_v1")
    dialog.source.setText("A manual")
    dialog.text.setPlainText(as_lines(invented_rows(10, 40)))
    dialog.check()
    finish()
    share_scores(dialog, click)
    click(dialog.add_button)
    assert context.library.instruments[UPPER].raw_range == (10, 40)
