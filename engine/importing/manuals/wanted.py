"""The request for manuals with which a build without HealthMeasures' tables starts."""

from engine.library.bundled import bundled_library
from engine.library.library import Library


def request_for_manuals(library: Library) -> str:
    """Empty where those tables are bundled, or once the site has added a table of its own."""
    bundled = bundled_library().tables
    if any(each.provenance.healthmeasures for each in bundled.values()):
        return ""
    if any(key not in bundled for key in library.tables):
        return ""
    return (
        "This copy of ScoreBridge comes without HealthMeasures' score tables. Download the scoring "
        "manuals of your PROMIS and Neuro-QoL forms, free from HealthMeasures, and add each PDF."
    )
