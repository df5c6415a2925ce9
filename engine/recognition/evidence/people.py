"""What other columns say of a column's rows: the ages, who answered, and on which version."""

import re

import numpy as np

from engine.answers.identity import column_title
from engine.arrays import Floats
from engine.library.instruments import Metric
from engine.reading.names import squashed
from engine.reading.table import Column
from engine.recognition.evidence import vocabulary
from engine.recognition.evidence.gathering import Evidence
from engine.recognition.evidence.lexicon import words
from engine.recognition.roles.context import anyones_ages

_ADULT = 18  # years
YOUNGEST_FOR_ADULTS_FORMS = 12
_FEW = 0.02
_MOST_GROUPS = 12


def share_of_children(evidence: Evidence, column: Column) -> float | None:
    """Among the rows that the column has a value in; None without ages."""
    shares = []
    for years in evidence.once(_ages):
        ages = _known(years[evidence.values.rows(column)])
        # REDCap keeps the age on a row of its own where the forms repeat.
        ages = ages if ages.size else _known(years)
        shares += [float((ages < _ADULT).mean())] if ages.size else []
    # A mother's age may stand before her child's.
    return max(shares, default=None)


def are_young_children(evidence: Evidence, column: Column) -> bool:
    """Whether most of those with a value in the column are too young for any adults' form."""
    rows = evidence.values.rows(column)
    ages = (_known(e[rows]) if _known(e[rows]).size else _known(e) for e in evidence.once(_ages))
    return any(each.size and np.median(each) < YOUNGEST_FOR_ADULTS_FORMS for each in ages)


def _known(ages: Floats) -> Floats:
    return ages[~np.isnan(ages)]


def _ages(evidence: Evidence) -> list[Floats]:
    return anyones_ages(evidence.columns, evidence.person, evidence.library.vocabulary)


def sites(evidence: Evidence, or_other_groups: bool) -> list[Column]:
    """The columns that sort the rows by site, and perhaps by form, arm or visit."""
    meanings = ("site", "more_site", *("arm", "visit", "lasting") * or_other_groups)
    says = evidence.library.vocabulary.says
    forms = groupings(evidence, vocabulary.FORM_HEADERS) * or_other_groups
    return [
        column
        for column in evidence.columns
        if len(column.texts) <= _MOST_GROUPS
        for name in [column_title(column)]
        if column in forms
        or any(says(each, word) for word in (squashed(name), *words(name)) for each in meanings)
    ]


def groupings(evidence: Evidence, headers: str) -> list[Column]:
    """The columns that sort the rows into a few groups, under a name with one of these words."""
    wanted = set(vocabulary.listed(headers))
    return [
        column
        for column in evidence.columns
        if len(column.texts) <= _MOST_GROUPS and wanted.intersection(words(column_title(column)))
    ]


def population_column(evidence: Evidence) -> Column | None:
    """The column that says of each row whose form it holds: a child's, an adult's, a parent's."""
    for headers in (vocabulary.FORM_HEADERS, vocabulary.PEOPLE_HEADERS):
        for column in evidence.once(groupings, headers):
            if {_population(evidence, column, text) for text in column.texts} - {"", "adult"}:
                return column
    return None


def row_populations(evidence: Evidence, column: Column) -> dict[str, str]:
    """For the rows that `column` has a value in, each text of the `population_column` and the
    population that it names, or ""."""
    by = evidence.once(population_column)
    used = _used(evidence, by, column) if by else []
    return {text: _population(evidence, by, text) for text in used if by}


def _population(evidence: Evidence, column: Column, text: str) -> str:
    """A system's forms are for adults unless they say otherwise. "Parent training" is an arm."""
    title = evidence.title(column.value_labels.get(text, text))
    if title.system and title.domains:
        return title.population or "adult"
    return "" if title.unknown else title.population


def version_column(evidence: Evidence) -> Column | None:
    """The column that gives each row's version of its form, and not that of a consent form."""
    for column in evidence.once(groupings, vocabulary.FORM_HEADERS):
        is_plain = set(evidence.column_title(column).unknown) <= {"version", "instrument"}
        if is_plain and any(_version(evidence, column, text) for text in column.texts):
            return column
    return None


def row_versions(evidence: Evidence, column: Column) -> dict[str, str]:
    """As `row_populations`, the first digit of the version in each text of the `version_column`."""
    by = evidence.once(version_column)
    return (
        {text: _version(evidence, by, text) for text in _used(evidence, by, column)} if by else {}
    )


def _version(evidence: Evidence, column: Column, text: str) -> str:
    shown = column.value_labels.get(text, text)
    # A bare 1 or 2 may be a menu's code.
    plain = re.fullmatch(r"[vV](\d)|(\d)\.\d", shown) if "version" in words(column.name) else None
    return "".join(plain.groups("")) if plain else evidence.title(shown).version


def _used(evidence: Evidence, by: Column, column: Column) -> list[str]:
    return [by.texts[at] for at in np.unique(by.indices[evidence.values.rows(column)]).tolist()]


def population_is_open(evidence: Evidence, column: Column, domain: str) -> bool:
    """Beside "ped_fatigue_t", a plain "promis_fatigue_t" is the adults'."""
    own = evidence.column_title(column)
    return not (own.population or own.forms or domain in evidence.once(_childrens_domains))


def adults_in_doubt(evidence: Evidence, column: Column, metric: Metric) -> bool:
    """Whether the ages, a title or the file's other columns suggest that it is for children."""
    is_open = population_is_open(evidence, column, metric.domain)
    if is_open and set(row_populations(evidence, column).values()) - {"", "adult"}:
        return True
    if (share := share_of_children(evidence, column)) is not None:
        return share > _FEW
    if {evidence.heading.population, evidence.file_title.population} - {"", "adult"}:
        return True
    return is_open and bool(evidence.once(_childrens_domains))


def _childrens_domains(evidence: Evidence) -> set[str]:
    titles = map(evidence.column_title, evidence.telling)
    named = {d for each in titles if each.population not in ("", "adult") for d in each.domains}
    answered = (evidence.library.forms_and_tests[each] for each in evidence.mentions)
    metrics = (evidence.library.metric_of(each) for each in answered if each.metric)
    return named | ({""} if any(each.population != "adult" for each in metrics) else set())
