"""Checking items, extending a bank and making a short form, with DataFrames in and out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TypedDict, Unpack

import pandas as pd

from engine.diagnostics import diagnosis as checking
from engine.diagnostics.answer_files import Named, ResponseOptions, Source, request_responses
from engine.diagnostics.bank_items import find_bank, new_id
from engine.diagnostics.banks.candidates import extended_name, review_candidates
from engine.diagnostics.banks.extension import extend_as_asked, extension_pack
from engine.diagnostics.banks.form_trial import bank_answers, try_form
from engine.diagnostics.banks.short_form import form_as_asked, short_form_pack
from engine.library.loading import load_library
from engine.problems import Problem, refusal
from engine.reports.diagnosis.dossier import Dossier
from engine.reports.diagnosis.extension_report import extension_dossier, save_extension
from engine.reports.diagnosis.form_report import form_dossier, save_form
from engine.reports.diagnosis.report import diagnosis_dossier, save_diagnosis
from engine.writers.document import ResultTable

Names = str | Sequence[str]


class AnswerKeywords(TypedDict, total=False):
    """How the answers are read: the options that the commands share."""

    codes: Named
    answers: Named
    missing: Sequence[str | float]
    reverse: Sequence[str]
    merge: Named
    dictionary: str | PathLike[str]
    sheet: str
    encoding: str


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
class ItemChecks(_Result):
    """The result of `diagnose`. The frames are scales.csv, items.csv and dif.csv."""

    is_one_dimension: bool | None  # None where it could not be checked
    scales: pd.DataFrame = field(repr=False)
    items: pd.DataFrame = field(repr=False)
    dif: pd.DataFrame = field(repr=False)


@dataclass(frozen=True, eq=False)
class ExtendedBank(_Result):
    """The result of `extend`. The frames are candidates.csv, items.csv and dif.csv."""

    candidates: pd.DataFrame = field(repr=False)
    items: pd.DataFrame = field(repr=False)
    dif: pd.DataFrame = field(repr=False)


@dataclass(frozen=True, eq=False)
class ShortFormResult(_Result):
    """The result of `short_form`. The frames are table.csv and items.csv."""

    table: pd.DataFrame = field(repr=False)
    items: pd.DataFrame = field(repr=False)


def diagnose(
    data: Source,
    *,
    items: Sequence[str] | None = None,
    item_map: "Source | Mapping[str, Sequence[str]] | None" = None,
    group: Names = (),
    data_set: str = "",
    anchor_items: Names = (),
    clusters: Sequence[Names] = (),
    correlate: Sequence[Names] = (),
    outside: Names = (),
    **reading: Unpack[AnswerKeywords],
) -> ItemChecks:
    """Check that items belong on one scale, as `scorebridge diagnose` does.

    Parameters
    ----------
    data : DataFrame or path
        One row for each person, and one column of codes or answer words for each item.
    items : list of str, optional
        The columns of one scale. With no `item_map` either, those that look like items.
    item_map : dict, DataFrame or path, optional
        Scale -> its columns, or a table of `item_id`, `scale_id` and `ncat`.
    group : str or list of str, optional
        Columns between whose values DIF is tested, each on its own.
    data_set : str, optional
        The column that names each row's study. Each is checked, and DIF is tested between them.
    anchor_items : list of str, optional
        Items or scales taken to be free of DIF. By default all items, purified.
    clusters : list of lists of str, optional
        Sets of items that get a factor of their own in the bifactor model.
    correlate : list of lists of str, optional
        Sets of items whose residuals may correlate: ``[["q1", "q2"]]``.
    outside : str or list of str, optional
        Columns of other scores to correlate each scale with.
    **reading
        `codes` (``"0-4"``, ``"Never,Sometimes,Often"``, or a dict by item or scale), `answers`
        (cell text -> code), `missing`, `reverse`, `merge` (``{"q3": "4+5"}``), `dictionary` (the
        path of a REDCap data dictionary), `sheet` and `encoding`.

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
    options = ResponseOptions(item_map, items, _names(group), data_set, _names(outside), **reading)
    request = request_responses(data, options, load_library())
    found = checking.diagnose(
        request.build(),
        anchors=_names(anchor_items),
        clusters=_sets(clusters),
        correlated=_sets(correlate),
    )
    dossier = diagnosis_dossier(found)
    return ItemChecks(
        dossier.answer,
        _tables(dossier),
        (*found.responses.notes, *found.faults),
        partial(save_diagnosis, found, inputs=request.inputs),
        found.is_one_dimension,
        *map(_frame, dossier.csv_files),
    )


