"""Writing the import file and the dictionary beside it, both or neither."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from engine.arrays import Flags
from engine.problems import Problem
from engine.progress import Progress
from engine.reading.dictionary import read_dictionary
from engine.reading.table import Table, text_column
from engine.reports.fields import result_field
from engine.reports.redcap import dictionary, messages
from engine.reports.redcap.dictionary import FieldDefinition
from engine.reports.redcap.keys import EVENT, key_columns, lost_zeros, require_one_row_each
from engine.reports.redcap.project import Project
from engine.reports.redcap.scores import OWN_FORM, ScoreFields, placed_scores
from engine.study.study import Study
from engine.writers.columns import Field, text_field
from engine.writers.csv_files import write_csv
from engine.writers.folders import whole_folder
from engine.writers.text import listed

_LABELS = {
    "raw_score": "raw score",
    "raw": "raw score",
    "se": "standard error",
    "basis": "measured or converted",
    "form": "questionnaire answered",
}
# These reach REDCap whatever the import's options, so an old score never stands unremarked.
_WITHDRAWN = {
    "status": "not_scored",
    "note": "This questionnaire has no answers any more, so its earlier score does not hold.",
}
_MOST_NAMED = 40


def save_redcap(study: Study, path: Path, progress: Progress) -> list[Problem]:
    """Rows without a questionnaire are left out: REDCap rejects a value for a form they lack."""
    table = study.file.table
    given = study.recipe.reading.dictionary and table.paths
    project = Project(table, read_dictionary(table.paths[-1]) if given else None)
    keys = key_columns(table, list(project.defined))
    fields, new = [], []
    written, outdated = np.zeros((2, len(table)), dtype=bool)
    for score in placed_scores(study, project):
        own, lapsed = _fields(score, project, bool(study.recipe.study))
        fields += own
        new += _new_definitions(score, own, project)
        written |= score.rows | lapsed
        outdated |= lapsed
    require_one_row_each(table, keys, written)
    advice = [*lost_zeros(table, keys[0]), *_replacing(project, [each.header for each in fields])]
    if outdated.any():
        advice.append(_clearing(table, outdated))
    fields = [*(text_field(column.name.lower(), column) for column in keys), *fields]
    files = {path.name: [replace(each, indices=each.indices[written]) for each in fields]}
    if new:
        name, rows, how = _dictionary_file(project, new, path)
        files[name] = [
            text_field(header, text_column(header, cells))
            for header, *cells in zip(dictionary.COLUMNS, *(r.row for r in rows), strict=True)
        ]
        advice.append(how)
    with whole_folder(path.parent, table.paths) as staging:
        for name, content in files.items():
            write_csv(staging / name, content, progress=progress, verbatim=True)
    return advice


def _fields(score: ScoreFields, project: Project, in_eighths: bool) -> tuple[list[Field], Flags]:
    """The score's fields on every row, and the rows where a stored value must become blank."""
    fields = {}
    lapsed = np.zeros(len(score.rows), dtype=bool)
    for name, (ending, values) in zip(score.names, score.columns.items(), strict=True):
        field = result_field(name, values, for_csv=not in_eighths)
        indices = np.where(score.rows, field.indices, len(field.texts))
        fields[ending] = field = replace(field, texts=[*field.texts, ""], indices=indices)
        if ending not in _WITHDRAWN:
            lapsed |= project.stored(name) & np.array([not text for text in field.texts])[indices]
    for ending, text in _WITHDRAWN.items():
        field = fields[ending]
        indices = np.where(lapsed & ~score.rows, len(field.texts), field.indices)
        fields[ending] = replace(field, texts=[*field.texts, text], indices=indices)
    return list(fields.values()), lapsed


def _new_definitions(
    score: ScoreFields, fields: Sequence[Field], project: Project
) -> list[FieldDefinition]:
    return [
        dictionary.new_definition(
            field.header,
            score.form,
            f"{score.title}: {_LABELS.get(ending, ending)} (ScoreBridge)",
            "notes" if ending == "note" else "text",
            numeric=field.numeric,
        )
        for ending, field in zip(score.columns, fields, strict=True)
        if field.header not in project.fields
    ]


def _dictionary_file(
    project: Project, new: Sequence[FieldDefinition], beside: Path
) -> tuple[str, list[FieldDefinition], Problem]:
    """Its name and rows, and what to do with it."""
    defined = list(project.defined.values())
    lacking = dictionary.lacking(defined, project.table) if defined else []
    needs_events = any(each.form == OWN_FORM for each in new) and project.table.find(EVENT)
    designate = messages.DESIGNATE.format(form=OWN_FORM) if needs_events else ""
    fields = _some([each.name for each in new])
    if defined and not lacking:
        name = f"{beside.stem}_new_dictionary.csv"
        how = messages.UPLOAD_DICTIONARY(fields=fields, name=name, designate=designate)
        return name, dictionary.merged(defined, new), how
    name = f"{beside.stem}_dictionary_rows.csv"
    if lacking:
        how = messages.PASTE_ROWS_DICTIONARY_PARTIAL(
            fields=fields, name=name, lacking=_some(lacking), designate=designate
        )
    else:
        how = messages.PASTE_ROWS(fields=fields, name=name, designate=designate)
    return name, dictionary.merged([], new), how


def _replacing(project: Project, names: Sequence[str]) -> Iterator[Problem]:
    present = [name for name in names if name in project.fields]
    if not all(map(project.table.find, present)):
        yield messages.UNSEEN_VALUES_REPLACED(fields=_some(present))
    elif present:
        yield messages.VALUES_REPLACED(fields=_some(present))


def _clearing(table: Table, rows: Flags) -> Problem:
    numbers = [str(number) for number in table.row_numbers[rows].tolist()]
    return messages.SCORES_TO_CLEAR(rows="rows" if numbers[1:] else "row", numbers=_some(numbers))


def _some(names: Sequence[str]) -> str:
    more = [f"{len(names) - _MOST_NAMED:,} more"] if len(names) > _MOST_NAMED else []
    return listed([*names[:_MOST_NAMED], *more])
