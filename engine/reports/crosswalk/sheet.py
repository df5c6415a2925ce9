"""A crosswalk as one sheet: the table from row 1, with its sources and cautions beside it."""

from engine.arithmetic.crosswalk import Crosswalk
from engine.reports.crosswalk.names import column_headers, crosswalk_title, sheet_name
from engine.reports.crosswalk.table import crosswalk_cautions, crosswalk_table
from engine.reports.descriptions import page_footer, route_facts, source_facts
from engine.writers.document import ResultTable, Section


def crosswalk_sheet(
    crosswalk: Crosswalk, name: str = "", remark: str = "", table: ResultTable | None = None
) -> Section:
    """`table` is the crosswalk's, where other sheets refer to it."""
    route, table = crosswalk.route, table or crosswalk_table(crosswalk, for_sheet=True)
    headers, title = column_headers(route), crosswalk_title(route)
    reading = (
        f"Find your {'raw score' if route.instrument else 'score'} in the first column, and read "
        f'the result under "{headers["score"]}".'
    )
    paragraphs = (
        [remark or reading],
        [f"{label}: {text}" for label, text in route_facts(route)],
        [f"• {text}" for text in crosswalk_cautions(crosswalk)],
        [f"{label}: {text}" for label, text in source_facts(route)],
    )
    return Section(
        name or sheet_name(route),
        [table],
        title=title,
        one_page=True,
        footer=page_footer(route),
        landscape=headers["note"] in table.headers or len(table.columns) - table.hidden > 5,
        aside=(title, "\n\n".join("\n".join(lines) for lines in paragraphs if lines)),
    )
