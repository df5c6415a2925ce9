"""A crosswalk as a handout, for a PDF file or a printer."""

from functools import partial

from engine.arithmetic.crosswalk import Crosswalk
from engine.library.notice import SHORT_NOTICE
from engine.reports.crosswalk.names import crosswalk_title
from engine.reports.crosswalk.table import crosswalk_cautions, crosswalk_table
from engine.reports.descriptions import route_facts, source_facts
from engine.writers.document import (
    AnyBlock,
    Bullets,
    Document,
    Facts,
    Paragraph,
    Plot,
    Title,
    document_of,
    headed,
)

NOTICE = Paragraph(SHORT_NOTICE[0], "caption")


def handout(crosswalk: Crosswalk, back: Crosswalk | None = None) -> Document:
    from engine.reports.crosswalk.plot import draw_crosswalk

    title = crosswalk_title(crosswalk.route)
    curve = Plot("", partial(draw_crosswalk, crosswalk=crosswalk), "", 3.8)
    way_back = [Title(crosswalk_title(back.route)), *handout_blocks(back)] if back else []
    return document_of(title, Title(title), *handout_blocks(crosswalk), curve, *way_back, NOTICE)


def handout_blocks(crosswalk: Crosswalk) -> list[AnyBlock]:
    return [
        Facts([*route_facts(crosswalk.route), *source_facts(crosswalk.route)]),
        *headed("Before you use it", Bullets(crosswalk_cautions(crosswalk))),
        crosswalk_table(crosswalk),
    ]
