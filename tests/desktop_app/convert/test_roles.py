"""The line of roles, the question about IDs, and choosing between two results."""

import pytest


def test_each_role_is_changed_in_two_clicks(user, check_screen):
    user.open(user.write("id,who,at,m,phq9_total\n1,a,b,200,5\n2,a,c,212,6\n"))
    assert user.roles[:4] == ["Participant: id", "Visit: none", "Date: none", "Age: none"]
    for role, column in (("person", "who"), ("visit", "at"), ("age", "m")):
        user.assign(role, column)
    assert user.clicks == 6
    user.assign("age", "The ages are in months")
    assert user.roles[:4] == ["Participant: who", "Visit: at", "Date: none", "Age: m (months)"]
    check_screen(user.page)
    user.assign("age", "None")
    user.put_on("adult")
    assert list(user.convert_and_save("CSV")[0])[:3] == ["who", "at", "promis_depression"]


def test_the_roles_fit_one_line(user, cases):
    user.open(cases / "routine" / "export_november.csv")
    bar = user.check.roles
    assert {"Birth date: dob", "Arm: rand_group"} <= set(user.roles)
    assert all(each.width() >= each.sizeHint().width() for each in bar.buttons.values())
    assert bar.more_button.geometry().right() < bar.width()


@pytest.mark.parametrize(("reply", "people"), [(0, 3), (1, 5)])
def test_alike_ids_are_asked_about_once(user, cases, check_screen, reply, people):
    user.open(cases / "people" / "ids_alike.csv")
    user.put_on("adult")
    assert '"s001" and "S001"' in user.check.ids.text.text()
    assert not user.page.convert_button.isEnabled()
    check_screen(user.page)
    user.click(user.check.ids.replies[reply])
    user.assign("site", "None")
    assert user.check.ids is None
    assert len({row["subject_id"] for row in user.convert_and_save("CSV")}) == people
    assert user.page.results.problems.problems == []


def test_one_of_two_results_is_chosen_beside_its_problem(user, cases):
    user.open(cases / "people" / "duplicate_visit.csv")
    user.put_on("adult")
    user.convert()
    results = user.page.results
    results.tabs.setCurrentIndex(1)
    assert not results.use_button.isVisible()
    results.problems.clicked.emit(results.problems.model().index(1))
    assert results.use_button.text() == "Use row 14"
    user.click(results.use_button)
    user.finish()
    assert results.isVisible() and results.problems.problems == []
    assert "Row 14 has the same ID and visit, and was chosen" in str(results.notes.problems)
