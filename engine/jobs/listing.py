"""Listing what the library can score and convert."""

from engine.jobs.library import open_library
from engine.library.listing import (
    LibraryListing,
    list_instruments,
    list_metrics,
    list_questionnaires,
)
from engine.problems import Problem


def list_library() -> tuple[LibraryListing, tuple[Problem, ...]]:
    """The listing, and the notes with which the library was opened."""
    library, notes = open_library()
    parts = list_instruments(library), list_metrics(library), list_questionnaires(library)
    return LibraryListing(*parts), notes
