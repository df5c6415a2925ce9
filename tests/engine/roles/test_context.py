"""Ages, dates, birth dates, sites and arms."""

import zipfile

import numpy as np
import pytest

from engine.library.assembly import with_pack
from engine.library.packs import Pack
from engine.problems import Refusal
from engine.reading.ages import age_unit, years_of
from engine.reading.dates import iso_date, visit_days
from engine.reading.table import Table, text_column
from engine.reading.vocabulary import Phrases, bundled_vocabulary
from engine.recipes.recipe import Recipe
from engine.recognition.roles.finding import find_roles
from tests.engine.roles.results import message, warned


@pytest.fixture
def roles(library):
    def found(library=library, **columns):
        cells = tuple(text_column(name, [cell]) for name, cell in columns.items())
        named = find_roles(Table(cells, np.array([2])), library, Recipe(()), ()).names()
        return {role: names[0] for role, names in named.items()}

    return found


@pytest.mark.parametrize(
    "name", ["Age", "age_at_visit", "Age (years)", "interview_age", "ageyrs", "age_month", "Alter"]
)
def test_an_age_is_found(roles, name):
    assert roles(**{name: "15"}) == {"age": name}


@pytest.mark.parametrize(
    "name", ["age_at_diagnosis", "mother_age", "age_group", "stage", "onset_date", "site_of_pain"]
)
def test_a_name_that_only_holds_the_word_is_not_taken(roles, name):
    assert roles(**{name: "15"}) == roles(**{name: "2010-01-31"}) == {}


def test_the_visits_own_age_and_date_go_first(roles):
    found = roles(
        age="12", date="2024-01-01", age_at_visit="15", visit_date="2024-01-31", Centre="A"
    )
    assert found == {"age": "age_at_visit", "date": "visit_date", "site": "Centre"}


def test_the_cells_must_fit_the_role(roles):
    assert roles(age="teen", date="soon", dob="1990") == {}


def test_a_sites_pack_adds_words_and_cannot_make_a_loop(roles, library):
    words = (Phrases("more_site", ("our <ward>",)), Phrases("ward", ("ward", "old <ward>")))
    grown = with_pack(library, Pack("ours", "Ours", vocabulary=words))
    assert roles(grown, OurWard="A") == {"site": "OurWard"}
    assert roles(OurWard="A") == {}


@pytest.mark.parametrize(
    ("name", "cells", "unit"),
    [
        ("interview_age", [], "months"),
        ("Age (months)", [], "months"),
        ("age_month", [], "months"),
        ("age", ["130", "170", "201", "96"], "months"),
        ("age", ["13", "170", "999"], "years"),
        ("12 months Age", [], "years"),
        ("age_12_months", [], "years"),
    ],
)
def test_the_unit_of_ages(name, cells, unit):
    assert age_unit(text_column(name, cells), bundled_vocabulary()) == unit


def test_ages_in_every_form():
    cells = ["17,25", "17y 3m", "17 years, 3 months", "17;3", "207 mo", "17.25 yrs", "170", "17x"]
    years = years_of(text_column("age", cells), "years", bundled_vocabulary())
    assert years == pytest.approx([17.25] * 6 + [np.nan] * 2, nan_ok=True)


@pytest.mark.parametrize(
    ("texts", "dates"),
    [
        (["2024-01-31 10:30", "31-Jan-2024", "", "17"], ["2024-01-31", "2024-01-31", "", ""]),
        (
            ["45322", "45322.5", "23407", "31-Jan-24"],
            ["2024-01-31", "2024-01-31", "", "2024-01-31"],
        ),
        (["01/02/2024", "13/02/2024"], ["2024-02-01", "2024-02-13"]),
        (["01/02/2024", "02/13/2024"], ["2024-01-02", "2024-02-13"]),
        (["01/02/2024", "03/04/2024"], ["", ""]),
        (["13/02/2024", "02/13/2024"], ["", ""]),
        (["13/02/2024"] * 4 + ["02/13/2024"], ["2024-02-13"] * 4 + [""]),
    ],
)
def test_day_and_month_are_never_guessed(texts, dates):
    assert [iso_date(day) for day in visit_days(texts)] == dates


