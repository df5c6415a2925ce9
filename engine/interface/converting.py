"""Converting scores, on DataFrames."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path

import pandas as pd

from engine.interface.frames import frame_of
from engine.jobs.opening import read_for_recipe
from engine.library.loading import load_library
from engine.library.routes import Method
from engine.planning.request import make_request, plan_request
from engine.problems import refusal
from engine.reading.options import ReadOptions
from engine.reading.sources import read_frame
from engine.recipes.recipe import Coding, Measure, Recipe, named_columns
from engine.recognition.recognising import name_recogniser
from engine.reports.study.layouts import LayoutOptions, Results, find_layout
from engine.scoring.running import run_conversion
from engine.study.remarks import study_cautions


def convert(
    data: pd.DataFrame | str | PathLike[str],
    source: str = "",
    target: str = "",
    *,
    variant: str = "",
    method: Method | None = None,
    items: Sequence[str] = (),
    column: str | int = "",
    se_column: str | int = "",
    ids: Sequence[str] | None = None,
    codes: str | Sequence[str | float] = "",
    item_codes: Mapping[str, str] | None = None,
    missing: Iterable[str | float] | float = (),
    already_reversed: bool | None = None,
    aids: Mapping[str, Sequence[str]] | None = None,
    age_column: str = "",
    confirm: Sequence[str] = (),
    sheet: str = "",
    dictionary: str | PathLike[str] = "",
    answers: Mapping[str, str | int] | None = None,
    accept: Sequence[str] = (),
    target_for: Mapping[str, str] | None = None,
    layout: str = "",
    by: Sequence[str] = (),
    draws: int = LayoutOptions.draws,
    seed: int = LayoutOptions.seed,
) -> pd.DataFrame:
    """Score questionnaires and convert the scores, as `scorebridge convert` does.

    Parameters
    ----------
    data : DataFrame or path
        Answers, totals or scores. A path keeps what pandas loses, such as the zeros of "00123".
    source : str
        An instrument, a questionnaire or a metric. Empty converts all that is certain in `data`.
    target : str
        "adult", "pediatric" or a metric. Empty keeps each form's own scale.
    variant : str
        Another version of the link, such as "shcn".
    method : {"pattern", "table"}, optional
        The default is "pattern" where there are item parameters.
    items : sequence of str
        The item columns in the form's order; "" for an absent item.
    column, se_column : str
        A column of totals or scores, and one of the scores' SEs, instead of items.
    ids : sequence of str, optional
        Columns to carry, the person first. By default, those that look like keys.
    codes : str or sequence
        The codes from the lowest-scoring answer to the highest ("0-4"), or "form" or "page".
    item_codes : mapping
        The same for single items, by item ID.
    missing : values
        Codes for no answer.
    already_reversed : bool, optional
        Whether reverse-keyed items already hold their scores. None asks the data.
    aids : mapping, optional
        HAQ or CHAQ category -> its aid and help columns. An empty one counts none.
    age_column : str
        Ages in years, to warn outside those at which a link was studied.
    confirm : sequence of str
        The codes of doubts to go on despite.
    sheet : str
        The workbook's sheet.
    dictionary : path
        A REDCap data dictionary.
    answers : mapping
        A text in the cells -> the form's answer, by its words or its printed code.
    accept : sequence of str
        Without `source`: the forms to score although they are only offered.
    target_for : mapping
        Without `source`: domain -> its own `target`, or "own".
    layout : {"results", "study", "groups", "change", "plausible"}
        The default is "results" with a `source`, and "study" without.
    by : sequence of str
        The columns that form the groups of "groups".
    draws, seed : int
        How many plausible values for each score, and their seed.

    Returns
    -------
    DataFrame
        The layout's columns, unrounded. "results" keeps the index of `data`.
        `attrs["problems"]` holds the problems, and `attrs["cautions"]` what concerns every row.

    Raises
    ------
    Refusal
        Where the command would exit with 2.
    """
    measure = Measure(
        source,
        target,
        variant,
        method,
        items=_texts(items),
        aids=None if aids is None else {group: _texts(names) for group, names in aids.items()},
        column=str(column),
        se_column=str(se_column),
        coding=Coding(
            ",".join(_texts(codes)),
            dict(item_codes or {}),
            already_reversed,
            _texts(missing),
            words={text: str(answer) for text, answer in (answers or {}).items()},
        ),
        confirmed=_texts(confirm),
    )
    reading = ReadOptions(sheet, dictionary=str(dictionary))
    recipe = Recipe((), reading, None if ids is None else _texts(ids), age_column=age_column)
    library, options = load_library(), LayoutOptions(_texts(by), draws, seed)
    request = make_request(library, measure, recipe, _texts(accept), target_for)
    chosen = find_layout(layout, request.recipe, options)
    if chosen.columns is None:
        raise refusal("unknown_layout", f'The layout "{layout}" can only be saved, by the command.')
    request = request.finding_context() if chosen.carries_context else request
    if isinstance(data, pd.DataFrame):
        recognises = name_recogniser(library, named_columns(request.recipe))
        table = read_frame(data, reading, recognises)
    else:
        table = read_for_recipe(Path(data), request.recipe, library)
    results = Results(run_conversion(plan_request(table, request, library)), options)
    frame = frame_of(chosen.columns(results))
    if isinstance(data, pd.DataFrame) and chosen.keeps_rows and len(data) == len(frame):
        frame.index = data.index
    frame.attrs["problems"] = (*results.conversion.problems, *chosen.advice(results))
    frame.attrs["cautions"] = tuple(each.line for each in study_cautions(results.study))
    return frame


def _texts(values: Iterable[object] | float) -> tuple[str, ...]:
    """A lone string or number is one value, not a sequence of letters."""
    return (str(values),) if isinstance(values, str | int | float) else tuple(map(str, values))
