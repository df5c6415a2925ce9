"""A short form as a folder of files."""

from dataclasses import replace
from datetime import date
from pathlib import Path

from engine.answers.codes import codes_text
from engine.diagnostics.banks.form_trial import FormTrial
from engine.diagnostics.banks.short_form import ShortForm
from engine.library.packs import PACK_SUFFIX, Pack
from engine.problems import Problem
from engine.progress import Progress, no_progress
from engine.reports.diagnosis.bank_tables import form_precision_table, score_table, trial_tables
from engine.reports.diagnosis.dossier import REPORT_NAME, Dossier, file_facts, save_dossier
from engine.reports.diagnosis.model_tables import parameter_columns, parameters_table
from engine.reports.diagnosis.plots import precision_plot
from engine.reports.excerpts import in_blocks
from engine.writers.document import ResultTable

PACK_NAME, _WORKBOOK = f"form{PACK_SUFFIX}", "form.xlsx"
FILE_NAMES = ("table.csv", "items.csv", _WORKBOOK, REPORT_NAME, PACK_NAME)
_TABLES_ACROSS, _SHORT_TABLE = 4, 12


def save_form(
    form: ShortForm,
    trial: FormTrial | None,
    pack: Pack,
    folder: Path,
    progress: Progress = no_progress,
) -> tuple[Problem, ...]:
    """Write `FILE_NAMES`, all or none, and return what their reader should be warned of."""
    dossier = form_dossier(form, trial, pack.name)
    return save_dossier(dossier, folder, (), progress, (PACK_NAME, pack))


def form_remarks(form: ShortForm, trial: FormTrial | None) -> list[str]:
    remarks = [f"Items: {', '.join(item.id for item in form.items)}."]
    if trial and len(trial.responses.items) > len(form.items):
        remarks.append(
            f"Among {trial.with_bank.people:,} people its scores correlate {trial.with_bank.r:.3f} "
            f"with those from all {len(trial.responses.items)} answered items of the bank. They "
            f"differ by {trial.mean_difference:+z.2f} points on average, and by "
            f"{trial.rms_difference:.2f} for one person (root mean square)."
        )
    return remarks


def form_dossier(form: ShortForm, trial: FormTrial | None, name: str) -> Dossier:
    bank, table, parameters = form.bank, score_table(form), form.parameters
    summaries = [form_precision_table(form), *(trial_tables(trial) if trial else ())]
    caption = "As the bank holds them, without standard errors: nothing was estimated here."
    coding = ResultTable(
        "Answer codes",
        dict.fromkeys(("Item", "Codes", "Their points"), 0),
        [(item.id, codes_text(item.codes), codes_text(item.points)) for item in form.items],
        "The raw score is the sum of the points.",
    )
    notes = trial.notes if trial else ()
    return Dossier(
        name,
        f"A short form of {bank.name}. Made on {date.today()}.",
        form.summary,
        form_remarks(form, trial),
        [*(each.text for each in form.cautions), *(str(n) for n in notes if n.severity != "info")],
        [in_blocks(table, min(-(-len(table.rows) // _SHORT_TABLE), _TABLES_ACROSS))],
        [
            precision_plot(form.curves, form.metric.name),
            *summaries,
            parameters_table("Item parameters", parameters, caption),
            coding,
        ],
        _WORKBOOK,
        summaries,
        [table, parameter_columns("Item parameters", parameters), coding],
        [
            replace(table, title="table.csv", columns=dict.fromkeys(("raw", "t", "se"), 2)),
            parameter_columns("items.csv", parameters),
        ],
        [
            ("Item parameters", bank.provenance.citation),
            ("Their status", bank.provenance.status),
            ("Table", f"Expected a posteriori score of each sum, on {bank.grid}."),
            *(file_facts(trial.responses) if trial else ()),
        ],
        [str(note) for note in notes if note.severity == "info"],
        trial.responses.paths if trial else (),
    )
