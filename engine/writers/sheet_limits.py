"""How much Excel holds."""

from collections.abc import Sequence

from engine.writers import messages
from engine.writers.columns import Field

MAX_ROWS = 1_048_575  # below the header
MAX_COLUMNS = 16_384
MAX_CELL_LENGTH = 32_767


def cell_length(text: str) -> int:
    """A text's length as Excel counts it: in UTF-16 units, so that an emoji counts twice."""
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2


def fitted(text: str) -> str:
    """The text, cut short if no cell could hold it."""
    if cell_length(text) <= MAX_CELL_LENGTH:
        return text
    units = text.encode("utf-16-le", "surrogatepass")[: 2 * (MAX_CELL_LENGTH - 1)]
    return units.decode("utf-16-le", "ignore") + "…"


def check_size(fields: Sequence[Field]) -> None:
    """Refuse a table that Excel could not open whole."""
    rows = len(fields[0].indices)
    longest = max(_longest(field.texts) for field in fields)
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (len(fields), MAX_COLUMNS, "columns"),
        (longest, MAX_CELL_LENGTH, "characters in one cell"),
    ):
        if count > limit:
            raise messages.TOO_LARGE_FOR_EXCEL.refusal(count=count, what=what, limit=limit)


def _longest(texts: Sequence[str]) -> int:
    longest = max(map(len, texts), default=0)
    return max(map(cell_length, texts)) if 2 * longest > MAX_CELL_LENGTH else longest
