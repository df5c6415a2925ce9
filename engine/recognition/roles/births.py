"""What is done with birth dates: they give ages, and are taken out of other columns."""

import numpy as np

from engine.arrays import Floats
from engine.reading.ages import DAYS_IN
from engine.reading.coded_columns import emptied
from engine.reading.dates import birth_days, visit_days
from engine.reading.table import Column

_GENERATION = 12  # years, at least


def birth_of_rows(column: Column, person: Column | None) -> Floats:
    """As `day_numbers`. The date that most of a person's rows give holds for all of them."""
    days = birth_days(column.texts)[column.indices]
    if person is None or len(person.texts) == len(days):
        return days
    known = ~np.isnan(days) & person.filled()
    pairs, counts = np.unique([person.indices[known], days[known]], axis=1, return_counts=True)
    by_person, usual_last = np.full(len(person.texts), np.nan), np.argsort(counts, kind="stable")
    by_person[pairs[0, usual_last].astype(int)] = pairs[1, usual_last]
    return np.where(person.filled(), by_person[person.indices], days)


def without_births(column: Column, births: Floats) -> Column:
    """Emptied where the birth date was typed in place of the visit's date or age."""
    is_birth = birth_days(column.texts)[column.indices] == births
    return emptied(column, is_birth) if is_birth.any() else column


def without_others_births(date: Column, born: Column, *, of_child: bool) -> Column:
    """A visit may be on the day of a birth, but only a whole cohort's before all the others."""
    days, births = (birth_days(each.texts)[each.indices] for each in (date, born))
    if of_child and len(np.unique(births[days == births])) > max(2, len(born.texts) / 3):
        return date
    first_visit = np.nanmin(days[days != births], initial=np.inf)
    return without_births(date, np.where(births < first_visit, births, np.nan))


def are_parents_ages(years: Floats, born: Column, date: Column) -> bool:
    """Whether most lie a generation above the ages by birth date, and are not those in months."""
    own = years_between(birth_days(born.texts)[born.indices], visit_days(date.texts)[date.indices])
    is_older = (years - own > _GENERATION) & (np.abs(years / 12 - own) > 0.2)
    return bool(2 * np.count_nonzero(is_older) > np.count_nonzero(~np.isnan(years - own)))


def years_between(born: Floats, seen: Floats) -> Floats:
    """Tenths are cut off, as for an age. With more places, the birth date could be worked out."""
    years = np.floor(10 * (seen - born + 0.75) / DAYS_IN["year"]) / 10  # a birthday completes one
    return np.where(years >= 0, years, np.nan)