BORN = "id,visit,dob,date,phq9_total\na,1,2001-03-09,2019-03-08,5\na,2,,2019-03-09,6\n"


def test_an_age_is_worked_out_and_turns_on_the_birthday(convert):
    frame = convert(BORN)
    assert list(frame["age"]) == ["17.9", "18.0"]
    assert warned(frame) == []


@pytest.mark.parametrize("layout", ["study", "results", "change", "groups", "plausible"])
@pytest.mark.parametrize(
    "options",
    [{}, {"age_column": "dob"}, {"roles": {"age": "dob"}}, {"ids": ["id", "visit", "dob"]}]
    + [{"roles": {role: "dob"}} for role in ("person", "visit", "date", "site", "arm")],
)
def test_a_birth_date_reaches_no_output(convert, tmp_path, layout, options):
    output = tmp_path / "out.xlsx"
    frame = convert(BORN, layout=layout, output=output, **options)
    with zipfile.ZipFile(output) as book:
        text = "".join(book.read(name).decode() for name in book.namelist())
    assert not any(each in f"{text}{frame.to_csv()}" for each in ("2001-03-09", ">36959<"))


@pytest.mark.parametrize("layout", ["study", "results", "change"])
def test_a_birth_date_in_place_of_a_visits_is_left_out(convert, layout):
    frame = convert(BORN.replace("2019-03-09", "2001-03-09").replace("visit,", "x,"), layout=layout)
    assert "2001" not in frame.to_csv() + str(frame.attrs)
    assert ("birth_date_misplaced", 3, "date") in warned(frame)


@pytest.mark.parametrize(
    ("name", "second", "is_date"),
    [
        ("Seen on", "2020-07-14", True),
        ("Seen on", "2020-01-14", False),
        ("Next due", "2020-07-14", False),
    ],
)
def test_dates_under_any_name_must_run_on_within_people(roles_of, name, second, is_date):
    found = roles_of(f"id,visit,{name},phq9_total\na,1,2020-01-14,5\na,2,{second},9\n")
    assert ("date" in found) == is_date


@pytest.mark.parametrize("cells", ["26031,52", "45027,26031"])
def test_a_birth_date_as_a_day_number_is_left_out(convert, cells):
    rows = f"a,1,26031,44936,51,5\na,2,26031,{cells},6\nb,1,,44937,40,5"
    frame = convert(f"id,visit,dob,date,age,phq9_total\n{rows}")
    assert "26031" not in frame.to_csv() + str(frame.attrs)


def test_anothers_birth_date_is_left_out_unless_a_visit_may_be_on_that_day(convert):
    rows = "a,1,2019-03-21,2019-03-21,5\nb,1,2023-05-14,2023-01-13,5\nb,2,2023-05-14,2023-05-14,6"
    frame = convert(f"id,visit,infant_dob,date,phq9_total\n{rows}")
    assert "2019" not in frame.to_csv() + str(frame.attrs)
    assert "2023-05-14" in frame.to_csv()


def test_an_age_from_one_visits_date_says_so(convert):
    top = "id,dob,date_baseline,phq9_total_baseline,phq9_total_month_24"
    frame = convert(f"{top}\na,1971-04-08,2023-01-10,18,12")
    assert (list(frame["age_at_date_baseline"]), "age" in frame) == (["51.7"] * 2, False)


def test_an_age_at_entry_needs_no_row_of_that_visit(convert):
    rows = [f"{p},Year {n},1981-01-01,202{n}-01-10,39,5" for p in "abc" for n in (0, 2, 4)]
    text = "\n".join(["id,visit,dob,date,age,phq9_total", *rows[1:]])
    assert warned(convert(text)) == []
    assert warned(convert(text.replace(",39,", ",19,", 2))) == [("age_against_birth", 2, "age")]


