"""The crosswalk whose curve is shown with an entry of the library."""

from engine.arithmetic.crosswalk import Crosswalk, build_crosswalk
from engine.library.figures import Bank, Link, ScoreTable
from engine.library.library import Library
from engine.library.packs import Entry
from engine.library.routes import Route, find_route
from engine.problems import Refusal


def entry_curve(entry: Entry, library: Library, form_id: str) -> Crosswalk | None:
    """A bank's curve is that of the form `form_id`, or else of the longest form that it serves."""
    try:
        match entry:
            case ScoreTable():
                return build_crosswalk(find_route(library, entry.instrument))
            case Link():
                return build_crosswalk(
                    find_route(library, entry.source, entry.target, entry.variant)
                )
            case Bank():
                from engine.library.computed import computed_table

                forms = [f for f in library.instruments.values() if f.bank == entry.id]
                if served := [form for form in forms if library.parameters(form, entry.id)]:
                    form = max(served, key=lambda each: (each.id == form_id, len(each.items)))
                    metric, table = library.metrics[entry.metric], computed_table(library, form)
                    return build_crosswalk(Route(form, metric, metric, table=table))
    except Refusal:
        pass  # a link from an instrument that cannot be scored yet
    return None
