"""Loading the library that ships with the program, and the site's additions to it."""

from dataclasses import replace

from engine.library.agreement import with_disagreements
from engine.library.derived import with_derived_tables
from engine.library.library import Library
from engine.library.site.checks import with_checks
from engine.library.site.store import load_site
from engine.remedies import NO_REMEDY


def load_library() -> Library:
    """Bundled and site entries. A site file that cannot be used is named in `problems`."""
    site = load_site()
    library = with_checks(with_derived_tables(site.library))
    skipped = [
        # The problem of a file that cannot be read names the file itself.
        problem.between(f'Skipped "{each.path.name}". ' if each.pack else "Skipped: ").with_remedy(
            NO_REMEDY
        )
        for each in site.packs
        for problem in each.problems
    ]
    problems = tuple(replace(each, severity="warning") for each in (*skipped, *library.problems))
    return with_disagreements(replace(library, problems=problems))
