"""Charts in workbooks. Each stores its values, which is all that Protected View draws from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from openpyxl.chart import LineChart, ScatterChart
from openpyxl.chart.axis import ChartLines, NumericAxis, TextAxis
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumRef,
    NumVal,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.error_bar import ErrorBars
from openpyxl.chart.legend import Legend
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series, SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.pagebreak import Break

from engine.writers.text import printable
from engine.writers.workbook import SheetWriter

_POINT = 12_700  # a chart measures lines in these units
_COLOURS = ("0072B2", "D55E00", "009E73", "CC79A7", "E69F00", "56B4E9")
_MARKERS: tuple[Literal["circle", "square", "triangle", "diamond"], ...] = (
    "circle",
    "square",
    "triangle",
    "diamond",
)


@dataclass(frozen=True)
class Curve:
    title: str
    column: int
    is_reference: bool = False  # drawn thin, grey and dashed


def column_range(sheet: SheetWriter, column: int, rows: range) -> str:
    """Some cells of one column, as a formula on any sheet names them."""
    letter = get_column_letter(column)
    return f"{quote_sheetname(sheet.worksheet.title)}!${letter}${rows[0]}:${letter}${rows[-1]}"


def add_curve_chart(
    sheet: SheetWriter,
    data: SheetWriter,
    rows: range,
    curves: Sequence[Curve],
    x_title: str,
    y_title: str,
) -> None:
    """Below what `sheet` holds, draw columns of `data` against its first column."""
    chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    across = _stored(data, 1, rows)
    for number, curve in enumerate(curves):
        series = XYSeries(
            idx=number,
            order=number,
            tx=SeriesLabel(v=printable(curve.title)),
            xVal=AxDataSource(numRef=across),
            yVal=NumDataSource(numRef=_stored(data, curve.column, rows)),
            marker=Marker("none"),
            smooth=False,
        )
        series.graphicalProperties.line = (
            LineProperties(solidFill="667080", w=_POINT, prstDash="dash")
            if curve.is_reference
            else LineProperties(solidFill="0072B2", w=2 * _POINT)
        )
        chart.series.append(series)
    _style_axis(chart.x_axis, x_title)
    _style_axis(chart.y_axis, y_title)
    known = _numbers(data, 1, rows).values()
    low, high = min(known), max(known)
    step = 10 if high - low > 30 else 1
    chart.x_axis.scaling.min = step * math.floor(low / step)
    chart.x_axis.scaling.max = step * math.ceil(high / step)
    _place(sheet, chart, 12)


def add_means_chart(
    sheet: SheetWriter, rows: range, names: Sequence[str], y_title: str, *, joined: bool = True
) -> None:
    """Below a table of labels and, for each of `names`, a mean and its interval's half width."""
    chart = LineChart(varyColors=False)
    labels = [StrVal(at, str(sheet.worksheet.cell(row, 1).value)) for at, row in enumerate(rows)]
    across = StrRef(column_range(sheet, 1, rows), StrData(len(rows), labels))
    ends = []
    for number, name in enumerate(names):
        column, colour = 2 + 2 * number, _COLOURS[number % len(_COLOURS)]
        half = NumDataSource(numRef=_stored(sheet, column + 1, rows))
        line = LineProperties(solidFill=colour, w=round(1.5 * _POINT))
        fill = GraphicalProperties(solidFill=colour, ln=line)
        chart.series.append(
            Series(
                idx=number,
                order=number,
                tx=SeriesLabel(v=printable(name)),
                spPr=GraphicalProperties(ln=line if joined else LineProperties(noFill=True)),
                marker=Marker(_MARKERS[number % len(_MARKERS)], 7, fill),
                errBars=ErrorBars(
                    "y", "both", "cust", False, half, half, spPr=GraphicalProperties(ln=line)
                ),
                cat=AxDataSource(strRef=across),
                val=NumDataSource(numRef=_stored(sheet, column, rows)),
                smooth=False,
            )
        )
        halves = _numbers(sheet, column + 1, rows)
        means = _numbers(sheet, column, rows).items()
        ends += [mean + sign * halves.get(at, 0) for at, mean in means for sign in (-1, 1)]
    _style_axis(chart.y_axis, y_title)
    chart.x_axis.delete, chart.x_axis.tickLblPos = False, "low"
    # Left to itself, Excel would start at 0, and flatten T-scores into one line.
    step = 5 if min(ends) > 10 else 1
    chart.y_axis.scaling.min = step * math.floor(min(ends) / step)
    chart.y_axis.scaling.max = step * (math.floor(max(ends) / step) + 1)
    _place(sheet, chart, 8)


def start_page(sheet: SheetWriter) -> None:
    """So that no chart is cut in two on paper."""
    sheet.worksheet.row_breaks.append(Break(sheet.row))


def _style_axis(axis: NumericAxis | TextAxis, title: str) -> None:
    axis.title = printable(title)
    assert axis.title is not None
    axis.title.overlay = False
    axis.delete, axis.number_format, axis.crosses = False, "General", "min"
    axis.majorGridlines = ChartLines(GraphicalProperties(ln=LineProperties(solidFill="E1E4E8")))


def _place(sheet: SheetWriter, chart: LineChart | ScatterChart, centimetres: int) -> None:
    chart.legend = Legend("b", overlay=False)
    chart.roundedCorners = False
    chart.width, chart.height = 17, centimetres
    sheet.worksheet.add_chart(chart, f"A{sheet.row + 1}")
    sheet.row += 2 * centimetres + 2  # a row is a little over half a centimetre high


def _numbers(data: SheetWriter, column: int, rows: range) -> dict[int, float]:
    cells = (data.worksheet.cell(row, column).value for row in rows)
    return {at: value for at, value in enumerate(cells) if isinstance(value, int | float)}


def _stored(data: SheetWriter, column: int, rows: range) -> NumRef:
    points = [NumVal(at, v=repr(value)) for at, value in _numbers(data, column, rows).items()]
    return NumRef(column_range(data, column, rows), NumData("General", len(rows), points))
