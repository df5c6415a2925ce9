"""Questions raised by which numbers occur: 0-4 or 1-5, choice IDs, mixtures."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from engine.answers.cells import code_text
from engine.answers.codes import (
    codes_text,
    counting_codes,
    is_rating,
    is_recoded,
    shifted,
    usual_codes,
)
from engine.answers.coding import ItemPlan
from engine.answers.strays import recurs
from engine.library.provenance import Caution
from engine.planning.measure_plan import Choice, Question
from engine.planning.questions.item_cells import (
    ItemCells,
    coding_choices,
    number_counts,
    unread_answers,
)
from engine.planning.questions.versions import version_choices
from engine.reading.table import Column
from engine.recipes.recipe import confirm, recode

TWO_CODINGS = "two_codings_fit"
_ROWS_WITHOUT_HEALTHIEST = 8  # this many people, and no "never" at all, is hard to believe
_MIXED_CELLS, _MIXED_SHARE = 10, 0.02
_CODES_SHOWN = 6
_STRAY_CODES = frozenset(("other_coding", "mixed_codings", "too_many_codes", "foreign_codes"))


@dataclass(frozen=True)
class _Ends:
    """One item's evidence that its codes are shifted by one."""

    plan: ItemPlan
    column: Column
    codes: list[float]  # as it is read now, rising
    likely: list[float]  # the same, shifted
    beyond: float  # the code that only the shifted run has
    unused: float  # the code that only the present run has
    beyond_count: int
    unused_count: int

    @property
    def likely_text(self) -> str:
        """The shifted codes, running the way that the item's present ones do."""
        rises = self.plan.file_codes[0] == self.codes[0]
        return codes_text(self.likely if rises else self.likely[::-1])


def _ends(cells: ItemCells) -> list[_Ends]:
    """The evidence of each item whose codes count from the usual 0 or 1."""
    runs = [
        (plan, column, sorted(run))
        for plan, column in cells.found
        if (run := counting_codes(plan.file_codes)) and not is_recoded(plan.item)
    ]
    starts = [codes[0] for _, _, codes in runs if codes[0] in (0, 1)]
    start = max(starts, key=starts.count, default=None)
    ends = []
    for plan, column, codes in runs:
        if codes[0] == start:
            likely = shifted(codes)
            (beyond,), (unused,) = set(likely) - set(codes), set(codes) - set(likely)
            strays, answers = number_counts(plan, stray=True), number_counts(plan, stray=False)
            ends.append(
                _Ends(plan, column, codes, likely, beyond, unused, strays[beyond], answers[unused])
            )
    return ends


def _shifted_choices(cells: ItemCells, ends: list[_Ends]) -> list[Choice]:
    """Codes that were stated to run downwards still do once they are shifted."""
    usual = ends[0].likely_text
    if all(each.likely_text == codes_text(each.likely) for each in ends):
        return [
            *coding_choices(cells, ends[0].likely),
            *version_choices(cells.versions, cells.measure, ends[0].likely),
        ]
    others = {each.plan.item.id: each.likely_text for each in ends if each.likely_text != usual}
    label = "; ".join([f"The codes are {usual}", *(f"{k} is {v}" for k, v in others.items())])
    return [Choice(label, recode(cells.measure, codes=usual, item_codes=others))]


