"""Checking that items belong on one scale."""

from dataclasses import dataclass, replace
from pathlib import Path

from engine.answers.request import ResponseRequest
from engine.answers.responses import scale_words
from engine.diagnostics.diagnosis import Diagnosis, diagnose
from engine.diagnostics.findings import findings
from engine.diagnostics.verdicts import verdict
from engine.jobs.answers import request_scales
from engine.library.library import Library
from engine.options.diagnosing import DiagnoseOptions
from engine.options.items import FileOrFrame
from engine.problems import Problem
from engine.progress import Progress, no_progress
from engine.reports.diagnosis.report import FILE_NAMES, save_diagnosis
from engine.writers.folders import check_folder


@dataclass(frozen=True, eq=False)
class DiagnosisRun:
    diagnosis: Diagnosis
    inputs: tuple[Path, ...]
    file_warnings: tuple[Problem, ...] = ()

    file_names = FILE_NAMES

    @property
    def problems(self) -> tuple[Problem, ...]:
        return (*self.diagnosis.responses.notes, *self.diagnosis.faults, *self.file_warnings)

    @property
    def answer(self) -> str:
        return verdict(self.diagnosis)

    @property
    def discreet_lines(self) -> list[str]:
        remarks = [
            f"{each.check}{scale_words(each.scale)} ({each.result}). {each.meaning}"
            for each in findings(self.diagnosis, discreet=True)
            if each.outcome == "flagged" or each.is_headline
        ]
        return [verdict(self.diagnosis, discreet=True), *remarks]

    def save(self, folder: Path, progress: Progress = no_progress) -> tuple[Problem, ...]:
        """Write `file_names`, all or none, and return warnings about them."""
        return save_diagnosis(self.diagnosis, folder, self.inputs, progress)


def check_items(
    answers: "FileOrFrame | ResponseRequest",
    options: DiagnoseOptions,
    library: Library,
    progress: Progress = no_progress,
) -> DiagnosisRun:
    """Read the answers and check them. The report is saved if the options name a folder."""
    request = request_scales(answers, options, library, outside=options.outside)
    if options.output:
        check_folder(Path(options.output), FILE_NAMES, request.inputs)
    diagnosis = diagnose(
        request.build(),
        anchors=options.anchor_items,
        clusters=options.clusters,
        correlated=options.correlate,
        progress=progress,
    )
    run = DiagnosisRun(diagnosis, request.inputs)
    return replace(run, file_warnings=run.save(Path(options.output))) if options.output else run
