"""Making a short form. The window shows a form as its items are ticked, and names it later.

The trial and the report need scipy and matplotlib, which must not delay the page.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

from engine.answers.responses import Responses
from engine.diagnostics.banks import messages
from engine.diagnostics.banks.items import find_bank, spelled_as
from engine.diagnostics.banks.short_form import (
    ShortForm,
    make_short_form,
    pick_by_information,
    short_form_pack,
    usual_range,
)
from engine.jobs.answers import request_responses
from engine.library.figures import Bank
from engine.library.library import Library
from engine.library.packs import Pack
from engine.library.site.store import install_pack
from engine.options.diagnosing import USUAL_LENGTH, ShortFormOptions
from engine.options.items import FileOrFrame
from engine.problems import Problem
from engine.progress import Progress, no_progress

if TYPE_CHECKING:
    from engine.diagnostics.banks.form_trial import FormTrial


@dataclass(frozen=True, eq=False)
class FormRun:
    form: ShortForm
    pack: Pack
    trial: "FormTrial | None" = None
    file_warnings: tuple[Problem, ...] = ()

    @property
    def file_names(self) -> Sequence[str]:
        from engine.reports.diagnosis.form_report import FILE_NAMES

        return FILE_NAMES

    @property
    def problems(self) -> tuple[Problem, ...]:
        cautions = (each.problem for each in self.form.cautions)
        return (*cautions, *(self.trial.notes if self.trial else ()), *self.file_warnings)

    @property
    def answer(self) -> str:
        return self.form.summary

    @property
    def discreet_lines(self) -> list[str]:
        from engine.reports.diagnosis.form_report import form_remarks

        return [self.answer, *form_remarks(self.form, self.trial)]

    def save(self, folder: Path, progress: Progress = no_progress) -> tuple[Problem, ...]:
        """Write `file_names`, all or none, and return warnings about them."""
        from engine.reports.diagnosis.form_report import save_form

        return save_form(self.form, self.trial, self.pack, folder, progress)

    def add_to_library(self) -> Self:
        install_pack(self.pack)
        return self


def choose_form(
    bank: Bank, options: ShortFormOptions, library: Library, answered: Sequence[str] = ()
) -> ShortForm:
    """The options' items as they are, or the best of them, of those `answered` or of the bank."""
    chosen: Sequence[str] = spelled_as(options.items, (item.id for item in bank.items))
    if options.length is not None or options.score_range or not chosen:
        metric = library.metrics[bank.metric]
        count = USUAL_LENGTH if options.length is None else options.length
        scores = options.score_range or usual_range(metric)
        chosen = pick_by_information(bank, metric, count, scores, chosen or answered)
    return make_short_form(library, bank, chosen, options.lowest_code)


def name_form(form: ShortForm, library: Library, name: str) -> FormRun:
    return FormRun(form, short_form_pack(library, form, name))


def make_form(
    bank_id: str, answers: "FileOrFrame | None", options: ShortFormOptions, library: Library
) -> FormRun:
    """Choose the form and try it on any `answers`. It is saved if the options name a folder."""
    bank = find_bank(library, bank_id)
    if answers is None and options.outside:
        raise messages.OUTSIDE_WITHOUT_ANSWERS.refusal()
    responses = None if answers is None else _bank_answers(answers, options, library, bank)
    form = choose_form(bank, options, library, responses.item_ids if responses else ())
    run = name_form(form, library, options.name or form.usual_name)
    if responses:
        from engine.diagnostics.banks.form_trial import try_form

        run = replace(run, trial=try_form(form, responses))
    return replace(run, file_warnings=run.save(Path(options.output))) if options.output else run


def _bank_answers(
    answers: FileOrFrame, options: ShortFormOptions, library: Library, bank: Bank
) -> Responses:
    """The answers to the bank's items, whatever else the file holds."""
    request = request_responses(answers, options, library, outside=options.outside, bank=bank)
    held = {item.id for item in bank.items}
    if not (choices := tuple(choice for choice in request.choices if choice.id in held)):
        raise messages.BANK_NOT_ANSWERED.refusal(bank=bank.name, example=bank.items[0].id)
    return replace(request, choices=choices, notes=()).build()
