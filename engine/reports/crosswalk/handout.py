"""A crosswalk as a handout, for a PDF file or a printer."""

from collections.abc import Iterable, Sequence
from typing import Protocol

from matplotlib.figure import Figure

from engine.arithmetic.crosswalk import Crosswalk
from engine.library.notice import SHORT_NOTICE
from engine.reports.crosswalk.plot import draw_crosswalk
from engine.reports.crosswalk.table import readable_columns, split_notes, table_decimals, table_rows
from engine.reports.descriptions import caution_lines, route_facts, source_facts
from engine.writers.plot_style import printed
from engine.writers.text import Decimals, Value


class Handout(Protocol):
    """What a PDF report and the window's printout have in common."""

    def heading(self, text: str) -> None: ...
    def caption(self, text: str) -> None: ...
    def bullets(self, texts: Iterable[str]) -> None: ...
    def facts(self, pairs: Iterable[tuple[str, Value]]) -> None: ...
    def figure(self, figure: Figure) -> None: ...
    def table(
        self, headers: Sequence[str], rows: Iterable[Sequence[Value]], decimals: Decimals
    ) -> None: ...


def fill_handout(handout: Handout, crosswalk: Crosswalk) -> None:
    add_crosswalk(handout, crosswalk)
    handout.figure(printed(lambda figure, palette: draw_crosswalk(figure, palette, crosswalk)))
    handout.caption(SHORT_NOTICE[0])


def add_crosswalk(handout: Handout, crosswalk: Crosswalk) -> None:
    route = crosswalk.route
    handout.facts([*route_facts(route), *source_facts(route)])
    if cautions := [*caution_lines(route), *split_notes(crosswalk)[0]]:
        handout.heading("Before you use it")
        handout.bullets(cautions)
    columns = readable_columns(crosswalk)
    handout.table(list(columns), table_rows(columns.values()), table_decimals(columns))