def test_a_birth_date_among_the_ages_is_left_out(convert):
    frame = convert("id,age,phq9_total\na,30,5\nb,1990-03-09,5\nc,41,5\n")
    assert "1990" not in frame.to_csv() + str(frame.attrs)
    assert warned(frame) == [("birth_date_misplaced", 3, "age")]


def test_a_stated_unit_goes_before_the_name(convert):
    text = "id,age_m,phq9_total\na,35,5\n"
    assert [len(warned(convert(text, roles={e: "age_m"}))) for e in ("age", "age_years")] == [1, 0]


@pytest.mark.parametrize(
    ("name", "is_own"),
    [
        *((each, True) for each in ("Their date of birth", "DOB (parent to complete)")),
        ("Date of birth (from clinic chart)", True),
        ("Date of birth (parent/guardian)", False),
        ("Date of birth (mother; use the calendar)", False),
        *((each, False) for each in ("BabyDOB", "mothers_demo_dob", "Date of birth (mother)")),
    ],
)
def test_a_birth_date_is_the_participants_unless_it_names_another(roles, name, is_own):
    assert roles(**{name: "1990-03-09"}) == ({"birth_date": name} if is_own else {})


def test_birth_dates_form_no_groups_and_are_not_copied(convert):
    with pytest.raises(Refusal) as refused:
        convert(BORN, layout="groups", by="dob")
    assert refused.value.codes == ("groups_by_birth",)
    assert warned(convert(BORN, ids=["id", "dob"])) == [("birth_date_not_copied", None, "dob")]


@pytest.mark.parametrize(
    ("last", "found"),
    [
        ("3,1991-03-09,2021-03-20,30", ("birth_dates_differ", 4, "dob")),
        ("3,1990-03-09,2021-02-31,31", ("not_a_date", 4, "date")),
        ("3,1990-03-09,2021-03-20,311", ("not_an_age", 4, "age")),
        ("3,1990-03-09,2021-03-20,13", ("contradicted", 4, "age")),
    ],
)
def test_a_cell_that_cannot_be_is_named(convert, last, found):
    rows = ("1,1990-03-09,2019-03-20,29", "2,1990-03-09,2020-03-20,30", last.replace(",30", ",31"))
    frame = convert("id,visit,dob,date,age,phq9_total\n" + "".join(f"a,{e},5\n" for e in rows))
    assert warned(frame) == [found]


def test_one_visit_is_checked_against_the_birth_date(convert):
    rows = "a,1990-03-09,2019-03-20,39,5\nb,1990-03-09,1989-03-20,,5\nc,1990-03-09,2019-03-20,29,5"
    frame = convert(f"id,dob,date,age,phq9_total\n{rows}")
    assert warned(frame) == [("before_birth", 3, "date"), ("age_against_birth", 2, "age")]


def test_dates_that_may_be_read_either_way_are_named(convert):
    frame = convert("id,visit,date,phq9_total\na,1,01/02/2020,5\na,2,01/08/2020,5\n")
    assert warned(frame) == [("day_or_month", None, "date")]


@pytest.mark.parametrize(
    ("column", "ages", "rows"),
    [
        ("promis_ped_anxiety_t", (5.9, 6, 19.9, 20), [2, 5]),
        ("promis_ped_fatigue_t", (5.9, 20, 25.9, 26), [2, 5]),  # its link gave it up to 25
        ("promis_adult_anxiety_t", (15.9, 16, 90), [2]),
        ("phq9_total", (11.9, 12), [2]),
    ],
)
def test_an_age_well_outside_a_forms_own_is_named(convert, column, ages, rows):
    score = 20 if column == "phq9_total" else 51.5
    frame = convert(f"id,age,{column}\n" + "".join(f"p{a},{a},{score}\n" for a in ages))
    assert warned(frame) == [("age_not_forms", row, "age") for row in rows]
    assert f"The age here is {ages[0]} years." in message(frame, "age_not_forms")
