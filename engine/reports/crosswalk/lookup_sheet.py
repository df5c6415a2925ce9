"""The sheet where typing a score gives the result, by formulas that do what the engine does."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from openpyxl.styles import Alignment, Border, Font, PatternFill, Protection, Side
from openpyxl.worksheet.datavalidation import DataValidation

from engine.arithmetic.assumed_errors import assumed_errors
from engine.arithmetic.calculation import (
    INTERPOLATED,
    ON_ROW,
    RANGE_ROUNDING,
    Z_95,
    unknown_se_note,
)
from engine.arithmetic.crosswalk import Crosswalk
from engine.library.figures import Line
from engine.library.routes import Route
from engine.reports.crosswalk.names import crosswalk_title, scale_name
from engine.reports.crosswalk.table import result_decimals, split_notes, table_rows, telling_columns
from engine.reports.descriptions import (
    caution_facts,
    input_name,
    page_footer,
    route_facts,
    source_facts,
    span,
)
from engine.writers.document import AnyBlock, Facts, Heading, ResultTable, Section, SheetWork, Title
from engine.writers.sheet import Formula, PlacedTable, SheetWriter

_INPUT_ROW = 4
SCORE_CELL, SE_CELL = f"B{_INPUT_ROW}", f"B{_INPUT_ROW + 1}"
_RESULTS = {
    "score": "Result",
    "se": "Standard error (SE)",
    "ci_low": "95% interval, low",
    "ci_high": "95% interval, high",
}
_NO_LIMIT = 1e9
_BETWEEN_ROWS = (
    " Between two rows it lies on the line that joins them; beyond the table it is level."
)
# The cells of each of the crosswalk's columns, by its name in the CSV file. The first is looked up.
_Columns = Mapping[str, str]


@dataclass(frozen=True)
class _Formulas:
    """Expressions that hold once the input is known to be valid."""

    results: dict[str, str]
    note: str


def lookup_sheets(crosswalk: Crosswalk, table: ResultTable) -> list[Section]:
    """The sheet itself, and for a formula a list of the SEs that stand in for an untyped one."""
    route, errors, sheets = crosswalk.route, None, []
    line = route.link.line if route.link and not route.whole_inputs else None
    if line and (assumed := assumed_errors(route)):
        columns = {scale_name(route.source_metric): 2, "Assumed SE": 2}
        errors = ResultTable("", columns, table_rows([assumed.scores, assumed.se]))
        aside = ("For the Look-up sheet", unknown_se_note(assumed) + _BETWEEN_ROWS)
        sheets.append(Section("Assumed SEs", [errors], aside=aside))
    notes = [("Note", text) for text in ([] if line else split_notes(crosswalk)[0])]
    blocks: list[AnyBlock] = [
        Title(crosswalk_title(route)),
        SheetWork(partial(_add_calculator, crosswalk, line, table, errors)),
        Heading("About this conversion"),
        Facts([*route_facts(route), *caution_facts(route), *notes, *source_facts(route)]),
    ]
    return [Section("Look-up", blocks, footer=page_footer(route)), *sheets]


def _add_calculator(
    crosswalk: Crosswalk,
    line: Line | None,
    table: ResultTable,
    errors: ResultTable | None,
    sheet: SheetWriter,
) -> None:
    route = crosswalk.route
    columns = {
        name: sheet.placed[table].cells(at) for at, name in enumerate(telling_columns(crosswalk))
    }
    takes_se = line is not None and route.instrument is None
    low, high = route.input_range if line else (crosswalk.inputs[0], crosswalk.inputs[-1])
    low, high = max(float(low), -_NO_LIMIT), min(float(high), _NO_LIMIT)
    wanted = f"a {'whole ' if route.whole_inputs else ''}number"
    wanted += f" from {span(low, high)}" if high < _NO_LIMIT else ""

    sheet.paragraph(
        f"Type {wanted} in the shaded box, and press Enter. "
        "If Excel shows a yellow bar, click Enable Editing first."
    )
    sheet.row = _INPUT_ROW
    sheet.widen(2, 16)
    _add_input(sheet, input_name(route), wanted, low, high, whole=route.whole_inputs)
    if takes_se:
        _add_input(sheet, "Its SE, if known", "a number from 0 up", 0, _NO_LIMIT, whole=False)
    sheet.row += 1

    check = f"$B${sheet.row}"
    _add_message(sheet, "Check", _check(route, wanted, low, high, takes_se=takes_se), lines=1)
    result = f"B{sheet.row}"
    if line:
        se = f"B{sheet.row + 1}"
        assumed = _assumed_error(sheet.placed[errors]) if errors else "0"
        formulas = _by_line(route, line, result, se, takes_se=takes_se, assumed=assumed)
    elif route.whole_inputs:
        formulas = _by_row(columns)
    else:
        formulas = _between_rows(route, columns, result)
    decimals = result_decimals(crosswalk)
    for name, label in _RESULTS.items():
        formula = Formula(f'IF({check}="OK",{formulas.results[name]},"")')
        sheet.facts([(label, formula)], decimals)
    sheet.worksheet[result].font = Font(name="Calibri", size=11, bold=True)
    note = formulas.note
    if "assumed_se" in columns and not line:
        note = f'"{unknown_se_note(assumed_errors(route))} "&{note}'
    _add_message(sheet, "Note", f'IF({check}="OK",{note},"")', lines=4)

    # With no password: it only keeps a formula from being typed over.
    sheet.worksheet.protection.sheet = True
    selection = sheet.worksheet.sheet_view.selection[0]
    selection.activeCell = selection.sqref = SCORE_CELL


def _add_input(
    sheet: SheetWriter, label: str, wanted: str, low: float, high: float, *, whole: bool
) -> None:
    cell = sheet.worksheet[f"B{sheet.row}"]
    sheet.facts([(label, None)], None)
    edge = Side("thin", color="1F3A5F")
    cell.border = Border(left=edge, right=edge, top=edge, bottom=edge)
    cell.fill = PatternFill("solid", fgColor="FFF4C2")
    cell.protection = Protection(locked=False)
    rule = DataValidation(
        "whole" if whole else "decimal",
        formula1=repr(low),
        formula2=repr(high),
        showErrorMessage=True,
        allow_blank=True,
        error=f"Type {wanted}.",
    )
    rule.add(cell.coordinate)
    sheet.worksheet.add_data_validation(rule)


def _add_message(sheet: SheetWriter, label: str, formula: str, lines: int) -> None:
    row = sheet.row
    # A stand-in text reserves the room that the longest message takes.
    sheet.facts([(label, "\n".join("." * lines))])
    cell = sheet.put(row, 2, Formula(formula), None)
    cell.quotePrefix = False
    cell.alignment = Alignment(horizontal="left", vertical="top", wrap_text=True)


def _check(route: Route, wanted: str, low: float, high: float, *, takes_se: bool) -> str:
    """Pasting gets past a cell's validation, so the formulas check the input again."""
    refused = f'"No result: type {wanted}."'
    faults = [f"{SCORE_CELL}<{low!r}", f"{SCORE_CELL}>{high!r}"]
    if route.whole_inputs:
        faults.append(f"{SCORE_CELL}<>INT({SCORE_CELL})")
    valid = '"OK"'
    if takes_se:
        usable = f"IF(ISNUMBER({SE_CELL}),{SE_CELL}>=0,ISBLANK({SE_CELL}))"
        valid = f'IF({usable},"OK","No result: type an SE from 0 up, or leave it empty.")'
    return (
        f"IF(ISNUMBER({SCORE_CELL}),IF(OR({','.join(faults)}),{refused},{valid}),"
        f'IF(ISBLANK({SCORE_CELL}),"Waiting for a score.",{refused}))'
    )


