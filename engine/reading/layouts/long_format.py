"""Files with one row per item, turned into one row per assessment."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Flags, Integers
from engine.problems import Place
from engine.reading import messages
from engine.reading.coded_columns import recoded
from engine.reading.keys import group_rows, holds_durations
from engine.reading.limits import check_size
from engine.reading.names import distinct_names, names_person, squashed
from engine.reading.numbers import parse_number
from engine.reading.options import LongColumns
from engine.reading.sheet import renumber
from engine.reading.stand_ins import note_stand_ins
from engine.reading.system_rules import ItemRows
from engine.reading.table import Column, Table, text_column
from engine.reading.vocabulary import bundled_vocabulary

_ANSWER_DATE = re.compile(
    r"(?!.*(birth|dob|update|export|idate)).*date.*|inststarted|timestamp|qsdtc"
    r"|(answer|response)time|(completed|submitted)on"
)
_ADAPTIVE = re.compile(r"\b(bank|cat)\b", re.IGNORECASE)
_TEXTS_SAMPLED = 200
_CLOCK = re.compile(r"[ T]?\d{1,2}:\d\d.*")


def one_row_per_assessment(
    table: Table, roles: ItemRows, stated: LongColumns | None, recognises: Callable[[str], bool]
) -> Table:
    """A column for each item, holding its answers. `stated` is the user's choice of columns."""
    named = {squashed(column.name): column for column in table.columns}
    if stated:
        item, answers = table.column(stated.item), [table.column(stated.answer)]
    else:
        item, answers = named[roles.item], [named[name] for name in roles.answers if name in named]
    if not answers or not table.key_columns:
        lacking = messages.LONG_FORMAT_WITHOUT_IDS if answers else roles.if_no_answers
        raise lacking.refusal(Place(table.sheet, table.header_row))
    wording, words = (
        named.get(name) if name else None for name in (roles.wording, roles.answer_words)
    )
    keys = [table.column(name) for name in table.key_columns]
    if (nameless := _holds(keys[0], "")).any():
        raise messages.LONG_FORMAT_NO_ID.refusal(table.place(int(nameless.argmax()), keys[0]))
    if table.found_long or not stated:
        keys = [keys[0], *(each for each in keys[1:] if not _is_of_each_answer(each, keys, item))]
        table = replace(table, key_columns=tuple(each.name for each in keys))
    for key in keys[1:]:
        table = _in_one_case(table, key)
    table = _split_by_day(table, [table.column(name) for name in table.key_columns], item)
    assessments, firsts = group_rows([table.column(name) for name in table.key_columns])
    is_answer = ~_holds(item, "")
    if "datatype" in named:
        is_answer &= ~_holds(named["datatype"], "informational")
    of_rows = (
        column
        for column in table.columns
        if column not in (item, wording, *answers)
        and squashed(column.name) not in roles.of_one_item
    )
    carried = list(filter(None, (_of_assessments(each, assessments, firsts) for each in of_rows)))
    rows_by_item = _rows_by_item(item, np.flatnonzero(is_answer))
    check_size(len(firsts), len(carried) + len(rows_by_item), table.sheet)
    names = distinct_names([column.name for column in carried] + list(rows_by_item))
    problems = list(table.problems)
    if not is_answer.all():
        problems.append(
            messages.INSTRUCTIONS_SKIPPED(
                table.place(int(is_answer.argmin())), count=np.count_nonzero(~is_answer)
            )
        )
    is_doubtful = stated and _may_name_people(item, keys[0], recognises)
    is_doubtful = is_doubtful or (table.found_long and not any(map(recognises, item.texts)))
    items = []
    for name, rows in zip(names[len(carried) :], rows_by_item.values(), strict=True):
        scores = next((each for each in answers if any(_at_rows(each, rows).texts)), answers[0])
        column, conflicts = _item_column(table, scores, rows, assessments, firsts)
        label = wording.cell(rows[0]) if wording else item.value_labels.get(item.cell(rows[0]), "")
        meanings = _meanings(scores, words, rows) if words else column.value_labels
        column = replace(column, name=name, label=label, value_labels=meanings, stand_in="")
        if is_doubtful and not recognises(name):
            column = replace(column, stand_in=f"item in row {table.row_numbers[rows[0]]}")
            note_stand_ins({name: column.stand_in})
        items.append(column)
        if conflicts:
            problems.append(
                messages.ITEM_REPEATED(
                    table.place(conflicts[0], scores), item=name, count=len(conflicts)
                )
            )
    items += _last_scores(table, named, roles, assessments, firsts)
    return replace(
        table,
        columns=(*carried, *items),
        row_numbers=table.row_numbers[firsts],
        problems=tuple(problems),
    )


