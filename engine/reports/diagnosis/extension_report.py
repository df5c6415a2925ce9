"""The review of candidate items, and the bank that they extend, as a folder of files."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from engine.diagnostics.banks.candidates import CandidateReview
from engine.diagnostics.banks.extension import Extension
from engine.diagnostics.banks.messages import SAMPLE_SCORES
from engine.diagnostics.verdicts import dif_verdict
from engine.library.packs import PACK_SUFFIX, Pack
from engine.problems import Problem
from engine.progress import Progress, no_progress
from engine.reports import messages
from engine.reports.diagnosis.bank_tables import (
    added_items_table,
    candidate_figures,
    candidate_items,
    candidates_table,
)
from engine.reports.diagnosis.csv_tables import dif_csv, named_columns, yes_or_no
from engine.reports.diagnosis.dossier import REPORT_NAME, Dossier, file_facts, save_dossier
from engine.reports.diagnosis.model_tables import (
    dif_table,
    fit_table,
    groups_table,
    parameter_columns,
    parameters_table,
    total_effects_table,
)
from engine.reports.diagnosis.plots import precision_plot
from engine.reports.diagnosis.report import dif_parts
from engine.wording import some_of
from engine.writers.document import Plot, ResultTable
from engine.writers.text import counted

PACK_NAME, _WORKBOOK = f"bank{PACK_SUFFIX}", "extension.xlsx"
FILE_NAMES = ("candidates.csv", "items.csv", "dif.csv", _WORKBOOK, REPORT_NAME, PACK_NAME)

_CANDIDATE_COLUMNS = (
    *("item_id", "kept", "concerns", "s_x2_p_adjusted", "s_x2_effect", "lm_p_adjusted"),
    *("lm_effect", "q3_max", "q3_item"),
    *("dif_column", "dif_p_adjusted", "dif_effect_size", "dif_effect"),
)


def save_extension(
    review: CandidateReview,
    extension: Extension | None,
    pack: Pack | None,
    folder: Path,
    inputs: Sequence[Path] = (),
    progress: Progress = no_progress,
) -> tuple[Problem, ...]:
    """Write `FILE_NAMES`, all or none. Where no candidate was kept, there is no pack."""
    dossier = extension_dossier(review, extension)
    warnings = save_dossier(dossier, folder, inputs, progress, (PACK_NAME, pack) if pack else None)
    if pack is None and (folder / PACK_NAME).exists():
        warnings += (messages.EARLIER_PACK(name=PACK_NAME),)
    return warnings


def extension_answer(review: CandidateReview, extension: Extension | None) -> str:
    count = counted(len(review.candidates), "candidate")
    if extension is None:
        return f"Of {count}, none is added to {review.bank.name}."
    added = [item.id for item in extension.added]
    return (
        f"Of {count}, {len(added)} {'is' if len(added) == 1 else 'are'} added to "
        f"{review.bank.name}: {some_of(added)}. {extension.summary}"
    )


def extension_plot(extension: Extension) -> Plot:
    curves = {"Extended": extension.after, "Before": extension.before}
    return precision_plot(curves, extension.review.metric.name)


def extension_remarks(
    review: CandidateReview, extension: Extension | None, *, discreet: bool = False
) -> list[str]:
    kept, enemies = _kept(extension), extension.enemies if extension else ()
    reasons = {item: ", ".join(review.concerns(item, kept, enemies)) for item in review.candidates}
    aside = [f"{item} ({why or 'by choice'})" for item, why in reasons.items() if item not in kept]
    despite = [f"{item} ({why})" for item, why in reasons.items() if item in kept and why]
    return [
        *([f"Set aside: {some_of(aside)}."] if aside else []),
        *([f"Kept despite a concern: {some_of(despite)}."] if despite else []),
        *(
            f"DIF by {dif.column}. {dif_verdict(dif, 'points', discreet=discreet)}"
            for dif in review.difs
        ),
        *([] if review.difs else ["DIF was not tested."]),
    ]


def _kept(extension: Extension | None) -> set[str]:
    return {item.id for item in extension.added} if extension else set()


def extension_dossier(review: CandidateReview, extension: Extension | None) -> Dossier:
    responses, metric, kept = review.responses, review.metric, _kept(extension)
    anchors = [spec.id for spec in review.specs if spec.fixed]
    added, first_fit = extension.fitted if extension else (), candidate_items(review)
    enemies = extension.enemies if extension else ()
    candidates, fits = candidates_table(review, kept, enemies), fit_table(review.model)
    groups = [
        groups_table(review.difs, metric.origin, metric.unit),
        total_effects_table(review.difs),
    ]
    opening: list[ResultTable | Plot] = [candidates]
    parts: list[ResultTable | Plot] = [*groups, *dif_parts(review.difs, metric), fits]
    if extension:
        opening.insert(0, added_items_table(extension))
        parts.insert(0, extension_plot(extension))
    caption = "All candidates calibrated together, with the bank's parameters fixed."
    parts.append(parameters_table("Parameters of all candidates", first_fit, caption))
    rows = (
        candidate_figures(review, item, kept, enemies) | {"kept": yes_or_no(item in kept)}
        for item in review.candidates
    )
    return Dossier(
        f"Extending {review.bank.name}",
        f"{responses.name}: {len(responses):,} people, {counted(len(anchors), 'item')} of the "
        f"bank. Calibrated on {date.today()}.",
        extension_answer(review, extension),
        extension_remarks(review, extension),
        [
            str(note)
            for note in review.notes
            if note.severity != "info" or note.code == SAMPLE_SCORES.code
        ],
        opening,
        parts,
        _WORKBOOK,
        groups,
        [
            candidates,
            parameter_columns("Added items", added),
            parameter_columns("All candidates", first_fit),
            fits,
            *map(dif_table, review.difs),
        ],
        [
            named_columns("candidates.csv", _CANDIDATE_COLUMNS, rows),
            parameter_columns("items.csv", added),
            dif_csv(review.difs),
        ],
        [
            *file_facts(responses),
            ("Metric", metric.name),
            ("Fixed items", ", ".join(anchors)),
            ("Their parameters", review.bank.provenance.citation),
        ],
        [str(note) for note in responses.notes],
        responses.paths,
    )
