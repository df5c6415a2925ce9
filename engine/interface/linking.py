"""Building a link, on DataFrames."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from engine.diagnostics.answer_files import Named, ResponseOptions, Source, request_responses
from engine.importing.parameter_files import names_parameter, parameters_in
from engine.irt.item_set import FitModel
from engine.irt.parameters import DEFAULT_GRID
from engine.jobs.linking import link_request, reading_for
from engine.library.instruments import HigherIs
from engine.library.library import Library
from engine.library.loading import load_library
from engine.library.site.store import install_pack
from engine.linking.arithmetic.constants import CurveWeights
from engine.linking.arithmetic.equipercentile import Smoothing
from engine.linking.built import BuiltLink
from engine.linking.settings import (
    Anchors,
    LinkSettings,
    ScoreColumns,
    bank_anchors,
    file_anchors,
    table_grid,
)
from engine.problems import Problem
from engine.reading.options import ReadOptions
from engine.reading.sources import read_frame, read_table
from engine.reports.link.answer import verdict
from engine.reports.link.summary import summary_bytes
from engine.reports.link.tables import item_columns, table_columns


@dataclass(frozen=True, eq=False)
class LinkResult:
    """A built link. Its frames have the columns of the command's files, unrounded."""

    table: pd.DataFrame  # raw, t, se, total_se
    items: pd.DataFrame  # item_id, model, a, b1, ...
    comparison: pd.DataFrame  # each method's agreement with the observed scores
    summary: dict[str, Any]  # as in summary.json
    problems: tuple[Problem, ...]
    _link: BuiltLink

    def save(self, folder: str | PathLike[str]) -> tuple[Problem, ...]:
        """Write the files of `scorebridge link` into `folder`, and return warnings about them."""
        from engine.reports.link.files import save_link

        return save_link(self._link, Path(folder))

    def add_to_library(self, replace: bool = False) -> None:
        """Add the link to the site's library; with `replace`, in place of one of the same name."""
        install_pack(self._link.pack, replace)

    def __repr__(self) -> str:
        return f"{self._link.title}\n{verdict(self._link)}\n{self._link.recommendation}"


