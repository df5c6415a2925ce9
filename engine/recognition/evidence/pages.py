"""Columns laid against a form's printed page."""

from collections.abc import Sequence

from engine.library.instruments import Instrument, Item
from engine.library.questionnaires import Questionnaire
from engine.reading.table import Column
from engine.recognition.evidence.gathering import Evidence
from engine.recognition.evidence.lexicon import Form
from engine.recognition.evidence.values import CellFit


def scale_columns(
    evidence: Evidence, form: Form, columns: Sequence[Column], least: CellFit = CellFit.OTHER_CODES
) -> list[tuple[Instrument, tuple[Column, ...]]]:
    """Each scale's columns, given one for each question on the page; none if a scale misfits."""
    library = evidence.library
    page = zip(library.page(form), columns, strict=False)
    by_item = {question.id: column for question, column in page if isinstance(question, Item)}
    scales = library.scales(form) if isinstance(form, Questionnaire) else (form,)
    found = [(scale, tuple(by_item[item.id] for item in scale.items)) for scale in scales]
    fits = all(
        evidence.values.match(scale, own) >= least
        and all(each.fit != "no" for each in evidence.values.of_form(scale, own))
        for scale, own in found
    )
    return found if fits else []
