"""Charts in workbooks. Each stores its values, which is all that Protected View draws from."""

import math
from collections.abc import Sequence
from typing import Literal

from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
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
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AbsoluteAnchor, AnchorMarker, OneCellAnchor
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
)
from openpyxl.drawing.xdr import XDRPoint2D, XDRPositiveSize2D
from openpyxl.styles import Color

from engine.writers.document import Chart
from engine.writers.sheet import PlacedTable, SheetWriter
from engine.writers.text import printable

_POINT = 12_700  # a chart measures lines in these units
_COLOURS = ("0072B2", "D55E00", "009E73", "CC79A7", "E69F00", "56B4E9")
_MARKERS: tuple[Literal["circle", "square", "triangle", "diamond"], ...] = (
    "circle",
    "square",
    "triangle",
    "diamond",
)
_MARKER_SIGNS = "●■▲◆"
_ROW_WIDTH = 500  # points


def add_chart(sheet: SheetWriter, wanted: Chart) -> None:
    """Below what `sheet` holds."""
    draw, centimetres = (_curves, 12) if wanted.kind == "curves" else (_means, 8)
    chart = draw(wanted, sheet.placed[wanted.table])
    _style_axis(chart.y_axis, wanted.y_title)
    chart.legend = Legend("b", overlay=False)
    chart.roundedCorners = False
    chart.width, chart.height = 17, centimetres
    sheet.worksheet.add_chart(chart, f"A{sheet.row + 1}")
    sheet.row += 2 * centimetres + 2  # a row is a little over half a centimetre high


def add_small_charts(sheet: SheetWriter, charts: Sequence[Chart], across: int, height: int) -> None:
    """Charts of means side by side, `height` points tall. Their tables go in hidden rows."""
    worksheet, width = sheet.worksheet, _ROW_WIDTH // across
    top = sheet.row
    worksheet.row_dimensions[top].height = height
    sheet.row += 1
    for number, wanted in enumerate(charts):
        rows = range(sheet.row, sheet.row + len(wanted.table.rows))
        for row, values in zip(rows, wanted.table.rows, strict=True):
            worksheet.row_dimensions[row].hidden = True
            for column, value in enumerate(values, 1):
                sheet.put(row, column, value)
        sheet.row = rows.stop
        chart = _means(wanted, PlacedTable(worksheet, rows))
        _style_axis(chart.y_axis, "")
        chart.title = Title(Text(rich=_chart_text(wanted.y_title)), overlay=False)
        chart.x_axis.txPr = chart.y_axis.txPr = _chart_text()
        chart.legend, chart.roundedCorners, chart.visible_cells_only = None, False, False
        chart.graphical_properties = GraphicalProperties(ln=LineProperties(noFill=True))
        corner = AnchorMarker(0, number * width * _POINT, top - 1)
        size = XDRPositiveSize2D(width * _POINT, height * _POINT)
        chart.anchor = OneCellAnchor(corner, size)  # type: ignore[assignment]
        worksheet.add_chart(chart)


def settle_charts(sheet: SheetWriter) -> None:
    """Once the rows have their heights. Columns are as wide as the font, so none is an anchor."""
    for chart in sheet.worksheet._charts:  # type: ignore[attr-defined]
        corner = chart.anchor._from
        top = round(sheet.height_above(corner.row + 1) * _POINT)
        chart.anchor = AbsoluteAnchor(XDRPoint2D(corner.colOff, top), chart.anchor.ext)


def add_key(sheet: SheetWriter, names: Sequence[str]) -> None:
    """One legend for several charts that have the same series."""
    entries = [f"{_MARKER_SIGNS[n % 4]} {printable(name)}    " for n, name in enumerate(names)]
    sheet.paragraph("".join(entries))
    sheet.worksheet.cell(sheet.row - 1, 1).value = CellRichText(
        *(
            TextBlock(InlineFont("Calibri", sz=11, color=Color(_COLOURS[n % len(_COLOURS)])), text)
            for n, text in enumerate(entries)
        )
    )


def _chart_text(text: str = "") -> RichText:
    look = CharacterProperties(sz=1100, b=bool(text))
    runs = [RegularTextRun(look, printable(text))] if text else []
    return RichText(p=[Paragraph(ParagraphProperties(defRPr=look), r=runs)])


def _curves(wanted: Chart, data: PlacedTable) -> LineChart | ScatterChart:
    chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    across = _stored(data, 0)
    for number, (name, column) in enumerate(wanted.series):
        series = XYSeries(
            idx=number,
            order=number,
            tx=SeriesLabel(v=printable(name)),
            xVal=AxDataSource(numRef=across),
            yVal=NumDataSource(numRef=_stored(data, column)),
            marker=Marker("none"),
            smooth=False,
        )
        series.graphicalProperties.line = (
            LineProperties(solidFill="667080", w=_POINT, prstDash="dash")
            if number
            else LineProperties(solidFill="0072B2", w=2 * _POINT)
        )
        chart.series.append(series)
    _style_axis(chart.x_axis, wanted.table.headers[0])
    known = _numbers(data, 0).values()
    low, high = min(known), max(known)
    step = 10 if high - low > 30 else 1
    chart.x_axis.scaling.min = step * math.floor(low / step)
    chart.x_axis.scaling.max = step * math.ceil(high / step)
    return chart


def _means(wanted: Chart, data: PlacedTable) -> LineChart | ScatterChart:
    chart, joined = LineChart(varyColors=False), wanted.kind == "joined_means"
    labels = [StrVal(at, str(label)) for at, label in enumerate(data.values(0))]
    across = StrRef(data.cells(0), StrData(len(labels), labels))
    ends = []
    for number, (name, column) in enumerate(wanted.series):
        colour = _COLOURS[number % len(_COLOURS)]
        half = NumDataSource(numRef=_stored(data, column + 1))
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
                val=NumDataSource(numRef=_stored(data, column)),
                smooth=False,
            )
        )
        halves = _numbers(data, column + 1)
        means = _numbers(data, column).items()
        ends += [mean + sign * halves.get(at, 0) for at, mean in means for sign in (-1, 1)]
    chart.display_blanks = "span"  # arms need not have the same visits
    chart.x_axis.delete, chart.x_axis.tickLblPos = False, "low"
    # Left to itself, Excel would start at 0, and flatten T-scores into one line.
    step = 5 if min(ends) > 10 else 1
    chart.y_axis.scaling.min = step * math.floor(min(ends) / step)
    chart.y_axis.scaling.max = step * (math.floor(max(ends) / step) + 1)
    return chart


def _style_axis(axis: NumericAxis | TextAxis, title: str) -> None:
    if title:
        axis.title = printable(title)
        assert axis.title is not None
        axis.title.overlay = False
    axis.delete, axis.number_format, axis.crosses = False, "General", "min"
    axis.majorGridlines = ChartLines(GraphicalProperties(ln=LineProperties(solidFill="E1E4E8")))


def _numbers(data: PlacedTable, column: int) -> dict[int, float]:
    return {at: x for at, x in enumerate(data.values(column)) if isinstance(x, int | float)}


def _stored(data: PlacedTable, column: int) -> NumRef:
    points = [NumVal(at, v=repr(value)) for at, value in _numbers(data, column).items()]
    return NumRef(data.cells(column), NumData("General", len(data.rows), points))