def _by_row(columns: _Columns) -> _Formulas:
    row = f"MATCH({SCORE_CELL},{next(iter(columns.values()))},0)"
    note = f'INDEX({columns["note"]},{row})&""' if "note" in columns else '""'
    return _from_table(columns, row, lambda cells: f"INDEX({cells},{row})", note)


def _between_rows(route: Route, columns: _Columns, result: str) -> _Formulas:
    inputs = next(iter(columns.values()))
    row = f"MATCH({SCORE_CELL}+{ON_ROW},{inputs},1)"
    past_row = f"({SCORE_CELL}-INDEX({inputs},{row}))"
    share = f"{past_row}/(INDEX({inputs},{row}+1)-INDEX({inputs},{row}))"

    def figure(cells: str) -> str:
        rise = f"(INDEX({cells},{row}+1)-INDEX({cells},{row}))"
        return f"INDEX({cells},{row})+IF({past_row}>{ON_ROW},{share}*{rise},0)"

    note = f'IF({past_row}>{ON_ROW},"{INTERPOLATED} ","")'
    is_smooth = route.link and route.link.rows and route.link.rows.smooth
    notes = [*[note] * (not is_smooth), _extrapolation(route, result)]
    return _from_table(columns, row, figure, "&".join(notes))


def _from_table(columns: _Columns, row: str, figure: Callable[[str], str], note: str) -> _Formulas:
    """An empty cell of the table gives an empty result, where a bare formula would give 0."""
    cells = {name: columns[name] for name in _RESULTS if name in columns}
    results = {
        name: f'IF(ISNUMBER(INDEX({each},{row})),{figure(each)},"")' for name, each in cells.items()
    }
    return _Formulas(dict.fromkeys(_RESULTS, '""') | results, note)


def _by_line(
    route: Route, line: Line, result: str, se: str, *, takes_se: bool, assumed: str
) -> _Formulas:
    """`assumed` is the expression that stands in for an SE that was not typed."""
    typed = f"N({SE_CELL})" if takes_se else "0"
    results = {
        "score": f"{line.intercept!r}+({line.slope!r})*{SCORE_CELL}",
        "se": f"SQRT((({line.slope!r})*IF({typed}>0,{typed},{assumed}))^2+{line.mse!r})",
        "ci_low": f"{result}-{Z_95}*{se}",
        "ci_high": f"{result}+{Z_95}*{se}",
    }
    unknown = unknown_se_note(assumed_errors(route))
    return _Formulas(results, f'IF({typed}>0,"","{unknown} ")&{_extrapolation(route, result)}')


def _assumed_error(table: PlacedTable) -> str:
    """The expression that reads the typed score's assumed SE."""
    scores, errors = table.cells(0), table.cells(1)
    within = f"MEDIAN(MIN({scores}),{SCORE_CELL},MAX({scores}))"
    row = f"MIN(MATCH({within},{scores},1),{len(table.rows) - 1})"
    run, rise = (f"(INDEX({cells},{row}+1)-INDEX({cells},{row}))" for cells in (scores, errors))
    return f"INDEX({errors},{row})+({within}-INDEX({scores},{row}))*{rise}/{run}"


def _extrapolation(route: Route, result: str) -> str:
    link = route.link
    ranges = ((SCORE_CELL, link.source_range), (result, link.target_range)) if link else ()
    outside = [
        f"{cell}<{observed[0] - RANGE_ROUNDING!r},{cell}>{observed[1] + RANGE_ROUNDING!r}"
        for cell, observed in ranges
        if observed
    ]
    text = "Extrapolation: outside the range observed when the link was made."
    return f'IF(OR({",".join(outside)}),"{text}","")' if outside else '""'
