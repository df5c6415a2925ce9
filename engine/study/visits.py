"""A study's table: one row for each person and visit, and one score for each result metric."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Flags, Floats, Integers
from engine.library.instruments import Metric
from engine.library.routes import Route
from engine.reading.coded_columns import chosen_column, coded_column, combined, distinct_pairs
from engine.reading.dates import day_numbers
from engine.reading.table import Column
from engine.recipes.recipe import Role
from engine.scoring.merging import best_forms
from engine.scoring.results import Conversion, MeasureResult
from engine.scoring.row_checks import ages_in_years
from engine.study.rows import StudyRows, study_rows
from engine.study.visit_order import visit_ranks
from engine.study.visit_words import visit_words

VISIT = "visit"


@dataclass(frozen=True, eq=False)
class Part:
    """One measure on the study's rows. Every array here is (study rows,)."""

    result: MeasureResult
    file_rows: Integers  # -1 where the form was not given

    @property
    def route(self) -> Route:
        return self.result.plan.route

    @property
    def name(self) -> str:
        """The form in a few words."""
        route = self.route
        return route.instrument.name if route.instrument else route.source_metric.label

    @property
    def administered(self) -> Flags:
        return self.file_rows >= 0

    @cached_property
    def scored(self) -> Flags:
        return ~np.isnan(self.numbers("score"))

    def numbers(self, field: str) -> Floats:
        """A field of `Scores`, such as "source_se"; NaN where the form was not given."""
        return np.append(getattr(self.result.scores, field), np.nan)[self.file_rows]


@dataclass(frozen=True, eq=False)
class MetricScores:
    """All forms that end on one metric. Every array here is (study rows,)."""

    metric: Metric
    parts: tuple[Part, ...]
    chosen: Integers  # the part that stands for each row; -1 where no form was given

    def numbers(self, field: str) -> Floats:
        """A field of `Scores`, from the part that was chosen for each row."""
        values = np.full(len(self.chosen), np.nan)
        for number, part in enumerate(self.parts):
            rows = self.chosen == number
            values[rows] = getattr(part.result.scores, field)[part.file_rows[rows]]
        return values

    @cached_property
    def score(self) -> Floats:
        return self.numbers("score")

    @cached_property
    def se(self) -> Floats:
        return self.numbers("se")

    @property
    def scored(self) -> Flags:
        return ~np.isnan(self.score)

    @cached_property
    def converted(self) -> Flags:
        linked = np.array([*(part.route.link is not None for part in self.parts), False])
        return np.asarray(linked[self.chosen] & self.scored)

    @property
    def basis(self) -> Column:
        kinds = self.scored.astype(np.int8) + self.converted
        return coded_column("basis", ["", "measured", "converted"], kinds)


