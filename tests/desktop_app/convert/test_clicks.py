"""Whole studies, from the opened file to the saved workbook, with every click counted."""

import csv

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from desktop_app.pages.library.manual_dialog import ManualDialog
from tests.engine.library.manuals import invented_rows, physical_function_manual

FATIGUE, PAIN = "Fatigue, adult T-score", "Pain Interference, adult T-score"
FUNCTION = "Physical Function, adult T-score"


def rows_of(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def adult_score(library, metric, score):
    line = library.links_from(library.find(metric))[0].line
    return line.intercept + line.slope * score


def assert_transition(rows, cases):
    expected = rows_of(cases / "study" / "transition_expected.csv")
    assert [row["Participant"] for row in rows] == [row["record_id"] for row in expected]
    for heading, name in ((FATIGUE, "promis_fatigue"), (PAIN, "promis_pain_interference")):
        wanted = [float(row[name]) if row[name] else None for row in expected]
        assert [row[heading] for row in rows] == pytest.approx(wanted, abs=0.01)


def test_a_transition_study_takes_four_clicks(user, cases, check_screen):
    user.open(cases / "study" / "transition.csv")
    assert len(user.titles) == 6
    assert "PROMIS Pediatric Fatigue 10a, version 2.0" in user.titles
    assert "Obtain" in user.card("Mobility").missing.text()
    assert "Age: age_at_visit" in user.roles
    assert not any(each.isChecked() for each in user.check.target.buttons.values())
    assert not user.page.convert_button.isEnabled()
    check_screen(user.page)

    user.put_on("adult")
    assert_transition(user.save_workbook(), cases)
    assert user.clicks == 4
    banner = user.page.results.banner
    assert "Left out: PROMIS Pediatric Mobility 8a, version 2.0 and" in banner.text()
    assert banner.tone == "warning"
    check_screen(user.page)


@pytest.mark.parametrize(("is_dropped", "more_clicks"), [(False, 4), (True, 2)])
def test_a_manual_brings_the_third_domain(user, window, cases, library, is_dropped, more_clicks):
    source = cases / "study" / "transition.csv"
    manual = physical_function_manual(user.folder / "manual.pdf")
    user.open(source)
    user.put_on("adult")
    if is_dropped:
        card, dragged = user.card("Mobility"), QMimeData()
        dragged.setUrls([QUrl.fromLocalFile(str(manual))])
        place = QPointF(card.mapTo(window, card.rect().center()))
        window.dropEvent(QDropEvent(place, Qt.CopyAction, dragged, Qt.LeftButton, Qt.NoModifier))
        user.finish()
    else:
        user.prompts.will_answer(manual)
        user.click(user.card("Mobility").manual_button)
    user.click(window.findChild(ManualDialog).accept_button)
    user.click(user.check.question.replies[0])
    rows = user.save_workbook()
    assert user.clicks == 4 + more_clicks
    assert_transition(rows, cases)

    adult = {raw: score for raw, score, _ in invented_rows(10, 50, 14.0, 62.0)}
    child = {raw: score for raw, score, _ in invented_rows(8, 40, 15.0, 59.0)}
    expected = []
    for row in rows_of(source):
        cells = list(row.values())
        mobility, function = cells[-18:-10], cells[-10:]
        if all(function):
            expected.append(adult[sum(map(int, function))])
        elif all(mobility):
            expected.append(
                adult_score(library, "promis_ped_mobility", child[sum(map(int, mobility))])
            )
        else:
            expected.append(None)
    assert [row[FUNCTION] for row in rows] == pytest.approx(expected, abs=0.01)


def test_a_sheet_kept_by_hand_takes_five_clicks(user, cases, library, check_screen):
    source = cases / "study" / "kept_by_hand.xlsx"
    user.open(source)
    assert not user.titles
    check_screen(user.page)
    user.click(user.check.offers.accept_button)
    assert len(user.titles) == 3
    assert "3 visits: Baseline, 6 months and 12 months" in user.card("Fatigue").reason.text()
    user.put_on("adult")
    rows = user.save_workbook()
    assert user.clicks == 5

    saved = {(row["Participant"], row["Visit"]): row for row in rows}
    people = [row for row in list(openpyxl.load_workbook(source).active.values)[5:] if row[1]]
    metrics = ("promis_ped_fatigue", "promis_ped_pain_interference", "promis_ped_mobility")
    assert len(rows) == 3 * len(people)
    for person in people:
        for number, visit in enumerate(("Baseline", "6 months", "12 months")):
            given = zip(metrics, person[2 + 3 * number :], strict=False)
            expected = [
                adult_score(library, metric, score) if isinstance(score, int | float) else None
                for metric, score in given
            ]
            row = saved[person[0], visit]
            assert [row[FATIGUE], row[PAIN], row[FUNCTION]] == pytest.approx(expected, abs=0.01)
    assert "age is outside" in saved["JIA-002", "Baseline"]["Notes"]

    results = user.page.results
    listed = results.problems.problems
    assert f"{len(listed)} warnings under Problems" in results.banner.text()
    assert len(listed) == user.book["Problems"].max_row - 1
    assert any(each.message.startswith("JIA-002, Baseline, ") for each in listed)
    assert "visits got no score" in results.banner.text()


def test_a_promis_29_export_is_one_card_and_takes_four_clicks(user, library):
    profile = library.questionnaires["adult_profile_29"]
    items = library.page(profile)
    # Five people give every question its first to fifth answer, counted from the best health.
    healthier = {i.id for s in library.scales(profile) if s.higher_is == "better" for i in s.items}
    lines = [
        [n, "baseline_arm_1", *(i.codes[-1 - n if i.id in healthier else n] for i in items)]
        for n in range(5)
    ]
    header = ["record_id", "redcap_event_name", *(f"promis_{item.id.lower()}" for item in items)]
    user.open(user.write("\n".join(",".join(map(str, each)) for each in (header, *lines))))
    assert user.titles == ["PROMIS-29 Profile, version 2.1"]
    user.click(user.check.question.replies[0])
    rows = user.save_workbook()
    assert user.clicks == 4

    for form, heading in (("adult_fatigue_4a", FATIGUE), ("adult_pain_interference_4a", PAIN)):
        published = library.tables[form].rows.score
        assert [row[heading] for row in rows[::4]] == pytest.approx(published[::16], abs=0.1)
    assert [row["PROMIS Adult Pain Intensity (0-10)"] for row in rows] == [0, 1, 2, 3, 4]


def test_phq9_and_cesd_totals_reach_one_column_in_four_clicks(user, library):
    text = "id,site,phq9_total,cesd_sum\na,A,4,\nb,A,21,\nc,B,,16\nd,B,,45\n"
    user.open(user.write(text))
    user.put_on("adult")
    rows = user.save_workbook()
    assert user.clicks == 4

    def linked(form, total):
        table = library.links_from(library.find(form))[0].rows
        return np.interp(total, table.raw, table.score)

    expected = [linked("phq9", 4), linked("phq9", 21), linked("cesd", 16), linked("cesd", 45)]
    assert [row["Depression, adult T-score"] for row in rows] == pytest.approx(expected)
    assert [row["Site"] for row in rows] == list("AABB")
