"""What `inspect` reports, in the command and in Python alike."""

from typing import Literal, TypedDict

from engine.library.library import Library
from engine.reading.table import Table
from engine.recipes.recipe import Role
from engine.recognition.findings import Block, Certainty, Kind, Status
from engine.recognition.recognising import blocks_of, candidates_of, recognise
from engine.recognition.roles.roles import Roles

_MOST_CANDIDATES = 10
_MOST_RANKED = 200  # blocks; ranking an unknown one takes some milliseconds


class InspectedMeasure(TypedDict):
    source: str
    kind: Kind
    columns: list[str]
    certainty: Certainty
    scorable: bool
    reason: str


class InspectedBlock(TypedDict):
    columns: list[str]
    kind: Literal["answers", "number"]
    status: Status
    candidates: list[str]
    reason: str


class Inspection(TypedDict):
    id_columns: list[str]
    measures: list[InspectedMeasure]
    roles: dict[Role, str]
    blocks: list[InspectedBlock]


def inspection(table: Table, library: Library, roles: Roles) -> Inspection:
    findings = recognise(table, library)
    measured = {name for each in findings for name in each.columns}
    with_role = {name for names in roles.names().values() for name in names}
    ranked: dict[object, list[str]] = {}

    def candidates(block: Block) -> list[str]:
        """A block's visits share theirs."""
        if block.subject not in ranked and (block.findings or len(ranked) < _MOST_RANKED):
            ranked[block.subject] = [*candidates_of(table, library, block)[:_MOST_CANDIDATES]]
        return ranked.get(block.subject, [])

    return Inspection(
        id_columns=[name for name in table.key_columns if name not in measured],
        measures=[
            InspectedMeasure(
                source=each.source,
                kind=each.kind,
                columns=list(each.columns),
                certainty=each.certainty,
                scorable=each.scorable,
                reason=each.reason,
            )
            for each in findings
        ],
        roles={role: names[0] for role, names in roles.names().items()},
        blocks=[
            InspectedBlock(
                columns=list(each.columns),
                kind=each.kind,
                status=each.status,
                candidates=candidates(each),
                reason=each.reason,
            )
            for each in blocks_of(table, library)
            if each.findings or not with_role.issuperset(each.columns)
        ],
    )
