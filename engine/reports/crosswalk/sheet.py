"""A crosswalk as one sheet: the table from row 1, its cautions, and then the page that prints."""

from functools import partial

from engine.arithmetic.crosswalk import Crosswalk
from engine.reports.crosswalk.handout import crosswalk_page
from engine.reports.crosswalk.names import column_headers, crosswalk_title, sheet_name
from engine.reports.crosswalk.table import crosswalk_cautions, crosswalk_table
from engine.reports.descriptions import input_word, route_facts, source_and_status
from engine.writers.document import ResultTable, Section, SheetWork


def crosswalk_sheet(
    crosswalk: Crosswalk,
    name: str = "",
    remark: str = "",
    table: ResultTable | None = None,
    study: str = "",
) -> Section:
    """`table` is the crosswalk's, where other sheets refer to it."""
    from engine.writers.sheet_lookup import print_lookup

    route, table = crosswalk.route, table or crosswalk_table(crosswalk)
    headers, title = column_headers(route), crosswalk_title(route)
    reading = (
        f"Find your {input_word(route)} in the first column, and read "
        f'the result under "{headers["score"]}".'
    )
    paragraphs = (
        [remark or reading, "Print gives the page that stands to the right."],
        [f"{label}: {text}" for label, text in route_facts(route)],
        [f"• {text}" for text in crosswalk_cautions(crosswalk)],
        [f"{label}: {text}" for label, text in source_and_status(route)],
        [f"Study: {study}"] if study else [],
    )
    return Section(
        name or sheet_name(route),
        [table],
        aside=(title, "\n\n".join("\n".join(lines) for lines in paragraphs if lines)),
        printed=SheetWork(partial(print_lookup, crosswalk_page(crosswalk, remark, study))),
    )
