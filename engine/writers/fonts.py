"""The font of plots and PDF reports. It comes with matplotlib, so every computer has it."""

import re
import unicodedata
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib.ft2font import FT2Font

from engine.writers.text import printable

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"


def font_path(name: str) -> Path:
    return Path(matplotlib.get_data_path()) / "fonts" / "ttf" / f"{name}.ttf"


@cache
def _letters() -> frozenset[int]:
    regular, bold = (FT2Font(str(font_path(name))).get_charmap() for name in (REGULAR, BOLD))
    return frozenset(regular).intersection(bold)


def drawable(text: str) -> str:
    """Letters that the font lacks are given by number, so that two IDs never look the same."""
    return "".join(
        sign if sign.isascii() or ord(sign) in _letters() else f"[U+{ord(sign):04X}]"
        for sign in printable(text)
    )


def has_right_to_left(text: str) -> bool:
    return not text.isascii() and any(unicodedata.bidirectional(c) in ("R", "AL") for c in text)


def as_seen(line: str) -> str:
    """One line's letters from left to right, with Arabic ones joined.

    A PDF draws letters in the order given. Plots need none of this: matplotlib does it itself.
    """
    if not has_right_to_left(line):
        return line
    from arabic_reshaper import reshape
    from bidi.algorithm import get_display  # unlike bidi.get_display, it mirrors brackets

    # It refuses the marks that isolate a stretch of text. They are invisible.
    plain = re.sub("[\u2066-\u2069]", "", reshape(line))
    return str(get_display(plain, base_dir="L"))
