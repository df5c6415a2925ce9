"""How large a file may be. Past these limits it is refused before memory runs out."""

from engine.problems import Place, Refusal
from engine.reading import messages

MAX_ROWS = 5_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 100_000_000
MAX_WORKBOOK_CELLS = 30_000_000
MAX_BYTES = 2**30  # of a file, and of what a workbook unpacks to


def too_large(excess: str, sheet: str = "") -> Refusal:
    return messages.TOO_LARGE.refusal(Place(sheet), excess=excess)


def check_size(rows: int, columns: int, sheet: str = "", max_cells: int = MAX_CELLS) -> None:
    if rows > MAX_ROWS:
        raise too_large(f"has over {MAX_ROWS:,} rows", sheet)
    if columns > MAX_COLUMNS:
        raise too_large(f"has over {MAX_COLUMNS:,} columns", sheet)
    if rows * columns > max_cells:
        raise too_large(
            f"spans over {max_cells:,} cells ({rows:,} rows by {columns:,} columns)", sheet
        )
