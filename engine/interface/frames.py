"""Columns as a DataFrame."""

from collections.abc import Mapping

import pandas as pd

from engine.arrays import Floats
from engine.reading.table import Column


def frame_of(columns: Mapping[str, Column | Floats]) -> pd.DataFrame:
    return pd.DataFrame(
        {name: each.cells() if isinstance(each, Column) else each for name, each in columns.items()}
    )
