"""A table's item columns as a response matrix, with the coding that was used."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from engine.answers import messages
from engine.answers.categories import infer_codes, merged_categories, stray_problems
from engine.answers.cells import no_answer_note
from engine.answers.codes import Coding, codes_text
from engine.answers.groupings import Grouping, read_grouping, read_scores
from engine.answers.identity import item_column
from engine.answers.item_columns import ItemColumn, read_item_columns, reading_notes
from engine.answers.item_map import ItemChoice
from engine.arrays import MISSING, Flags, Floats, Integers
from engine.irt.parameters import Model
from engine.library.bundled import bundled_library
from engine.library.library import Library
from engine.options.items import AnswerOptions
from engine.problems import Place, Problem, Refusal
from engine.reading.table import Column, Table
from engine.remedies import use

# The name under which all items are analysed together.
COMBINED = "combined"
_ABSENT_SHOWN = 3


@dataclass(frozen=True)
class ResponseItem:
    id: str
    scale: str
    column: str
    codes: tuple[int, ...]  # the file's codes, from the lowest-scoring answer to the highest
    categories: tuple[int, ...]  # each code's category; one repeats where codes were merged
    model: Model = "graded"
    also_in: tuple[str, ...] = ()  # further scales that hold the item

    @property
    def category_count(self) -> int:
        return self.categories[-1] + 1

    @property
    def lowest_code(self) -> int:
        """What the lowest-scoring answer adds to a raw score."""
        return min(self.codes)

    @property
    def is_reversed(self) -> bool:
        return self.codes[0] > self.codes[-1]

    def codes_of(self, category: int) -> tuple[int, ...]:
        pairs = zip(self.codes, self.categories, strict=True)
        return tuple(code for code, each in pairs if each == category)


@dataclass(frozen=True, eq=False)
class Responses:
    """People in rows, in the file's order. Rows without any answer are left out and counted."""

    items: tuple[ResponseItem, ...]
    answers: Integers  # (people, items): categories from 0, or MISSING
    unmerged: Integers  # the same before merging, so that raw scores keep their range
    rows: Integers  # each person's data row in the table, from 0
    keys: tuple[str, ...]  # each person's ID, or else the row's number in the file
    groups: Integers  # each person's index in `group_names`, or MISSING
    group_names: tuple[str, ...] = ()
    group_column: str = ""
    name: str = ""
    sheet: str = ""
    sha256: str = ""
    paths: tuple[Path, ...] = ()
    notes: tuple[Problem, ...] = ()  # the codes used, and all that was inferred or changed
    groupings: tuple[Grouping, ...] = ()  # the first is also in `groups` and `group_names`
    data_sets: Grouping | None = None
    outside: Mapping[str, Floats] = field(default_factory=dict)  # other scores, each (people,)

    def __post_init__(self) -> None:
        for array in (self.answers, self.unmerged, self.rows, self.groups):
            array.flags.writeable = False

    def __len__(self) -> int:
        return len(self.answers)

    @property
    def item_ids(self) -> tuple[str, ...]:
        return tuple(item.id for item in self.items)

    @property
    def category_counts(self) -> tuple[int, ...]:
        return tuple(item.category_count for item in self.items)

    @property
    def scales(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(s for item in self.items for s in (item.scale, *item.also_in)))

    @property
    def complete(self) -> Flags:
        """Who answered every item."""
        return np.asarray((self.answers != MISSING).all(axis=1))

    def columns_of(self, scale: str) -> list[int]:
        holders = ((item.scale, *item.also_in, COMBINED) for item in self.items)
        return [column for column, scales in enumerate(holders) if scale in scales]

    def of_scale(self, scale: str) -> "Responses":
        return self.of_items(self.columns_of(scale))

    def of_items(self, columns: Sequence[int]) -> "Responses":
        chosen = list(columns)
        return replace(
            self,
            items=tuple(self.items[column] for column in chosen),
            answers=self.answers[:, chosen],
            unmerged=self.unmerged[:, chosen],
        )

    def of_people(self, chosen: Flags | Integers) -> "Responses":
        return replace(
            self,
            answers=self.answers[chosen],
            unmerged=self.unmerged[chosen],
            rows=self.rows[chosen],
            keys=tuple(self.keys[person] for person in np.arange(len(self))[chosen]),
            groups=self.groups[chosen],
            groupings=tuple(each.of_people(chosen) for each in self.groupings),
            data_sets=self.data_sets and self.data_sets.of_people(chosen),
            outside={name: scores[chosen] for name, scores in self.outside.items()},
        )

    def frequencies(self, column: int) -> Integers:
        """How many people chose each category of one item."""
        given = self.answers[:, column]
        return np.bincount(given[given != MISSING], minlength=self.items[column].category_count)

    def item_scores(self) -> Floats:
        """What each answer adds to the raw score, NaN where missing. Shape (people, items)."""
        lowest = np.array([item.lowest_code for item in self.items], dtype=float)
        return np.where(self.unmerged == MISSING, np.nan, self.unmerged + lowest)

    def raw_range(self) -> tuple[int, int]:
        """The lowest and highest possible sum of `item_scores`."""
        lowest = sum(item.lowest_code for item in self.items)
        return lowest, lowest + sum(len(item.codes) - 1 for item in self.items)

    def place(self, column: int) -> Place:
        return Place(self.sheet, column=self.items[column].column)


