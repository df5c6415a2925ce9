"""From the cells of an item column to codes and categories."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from engine.answers import messages
from engine.answers.cells import Code, cell_key
from engine.answers.codes import codes_text
from engine.answers.item_columns import ItemColumn
from engine.answers.item_map import MAX_CATEGORIES, ItemChoice
from engine.answers.strays import ItemCounts, Verdict, stray_verdicts
from engine.problems import Message, Place, Problem
from engine.reading.table import Table

_STRAYS_SHOWN_PER_ITEM = 3
_ANSWERS_TO_SEE_SLIPS = 150


def infer_codes(
    choices: Sequence[ItemChoice], read: Sequence[ItemColumn]
) -> dict[int, tuple[int, ...]]:
    """Codes for each item without declared ones, from all such items of its scale together."""
    inferred: dict[int, tuple[int, ...]] = {}
    for scale in {choice.scale for choice in choices}:
        tallies: dict[int, Counter[int]] = {}
        for index, choice in enumerate(choices):
            if choice.scale == scale and not read[index].codes:
                tallies[index] = Counter()
                counts = read[index].column.counts()
                for value, count in zip(read[index].values, counts, strict=True):
                    if value is not None and value % 1 == 0:
                        tallies[index][int(value)] += int(count)
        run = _commonest_run(_without_slips(list(tallies.values())))
        sizes = {index: choices[index].category_count or len(run) for index in tallies}
        lowest = run.start
        if any(choices[index].category_count for index in tallies):
            covered = {
                start: sum(tallies[i][start + k] for i in tallies for k in range(sizes[i]))
                for start in (1, 0, *run)
            }
            lowest = max(covered, key=covered.__getitem__)
        inferred |= {index: tuple(range(lowest, lowest + size)) for index, size in sizes.items()}
    return inferred


def _without_slips(tallies: Sequence[Counter[int]]) -> Counter[int]:
    """All answers together, less an end code that a cell or two of a single item hold."""
    pooled = sum(tallies, Counter[int]())
    if len(tallies) < 3 or pooled.total() < _ANSWERS_TO_SEE_SLIPS:
        return pooled
    slips = [
        code
        for code, count in pooled.items()
        if count <= 2
        and sum(code in tally for tally in tallies) == 1
        and not (code - 1 in pooled and code + 1 in pooled)
    ]
    return Counter({code: count for code, count in pooled.items() if code not in slips})


def _commonest_run(tally: Counter[int]) -> range:
    """The unbroken run of codes that holds most answers, so that 9 or -99 is never an answer."""
    runs = []
    for start in (code for code in tally if code - 1 not in tally):
        stop = start + 1
        while stop in tally:
            stop += 1
        # Negative codes are answers only on a scale that is balanced around zero.
        runs.append(range(start if start == 1 - stop else max(start, 0), stop))
    usual = [run for run in runs if run and run.start <= 2] or [range(1, 3)]
    best = max(usual, key=lambda run: sum(tally[code] for code in run))
    start = min(best.start, 1)
    return range(start, min(max(best.stop, start + 2), start + MAX_CATEGORIES))


def stray_problems(
    table: Table, read: Sequence[ItemColumn], codes: Sequence[Sequence[int]]
) -> Iterator[Problem]:
    """The cells that are not among their item's `codes`, with remedies that lose no answer."""
    tallies = [_tally(each, own) for each, own in zip(read, codes, strict=True)]
    verdicts = stray_verdicts(tallies)
    for each, own, tally in zip(read, codes, tallies, strict=True):
        column = each.column
        strays = [at for at, text in enumerate(column.texts) if cell_key(text) in tally.strays]
        for at in strays[:_STRAYS_SHOWN_PER_ITEM]:
            rows = np.flatnonzero(column.indices == at)
            others = f" It is in {rows.size:,} rows of this column." if rows.size > 1 else ""
            key = cell_key(column.texts[at])
            place = table.place(int(rows[0]), column)
            yield _stray_message(key, verdicts[key])(place, codes=codes_text(own), others=others)
        if (more := len(strays) - _STRAYS_SHOWN_PER_ITEM) > 0:
            yield messages.MORE_STRAYS(Place(table.sheet, column=column.name), count=more)


def _tally(read: ItemColumn, codes: Sequence[int]) -> ItemCounts:
    tally = ItemCounts(tuple(map(float, codes)), Counter(), Counter(), read.item)
    counts = read.column.counts().tolist()
    for text, value, count in zip(read.column.texts, read.values, counts, strict=True):
        if value is not None and value in codes:
            tally.answers[float(value)] += count
        elif value is not None:
            tally.strays[cell_key(text)] += count
    return tally


def _stray_message(key: Code, verdict: Verdict) -> Message:
    if verdict == "missing_code":
        return messages.STRAY_MISSING_CODE
    is_word = verdict == "answer" and isinstance(key, str)
    return messages.STRAY_WORD if is_word else messages.STRAY_CODE


def merged_categories(choice: ItemChoice, codes: Sequence[int], place: Place) -> tuple[int, ...]:
    opens_category = [False] + [True] * (len(codes) - 1)
    for merge in choice.merges:
        places = sorted(codes.index(code) for code in set(merge) if code in codes)
        if len(places) != len(merge) or places[-1] - places[0] != len(places) - 1:
            raise messages.MERGE_NOT_NEIGHBOURS.refusal(
                place, merge="+".join(map(str, merge)), codes=codes_text(codes)
            )
        for position in places[1:]:
            opens_category[position] = False
    if not any(opens_category):
        raise messages.MERGE_LEAVES_ONE.refusal(place)
    return tuple(np.cumsum(opens_category).tolist())
