"""What `inspect` reports, in the command and in Python alike."""

from typing import TypedDict

from engine.library.library import Library
from engine.reading.table import Table
from engine.recipes.recipe import Role
from engine.recognition.findings import Certainty, Kind
from engine.recognition.recognising import recognise
from engine.recognition.roles.roles import Roles


class InspectedMeasure(TypedDict):
    source: str
    kind: Kind
    columns: list[str]
    certainty: Certainty
    scorable: bool
    reason: str


class Inspection(TypedDict):
    id_columns: list[str]
    measures: list[InspectedMeasure]
    roles: dict[Role, str]


def inspection(table: Table, library: Library, roles: Roles) -> Inspection:
    findings = recognise(table, library)
    measured = {name for each in findings for name in each.columns}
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
    )
