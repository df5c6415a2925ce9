"""What went wrong, where, and what to do about it."""

from dataclasses import dataclass, replace
from typing import Literal, Self

from engine.remedies import NO_REMEDY, Remedy

Severity = Literal["info", "warning", "error"]


@dataclass(frozen=True)
class Place:
    """A spot in the user's file. Rows count from 1, as a spreadsheet shows them."""

    sheet: str = ""
    row: int | None = None
    column: str = ""

    def __str__(self) -> str:
        parts = (
            f'sheet "{self.sheet}"' if self.sheet else "",
            f"row {self.row}" if self.row is not None else "",
            f'column "{self.column}"' if self.column else "",
        )
        return ", ".join(part for part in parts if part)


NOWHERE = Place()


@dataclass(frozen=True)
class Problem:
    """A code, a place and a plain sentence that says what to do.

    `message` suits every front end, and each words the `remedy` in its own way. `option` is the
    remedy in command-line form ("--codes 0-4").
    """

    code: str
    message: str
    place: Place = NOWHERE
    severity: Severity = "error"
    option: str = ""
    remedy: Remedy = NO_REMEDY
    discreet: str = ""  # the message for a terminal, where `message` quotes a cell

    def __str__(self) -> str:
        where = str(self.place)
        return f"{where[0].upper()}{where[1:]}: {self.message}" if where else self.message

    def __deepcopy__(self, _: object) -> Self:
        # pandas copies a frame's `attrs` at every step.
        return self

    def with_remedy(self, remedy: Remedy) -> Self:
        return replace(self, remedy=remedy, option=remedy.as_flags())

    def between(self, before: str = "", after: str = "") -> Self:
        """With words around the message. They must quote no cell."""
        discreet = self.discreet and before + self.discreet + after
        return replace(self, message=before + self.message + after, discreet=discreet)


class Refusal(Exception):
    """The input cannot be used, and nothing was written."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)

    @property
    def codes(self) -> tuple[str, ...]:
        return tuple(problem.code for problem in self.problems)


@dataclass(frozen=True)
class Message:
    """A kind of problem. Each package declares its own in `messages.py`, and fills in values.

    Several may share a code. Where `template` quotes a cell, `discreet` says the same without it.
    """

    code: str
    template: str  # as for `str.format`
    remedy: Remedy = NO_REMEDY
    severity: Severity = "error"
    discreet: str = ""

    def __call__(
        self, place: Place = NOWHERE, /, remedy: Remedy | None = None, **values: object
    ) -> Problem:
        """`remedy` stands in for the declared one, where it depends on the file."""
        message, discreet = self.template.format(**values), self.discreet.format(**values)
        problem = Problem(self.code, message, place, self.severity, discreet=discreet)
        return problem.with_remedy(self.remedy if remedy is None else remedy)

    def refusal(
        self, place: Place = NOWHERE, /, remedy: Remedy | None = None, **values: object
    ) -> Refusal:
        """A refusal with this one problem, to be raised."""
        return Refusal(self(place, remedy, **values))