def _last_scores(
    table: Table,
    named: Mapping[str, Column],
    roles: ItemRows,
    assessments: Integers,
    firsts: Integers,
) -> Iterator[Column]:
    """Each adaptive test's T-score and SE after its last answer, under the test's title."""
    forms, scores = next(filter(None, map(named.get, roles.form)), None), named.get("tscore")
    if forms is None or scores is None:
        return
    order = np.arange(len(table))
    if position := named.get("position"):
        places = np.array([parse_number(text) or 0 for text in position.texts])[position.indices]
        order = np.argsort(places, kind="stable")
    for at, title in enumerate(forms.texts):
        rows = order[((forms.indices == at) & scores.filled())[order]]
        if not (len(rows) and _ADAPTIVE.search(title)):
            continue
        last = np.full(len(firsts), -1)
        last[assessments[rows]] = rows
        numbers = table.row_numbers[np.where(last < 0, firsts, last)]
        for column, ending in ((scores, "T-score"), (named.get("se"), "SE")):
            if column:
                indices = np.where(last < 0, len(column.texts), column.indices[last])
                own = recoded(column, [*column.texts, ""], indices)
                yield replace(own, name=f"{title} {ending}", header="", row_numbers=numbers)


def _of_assessments(column: Column, assessments: Integers, firsts: Integers) -> Column | None:
    """The column, if each assessment has one value in it. An item not done has no date or age."""
    if np.array_equal(column.indices[firsts][assessments], column.indices):
        return _at_rows(column, firsts)
    name, says = squashed(column.name), bundled_vocabulary().says
    if not any(says(meaning, name) for meaning in ("date", "more_date", "age", "more_age")):
        return None
    filled, rows = np.flatnonzero(column.filled()), firsts.copy()
    rows[assessments[filled]] = filled
    is_one = np.array_equal(column.indices[rows][assessments[filled]], column.indices[filled])
    return replace(_at_rows(column, rows), had_gaps=True) if is_one else None


def _may_name_people(item: Column, person: Column, recognises: Callable[[str], bool]) -> bool:
    """Whether the user may have given a column of IDs or names as that of the items."""
    if 2 * sum(map(recognises, item.texts)) >= len(item.texts):
        return False
    if names_person(item.name) or not names_person(person.name):
        return True
    return len(group_rows([person, item])[1]) == len(person.texts)  # one value for each person


def _in_one_case(table: Table, visit: Column) -> Table:
    """An item under "Week 4" belongs with the others under "WEEK 4"."""
    usual: dict[str, str] = {}
    plain = ["".join(text.casefold().split()) for text in visit.texts]
    if len(set(plain)) == len(plain):
        return table
    for at in np.argsort(-visit.counts(), kind="stable").tolist():
        usual.setdefault(plain[at], visit.texts[at])
    texts = [usual[each] for each in plain]
    is_rare = np.array([a != b for a, b in zip(texts, visit.texts, strict=True)])[visit.indices]
    unified = recoded(visit, texts, visit.indices)
    note = messages.VISIT_CASES(table.place(int(is_rare.argmax()), visit))
    columns = tuple(unified if each is visit else each for each in table.columns)
    return replace(table, columns=columns, problems=(*table.problems, note))


def _is_of_each_answer(column: Column, keys: Sequence[Column], item: Column) -> bool:
    """Numbers that would leave most answers by themselves, as the seconds under "Time" do."""
    if any(parse_number(text) is None for text in column.texts[:_TEXTS_SAMPLED] if text):
        return False
    others, rows = [each for each in keys if each is not column], len(item.indices)
    whole, parted, apart = (len(group_rows([*others, *e])[1]) for e in ([], [column], [item]))
    return apart >= 0.98 * rows and 2 * parted > rows > 3 * whole


