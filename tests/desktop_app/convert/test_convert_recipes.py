import openpyxl
import pytest
from msgspec.structs import replace

from desktop_app.cli import main
from engine.recipes.recipe import read_recipe, write_recipe


def saved_recipe(user):
    user.open("zero_based.csv")
    user.reply("0 to 4")
    recipe = user.save_recipe()
    user.convert_and_save()
    return recipe


def test_a_recipe_repeats_the_choices_on_another_file(user, check_screen):
    recipe = saved_recipe(user)
    april = user.write((user.samples / "zero_based.csv").read_text(), "april.csv")
    user.page.open_file(recipe)
    check_screen(user.dialog)
    user.prompts.will_answer(april)
    user.click(user.dialog.file_button)
    assert user.page.subtitle.text().startswith("april.csv")
    user.assert_expected(user.convert_and_save())


def test_a_file_that_no_longer_fits_says_what_changed(user):
    recipe = saved_recipe(user)
    user.prompts.will_answer(recipe, user.clean_with("EDDEP41", "renamed"))
    user.page.use_recipe()
    user.click(user.dialog.file_button)
    (problem,) = user.prompts.problems
    assert "no longer fits" in problem.message
    assert "EDDEP41" in problem.message


def test_a_damaged_recipe_is_refused(user):
    user.page.open_file(user.write("{", "broken.recipe.json"))
    assert user.prompts.codes == ["recipe_damaged"]


def test_a_recipe_converts_a_folder_and_reports_on_each_file(user, check_screen):
    recipe = saved_recipe(user)
    text = (user.samples / "zero_based.csv").read_text()
    user.write(text, "exports/april.csv")
    user.write(text.replace("EDDEP41", "renamed"), "exports/may.csv")
    results = user.folder / "results"
    user.page.open_file(recipe)
    user.prompts.will_answer(user.folder / "exports", results)
    user.click(user.dialog.folder_button)

    report = user.dialog
    check_screen(report)
    assert report.outcome.text() == "1 of 2 files converted."
    assert report.files.cells("Saved as") == ["april_scores.xlsx", ""]
    assert "EDDEP41" in report.problems.problems[0].message
    book = openpyxl.load_workbook(results / "april_scores.xlsx")
    assert book.sheetnames == ["Summary", "Scores", "Problems", "About"]
    assert book["Scores"]["A2"].value == "00138"
    user.click(report, "Open folder")
    assert user.prompts.folders_shown == [results]
    user.click(report, "Close")

    (results / "april_scores.xlsx").write_text("kept")
    user.page.open_file(recipe)
    user.prompts.will_answer(user.folder / "exports", results, False)
    user.click(user.dialog.folder_button)
    assert (results / "april_scores.xlsx").read_text() == "kept"

    user.dialog.kind.setCurrentText("Full workbooks")
    user.prompts.will_answer(user.folder / "exports", results, True)
    user.click(user.dialog.folder_button)
    assert openpyxl.load_workbook(results / "april_scores.xlsx").sheetnames[0] != "Summary"


def test_what_changed_since_the_recipe_was_saved_outlasts_other_choices(user, context):
    path = saved_recipe(user)
    write_recipe(replace(read_recipe(path), fingerprints={"adult_depression_8a": "other"}), path)
    user.prompts.will_answer(path, user.samples / "zero_based.csv")
    user.page.use_recipe()
    user.click(user.dialog.file_button)
    warning = user.check.warnings.text()
    assert "have changed since the recipe was saved" in warning

    user.click(user.check.roles.more_button)
    user.apply()
    context.reload_library()
    user.finish()
    user.click(user.check.reading_button)
    user.click(user.dialog.read_button)
    assert user.check.warnings.text() == warning
    user.click(user.page.convert_button)
    assert "recipe_figures_changed" in [each.code for each in user.page.results.problems.problems]

    user.open("clean.csv")
    assert not user.check.warnings.text()


VISITS = """id,age,form,result
a,12,child,55
a,17,child,48.5
a,19,adult,52.5
b,20,adult,61.5
"""


def test_a_version_1_recipe_keeps_its_layout_until_another_scale_is_chosen(user, cases):
    user.prompts.will_answer(cases / "redcap" / "follow_two_forms.csv")
    user.page.use_recipe(cases / "redcap" / "follow.recipe.json")
    user.click(user.dialog.file_button)
    user.reply("1 to 5")
    rows = user.convert_and_save("CSV")
    assert {"score", "form", "basis"} <= set(rows[0])
    assert {row["basis"] for row in rows} >= {"measured", "converted"}
    user.click(user.page.back_button)
    user.put_on("adult")
    as_study = user.convert_and_save("CSV")
    assert [row["promis_fatigue"] for row in as_study] == [row["score"] for row in rows]


def test_two_forms_in_one_column_make_a_recipe_that_the_command_repeats(user, library):
    path = user.write(VISITS)
    user.open(path)
    for source, name, form in (
        ("promis_ped_fatigue", "pediatric", "child"),
        ("promis_fatigue", "adult", "adult"),
    ):
        user.say(source, "result")
        user.apply()
        user.change(name, "Columns")
        user.pick(user.dialog.rows.column, "form")
        user.dialog.rows.values.set_checked([form])
        user.apply()
    user.put_on("adult")
    recipe = user.save_recipe()
    rows = user.convert_and_save("CSV")

    line = library.links_from(library.find("promis_ped_fatigue"))[0].line
    expected = [line.intercept + line.slope * 55, line.intercept + line.slope * 48.5, 52.5, 61.5]
    assert [float(row["promis_fatigue"]) for row in rows] == pytest.approx(expected, abs=0.005)
    assert ["age is outside" in row["notes"] for row in rows] == [True, False, False, False]
    again = user.folder / "again.csv"
    assert main(["convert", str(path), "--recipe", str(recipe), "-o", str(again)]) == 0
    assert again.read_bytes() == (user.folder / "saved.csv").read_bytes()


def test_a_recipe_whose_forms_wait_for_their_tables_opens(user, cases):
    source = cases / "study" / "transition.csv"
    user.open(source)
    user.put_on("pediatric")
    recipe, titles = user.save_recipe(), user.titles
    user.prompts.will_answer(source, True)
    user.page.use_recipe(recipe)
    user.click(user.dialog.file_button)
    assert user.titles == titles
    assert user.check.target.buttons["pediatric"].isChecked()
