"""From what a file holds to the measures that score it."""

from collections.abc import Collection, Iterable, Iterator

from msgspec.structs import replace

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


def accepted_findings(findings: Iterable[Finding], sources: Collection[str]) -> Iterator[Finding]:
    """The certain findings, and the offered ones whose source or questionnaire was accepted."""
    for finding in findings:
        readings = (finding, *finding.rivals)
        named = (r for r in readings if r.source in sources or r.questionnaire in sources)
        if chosen := next(named, finding if finding.is_certain else None):
            yield chosen
