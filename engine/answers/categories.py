"""From the cells of an item column to codes and categories."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from engine.answers.cells import Code, cell_key
from engine.answers.codes import codes_text
from engine.answers.item_columns import ItemColumn
from engine.answers.item_map import MAX_CATEGORIES, ItemChoice
from engine.answers.strays import ItemCounts, Verdict, stray_verdicts
from engine.problems import Place, Problem, refusal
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
            remedy, option = _remedy(key, verdicts[key])
            yield Problem(
                "stray_answer",
                f"The value in this cell is not one of the item's codes ({codes_text(own)})."
                f"{others} {remedy}",
                table.place(int(rows[0]), column),
                option=option,
            )
        if (more := len(strays) - _STRAYS_SHOWN_PER_ITEM) > 0:
            yield Problem(
                "stray_answer",
                f"Other values that are not codes: {more:,}. Check that this column is an item.",
                Place(table.sheet, column=column.name),
            )


def _tally(read: ItemColumn, codes: Sequence[int]) -> ItemCounts:
    tally = ItemCounts(tuple(map(float, codes)), Counter(), Counter(), read.item)
    counts = read.column.counts().tolist()
    for text, value, count in zip(read.column.texts, read.values, counts, strict=True):
        if value is not None and value in codes:
            tally.answers[float(value)] += count
        elif value is not None:
            tally.strays[cell_key(text)] += count
    return tally


def _remedy(key: Code, verdict: Verdict) -> tuple[str, str]:
    """In words, and as options."""
    if verdict == "missing_code":
        return "Correct it, or declare it a missing code.", "--missing CODE"
    if verdict == "answer" and isinstance(key, str):
        return (
            "List the answer words from the lowest-scoring to the highest, or add the dictionary.",
            '--codes WORD,WORD,...; or --answer "TEXT=CODE"; or --dictionary FILE',
        )
    return "Correct it, or declare the item's codes.", "--codes CODES"


def merged_categories(choice: ItemChoice, codes: Sequence[int], place: Place) -> tuple[int, ...]:
    opens_category = [False] + [True] * (len(codes) - 1)
    for merge in choice.merges:
        places = sorted(codes.index(code) for code in set(merge) if code in codes)
        if len(places) != len(merge) or places[-1] - places[0] != len(places) - 1:
            raise refusal(
                "merge_impossible",
                f"The codes {'+'.join(map(str, merge))} cannot be merged. Name neighbours "
                f"among this item's codes ({codes_text(codes)}).",
                place,
            )
        for position in places[1:]:
            opens_category[position] = False
    if not any(opens_category):
        raise refusal("merge_impossible", "The merge leaves one answer. Merge fewer codes.", place)
    return tuple(np.cumsum(opens_category).tolist())
