"""What an export and its data dictionary tell of the project: its fields, and their forms."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Flags, Integers
from engine.reading.dictionary import Dictionary
from engine.reading.keys import group_rows
from engine.reading.table import Column, Table, text_column
from engine.reports.redcap.dictionary import STATUS, STATUS_CODES, FieldDefinition, definitions
from engine.reports.redcap.keys import EVENT, REPEATED_FORM, filled

_HOLD_VALUES = ("text", "notes", "dropdown", "radio")


@dataclass(frozen=True, eq=False)
class Project:
    """A form is "" where it is unknown. Each `rows` has a flag for each row of the export."""

    table: Table
    dictionary: Dictionary | None

    @cached_property
    def defined(self) -> dict[str, FieldDefinition]:
        """The dictionary's fields by name, in its order."""
        return {each.name.lower(): each for each in definitions(self.dictionary)}

    @cached_property
    def fields(self) -> tuple[str, ...]:
        exported = (column.name.lower() for column in self.table.columns)
        return tuple(dict.fromkeys([*self.defined, *exported]))

    @cached_property
    def repeated_form(self) -> Column:
        """Each row's repeating form; "" on the row that holds all the others."""
        return self.table.find(REPEATED_FORM) or text_column(REPEATED_FORM, [""] * len(self.table))

    def stored(self, field: str) -> Flags:
        return filled(self.table.find(field), len(self.table))

    def repeated_forms(self, rows: Flags) -> list[str]:
        column = self.repeated_form
        return [column.texts[at] for at in np.unique(column.indices[rows]).tolist()]

    def rows_of(self, repeated_form: str) -> Flags:
        column = self.repeated_form
        return np.asarray(column.indices == column.texts.index(repeated_form))

    def form_of(self, field: str) -> str:
        """By the dictionary, by the rows that hold it, or by the status column that follows it."""
        if (defined := self.defined.get(field.lower())) and defined.form:
            return defined.form
        if (column := self.table.find(field)) is None:
            return ""
        rows = self.stored(field)
        if repeated := [form for form in self.repeated_forms(rows) if form]:
            return repeated[0]
        for form, status in self._statuses.items():
            if status.position > column.position:
                # A report may leave out this form's status, and have another's.
                return form if not rows.any() or (rows & self.stored(status.name)).any() else ""
        return ""

    def takes_values(self, field: str, rows: Flags) -> bool:
        """Whether REDCap would import into this field on these rows, if the project has it."""
        if (defined := self.defined.get(field)) and defined.kind.lower() not in _HOLD_VALUES:
            return False
        form = self.form_of(field)
        return not form or all(self._may_hold(form, each) for each in self.repeated_forms(rows))

    def covers(self, shown: Flags, rows: Flags) -> bool:
        """Whether a form with values on `shown` is part of the event of each of `rows`."""
        return bool(np.isin(self._places[rows], self._places[shown]).all())

    def status_rows(self, form: str) -> Flags:
        return self.stored(form + STATUS)

    def _may_hold(self, form: str, repeated_form: str) -> bool:
        if repeated_form:
            return form == repeated_form
        # A form may repeat in one event and not in another.
        return form not in self.repeated_form.texts or self.table.find(EVENT) is not None

    @cached_property
    def _places(self) -> Integers:
        """A number for each pair of event and repeating form."""
        return group_rows([self.repeated_form, *filter(None, [self.table.find(EVENT)])])[0]

    @cached_property
    def _statuses(self) -> dict[str, Column]:
        """Each form's last column in an export, by form."""
        return {
            column.name.lower().removesuffix(STATUS): column
            for column in self.table.columns
            if column.name.lower().endswith(STATUS) and set(column.texts) <= STATUS_CODES
        }
