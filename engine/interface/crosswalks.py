"""A crosswalk as a DataFrame."""

import pandas as pd

from engine.interface.frames import frame_of
from engine.interface.keywords import taking
from engine.jobs.crosswalks import find_crosswalk
from engine.library.loading import load_library
from engine.options.crosswalks import DirectionOptions


@taking(DirectionOptions)
def crosswalk(source: str, options: DirectionOptions) -> pd.DataFrame:
    """Every source score beside its converted score.

    Parameters
    ----------
    source : str
        An instrument or a metric.
    {options}

    Returns
    -------
    DataFrame
        The columns of `scorebridge table`, unrounded.
    """
    return frame_of(find_crosswalk(load_library(), source, options).output_columns(cite=True))