def link(
    data: Source,
    item_map: "Source | Mapping[str, Sequence[str]] | None" = None,
    *,
    method: str,
    bank: str | Sequence[str] = (),
    anchors: "Source | Sequence[Source]" = (),
    source_column: str = "",
    target_column: str = "",
    to: str = "",
    instrument: str | Mapping[str, str] = "",
    source_range: tuple[float, float] | None = None,
    group: str | Sequence[str] = (),
    source: str = "",
    target: str = "",
    name: str = "",
    scale_names: Mapping[str, str] | None = None,
    population: str = "",
    higher_is: HigherIs = "unknown",
    origin: float = 50.0,
    unit: float = 10.0,
    codes: Named = (),
    answers: Named = (),
    missing: Sequence[str | float] = (),
    reverse: Sequence[str] = (),
    merge: Named = (),
    dictionary: str | PathLike[str] = "",
    sheet: str = "",
    encoding: str = "",
    model: FitModel | None = None,
    compare_models: bool = False,
    theta: tuple[float, float, float] = (DEFAULT_GRID.low, DEFAULT_GRID.high, DEFAULT_GRID.step),
    prior: tuple[float, float] = (DEFAULT_GRID.prior_mean, DEFAULT_GRID.prior_sd),
    curve_weights: CurveWeights = "uniform",
    symmetric: bool = False,
    presmooth: int = 0,
    postsmooth: float = 0.0,
    direct: bool = False,
    average_groups: bool = False,
    reference_group: str = "",
    own_parameters: Mapping[str, Sequence[str]] | None = None,
    dif: bool = False,
    folds: int = 5,
    bootstrap: int = 1000,
    seed: int = 1,
) -> LinkResult:
    """Build a link from people who answered two instruments, as `scorebridge link` does.

    Parameters
    ----------
    data
        A DataFrame or a file's path, with one row for each person.
    item_map
        Each scale's columns, `{"phq": ["q1", ...]}`; or a DataFrame or file with `item_id` and
        `scale_id`. Not needed with `source_column`.
    method
        One of those that `scorebridge link --help` lists, such as "projection".
    bank, anchors
        Established item parameters: the IDs of the library's banks, or DataFrames or files with
        `item_id, a, b1, ...`.
    source_column, target_column
        Columns of totals or T-scores that stand in for an instrument's items.
    to
        The library's metric that `target_column` or `anchors` are on.
    instrument
        The library's instrument or metric that the source is; or scale -> instrument.
    source_range
        The lowest and highest possible score of a `source_column` that has no `instrument`.
    group
        Columns of subgroups, for REMSD and DIF. The first names any data sets or samples.
    source, target
        The two scales. By default the target is the most fully anchored one.
    name, scale_names, population
        What coordinators see: the link's name, each scale's, and who the people were.
    higher_is, origin, unit
        A new metric's direction, its score at theta 0, and its points per logit.
    codes, answers, missing, reverse, merge, dictionary, sheet, encoding
        How the answers are read, as by the command's options of these names.
    model, compare_models
        "graded", "gpcm" or "pcm" for all free items; and whether to fit all three.
    theta, prior
        The tables' lowest theta, highest theta and step; and their prior's mean and SD.
    curve_weights, symmetric, presmooth, postsmooth, direct, average_groups, reference_group
        Settings of single methods, as the command's options of these names.
    own_parameters
        Item -> the groups that get their own parameters for it; none named means every group.
    dif, folds, bootstrap, seed
        The evidence: a DIF test of every item, folds of cross-validation, bootstrap samples.

    Returns
    -------
    LinkResult
        With `.table`, `.items`, `.comparison`, `.summary`, `.save()` and `.add_to_library()`.

    Raises
    ------
    Refusal
        Where the command would exit with 2.
    """
    known = {"": instrument} if isinstance(instrument, str) else instrument
    settings = LinkSettings(
        method,
        name=name,
        population=population,
        target=str(target),
        source=str(source),
        scale_names={str(scale): text for scale, text in (scale_names or {}).items()},
        instruments={str(scale): each for scale, each in known.items() if each},
        metric=to,
        higher_is=higher_is,
        origin=origin,
        unit=unit,
        model=model,
        compare_models=compare_models,
        dif=dif,
        grid=table_grid(*theta, *prior),
        curve_weights=curve_weights,
        symmetric=symmetric,
        smoothing=Smoothing(presmooth, postsmooth),
        direct=direct,
        average_groups=average_groups,
        reference_group=str(reference_group),
        own_parameters={
            item: tuple(map(str, _several(each))) for item, each in (own_parameters or {}).items()
        },
        folds=folds,
        bootstrap=bootstrap,
        seed=seed,
    )
    options = ResponseOptions(
        item_map,
        groups=_several(group),
        codes=codes,
        missing=missing,
        reverse=reverse,
        merge=merge,
        answers=answers,
        dictionary=dictionary,
        sheet=sheet,
        encoding=encoding,
    )
    library, columns = load_library(), ScoreColumns(target_column, source_column, source_range)
    own = [_read_anchors(each, library) for each in _several(anchors)]
    sets = [*(bank_anchors(library, each) for each in _several(bank)), *(each for each, _ in own)]
    request = request_responses(data, reading_for(options, columns), library)
    built = link_request(request, sets, columns, settings, library)
    summary = json.loads(summary_bytes(built))
    return LinkResult(
        pd.DataFrame(table_columns(built)),
        pd.DataFrame(item_columns(built)),
        pd.json_normalize(summary.get("comparison", []), sep="_").drop(
            columns="resampled", errors="ignore"
        ),
        summary,
        (*(problem for _, problems in own for problem in problems), *built.notes),
        built,
    )


def _several(given: Any) -> list[Any]:
    """A lone text, path or DataFrame is one value."""
    if isinstance(given, str):
        return [given] * bool(given)
    return [given] if isinstance(given, PathLike | pd.DataFrame) else list(given)


def _read_anchors(source: Source, library: Library) -> tuple[Anchors, tuple[Problem, ...]]:
    if isinstance(source, pd.DataFrame):
        path, table = None, read_frame(source)
    else:
        path = Path(source)
        table = read_table(path, ReadOptions(), names_parameter)
    found = parameters_in(table)
    return file_anchors(found.items, path, library), found.problems