def shifted_codes(cells: ItemCells) -> Iterator[Question]:
    """A code just past one end, while the code at the other end is (almost) never used."""
    ends = _ends(cells)
    strays = sum(each.beyond_count for each in ends)
    at_other_end = sum(each.unused_count for each in ends)
    # One slip does not outweigh codes that the user has stated.
    is_slip = strays == 1 and bool(cells.measure.coding.codes)
    if strays <= 5 * at_other_end or is_slip or _surplus(cells):
        return
    first, code = ends[0], "other_coding"
    usual, beyond = first.codes, f"{first.beyond:g}"
    message = (
        f"The answers look coded {codes_text(first.likely)}, not {codes_text(usual)}: the file "
        f"has {beyond} and {'hardly any' if at_other_end else 'never'} {first.unused:g}. "
        "Check your codebook, and say which coding it uses."
    )
    general = f"The codes start at {usual[0]:g}, and the others are mistakes"
    keep = f"The codes start at {usual[0]:g}; each {beyond} is a mistake"
    yield Question(
        cells.problem(code, message, next(each.column for each in ends if each.beyond_count)),
        (*_shifted_choices(cells, ends), Choice(keep, confirm(cells.measure, code), general)),
        general=f"The answers look coded from {first.likely[0]:g}, not from {usual[0]:g}. Check "
        "your codebook, and say which coding the file uses.",
        is_about_strays=True,
        evidence_may_settle=not cells.measure.coding.codes,
    )


def _is_waved_through(cells: ItemCells) -> bool:
    return not _STRAY_CODES.isdisjoint(cells.measure.confirmed)


def mixed_codings(cells: ItemCells) -> Iterator[Question]:
    """The codes at both ends occur, too often for slips: some items or rows may be shifted."""
    ends = _ends(cells)
    if _is_waved_through(cells) or not any(each.unused_count for each in ends):
        return
    strays = sum(each.beyond_count for each in ends)
    answers = sum(number_counts(each.plan, stray=False).total() for each in ends)
    plain = [each for each in ends if each.beyond_count >= 3 and not each.unused_count]
    if not plain and strays < max(_MIXED_CELLS, _MIXED_SHARE * answers):
        return
    worst = plain[0] if plain else max(ends, key=lambda each: each.beyond_count)
    message = (
        f"{strays} cells hold {worst.beyond:g}, so some items or some rows may be coded "
        f"{worst.likely_text} and the rest {codes_text(worst.codes)}. Say which items are. If it "
        "is some rows, such as one site's, convert those separately. If it is neither, this is "
        f"not {cells.instrument.name}, which has {len(worst.codes)} answers."
    )
    shifts = {each.plan.item.id: each.likely_text for each in plain}
    label = "; ".join(f"{item} is coded {codes}" for item, codes in shifts.items())
    by_item = recode(cells.measure, item_codes=cells.measure.coding.item_codes | shifts)
    problem = cells.problem("mixed_codings", message, worst.column, "--only COLUMN=VALUE")
    yield Question(problem, (Choice(label, by_item),) if plain else (), is_about_strays=True)


def _surplus(cells: ItemCells) -> tuple[Column, list[float], int] | None:
    """Where more neighbouring codes are in use than there are answers.

    Gives a column that has one too many, the codes, and the number of answers.
    """
    by_codes: dict[tuple[float, ...], list[tuple[ItemPlan, Column]]] = {}
    for plan, column in [] if cells.instrument.rule.continuous else cells.found:
        if (run := counting_codes(plan.file_codes)) and not is_recoded(plan.item):
            by_codes.setdefault(tuple(sorted(run)), []).append((plan, column))
    for codes, alike in by_codes.items():
        counts = (number_counts(p, stray=stray) for p, _ in alike for stray in (False, True))
        used = _codes_in_use(sum(counts, Counter[float]()), codes)
        if len(used) > len(codes):
            extra = set(used).difference(codes)
            holder = next(c for p, c in alike if extra & number_counts(p, stray=True).keys())
            return holder, used, len(codes)
    return None


def _codes_in_use(counts: Counter[float], codes: tuple[float, ...]) -> list[float]:
    """The `codes` that occur, and their neighbours outward for as long as these occur too.

    A slip at either end does not count, unless it takes two slips to explain the file away.
    """
    low, high, filled = codes[0], codes[-1], counts.total()
    while low > 0 and counts[low - 1]:
        low -= 1
    while counts[high + 1]:
        high += 1
    used = sorted(code for code in counts if low <= code <= high and not code % 1)
    if used and used[-1] > codes[-1] + 1 and recurs(counts[codes[-1] + 1], filled):
        return used
    return [c for c in used if c not in (used[0], used[-1]) or recurs(counts[c], filled)]


