"""A crosswalk as a DataFrame."""

import pandas as pd

from engine.arithmetic.crosswalk import build_crosswalk, crosswalk_route
from engine.interface.frames import frame_of
from engine.library.loading import load_library


def crosswalk(source: str, target: str = "", *, variant: str = "") -> pd.DataFrame:
    """Every source score beside its converted score.

    Parameters
    ----------
    source : str
        An instrument or a metric.
    target : str
        A metric. It may be left out where the source has a table of its own, or only one link.
    variant : str
        Another version of the link.

    Returns
    -------
    DataFrame
        The columns of `scorebridge table`, unrounded.
    """
    route = crosswalk_route(load_library(), source, target, variant)
    return frame_of(build_crosswalk(route).output_columns(cite=True))