def build_responses(
    table: Table,
    choices: Sequence[ItemChoice],
    *,
    groups: Sequence[str] = (),
    data_set: str = "",
    outside: Sequence[str] = (),
    missing_codes: Iterable[str] = (),
    words: Mapping[str, str] | None = None,
    library: Library | None = None,
) -> Responses:
    """Read the chosen items, or refuse with every cell and column that cannot be read.

    `groups` names columns of groups, `data_set` that of each person's data set, and
    `outside` those of other scores. `words` maps cell texts to codes. Answer words are those of
    `library`, by default the bundled one. Codes are never ranked or closed up: an unused code
    stays an empty category. Screening says whether the answers can bear a model.
    """
    grouping = list(dict.fromkeys(filter(None, groups)))
    beside = list(dict.fromkeys(filter(None, [*grouping, data_set, *outside])))
    columns = _find_columns(table, choices, beside)
    missing = [code.strip() for code in missing_codes]
    coding = Coding(missing=tuple(missing), words=dict(words or {}))
    read = read_item_columns(choices, columns[: len(choices)], coding, library or bundled_library())
    items, unmerged = _read_items(table, choices, read)
    rows = np.flatnonzero((unmerged != MISSING).any(axis=1))
    if not rows.size:
        raise messages.NO_ANSWERS.refusal()
    unmerged = unmerged[rows]
    answers = np.stack(
        [
            np.array([*item.categories, MISSING], np.int16)[unmerged[:, i]]
            for i, item in enumerate(items)
        ],
        axis=1,
    )
    groupings = tuple(read_grouping(table, name, rows, missing) for name in grouping)
    first = groupings[0] if groupings else Grouping("", (), np.full(rows.size, MISSING))
    keys = _keys(table, rows, columns)
    unanswered = (
        (each.column, text)
        for each in read
        for text, value in zip(each.column.texts, each.values, strict=True)
        if value is None
    )
    notes = (
        *table.problems,
        *filter(None, [no_answer_note(unanswered)]),
        *reading_notes(choices, read),
        *_coding_notes(choices, items, read),
        *_unclear_codes(choices, items, read, unmerged),
        *_people_notes(len(table), keys, groupings),
    )
    return Responses(
        tuple(items),
        answers,
        unmerged,
        rows,
        keys,
        first.index,
        first.names,
        first.column,
        table.name,
        table.sheet,
        table.sha256,
        table.paths,
        notes,
        groupings,
        read_grouping(table, data_set, rows, missing) if data_set else None,
        {table.column(name).name: read_scores(table, name, missing)[rows] for name in outside},
    )


def _read_items(
    table: Table, choices: Sequence[ItemChoice], read: Sequence[ItemColumn]
) -> tuple[list[ResponseItem], Integers]:
    """The items, and each row's answers as places among their codes: (rows, items)."""
    inferred = infer_codes(choices, read)
    all_codes = [
        (each.codes or inferred[index])[:: -1 if choice.reverse else 1]
        for index, (choice, each) in enumerate(zip(choices, read, strict=True))
    ]
    problems = list(stray_problems(table, read, all_codes))
    items = []
    places = np.empty((len(table), len(choices)), dtype=np.int16)
    for index, (choice, each, codes) in enumerate(zip(choices, read, all_codes, strict=True)):
        position: dict[float | None, int] = {code: place for place, code in enumerate(codes)}
        by_text = np.array([position.get(value, MISSING) for value in each.values], np.int16)
        places[:, index], name = by_text[each.column.indices], each.column.name
        try:
            categories = merged_categories(choice, codes, Place(table.sheet, column=name))
        except Refusal as refused:
            problems += refused.problems
            continue
        items.append(
            ResponseItem(
                choice.id, choice.scale, name, codes, categories, choice.model, choice.also_in
            )
        )
    if problems:
        raise Refusal(*problems)
    return items, places


