import pandas as pd
from numpy.testing import assert_allclose

from desktop_app.cli import main
from engine.library.loading import load_library
from tests.engine.diagnostics.simulated import candidate_answers, save_answers


def test_new_items_reach_a_short_form_that_scores_a_file(
    window, library, prompts, click, check_screen, tmp_path
):
    bank, page = library.banks["adult_depression"], window.show_page("extend-bank")
    check_screen(page)
    answers, names, groups = candidate_answers(bank)
    headers = [f"promis_{name.lower()}" if name.startswith("ED") else name for name in names]
    path = save_answers(tmp_path / "answers.csv", answers, headers, sex=groups)
    prompts.will_answer(path)
    click(page, "Open answers…")
    assert page.roles.text() == "8 items of this bank, 5 candidates."
    page.loader.group.set_value("sex")
    check_screen(page)
    click(page, "Calibrate the candidates")
    assert page.kept.checked == ("NEW1", "NEW2", "NEW4")
    assert page.candidates.table.cells("Concerns")[-1] == "DIF by sex"
    page.kept.set_checked(["NEW1", "NEW3", "NEW4"])
    page.enemy_picker.set_checked(["NEW3", "NEW4"])
    click(page, "Mark as enemies")
    check_screen(page)
    click(page, "See the new range")
    assert "grew by" in page.summary.text()
    check_screen(page)
    page.name.setText(bank.name)
    click(page, "Save to the library")
    assert prompts.codes == ["name_taken"]
    assert page.has_unsaved_results()
    page.name.setText("Ours")
    click(page, "Save to the library")
    assert not page.has_unsaved_results()
    prompts.will_answer(tmp_path)
    click(page, "Save report…")
    assert pd.read_csv(tmp_path / "items.csv").item_id.tolist() == ["NEW1", "NEW3", "NEW4"]
    banks = load_library().banks
    assert banks[bank.id] == bank and len(banks["site_ours"].items) == len(bank.items) + 3

    form = window.show_page("short-form")
    form.bank.set_value("site_ours")
    form.bank.activated.emit(0)
    form.picker.set_checked(["EDDEP04", "NEW3", "NEW4"])
    assert "enemies" in form.notice.text() and not form.save_button.isEnabled()
    form.picker.set_checked(["EDDEP04", "NEW1", "NEW3"])
    form.name.setText("Three")
    click(form, "Save to the library")
    out = tmp_path / "scores.csv"
    options = ["--from", "site_three", "--method", "table", "--codes", "1-5", "-o", str(out)]
    assert main(["convert", str(path), *options]) == 0
    sums = answers[:, [0, 8, 10]].sum(axis=1)
    assert_allclose(pd.read_csv(out).score, [form.form.rows.score[s] for s in sums], atol=0.006)


def test_a_review_does_not_outlive_its_bank(window, library, finish, click, tmp_path):
    page = window.show_page("extend-bank")
    answers, names, _ = candidate_answers(library.banks["adult_depression"])
    page.open_file(save_answers(tmp_path / "answers.csv", answers, names))
    finish()
    click(page, "Calibrate the candidates")
    assert "DIF was not tested" in page.candidates.caption.text()
    page.bank.set_value("adult_fatigue")
    page.bank.activated.emit(0)
    assert page.reviewed is None and page.steps.currentIndex() == 0


def test_the_example_shows_each_kind_of_concern(window, click):
    page = window.show_page("extend-bank")
    click(page, "Try a simulated example")
    click(page, "Calibrate the candidates")
    concerns = ["", "", "", "depends on NEW3", "DIF by site"]
    assert page.candidates.table.cells("Concerns") == concerns
    page.kept.set_checked(["NEW3", "NEW4"])
    assert page.candidates.table.cells("Concerns")[2] == "depends on NEW4"
    page.enemy_picker.set_checked(["NEW3", "NEW4"])
    click(page, "Mark as enemies")
    assert page.candidates.table.cells("Concerns")[2:4] == ["", ""]