def extend(
    data: Source,
    bank: str,
    *,
    items: Sequence[str] | None = None,
    item_map: "Source | Mapping[str, Sequence[str]] | None" = None,
    group: Names = (),
    data_set: str = "",
    keep: Names | None = None,
    set_aside: Names = (),
    enemies: Sequence[Names] = (),
    name: str = "",
    **reading: Unpack[AnswerKeywords],
) -> ExtendedBank:
    """Calibrate new items on a bank's metric, as `scorebridge extend` does.

    Parameters
    ----------
    data : DataFrame or path
        Answers to three or more of the bank's items, and to the candidates.
    bank : str
        The bank's ID, such as ``"adult_depression"``. Its parameters stay fixed.
    items, item_map, group, data_set, **reading
        As for `diagnose`. Every item that the bank does not hold is a candidate.
    keep : list of str, optional
        The candidates to add. By default, those without concerns.
    set_aside : list of str, optional
        Candidates to leave out.
    enemies : list of lists of str, optional
        Sets of items of which a form may hold only one. Each is calibrated without the others.
    name : str, optional
        What the library will call the new bank.

    Returns
    -------
    ExtendedBank
        `verdict`, the frames `candidates`, `items` (the added ones' parameters) and `dif`, all
        `tables` by title, `problems`, and `save(folder)`, which writes the new bank's pack too.

    Raises
    ------
    Refusal
        Where the command would exit with 2.
    """
    library = load_library()
    old = find_bank(library, bank)
    name = name or extended_name(old)
    new_id(library, name)  # Refuses a name that is taken, before the long work.
    options = ResponseOptions(item_map, items, _names(group), data_set, **reading)
    request = request_responses(data, options, library, old)
    review = review_candidates(library, old, request.build())
    kept = None if keep is None else _names(keep)
    extension = extend_as_asked(review, kept, _names(set_aside), _sets(enemies))
    pack = extension_pack(library, extension, name) if extension else None
    dossier = extension_dossier(review, extension)
    return ExtendedBank(
        dossier.answer,
        _tables(dossier),
        review.notes,
        partial(save_extension, review, extension, pack, inputs=request.inputs),
        *map(_frame, dossier.csv_files),
    )


def short_form(
    bank: str,
    items: Names = (),
    *,
    length: int | None = None,
    score_range: tuple[float, float] | None = None,
    name: str = "",
    lowest_code: int = 1,
    data: "Source | None" = None,
    outside: Names = (),
    **reading: Unpack[AnswerKeywords],
) -> ShortFormResult:
    """Make a short form from a bank's items, as `scorebridge short-form` does.

    Parameters
    ----------
    bank : str
        The bank's ID, such as ``"adult_depression"``.
    items : list of str, optional
        The form's items; with `length` or `score_range`, those to pick from.
    length : int, optional
        Pick this many items by information; 8 where no `items` are given.
    score_range : (float, float), optional
        The scores to measure well. By default 2 SD either side of the metric's mean.
    name : str, optional
        What the library will call the form.
    lowest_code : int, default 1
        The lowest answer's code, where the library knows it for none of the bank's items.
    data : DataFrame or path, optional
        Answers on which to try the form beside the bank. Only answered items are picked.
    outside : str or list of str, optional
        Columns of `data` with other scores to correlate the form with.
    **reading
        As for `diagnose`.

    Returns
    -------
    Form
        `verdict`, the frames `table` (`raw`, `t`, `se`) and `items`, all `tables` by title,
        `problems`, and `save(folder)`, which writes the form's pack too.

    Raises
    ------
    Refusal
        Where the command would exit with 2.
    """
    if not isinstance(bank, str):
        raise refusal("bank_unknown", "Give the bank's ID first, and any answers as data=.")
    library = load_library()
    whole = find_bank(library, bank)
    options = ResponseOptions(outside=_names(outside), **reading)
    responses = bank_answers(data, options, library, whole)
    answered = responses.item_ids if responses else ()
    form = form_as_asked(library, whole, _names(items), length, score_range, lowest_code, answered)
    pack = short_form_pack(library, form, name or form.usual_name)
    trial = try_form(form, responses) if responses else None
    dossier = form_dossier(form, trial, pack.name)
    return ShortFormResult(
        dossier.answer,
        _tables(dossier),
        (*form.problems, *(trial.notes if trial else ())),
        partial(save_form, form, trial, pack),
        *map(_frame, dossier.csv_files),
    )


def _names(names: Names) -> list[str]:
    """A lone string is one name, not a sequence of letters."""
    return [names] if isinstance(names, str) else list(map(str, names))


def _sets(sets: Sequence[Names]) -> list[list[str]]:
    """A plain list of names is one set."""
    if sets and all(isinstance(each, str) for each in sets):
        return [_names(sets) if isinstance(sets, str) else list(map(str, sets))]
    return [_names(each) for each in sets]


def _frame(table: ResultTable) -> pd.DataFrame:
    frame = pd.DataFrame(list(table.rows), columns=list(table.columns))
    return frame.astype(dict.fromkeys(frame.columns[frame.isna().all()], float))


def _tables(dossier: Dossier) -> dict[str, pd.DataFrame]:
    return {t.title: _frame(t) for t in (*dossier.summaries, *dossier.sheets) if t.rows}
