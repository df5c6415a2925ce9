"""What the library offers, as DataFrames."""

from collections.abc import Sequence
from dataclasses import asdict

import pandas as pd

from engine.jobs.listing import list_library
from engine.library.listing import Listing


def instruments() -> pd.DataFrame:
    """One row for each instrument, bundled or the site's, with the `targets` that it offers."""
    return _listing_frame(list_library()[0].instruments)


def metrics() -> pd.DataFrame:
    """One row for each metric, with the `targets` that it is linked to."""
    return _listing_frame(list_library()[0].metrics)


def _listing_frame(listings: Sequence[Listing]) -> pd.DataFrame:
    frame = pd.DataFrame([asdict(each) for each in listings]).drop(columns="directions")
    targets = [tuple(direction.to for direction in each.directions) for each in listings]
    return frame.assign(targets=pd.Series(targets))
