"""Numbers and users' text as they are shown to a reader."""

import math
import numbers
import re
from collections.abc import Sequence

# A cell of a small table. None and NaN are unknown, and are shown as nothing.
Value = str | float | None

SCORE_DECIMALS = 2
# In place of a number of decimals: three, but "<0.001" where they would all be 0.
P_VALUE = -3

_INVISIBLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def number_text(value: float, decimals: int | None = SCORE_DECIMALS) -> str:
    if not math.isfinite(value):
        return ""
    if decimals == P_VALUE:
        return "<0.001" if value < 0.001 else number_text(value, 3)
    # The nudge rounds a half away from zero, as Excel shows it: 0.125 is 0.13.
    text = f"{value * (1 + 1e-14):z.{4 if decimals is None else decimals}f}"
    return text.rstrip("0").removesuffix(".") if decimals is None else text


def p_text(p: float) -> str:
    """A p-value within a sentence: "p = 0.032" or "p < 0.001"."""
    return "p < 0.001" if p < 0.001 else f"p = {number_text(p, 3)}"


def value_text(value: Value, decimals: int | None = SCORE_DECIMALS) -> str:
    """Text as it is, an `int` in full, and any other number with `decimals` places."""
    if value is None or isinstance(value, str):
        return value or ""
    return str(int(value)) if is_count(value) else number_text(value, decimals)


def exact_text(value: Value) -> str:
    """Ten significant digits, so that a tiny p-value is never written as 0."""
    if value is None or isinstance(value, str):
        return value or ""
    return f"{value:z.10g}" if math.isfinite(value) else ""


def is_count(value: object) -> bool:
    return isinstance(value, numbers.Integral)


def printable(text: str) -> str:
    """Text for a page or a plot: control characters, which no font draws, become spaces."""
    return _INVISIBLE.sub(" ", text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(words: Sequence[str]) -> str:
    """Words as a sentence lists them: a, b and c."""
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))