@dataclass(frozen=True, eq=False)
class Study:
    """Every column and array here has one entry for each study row."""

    conversion: Conversion
    rows: StudyRows
    person: Column | None
    visit_columns: tuple[Column, ...]  # what tells one person's rows apart
    carried: tuple[Column, ...]
    roles: dict[Role, Column]  # those of the columns that are the age, date, site or arm
    metrics: tuple[MetricScores, ...]

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def key_columns(self) -> tuple[Column, ...]:
        return (*([self.person] if self.person else []), *self.visit_columns)

    @cached_property
    def scored(self) -> Flags:
        """Whether the row has any score."""
        return np.asarray(np.any([each.scored for each in self.metrics], axis=0))

    @cached_property
    def people(self) -> Integers:
        """A number for each person, rising in the file's order. Without an ID, each row is one."""
        occasions = np.arange(len(self)) // len(self.rows.visits)
        if self.person is None:
            return occasions
        blank = self.person.texts.index("") if "" in self.person.texts else -1
        indices = self.person.indices
        # Not the column's own numbers, whose order depends on how the file was read.
        first = np.empty(len(self.person.texts), dtype=np.int64)
        first[indices[::-1]] = occasions[::-1]
        return np.where(indices == blank, occasions, first[indices])

    @cached_property
    def visit(self) -> Column:
        """Each row's visit in one text; "" where the file names none."""
        if len(self.visit_columns) == 1:
            return self.visit_columns[0]
        if not self.visit_columns:
            return Column(VISIT, [""], np.zeros(len(self), dtype=np.int32))
        keys = combined(self.visit_columns)
        _, first = np.unique(keys, return_index=True)
        texts = [
            ", ".join(filter(None, (c.cell(row) for c in self.visit_columns))) for row in first
        ]
        return coded_column(VISIT, texts, keys)

    @cached_property
    def ages(self) -> Floats:
        """In years; NaN where unknown."""
        if (column := self.roles.get("age")) is None:
            return np.full(len(self), np.nan)
        return ages_in_years(self.conversion.plan, column)

    @cached_property
    def days(self) -> Floats:
        """Each row's date as `date.toordinal()`; NaN where unknown."""
        if (column := self.roles.get("date")) is None:
            return np.full(len(self), np.nan)
        return day_numbers(column.texts)[column.indices]

    @cached_property
    def visit_order(self) -> Integers:
        """Each row's visit's rank in time among `visit.texts`."""
        ranks = visit_ranks(self.visit, self.people, (self.days, self.ages), (self._adulthood,))
        return ranks[self.visit.indices]

    @cached_property
    def _adulthood(self) -> Floats:
        """-1 where a row has a child's forms, 1 where an adult's, and 0 where both or neither."""
        child, adult = np.zeros((2, len(self)), dtype=bool)
        for part in (part for each in self.metrics for part in each.parts):
            population = part.route.source_metric.population
            if population:
                (adult if population == "adult" else child)[part.administered] = True
        return np.where(adult, 1.0, 0.0) - np.where(child, 1.0, 0.0)

    @cached_property
    def time_order(self) -> Integers:
        """The rows by person, and each person's in order of time.

        Dates decide for a person who has one on every scored row, then ages, then the visits.
        Where those are alike, a child's form goes before an adult's.
        """
        keys: list[Floats | Integers] = [self._adulthood, self.visit_order]
        for values in (self.ages, self.days):
            incomplete = np.bincount(self.people, self.scored & np.isnan(values)) > 0
            keys.append(np.where(incomplete[self.people], 0, values))
        return np.lexsort((*keys, self.people))

    def grouping(self, name: str) -> Column:
        """Any column of the study or of its file, to form groups by.

        What a person has only once, as REDCap has sex only at the first event, holds at all
        of that person's visits.
        """
        own = {column.name.casefold(): column for column in (*self.carried, *self.key_columns)}
        if name.casefold() == VISIT and VISIT not in own and self.visit_columns:
            return replace(self.visit, name=VISIT)
        column = own.get(name.casefold()) or self.rows.column(
            self.conversion.plan.table.column(name)
        )
        timing = (*self.visit_columns, self.roles.get("age"), self.roles.get("date"))
        return column if column in timing else self._at_all_visits(column)

    def _at_all_visits(self, column: Column) -> Column:
        if "" not in column.texts:
            return column
        blank = column.texts.index("")
        filled = column.indices != blank
        pairs, _ = distinct_pairs(self.people[filled], column.indices[filled], len(column.texts))
        people, cells = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
        only = np.full(int(self.people.max()) + 1, blank)
        only[people] = np.where(np.bincount(people)[people] == 1, cells, blank)
        indices = np.where(filled, column.indices, only[self.people])
        coded = coded_column(column.name, column.texts, indices)
        return replace(column, texts=coded.texts, indices=coded.indices)

    def with_lasting_roles(self) -> "Study":
        """With the site and arm that a person has only once, at all of their visits."""
        lasting = (self.roles.get("site"), self.roles.get("arm"))
        filled = {c: self._at_all_visits(c) for c in self.carried if c in lasting}
        return replace(
            self,
            carried=tuple(filled.get(c, c) for c in self.carried),
            roles={role: filled.get(c, c) for role, c in self.roles.items()},
        )


def build_study(conversion: Conversion) -> Study:
    plan, rows = conversion.plan, study_rows(conversion)
    by_metric: dict[Metric, list[Part]] = {}
    for each in conversion.results:
        part = Part(each, rows.file_rows(each.scores.administered, each.plan.measure.visit))
        by_metric.setdefault(part.route.target_metric, []).append(part)
    keys = {c.name: rows.column(c) for c in plan.id_columns if c.name not in rows.form_columns}
    person = keys.pop(plan.id_columns[0].name, None) if plan.id_columns else None
    per_visit = {each.column for each in plan.recipe.all_context if each.visit}
    carried = {c.name: rows.column(c) for c in plan.carried_columns if c.name not in per_visit}
    if rows.visits != ("",):
        name = VISIT if VISIT not in {*keys, *carried} else "visit_in_columns"
        keys[name] = _in_words(rows.visit_column(name))
    roles = _roles(conversion, rows, {**keys, **carried})
    others = (c for c in (*roles.values(), *carried.values()) if c not in keys.values())
    return Study(
        conversion,
        rows,
        person,
        tuple(keys.values()),
        tuple(dict.fromkeys(others)),
        roles,
        tuple(_merged(metric, parts) for metric, parts in by_metric.items()),
    ).with_lasting_roles()


def _in_words(visits: Column) -> Column:
    words = [visit_words(each) for each in visits.texts]
    return replace(visits, texts=words) if len(set(words)) == len(words) else visits


def _merged(metric: Metric, parts: list[Part]) -> MetricScores:
    chosen = best_forms(
        [part.route for part in parts],
        [part.scored for part in parts],
        [part.administered for part in parts],
    )
    return MetricScores(metric, tuple(parts), chosen)


def _roles(conversion: Conversion, rows: StudyRows, known: dict[str, Column]) -> dict[Role, Column]:
    """Each role's column. Where each visit has its own, they become one, named after the role."""
    table, roles = conversion.plan.table, dict[Role, Column]()
    context = conversion.plan.recipe.all_context
    for role in dict.fromkeys(each.role for each in context):
        columns = {each.visit: table.column(each.column) for each in context if each.role == role}
        if set(columns) == {""}:
            roles[role] = known.get(columns[""].name) or rows.column(columns[""])
            continue
        visits = [visit for visit in columns if visit in rows.visits]
        places = np.array([visits.index(v) if v in visits else -1 for v in rows.visits])
        if visits:
            stacked = [rows.column(columns[visit]) for visit in visits]
            merged = chosen_column(stacked, np.resize(places, len(rows)))
            roles[role] = replace(merged, name=role, header=stacked[0].name)
    return roles
