"""From a file or a data frame of item answers, and the user's options, to a response matrix."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from engine.answers.cells import cell_key
from engine.answers.definitions import Definitions, column_words
from engine.answers.fit import answer_counts
from engine.answers.item_map import (
    ItemChoice,
    parse_declared,
    parse_merge,
    read_item_map,
    with_requests,
)
from engine.answers.request import ResponseRequest as ResponseRequest
from engine.answers.responses import COMBINED
from engine.diagnostics.banks.items import bank_choices, bank_columns, known_items
from engine.library.bundled import bundled_library
from engine.library.figures import Bank
from engine.library.library import Library
from engine.problems import Problem, refusal
from engine.progress import Progress, no_progress
from engine.reading.options import ReadOptions
from engine.reading.sources import read_frame, read_table
from engine.reading.table import Table
from engine.recognition.recognising import name_recogniser

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | PathLike[str] | pd.DataFrame"
# "[NAME=]VALUE" once or several times, or NAME -> VALUE.
Named: TypeAlias = str | Sequence[str] | Mapping[str, str]

_HIGHEST_USUAL_CODE = 11
# Stray cells and missing codes must not hide an item: they are reported when it is read.
_LEAST_SHARE_OF_CODES = 0.7
_NOT_AN_ITEM = re.compile(
    r"(^|[\W_])(sex|gender|age|group|arm|site|visit|wave|race|ethnicity|status|finished|assmnt"
    r"|complete|instance|total|sum|id)$",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class ResponseOptions:
    """What the user says of a file of answers, on the command line or in Python."""

    item_map: "Source | Mapping[str, Sequence[str]] | None" = None  # or scale -> its columns
    items: Sequence[str] | None = None  # one scale's; with no map either, those that look like it
    groups: Sequence[str] = ()
    data_set: str = ""
    outside: Sequence[str] = ()
    codes: Named = ()  # of all items, a scale or an item: "0-4", or "Never,Sometimes,Often"
    missing: Sequence[str | float] = ()
    reverse: Sequence[str] = ()
    merge: Named = ()
    answers: Named = ()  # cell text -> its code
    dictionary: str | PathLike[str] = ""
    sheet: str = ""
    encoding: str = ""


def read_answers(
    source: Source,
    names: Iterable[str] = (),
    sheet: str = "",
    progress: Progress = no_progress,
    *,
    dictionary: str | PathLike[str] = "",
    encoding: str = "",
) -> Table:
    """Read a file or a data frame, finding its sheet and header by known item IDs and `names`."""
    recognises = name_recogniser(bundled_library(), list(names))
    options = ReadOptions(sheet=sheet, dictionary=str(dictionary), encoding=encoding)
    if isinstance(source, str | PathLike):
        return read_table(Path(source), options, recognises, progress)
    return read_frame(source, options, recognises)


def request_responses(
    source: Source, options: ResponseOptions, library: Library, bank: Bank | None = None
) -> ResponseRequest:
    """Read `source` and apply the options. Columns that name items of `bank` become those items."""
    choices, map_paths = _mapped(options)
    groups, outside, missing = map(_texts, (options.groups, options.outside, options.missing))
    beside = [*groups, *outside, *filter(None, [options.data_set])]
    table = read_answers(
        source,
        [*(choice.id for choice in choices), *outside],
        options.sheet,
        dictionary=options.dictionary,
        encoding=options.encoding,
    )
    notes = []
    if options.item_map is None and options.items is None:
        names = likely_item_columns(table, beside, missing, library)
        others = [column.name for column in table.columns if column.name not in names]
        message = f"Taken as items: {', '.join(names)}. Not taken: {', '.join(others) or 'none'}."
        notes.append(Problem("items_inferred", message, severity="warning", option="--items"))
        choices = tuple(ItemChoice(name, COMBINED) for name in names)
    choices = with_requests(
        as_bank_items(library, bank, table, choices) if bank else choices,
        codes=[(name, parse_declared(text)) for name, text in _pairs(options.codes)],
        reverse=_texts(options.reverse),
        merges=[(name, parse_merge(text)) for name, text in _pairs(options.merge)],
    )
    words = dict(_pairs(options.answers))
    if "" in words:
        message = "An answer is set without its cell text. Write the text, = and its code."
        raise refusal("answer_invalid", message, option='--answer "TEXT=CODE"')
    inputs = (*table.paths, *map_paths)
    return ResponseRequest(
        table,
        choices,
        groups,
        missing,
        inputs,
        options.data_set,
        outside,
        words,
        library,
        (*notes,),
    )


def as_bank_items(
    library: Library, bank: Bank, table: Table, choices: Sequence[ItemChoice]
) -> tuple[ItemChoice, ...]:
    """The choices, with the bank's IDs, numbers of answers and answer words for its items."""
    ids, known = bank_columns(bank, table), known_items(library, bank)
    named = [
        replace(each, id=ids[each.id], column=each.id) if each.id in ids else each
        for each in choices
    ]
    return tuple(replace(each, known=known.get(each.id)) for each in bank_choices(bank, named))


def _mapped(options: ResponseOptions) -> tuple[tuple[ItemChoice, ...], tuple[Path, ...]]:
    """The items that the user named, and the file that names them."""
    given = options.item_map
    if given is None:
        return tuple(ItemChoice(name, COMBINED) for name in _texts(options.items or ())), ()
    if isinstance(given, Mapping):
        pairs = ((name, str(scale)) for scale, names in given.items() for name in _texts(names))
        return tuple(ItemChoice(name, scale) for name, scale in pairs), ()
    table = read_table(Path(given)) if isinstance(given, str | PathLike) else read_frame(given)
    return read_item_map(table), table.paths


def _texts(values: Iterable[object] | float) -> tuple[str, ...]:
    """A lone string or number is one value, not a sequence of letters."""
    texts = [str(values)] if isinstance(values, str | int | float) else map(str, values)
    return tuple(filter(None, texts))


def _pairs(named: Named) -> list[tuple[str, str]]:
    if isinstance(named, Mapping):
        return [(str(name), str(value)) for name, value in named.items()]
    return [(text.rpartition("=")[0].strip(), text.rpartition("=")[2]) for text in _texts(named)]


def likely_item_columns(
    table: Table,
    beside: str | Iterable[str] = (),
    missing_codes: Sequence[str] = (),
    library: Library | None = None,
) -> list[str]:
    """Columns of small whole numbers or of answer words, but no ID or background variable."""
    definitions = Definitions(library or bundled_library())
    taken = {table.find(name) for name in (*table.key_columns, *_texts(beside))}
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
