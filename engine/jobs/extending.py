"""Extending a bank. The window stops between the steps, for the user to decide and to name."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from engine.answers.request import ResponseRequest
from engine.diagnostics.banks import messages
from engine.diagnostics.banks.candidates import CandidateReview, extended_name, review_candidates
from engine.diagnostics.banks.extension import Extension, extend_as_asked, extension_pack
from engine.diagnostics.banks.items import find_bank, new_id
from engine.jobs.answers import request_scales
from engine.library.library import Library
from engine.library.packs import Pack
from engine.library.site.store import install_pack
from engine.options.diagnosing import ExtendOptions
from engine.options.items import FileOrFrame
from engine.problems import Problem
from engine.progress import Progress, no_progress
from engine.reports.diagnosis.extension_report import (
    FILE_NAMES,
    PACK_NAME,
    extension_answer,
    extension_remarks,
    save_extension,
)
from engine.writers.folders import check_folder


@dataclass(frozen=True, eq=False)
class ExtensionRun:
    review: CandidateReview
    inputs: tuple[Path, ...]
    extension: Extension | None = None  # once decided, if any candidate is kept
    pack: Pack | None = None  # once named
    file_warnings: tuple[Problem, ...] = ()

    @property
    def file_names(self) -> list[str]:
        return [name for name in FILE_NAMES if self.pack or name != PACK_NAME]

    @property
    def problems(self) -> tuple[Problem, ...]:
        return (*self.review.notes, *self.file_warnings)

    @property
    def answer(self) -> str:
        return extension_answer(self.review, self.extension)

    @property
    def discreet_lines(self) -> list[str]:
        return [self.answer, *extension_remarks(self.review, self.extension, discreet=True)]

    @property
    def usual_name(self) -> str:
        return extended_name(self.review.bank)

    def decided(self, options: ExtendOptions, progress: Progress = no_progress) -> Self:
        """With the candidates that the options keep, calibrated again without the others."""
        extension = extend_as_asked(
            self.review, options.keep, options.set_aside, options.enemies, progress
        )
        return replace(self, extension=extension, pack=None)

    def named(self, library: Library, name: str) -> Self:
        if self.extension is None:
            return self
        return replace(self, pack=extension_pack(library, self.extension, name))

    def save(self, folder: Path, progress: Progress = no_progress) -> tuple[Problem, ...]:
        """Write `file_names`, all or none, and return warnings about them."""
        return save_extension(self.review, self.extension, self.pack, folder, self.inputs, progress)

    def add_to_library(self) -> Self:
        if self.pack is None:
            raise messages.NOTHING_KEPT.refusal()
        install_pack(self.pack)
        return self


def review_items(
    answers: "FileOrFrame | ResponseRequest",
    options: ExtendOptions,
    library: Library,
    progress: Progress = no_progress,
) -> ExtensionRun:
    """Read the answers, and calibrate and check every item that the bank does not hold."""
    bank = find_bank(library, options.bank)
    request = request_scales(answers, options, library, bank=bank)
    if options.output:
        check_folder(Path(options.output), FILE_NAMES, request.inputs)
    return ExtensionRun(review_candidates(library, bank, request.build(), progress), request.inputs)


def extend_with_items(
    answers: FileOrFrame, options: ExtendOptions, library: Library
) -> ExtensionRun:
    """All steps at once. The report and the pack are saved if the options name a folder."""
    name = options.name or extended_name(find_bank(library, options.bank))
    new_id(library, name)  # Refuses a name that is taken, before the long work.
    run = review_items(answers, options, library).decided(options).named(library, name)
    return replace(run, file_warnings=run.save(Path(options.output))) if options.output else run
