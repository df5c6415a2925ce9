"""Listing what the library can score and convert."""

from engine.jobs.library import open_library
from engine.library.listing import (
    LibraryListing,
    list_found,
    list_instruments,
    list_metrics,
    list_questionnaires,
)
from engine.problems import Problem
from engine.reports.crosswalk.advice import no_such_link


def list_library(find: str = "") -> tuple[LibraryListing, tuple[Problem, ...], str]:
    """The listing, or what the words `find` may mean; the library's notes; and a missing link."""
    library, notes = open_library()
    if find.strip():
        return list_found(library, find), notes, no_such_link(library, find)
    parts = list_instruments(library), list_metrics(library), list_questionnaires(library)
    return LibraryListing(*parts), notes, ""
