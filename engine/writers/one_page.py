"""A sheet that prints on one upright page, at 8 points or more."""

from collections.abc import Iterable, Sequence
from functools import partial

import openpyxl

from engine.writers.charts import add_key, add_small_charts, settle_charts
from engine.writers.document import AnyBlock, Chart, Section, SheetWork
from engine.writers.sheet import LEAST_SCALE, SheetWriter
from engine.writers.workbook import add_block

_MARGIN = 0.75  # inches
_PAGE_HEIGHT = (11 - 2 * _MARGIN) * 72 / (LEAST_SCALE + 1) * 100  # US Letter is shorter than A4
_MOST_ACROSS, _LARGE_CHART, _SMALL_CHART = 4, 170, 120


def first_that_fits(name: str, drafts: Iterable[Sequence[AnyBlock]]) -> Section:
    """Of ever shorter drafts. Where none fits, the last runs on to a second page."""
    for draft in drafts:
        blocks = [SheetWork(_set_up), *draft]
        if fits := _height(blocks) <= _PAGE_HEIGHT:
            break
    return Section(name, blocks, one_page=True, printed=SheetWork(partial(_finish, fits=fits)))


def small_charts(charts: Sequence[Chart]) -> SheetWork:
    """Charts of means with the same series, side by side under one legend."""

    def fill(sheet: SheetWriter) -> None:
        if len(charts[0].series) > 1:
            add_key(sheet, [name for name, _ in charts[0].series])
        height = _SMALL_CHART if len(charts) >= _MOST_ACROSS else _LARGE_CHART
        across = min(len(charts), _MOST_ACROSS)
        for start in range(0, len(charts), across):
            add_small_charts(sheet, charts[start : start + across], max(across, 2), height)

    return SheetWork(fill)


def _set_up(sheet: SheetWriter) -> None:
    sheet.is_narrow = True


def _finish(sheet: SheetWriter, *, fits: bool) -> None:
    worksheet = sheet.worksheet
    settle_charts(sheet)
    worksheet.print_area = f"A1:{max(worksheet.column_dimensions)}{sheet.row - 1}"
    worksheet.page_setup.fitToHeight = int(fits)
    worksheet.page_margins.top = worksheet.page_margins.bottom = _MARGIN
    worksheet.page_margins.header = worksheet.page_margins.footer = _MARGIN / 2


def _height(blocks: Sequence[AnyBlock]) -> float:
    sheet = SheetWriter(openpyxl.Workbook().worksheets[0], {})
    for block in blocks:
        add_block(sheet, block)
    sheet.fit()
    return sheet.height_above(sheet.row)