def _split_by_day(table: Table, keys: Sequence[Column], item: Column) -> Table:
    """Answers from different days are never one assessment, even under one visit's name."""
    for column in table.columns:
        is_dated = _ANSWER_DATE.fullmatch(squashed(column.name)) and not holds_durations(column)
        if column in keys or not is_dated or _is_of_each_answer(column, keys, item):
            continue
        days = text_column(column.name, ["", *(_CLOCK.sub("", text) for text in column.texts)])
        on = days.indices[1:][column.indices]
        assessments, firsts = group_rows(keys)
        # A row without a date goes with its assessment's, if that has only one.
        some_day = np.zeros(len(firsts), dtype=on.dtype)
        some_day[assessments[on > 0]] = on[on > 0]
        elsewhen = (on > 0) & (on != some_day[assessments])
        if not elsewhen.any():
            continue
        is_split = np.isin(assessments, assessments[elsewhen])
        on = np.where(is_split, on, some_day[assessments])
        dated = _at_rows(replace(column, texts=days.texts, indices=on), np.arange(len(on)))
        warning = messages.ASSESSMENT_SPLIT(
            table.place(int(elsewhen.argmax()), column), count=len(np.unique(assessments[elsewhen]))
        )
        return replace(
            table,
            columns=tuple(dated if each is column else each for each in table.columns),
            key_columns=(*table.key_columns, column.name),
            problems=(*table.problems, warning),
        )
    return table


def _holds(column: Column, word: str) -> Flags:
    return np.array([text.casefold() == word for text in column.texts])[column.indices]


def _at_rows(column: Column, rows: Integers) -> Column:
    used, indices = renumber(column.indices[rows], len(column.texts))
    return replace(column, texts=[column.texts[each] for each in used.tolist()], indices=indices)


def _rows_by_item(items: Column, rows: Integers) -> dict[str, Integers]:
    """The rows of each item, whatever the letter case of its ID, in order of appearance."""
    spelling: dict[str, int] = {}
    same = np.array([spelling.setdefault(t.casefold(), n) for n, t in enumerate(items.texts)])
    numbers = same[items.indices[rows]]
    order = np.argsort(numbers, kind="stable")
    groups = np.split(rows[order], np.flatnonzero(np.diff(numbers[order])) + 1)
    return {items.cell(each[0]): each for each in sorted(filter(len, groups), key=lambda g: g[0])}


def _meanings(codes: Column, words: Column, rows: Integers) -> dict[str, str]:
    """One item's words for each code, if the rows give every code one meaning in words."""
    pairs = np.unique(codes.indices[rows].astype(np.int64) * len(words.texts) + words.indices[rows])
    found = [
        (codes.texts[code], words.texts[word])
        for code, word in (divmod(pair, len(words.texts)) for pair in pairs.tolist())
        if parse_number(codes.texts[code]) is not None
    ]
    meanings = dict(found)
    in_words = all(text and parse_number(text) is None for text in meanings.values())
    return meanings if in_words and len(meanings) == len(found) else {}


def _item_column(
    table: Table, scores: Column, rows: Integers, assessments: Integers, firsts: Integers
) -> tuple[Column, list[int]]:
    """One item's scores, and the rows that contradict another row of their assessment."""
    row_numbers = table.row_numbers[firsts]
    row_numbers[assessments[rows]] = table.row_numbers[rows]
    given = _at_rows(scores, rows)
    numbers = {text: n for n, text in enumerate(dict.fromkeys(["", *given.texts]))}
    values = np.array([numbers[text] for text in given.texts])[given.indices]
    rows, values = rows[values > 0], values[values > 0]
    cells = np.zeros(len(firsts), dtype=np.int32)
    cells[assessments[rows]] = values
    row_numbers[assessments[rows]] = table.row_numbers[rows]
    texts = list(numbers)
    conflicts = []
    for row in rows[cells[assessments[rows]] != values].tolist():
        one, other = scores.cell(row), texts[cells[assessments[row]]]
        if other.startswith("#CONFLICT"):
            continue
        if parse_number(one) is None or parse_number(one) != parse_number(other):
            both = f"#CONFLICT: {one} or {other}"
            if both not in numbers:
                numbers[both] = len(texts)
                texts.append(both)
            cells[assessments[row]] = numbers[both]
            conflicts.append(row)
    column = replace(
        scores,
        texts=texts,
        indices=cells,
        header="",
        variable="",
        group="",
        row_numbers=row_numbers,
    )
    return _at_rows(column, np.arange(len(cells))), conflicts
