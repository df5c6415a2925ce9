"""Converting scores and inspecting a file, on DataFrames."""

from os import PathLike
from pathlib import Path

import pandas as pd

from engine.interface.frames import frame_of
from engine.interface.keywords import taking
from engine.jobs.conversion import converting
from engine.jobs.inspecting import inspect_file
from engine.library.loading import load_library
from engine.options.converting import ConvertOptions
from engine.options.files import FileOptions
from engine.recognition.inspection import Inspection
from engine.study.remarks import study_cautions
from engine.study.table import study_columns

FrameOrPath = pd.DataFrame | str | PathLike[str]


@taking(ConvertOptions)
def convert(data: FrameOrPath, options: ConvertOptions) -> pd.DataFrame:
    """Score questionnaires and convert the scores, as `scorebridge convert` does.

    An option that the command repeats takes a sequence here, or a mapping for NAME=VALUE.

    Parameters
    ----------
    data : DataFrame or path
        Answers, totals or scores. A path keeps what pandas loses, such as the zeros of "00123".
    {options}

    Returns
    -------
    DataFrame
        The layout's columns, unrounded; the study's for a layout that can only be saved.
        "results" keeps the index of `data`. `attrs["problems"]` holds the problems, and
        `attrs["cautions"]` what concerns every row.

    Raises
    ------
    Refusal
        Where the command would exit with 2.
    """
    study, layout, advice = converting.convert(_origin(data), options, load_library())
    frame = frame_of(layout.columns(study, options) if layout.columns else study_columns(study))
    if isinstance(data, pd.DataFrame) and layout.keeps_rows and len(data) == len(frame):
        frame.index = data.index
    frame.attrs["problems"] = (*study.problems, *advice)
    frame.attrs["cautions"] = tuple(each.line for each in study_cautions(study))
    return frame


@taking(FileOptions)
def inspect(data: FrameOrPath, options: FileOptions) -> Inspection:
    """Say which questionnaires and scores `data` holds, as the command `inspect` does in JSON.

    Parameters
    ----------
    data : DataFrame or path
        A path keeps what pandas loses, such as variable labels and a title above the header.
    {options}

    Returns
    -------
    dict
        "id_columns", and "measures" with one dict for each scale and visit: its "source" (an ID
        for `convert`), "kind" ("answers", "totals" or "scores"), "columns" (in item order, "" for
        an absent item), "certainty" ("certain" or "offered"), "scorable" and "reason".
        `pandas.DataFrame(result["measures"])` makes a table of them. "roles" has the column of
        the "person", "visit", "date", "age", "birth_date", "site" and "arm", where there is one.

    Raises
    ------
    Refusal
        Where the file cannot be read.
    """
    return inspect_file(_origin(data), options, load_library()).for_programs


def _origin(data: FrameOrPath) -> pd.DataFrame | Path:
    return data if isinstance(data, pd.DataFrame) else Path(data)
