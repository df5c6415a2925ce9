"""Checking items, extending a bank and making a short form, with DataFrames in and out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

import pandas as pd

from engine.diagnostics.banks.messages import BANK_NOT_FIRST
from engine.interface.keywords import taking
from engine.jobs.diagnosing import check_items
from engine.jobs.extending import extend_with_items
from engine.jobs.short_form import make_form
from engine.library.loading import load_library
from engine.options.diagnosing import DiagnoseOptions, ExtendOptions, FormKeywords
from engine.options.items import FileOrFrame
from engine.problems import Problem
from engine.reports.diagnosis.dossier import Dossier
from engine.reports.diagnosis.extension_report import extension_dossier
from engine.reports.diagnosis.form_report import form_dossier
from engine.reports.diagnosis.report import diagnosis_dossier
from engine.writers.document import ResultTable


@dataclass(frozen=True, eq=False)
class _Result:
    verdict: str  # the report's first sentences
    tables: Mapping[str, pd.DataFrame] = field(repr=False)  # the workbook's, by title
    problems: tuple[Problem, ...] = field(repr=False)
    _save: Callable[[Path], tuple[Problem, ...]] = field(repr=False)

    def save(self, folder: str | PathLike[str]) -> tuple[Problem, ...]:
        """Write the command's files into `folder`, all or none. Returns warnings about them."""
        return self._save(Path(folder))


@dataclass(frozen=True, eq=False)
class _PackResult(_Result):
    _add: Callable[[], object] = field(repr=False)

    def add_to_library(self) -> None:
        """Add what was made to the site's library."""
        self._add()


@dataclass(frozen=True, eq=False)
class ItemChecks(_Result):
    """The result of `diagnose`. The frames are scales.csv, items.csv and dif.csv."""

    is_one_dimension: bool | None  # None where it could not be checked
    scales: pd.DataFrame = field(repr=False)
    items: pd.DataFrame = field(repr=False)
    dif: pd.DataFrame = field(repr=False)


@dataclass(frozen=True, eq=False)
class ExtendedBank(_PackResult):
    """The result of `extend`. The frames are candidates.csv, items.csv and dif.csv."""

    candidates: pd.DataFrame = field(repr=False)
    items: pd.DataFrame = field(repr=False)
    dif: pd.DataFrame = field(repr=False)


@dataclass(frozen=True, eq=False)
class ShortFormResult(_PackResult):
    """The result of `short_form`. The frames are table.csv and items.csv."""

    table: pd.DataFrame = field(repr=False)
    items: pd.DataFrame = field(repr=False)


@taking(DiagnoseOptions)
def diagnose(data: FileOrFrame, options: DiagnoseOptions) -> ItemChecks:
    """Check that items belong on one scale, as `scorebridge diagnose` does.

    `item_map` may also be a DataFrame, or a dict of each scale's columns. `codes`, `answers` and
    `merge` take a dict too: ``merge={"q3": "4+5"}``. Sets are lists: ``correlate=[["q1", "q2"]]``.

    Parameters
    ----------
    data
        A DataFrame or a path: one row for each person, and a column of answers for each item.
    {options}

    Returns
    -------
    ItemChecks
        `verdict`, `is_one_dimension`, the frames `scales`, `items` and `dif`, all `tables` by
        title, `problems`, and `save(folder)`.

    Raises
    ------
    Refusal
        Where the command would exit with 2.
    """
    run = check_items(data, options, load_library())
    dossier = diagnosis_dossier(run.diagnosis)
    return ItemChecks(
        run.answer,
        _tables(dossier),
        run.problems,
        run.save,
        run.diagnosis.is_one_dimension,
        *map(_frame, dossier.csv_files),
    )


@taking(ExtendOptions)
def extend(data: FileOrFrame, options: ExtendOptions) -> ExtendedBank:
    """Calibrate new items on a bank's metric, as `scorebridge extend` does.

    The options take the same forms as those of `diagnose`.

    Parameters
    ----------
    data
        A DataFrame or a path: answers to three or more of the bank's items, and to the candidates.
    {options}

    Returns
    -------
    ExtendedBank
        `verdict`, the frames `candidates`, `items` (the added ones' parameters) and `dif`, all
        `tables` by title, `problems`, `add_to_library()`, and `save(folder)`, which writes the new
        bank's pack too.

    Raises
    ------
    Refusal
        Where the command would exit with 2.
    """
    run = extend_with_items(data, options, load_library())
    dossier = extension_dossier(run.review, run.extension)
    frames = map(_frame, dossier.csv_files)
    return ExtendedBank(
        run.answer, _tables(dossier), run.problems, run.save, run.add_to_library, *frames
    )


@taking(FormKeywords)
def short_form(bank: str, options: FormKeywords) -> ShortFormResult:
    """Make a short form from a bank's items, as `scorebridge short-form` does.

    The options take the same forms as those of `diagnose`.

    Parameters
    ----------
    bank
        The bank's ID, such as ``"adult_depression"``.
    {options}

    Returns
    -------
    ShortFormResult
        `verdict`, the frames `table` (`raw`, `t`, `se`) and `items`, all `tables` by title,
        `problems`, `add_to_library()`, and `save(folder)`, which writes the form's pack too.

    Raises
    ------
    Refusal
        Where the command would exit with 2.
    """
    if not isinstance(bank, str):
        raise BANK_NOT_FIRST.refusal()
    run = make_form(bank, options.data, options, load_library())
    dossier = form_dossier(run.form, run.trial, run.pack.name)
    frames = map(_frame, dossier.csv_files)
    return ShortFormResult(
        run.answer, _tables(dossier), run.problems, run.save, run.add_to_library, *frames
    )


def _frame(table: ResultTable) -> pd.DataFrame:
    frame = pd.DataFrame(list(table.rows), columns=table.headers)
    return frame.astype(dict.fromkeys(frame.columns[frame.isna().all()], float))


def _tables(dossier: Dossier) -> dict[str, pd.DataFrame]:
    return {t.title: _frame(t) for t in (*dossier.summaries, *dossier.sheets) if t.rows}
