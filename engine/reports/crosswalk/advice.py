"""What to tell someone who looks for a crosswalk, so that she does not take a wrong one."""

from engine.library.library import Library
from engine.library.routes import Route
from engine.library.search import (
    knows_both_ends,
    names_missing_link,
    other_scorings,
    search,
    short_forms,
    sole_match,
)
from engine.reports.crosswalk.names import scale_name
from engine.reports.descriptions import span


def no_such_link(library: Library, text: str) -> str:
    """Empty, unless the search `text` names two known scales that no link joins that way."""
    if not (names_missing_link(library, text) and knows_both_ends(library, text)):
        return ""
    return f"No crosswalk leads that way. {_where_it_leads(library, text)}".strip()


def _where_it_leads(library: Library, text: str) -> str:
    if any(each.target for each in search(library, text)):
        return "There is one the other way, but it cannot be read backwards."
    if (hit := sole_match(library, text)) is None:
        return ""
    source = library.find(hit.id)
    ends = {scale_name(library.metrics[e.target]): None for e in library.links_from(source)}
    if not ends:
        return f"{source.name} has no link to another scale."
    return f"{source.name} is linked only to: {'; '.join(ends)}."


def not_this_table(library: Library, route: Route) -> str:
    """The scores that are easily taken for this table's, and would give a wrong result."""
    form = route.instrument
    if form is None:
        has_forms = any(each.metric == route.source.id for each in library.instruments.values())
        return "For a sum of answers, choose its form in the From list." * has_forms
    said = []
    if form.raw_range:
        said += [
            f"Version {each.version} has {span(*each.raw_range)}."
            for each in library.versions(form)
            if each.raw_range and each.raw_range != form.raw_range
        ]
        this = f"This is version {form.version}, with raw scores from {span(*form.raw_range)}."
        said = [this, *said] if said else []
    said += [f"{each.name} has its own table." for each in other_scorings(library, form)]
    if short_forms(library, form.id):
        said.append("This table needs all the items: the short form's score cannot stand for it.")
    return " ".join(said)