def too_many_codes(cells: ItemCells) -> Iterator[Question]:
    """No way of coding puts five codes on four answers, so there is no reply."""
    if not _is_waved_through(cells) and (surplus := _surplus(cells)):
        column, used, count = surplus
        message = (
            f"The file uses {len(used)} codes ({codes_text(used)}), but {cells.instrument.name} "
            f"has {count} answers. It may be another questionnaire, or a version with other "
            "answers, whose scores cannot be converted. Look each code up in your codebook."
        )
        yield Question(cells.problem("too_many_codes", message, column))


def foreign_codes(cells: ItemCells) -> Iterator[Question]:
    """Unknown numbers that recur are choice IDs, and then the known ones may mislead too."""
    for plan, column in [] if _is_waved_through(cells) else cells.found:
        if unknown := sorted(key for key in unread_answers(plan) if isinstance(key, float)):
            message = (
                f"Many cells hold {', '.join(map(code_text, unknown[:_CODES_SHOWN]))}, but "
                f"{plan.item.id} is read as {codes_text(plan.file_codes)}. Look the codes up in "
                "your codebook, and say what each stands for."
            )
            option = "--codes LOWEST,...,HIGHEST; or --item-codes ITEM=CODES; or --dictionary FILE"
            yield Question(cells.problem("foreign_codes", message, column, option))


def two_codings_fit(cells: ItemCells) -> Iterator[Question]:
    """Without the code that tells 0-4 from 1-5, either could be meant."""
    instrument, usual = cells.instrument, counting_codes(usual_codes(cells.instrument))
    if not usual or usual[0] not in (0, 1) or is_rating(usual):
        return
    plans = [plan for plan, _ in cells.found if not is_recoded(plan.item)]
    numbered = [plan for plan in plans if cells.is_unstated(plan)]
    counts = [number_counts(plan, stray=False) for plan in numbered]
    if not any(counts) or any(plan.basis == "labels" for plan in plans):
        return
    if instrument.rule.continuous or any(map(shows_its_start, numbered)):
        return
    other = shifted(usual)
    (telling,) = set(usual) - set(other)
    # Among enough people, somebody gives the healthiest answer; only one coding lets them.
    healthiest = min if instrument.higher_is == "worse" else max
    is_telling = (
        instrument.higher_is != "unknown"
        and max(each.total() for each in counts) >= _ROWS_WITHOUT_HEALTHIEST
        and any(each[healthiest(set(usual) & set(other))] for each in counts)
    )
    if is_telling and healthiest(usual) != telling:
        return
    choices = (
        *coding_choices(cells, usual),
        *coding_choices(cells, other),
        *version_choices(cells.versions, cells.measure, other),
    )
    message = (
        f"Nobody answered {telling:g}, so the file fits both the form's codes "
        f"{codes_text(usual)} and the codes {codes_text(other)}. Check your codebook."
    )
    stops = is_telling and instrument.higher_is == "worse"
    yield Question(
        cells.problem(TWO_CODINGS, message, severity="error" if stops else "warning"),
        choices,
        Caution(
            TWO_CODINGS,
            f"Read with the form's codes {codes_text(usual)}; the file would also fit "
            f"{codes_text(other)}.",
        ),
        f"The answers fit codes that start at {usual[0]:g}, as on the forms, and also codes that "
        f"start at {other[0]:g}. Check your codebook.",
        evidence_may_settle=True,
    )


def shows_its_start(plan: ItemPlan) -> bool:
    """Whether the item has the code that it could not have if it were counted from elsewhere."""
    run = counting_codes(plan.file_codes)
    if not run or is_recoded(plan.item):
        return False
    (telling,) = set(run) - set(shifted(run))
    return bool(number_counts(plan, stray=False)[telling])