def _find_columns(
    table: Table, choices: Sequence[ItemChoice], beside: Sequence[str]
) -> list[Column]:
    """The items' columns, then those named in `beside`."""
    problems: list[Problem] = []
    columns, absent = [], []
    for name in [*(choice.column or choice.id for choice in choices), *beside]:
        try:
            columns.append(item_column(table, name) or table.column(name))
        except Refusal as refused:
            problems += refused.problems
            absent.append(name)
    if len(absent) > _ABSENT_SHOWN:
        rest = ", ".join(absent[_ABSENT_SHOWN:])
        problems[_ABSENT_SHOWN:] = [
            messages.MORE_COLUMNS_NOT_FOUND(problems[-1].place, problems[-1].remedy, names=rest)
        ]
    problems += [
        messages.COLUMN_CHOSEN_TWICE(Place(table.sheet, column=name))
        for name, count in Counter(column.name for column in columns).items()
        if count > 1
    ]
    named_columns = {(choice.id, choice.column or choice.id) for choice in choices}
    problems += [
        messages.ITEM_ID_REPEATED(item=name)
        for name, count in Counter(name for name, _ in named_columns).items()
        if count > 1
    ]
    scales = {scale for choice in choices for scale in (choice.scale, *choice.also_in)}
    if COMBINED in scales and len(scales) > 1:
        problems.append(messages.SCALE_NAME_TAKEN(name=COMBINED))
    if not choices:
        problems.append(messages.NO_ITEMS())
    if problems:
        raise Refusal(*problems)
    return columns


def _keys(table: Table, rows: Integers, taken: Sequence[Column]) -> tuple[str, ...]:
    column = table.find(table.key_columns[0]) if table.key_columns else None
    cells = column.cells() if column and column not in taken else [""] * len(table)
    return tuple(cells[row] or f"row {table.row_numbers[row]}" for row in rows)


def scale_words(scale: str) -> str:
    """The words that name an item's scale, unless all items are one."""
    return "" if scale == COMBINED else f" of scale {scale}"


def _coding_notes(
    choices: Sequence[ItemChoice], items: Sequence[ResponseItem], read: Sequence[ItemColumn]
) -> Iterator[Problem]:
    codings = Counter(
        (item.scale, item.codes[:: -1 if choice.reverse else 1], bool(choice.codes))
        for choice, item, each in zip(choices, items, read, strict=True)
        if not each.note
    )
    for (scale, codes, declared), count in codings.items():
        message = messages.CODES_DECLARED if declared else messages.CODES_INFERRED
        yield message(
            items=f"{count} {'item' if count == 1 else 'items'}",
            of_scale=scale_words(scale),
            are="is" if count == 1 else "are",
            codes=codes_text(codes),
        )
    if reversed_ids := [choice.id for choice in choices if choice.reverse]:
        yield messages.ITEMS_REVERSED(items=", ".join(reversed_ids))
    for item in items:
        for category in range(item.category_count):
            if len(codes := item.codes_of(category)) > 1:
                merged = "+".join(map(str, sorted(codes)))
                yield messages.CODES_MERGED(codes=merged, item=item.id)


def _unclear_codes(
    choices: Sequence[ItemChoice],
    items: Sequence[ResponseItem],
    read: Sequence[ItemColumn],
    unmerged: Integers,
) -> Iterator[Problem]:
    """Five categories of which only 1 to 4 occur may be 1 to 5, or 0 to 4."""
    for scale in dict.fromkeys(choice.scale for choice in choices):
        counted = [
            (item, given)
            for choice, item, each, given in zip(choices, items, read, unmerged.T, strict=True)
            if choice.scale == scale and choice.category_count and not each.codes
        ]
        if counted and all(
            item.lowest_code == 1 and item.codes.index(max(item.codes)) not in given
            for item, given in counted
        ):
            top, name = max(counted[0][0].codes), f"{scale}=" * (scale != COMBINED)
            from_one = use(AnswerOptions.codes, f"{name}1-{top}")
            from_zero = use(AnswerOptions.codes, f"{name}0-{top - 1}")
            yield messages.CODES_UNCLEAR(remedy=from_one | from_zero, of_scale=scale_words(scale))


def _people_notes(
    row_count: int, keys: Sequence[str], groupings: Sequence[Grouping]
) -> Iterator[Problem]:
    if empty := row_count - len(keys):
        yield messages.EMPTY_ROWS(count=empty)
    if repeats := len(keys) - len(set(keys)):
        yield messages.REPEATED_PEOPLE(count=repeats)
    for each in groupings:
        if ungrouped := int((each.index == MISSING).sum()):
            yield messages.GROUP_MISSING(column=each.column, count=ungrouped)
