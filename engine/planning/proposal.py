"""From what a file holds to the measures that score it."""

from collections.abc import Sequence

from msgspec.structs import replace

from engine.library.library import Library
from engine.library.questionnaires import Questionnaire
from engine.planning import messages
from engine.recipes.recipe import Measure, RowFilter
from engine.recognition.findings import Finding


def measure_of(finding: Finding, choices: Measure | None = None) -> Measure:
    """The measure that scores a finding's columns, with any other `choices` that were made."""
    base = choices or Measure(finding.source)
    has_items = finding.kind == "answers"
    return replace(
        base,
        source=finding.source,
        items=finding.columns if has_items else (),
        column="" if has_items else finding.columns[0],
        se_column="" if has_items else base.se_column or finding.se_column,
        only_rows=base.only_rows or (RowFilter(*finding.only_rows) if finding.only_rows else None),
        visit=finding.visit,
        questionnaire=base.questionnaire or finding.questionnaire,
        total_column=finding.total_column,
    )


def scales_on(
    library: Library, profile: Questionnaire, columns: Sequence[str], choices: Measure | None = None
) -> tuple[Measure, ...]:
    """A questionnaire's scales, given a column for each question on its page."""
    page = library.page(profile)
    if len(columns) != len(page):
        raise messages.PROFILE_COLUMNS.refusal(
            profile=profile.name, questions=len(page), named=len(columns)
        )
    by_item = {question.id: name for question, name in zip(page, columns, strict=True)}
    return tuple(
        replace(
            choices or Measure(""),
            source=scale.id,
            items=tuple(by_item[item.id] for item in scale.items),
            questionnaire=profile.id,
        )
        for scale in library.scales(profile)
    )
