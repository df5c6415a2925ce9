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


def list_library(find: str = "") -> tuple[LibraryListing, tuple[Problem, ...]]:
    """The listing, or what the words `find` may mean; and the library's notes."""
    library, notes = open_library()
    if find.strip():
        return list_found(library, find), notes
    parts = list_instruments(library), list_metrics(library), list_questionnaires(library)
    return LibraryListing(*parts), notes
