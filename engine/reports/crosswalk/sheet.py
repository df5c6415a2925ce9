"""A crosswalk as one sheet: the table from row 1, with its sources and cautions beside it."""

from dataclasses import dataclass

from engine.arithmetic.crosswalk import Crosswalk
from engine.reports.crosswalk.names import column_headers, crosswalk_title, sheet_name
from engine.reports.crosswalk.table import split_notes, table_decimals, table_rows, telling_columns
from engine.reports.descriptions import caution_lines, page_footer, route_facts, source_facts
from engine.writers.charts import column_range
from engine.writers.workbook import SheetWriter, Workbook


@dataclass(frozen=True)
class CrosswalkSheet:
    """Where a crosswalk's columns are, for the formulas and the chart that use them."""

    sheet: SheetWriter
    headers: tuple[str, ...]  # of the columns in view, as the CSV file names them
    rows: range

    def column(self, header: str) -> int:
        return self.headers.index(header) + 1

    def cells(self, header: str) -> str:
        return column_range(self.sheet, self.column(header), self.rows)


def add_crosswalk_sheet(
    book: Workbook,
    crosswalk: Crosswalk,
    name: str = "",
    remark: str = "",
    *,
    for_programs: bool = False,
) -> CrosswalkSheet:
    """`for_programs` adds the columns of the CSV file, hidden, under names that never change."""
    route = crosswalk.route
    common, own = split_notes(crosswalk)
    shown, headers = telling_columns(crosswalk), column_headers(route)
    title = crosswalk_title(route)
    sheet = book.sheet(
        name or sheet_name(route),
        landscape="note" in shown or len(shown) > 5,
        header=title,
        footer=page_footer(route),
    )
    sheet.one_page_wide = True
    hidden = crosswalk.output_columns() | {"note": own} if for_programs else {}
    rows = sheet.table(
        [*(headers[each] for each in shown), *hidden],
        table_rows([*shown.values(), *hidden.values()]),
        [*table_decimals(shown), *table_decimals(hidden)],
    )
    for column in range(len(hidden)):
        sheet.hide(len(shown) + column + 1)
    reading = (
        f"Find your {'raw score' if route.instrument else 'score'} in the first column, and read "
        f'the result under "{headers["score"]}".'
    )
    paragraphs = (
        [remark or reading],
        [f"{label}: {text}" for label, text in route_facts(route)],
        [f"• {text}" for text in (*caution_lines(route), *common)],
        [f"{label}: {text}" for label, text in source_facts(route)],
    )
    sheet.aside(title, "\n\n".join("\n".join(lines) for lines in paragraphs if lines))
    return CrosswalkSheet(sheet, tuple(shown), rows)
