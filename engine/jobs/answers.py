"""Reading item answers for a link, a diagnosis, a bank or a short form."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from engine.answers import messages
from engine.answers.identity import item_column
from engine.answers.item_map import (
    ItemChoice,
    parse_declared,
    parse_merge,
    read_item_map,
    share_items,
    with_requests,
)
from engine.answers.likely_items import likely_item_columns
from engine.answers.request import ResponseRequest
from engine.answers.responses import COMBINED
from engine.diagnostics.banks.items import as_bank_items
from engine.jobs.reading import read_options
from engine.library.bundled import bundled_library
from engine.library.figures import Bank
from engine.library.library import Library
from engine.options.files import FileOptions
from engine.options.items import AnswerOptions, AnyItemMap, FileOrFrame, ScaleOptions
from engine.progress import Progress, no_progress
from engine.reading.sources import read_frame, read_table
from engine.reading.table import Table
from engine.recognition.recognising import name_recogniser


def request_responses(
    source: FileOrFrame,
    options: AnswerOptions,
    library: Library,
    *,
    item_map: AnyItemMap = None,
    items: Sequence[str] | None = None,
    groups: Sequence[str] = (),
    data_set: str = "",
    outside: Sequence[str] = (),
    bank: Bank | None = None,
) -> ResponseRequest:
    """Read `source` and apply the options. Columns that name items of `bank` become those items.

    With neither `item_map` nor `items`, the items are the columns that look like it.
    """
    choices, map_paths = _mapped_items(item_map)
    groups, outside, missing = (tuple(filter(None, e)) for e in (groups, outside, options.missing))
    table = read_answers(
        source, options, [*(each.id for each in choices), *(items or ()), *outside]
    )
    notes = []
    if item_map is None:
        if items is None:
            beside = [*groups, *outside, *filter(None, [data_set])]
            items = likely_item_columns(table, beside, missing, library)
            others = ", ".join(each.name for each in table.columns if each.name not in items)
            notes.append(messages.ITEMS_INFERRED(taken=", ".join(items), others=others or "none"))
        choices = tuple(ItemChoice(name, COMBINED) for name in items)
    choices = with_requests(
        as_bank_items(library, bank, table, choices) if bank else choices,
        codes=[(name, parse_declared(text)) for name, text in options.codes],
        reverse=options.reverse,
        merges=[(name, parse_merge(text)) for name, text in options.merge],
    )
    words = dict(options.answers)
    if "" in words:
        raise messages.ANSWER_WITHOUT_TEXT.refusal()
    inputs = (*table.paths, *map_paths)
    return ResponseRequest(
        table, choices, groups, missing, inputs, data_set, outside, words, library, tuple(notes)
    )


def request_scales(
    answers: "FileOrFrame | ResponseRequest",
    options: ScaleOptions,
    library: Library,
    *,
    outside: Sequence[str] = (),
    bank: Bank | None = None,
) -> ResponseRequest:
    """The window has read its file already, and brings the choices made in it as a request."""
    if isinstance(answers, ResponseRequest):
        if bank is None:
            return answers
        choices = as_bank_items(library, bank, answers.table, answers.choices)
        return replace(answers, choices=choices)
    return request_responses(
        answers,
        options,
        library,
        item_map=options.item_map,
        items=options.items,
        groups=options.group,
        data_set=options.data_set,
        outside=outside,
        bank=bank,
    )


def read_answers(
    source: FileOrFrame,
    options: FileOptions,
    names: Iterable[str] = (),
    progress: Progress = no_progress,
) -> Table:
    """Read a file or a data frame, finding its sheet and header by known item IDs and `names`."""
    recognises = name_recogniser(bundled_library(), list(names))
    if isinstance(source, str | PathLike):
        return read_table(Path(source), read_options(options), recognises, progress)
    return read_frame(source, read_options(options), recognises)


def _mapped_items(item_map: AnyItemMap) -> tuple[tuple[ItemChoice, ...], tuple[Path, ...]]:
    """The items that a map names, and the file that holds it."""
    if item_map is None:
        return (), ()
    if isinstance(item_map, Mapping):
        return tuple(
            ItemChoice(str(name), str(scale))
            for scale, names in item_map.items()
            for name in ([names] if isinstance(names, str) else names)
        ), ()
    if isinstance(item_map, str | PathLike):
        table = read_table(Path(item_map))
    else:
        table = read_frame(item_map)
    return read_item_map(table), table.paths


def items_in_map(path: Path, table: Table, *, may_share: bool) -> dict[str, ItemChoice]:
    """The items of an item map by their columns in `table`, for the window to tick."""
    choices, _ = _mapped_items(path)
    if may_share:
        choices = share_items(choices)
    columns = [(choice, item_column(table, choice.id)) for choice in choices]
    if absent := [choice.id for choice, each in columns if not each]:
        raise messages.ITEM_MAP_OF_OTHER_ITEMS.refusal(name=path.name, items=", ".join(absent[:20]))
    found = {each.name: replace(choice, column=each.name) for choice, each in columns if each}
    if len(found) < len(choices):
        raise messages.ITEM_MAP_REPEATS.refusal(name=path.name)
    return found
