"""Problems as the command line shows them."""

import sys
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from engine.problems import Problem

if TYPE_CHECKING:
    from engine.library.library import Library

_HEADINGS = {"error": "Error", "warning": "Warning", "info": "Note"}


def print_problems(problems: Iterable[Problem]) -> None:
    """No cell is quoted: terminals get logged."""
    for problem in problems:
        flags = problem.remedy.as_flags(discreet=True)
        line = str(replace(problem, message=problem.discreet or problem.message))
        remedy = f" (Use: {flags})" if flags else ""
        print(f"{_HEADINGS[problem.severity]}: {line}{remedy}", file=sys.stderr)


def open_library() -> "Library":
    """The library, after naming any of the site's packs that had to be skipped."""
    from engine.jobs import library as library_jobs

    library, notes = library_jobs.open_library()
    print_problems(notes)
    return library
