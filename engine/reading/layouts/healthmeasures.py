"""The files of HealthMeasures' Scoring Service, Assessment Center and the NIH Toolbox app."""

import re
from dataclasses import replace

from engine.reading import messages
from engine.reading.names import names_person
from engine.reading.system_rules import ItemRows, SystemRules, Top

_SKIPPED = re.compile("SKIP", re.IGNORECASE)
_INSTRUMENT = ("inst", "instr", "instrumenttitle")
_RESPONSE = ("response", "rspnse")


def _has_item_rows(top: Top) -> bool:
    """Anyone may call two columns "item_id" and "response", so those need another of its names."""
    has_response = not any(map(top.plain.isdisjoint, (_RESPONSE, ("pin", "rspnse", *_INSTRUMENT))))
    has_answers = "score" in top.plain or has_response
    return "itemid" in top.plain and has_answers and any(map(names_person, top.plain))


def _is_service_output(top: Top) -> bool:
    return {"pin", "assmnt", "tscore", "scrdcnt"} <= top.plain


def _has_score_rows(top: Top) -> bool:
    wanted = (("pin", "pid"), _INSTRUMENT, ("tscore", "theta", "rawscore"))
    return not any(map(top.plain.isdisjoint, wanted))


# Without a column for the instrument, anyone may have made it, and Score may be any code.
ITEMS = SystemRules(
    "One row per item (NIH Toolbox, Assessment Center)",
    matches=_has_item_rows,
    marks_header=_has_item_rows,
    missing_words=_SKIPPED,
    item_rows=ItemRows(
        "itemid",
        ("score",),
        of_one_item=(*_RESPONSE, "theta", "tscore", "se", "datatype", "position"),
        if_no_answers=messages.ITEMS_WITHOUT_SCORES,
        form=_INSTRUMENT,
    ),
)
TOOLBOX_ITEMS = replace(
    ITEMS,
    holds_scores=True,
    matches=lambda top: _has_item_rows(top) and not top.plain.isdisjoint(_INSTRUMENT),
)
TOOLBOX_SCORES = SystemRules(
    "NIH Toolbox or Assessment Center scores",
    matches=_has_score_rows,
    marks_header=_has_score_rows,
    form_keys=_INSTRUMENT,
)
SERVICE_OUTPUT = SystemRules(
    "HealthMeasures Scoring Service output",
    matches=_is_service_output,
    marks_header=_is_service_output,
    form_keys=_INSTRUMENT,
    missing_words=_SKIPPED,
)
SERVICE_INPUT = SystemRules(
    "HealthMeasures Scoring Service input",
    holds_scores=True,
    matches=lambda top: {"pin", "assmnt"} <= top.plain,
    missing_words=_SKIPPED,
)
