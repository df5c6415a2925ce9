"""The questionnaire domain (QS) of CDISC's Study Data Tabulation Model."""

from collections.abc import Sequence

from engine.reading import messages
from engine.reading.names import squashed
from engine.reading.system_rules import ItemRows, SystemRules, Top
from engine.reading.table import Column


def _is_qs(top: Top) -> bool:
    return "qstestcd" in top.plain and not top.plain.isdisjoint(("usubjid", "subjid"))


def _subject(columns: Sequence[Column]) -> Column | None:
    """SUBJID may repeat between studies and sites; USUBJID does not."""
    return next((column for column in columns if squashed(column.name) == "usubjid"), None)


QS = SystemRules(
    "CDISC questionnaires (QS)",
    matches=_is_qs,
    marks_header=_is_qs,
    person=_subject,
    # The time point within a visit, who answered, and the repetition.
    more_keys=("qstpt", "qstptnum", "qseval", "qsevalid", "qsrepnum"),
    item_rows=ItemRows(
        "qstestcd",
        ("qsstresn", "qsstresc", "qsorres"),
        wording="qstest",
        answer_words="qsorres",
        of_one_item=("qsseq", "qsstat", "qsreasnd"),
        if_no_answers=messages.QS_WITHOUT_RESULTS,
    ),
)
