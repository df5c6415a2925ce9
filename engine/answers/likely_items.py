"""Which columns look like items, where the user has not named any."""

import re
from collections.abc import Iterable, Sequence

from engine.answers.cells import cell_key
from engine.answers.definitions import Definitions, column_words
from engine.answers.fit import answer_counts
from engine.library.bundled import bundled_library
from engine.library.library import Library
from engine.reading.table import Table

_HIGHEST_USUAL_CODE = 11
# Stray cells and missing codes must not hide an item: they are reported when it is read.
_LEAST_SHARE_OF_CODES = 0.7
_NOT_AN_ITEM = re.compile(
    r"(^|[\W_])(sex|gender|age|group|arm|site|visit|wave|race|ethnicity|status|finished|assmnt"
    r"|complete|instance|total|sum|id)$",
    re.IGNORECASE,
)


def likely_item_columns(
    table: Table,
    beside: Iterable[str] = (),
    missing_codes: Sequence[str] = (),
    library: Library | None = None,
) -> list[str]:
    """Columns of small whole numbers or of answer words, but no ID or background variable."""
    definitions = Definitions(library or bundled_library())
    taken = {table.find(name) for name in (*table.key_columns, *beside)}
    names = []
    for column in table.columns:
        if column in taken or _NOT_AN_ITEM.search(column.name):
            continue
        item = definitions.by_id(column.name)
        given = answer_counts(column, _HIGHEST_USUAL_CODE, missing_codes, item)
        codes = sum(count for key, count in given.items() if key in range(_HIGHEST_USUAL_CODE + 1))
        # A dictionary gives words their codes, so they count as those codes would.
        labelled = set(map(cell_key, column.value_labels))
        codes += sum(given[key] for key in labelled if isinstance(key, str))
        is_few = 1 < len(given) <= _HIGHEST_USUAL_CODE
        if codes > _LEAST_SHARE_OF_CODES * given.total() or (
            is_few and definitions.knows_most(column_words(column, missing_codes, item))
        ):
            names.append(column.name)
    return names
