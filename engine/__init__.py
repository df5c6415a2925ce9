"""ScoreBridge's engine. Its public names are those of `scorebridge`: see docs/python.md.

Only the names in `__all__` are public. The modules beneath may change between releases.
"""

import importlib
from typing import TYPE_CHECKING

from engine.problems import Place, Problem, Refusal
from engine.version import VERSION as __version__

if TYPE_CHECKING:
    from engine.interface.converting import convert, inspect
    from engine.interface.crosswalks import crosswalk
    from engine.interface.diagnosing import diagnose, extend, short_form
    from engine.interface.library import instruments, metrics
    from engine.interface.linking import link

__all__ = [
    "Place",
    "Problem",
    "Refusal",
    "__version__",
    "convert",
    "crosswalk",
    "diagnose",
    "extend",
    "inspect",
    "instruments",
    "link",
    "metrics",
    "short_form",
]

_MODULES = {
    **dict.fromkeys(("convert", "inspect"), "converting"),
    "crosswalk": "crosswalks",
    **dict.fromkeys(("instruments", "metrics"), "library"),
    **dict.fromkeys(("diagnose", "extend", "short_form"), "diagnosing"),
    "link": "linking",
}


def __getattr__(name: str) -> object:
    # The window imports this package too, and must open without waiting for pandas.
    if name not in _MODULES:
        raise AttributeError(f"module 'engine' has no attribute '{name}'")
    return getattr(importlib.import_module(f"engine.interface.{_MODULES[name]}"), name)
