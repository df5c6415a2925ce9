"""Problems as the command line shows them."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from engine.problems import Problem, Refusal
from engine.reading.stand_ins import noting_stand_ins
from engine.reading.stand_ins import without_cells as without_cells
from engine.remedies import Remedy, Setting, Use, Way

if TYPE_CHECKING:
    from engine.library.library import Library

_HEADINGS = {"error": "Error", "warning": "Warning", "info": "Note"}


def print_problems(problems: Iterable[Problem]) -> None:
    """No cell is quoted: terminals get logged."""
    for problem in map(_discreet, problems):
        remedy = f" (Use: {problem.remedy.as_flags()})" if problem.remedy else ""
        print(f"{_HEADINGS[problem.severity]}: {problem}{remedy}", file=sys.stderr)


@contextmanager
def hiding_cells() -> Iterator[None]:
    """For a command that reads a table, whose columns' names may be cells."""
    with noting_stand_ins():
        try:
            yield
        except Refusal as refused:
            raise Refusal(*map(_discreet, refused.problems)) from None


def _discreet(problem: Problem) -> Problem:
    return replace(
        problem,
        message=without_cells(problem.discreet or problem.message),
        discreet="",
        place=replace(problem.place, column=without_cells(problem.place.column)),
        remedy=Remedy(tuple(map(_discreet_way, problem.remedy.ways))),
    )


def _discreet_way(way: Way) -> Way:
    steps = (
        Use(step.option, _setting(step.discreet or step.value)) if isinstance(step, Use) else step
        for step in way.steps
    )
    return Way(tuple(steps), without_cells(way.label))


def _setting(value: Setting) -> Setting:
    if isinstance(value, tuple):
        return tuple(map(without_cells, value))
    return without_cells(value) if isinstance(value, str) else value


def open_library() -> "Library":
    """The library, after naming any of the site's packs that had to be skipped."""
    from engine.jobs import library as library_jobs

    library, notes = library_jobs.open_library()
    print_problems(notes)
    return library
