"""The results in the columns of the HealthMeasures Scoring Service's output."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arithmetic.columns import ResultColumn
from engine.arithmetic.scores import Scores
from engine.arrays import Floats
from engine.library.instruments import Metric
from engine.reading.table import Column, text_column
from engine.reports import messages
from engine.study.results_view import merged_forms
from engine.study.study import Study
from engine.writers.columns import Field, number_field, text_field
from engine.writers.text import SCORE_DECIMALS

SERVICE_COLUMNS = (
    ResultColumn("Assmnt", "", "The file's own Assmnt, or else a count of the person's rows."),
    ResultColumn("Theta", "", "(TScore − 50) / 10."),
    ResultColumn("TScore", "", "The result."),
    ResultColumn("ScrdCnt", "", "Items answered on the row."),
    ResultColumn("ItmCnt", "", "Item columns found in the file."),
)


def fits_service(metric: Metric) -> bool:
    """Under "TScore", another system's T-score would pass for one of HealthMeasures'."""
    return metric.is_t_score and metric.system in ("promis", "neuroqol", "")


def scoring_service_fields(study: Study) -> list[Field]:
    """One row for each person, assessment and measure. Our own columns follow the Service's."""
    measures, merged = study.measures, merged_forms(study)
    for route in (each.plan.route for each in measures):
        if not fits_service(route.target_metric):
            raise messages.NOT_A_T_SCORE.refusal(metric=route.target_metric.name)
    count = len(study.file.table)
    parts: list[dict[str, Column | Floats]] = []
    for each in measures:
        route, name = each.plan.route, each.plan.measure.name
        repeated = sum(other.plan.route.label == route.label for other in measures) > 1
        label = route.label.replace("→", "-") + (f" ({name})" if repeated else "")
        found = sum(item.column is not None for item in each.plan.items)
        instrument = Column("", [label], np.zeros(count, dtype=np.int32))
        item_count = np.full(count, found or np.nan, dtype=float)
        parts.append(_service_columns(instrument, each.scores, each.citations, item_count))
    if merged:
        unknown = np.full(count, np.nan)
        target = measures[0].plan.route.target_metric.name
        labels = [t if t in ("", target) else f"{t} - {target}" for t in merged.form.texts]
        forms = replace(merged.form, texts=labels)
        parts = [_service_columns(forms, merged.scores, merged.citations, unknown)]
    pin, assessment, *others = _service_keys(study)
    stacked = [_stacked(header, [part[header] for part in parts]) for header in parts[0]]
    keys = [
        replace(key, indices=key.indices.repeat(len(parts))) for key in (pin, assessment, *others)
    ]
    return [*keys[:2], *stacked, *keys[2:]]


def _service_columns(
    instrument: Column, scores: Scores, citations: Column, item_count: Floats
) -> dict[str, Column | Floats]:
    return {
        "Inst": instrument,
        "RawScore": scores.raw_score,
        "Theta": (scores.score - 50) / 10,
        "TScore": scores.score,
        "SE": scores.se,
        "ScrdCnt": scores.items_answered,
        "ItmCnt": item_count,
        "Status": scores.status,
        "Note": scores.columns(citations)["note"],
    }


def _service_keys(study: Study) -> list[Field]:
    """PIN, Assmnt and the other columns to carry. Without Assmnt, a person's rows are counted."""
    file = study.file
    numbered = text_column("", map(str, file.table.row_numbers.tolist()))
    pin = file.id_columns[0] if file.id_columns else numbered
    assessment = file.table.find("Assmnt")
    if assessment is None:
        seen: Counter[int] = Counter()
        visits = []
        for person in pin.indices.tolist():
            seen[person] += 1
            visits.append(str(seen[person]))
        assessment = text_column("", visits)
    taken = {"pin", "assmnt", "inst", "rawscore", "theta", "tscore", "se", "scrdcnt", "itmcnt"}
    taken |= {"status", "note"}
    return [
        text_field("PIN", pin),
        text_field("Assmnt", assessment),
        *(
            text_field(f"input_{c.name}" if c.name.casefold() in taken else c.name, c)
            for c in (*file.id_columns, *file.carried_columns)
            if c not in (pin, assessment)
        ),
    ]


def _stacked(header: str, parts: Sequence[Column | Floats]) -> Field:
    """The first row of each part, then the second row of each, and so on."""
    decimals = None if header in ("RawScore", "ScrdCnt", "ItmCnt") else SCORE_DECIMALS
    fields = [
        text_field(header, part)
        if isinstance(part, Column)
        else number_field(header, part, decimals)
        for part in parts
    ]
    offsets = np.cumsum([0, *(len(field.texts) for field in fields[:-1])])
    indices = np.column_stack([field.indices for field in fields]) + offsets
    texts = [text for field in fields for text in field.texts]
    return replace(fields[0], texts=texts, indices=indices.ravel())
