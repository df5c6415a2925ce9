"""Questions about which answer a code stands for: labels, order on the page, recoding."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from engine.answers.cells import Code, cell_key
from engine.answers.codes import (
    codes_text,
    counting_codes,
    is_rating,
    is_recoded,
    stated_codes,
    usual_codes,
)
from engine.answers.coding import (
    ItemPlan,
    labelled_codes,
    may_hold_scores,
    numbered_codes,
    unscored_codes,
)
from engine.answers.identity import column_title, names_any
from engine.answers.words import answer_label, answer_words
from engine.library.instruments import Instrument, Item
from engine.library.provenance import Caution
from engine.planning.measure_plan import Choice, Question
from engine.planning.questions import messages
from engine.planning.questions.item_cells import (
    ItemCells,
    coding_choices,
    number_counts,
)
from engine.reading.table import Column
from engine.recipes.recipe import confirm, recode
from engine.remedies import NO_REMEDY

_ROWS_TO_RULE_OUT_CODES = 30
_MANY_ANSWERS = 6


def labels_against_codes(cells: ItemCells) -> Iterator[Question]:
    coding = cells.measure.coding
    for plan, column in cells.found:
        item = plan.item
        is_stated = stated_codes(item, coding) or (coding.already_reversed and item.scores)
        if plan.basis != "labels" or not is_stated:
            continue
        numbered = numbered_codes(item, column, coding)
        if any(numbered.get(key) != code for key, code in labelled_codes(item, column).items()):
            by_labels = recode(cells.measure, codes="", item_codes={}, already_reversed=None)
            problem = messages.CODES_CONTRADICT_LABELS(cells.place(column), item=item.id)
            choice = Choice("Follow the file's labels", by_labels)
            yield Question(problem, (choice,), refutes="coding")


def _worded_labels(column: Column) -> dict[str, str]:
    return {
        code: label
        for code, label in column.value_labels.items()
        if cell_key(label) != cell_key(code) and code not in column.missing_codes
    }


def _is_assumed(cells: ItemCells, plan: ItemPlan) -> bool:
    """Whether the item is read as printed, without the user's word or shortened labels for it."""
    if not plan.column or not cells.is_unstated(plan):
        return False
    in_use = dict(zip(plan.file_codes, plan.printed_codes, strict=True))
    fits = [
        in_use.get(cell_key(text)) == code
        for text, label in _worded_labels(plan.column).items()
        if (code := answer_words(plan.item).shortened(label)) is not None
    ]
    return not (all(fits) and 2 * len(fits) > len(plan.item.codes))


def unread_beside_other_codes(cells: ItemCells) -> Iterator[Question]:
    """Items whose labels cannot be read, where other items' labels are not on the form's codes."""
    yield from _beside_other_codes(cells, [p for p, c in cells.found if _worded_labels(c)])


def unlabelled_beside_other_codes(cells: ItemCells) -> Iterator[Question]:
    """The same for items without labels, except ratings, which are written as their numbers."""
    bare = [p for p, c in cells.found if not _worded_labels(c) and not is_rating(p.item.codes)]
    yield from _beside_other_codes(cells, bare)


def _beside_other_codes(cells: ItemCells, plans: Sequence[ItemPlan]) -> Iterator[Question]:
    assumed = [(plan, plan.column) for plan in plans if plan.column and _is_assumed(cells, plan)]
    if not assumed:
        return
    # Stating a labelled item's codes does not make them the form's.
    coding = recode(cells.measure, item_codes={}).coding
    # A column of another version's item ("Global10" for "Global10r") has that version's codes.
    foreign = {item.id for version in cells.versions for item in version.items}
    foreign -= {item.id for item in cells.instrument.items}
    others = [
        plan.item
        for plan, column in cells.found
        if not labelled_codes(plan.item, column).items()
        <= numbered_codes(plan.item, column, coding).items()
        and not names_any(column, sorted(foreign))
    ]
    for plan, column in assumed if others else ():
        item, stated = plan.item, cells.measure.coding.item_codes
        keys = map(cell_key, _worded_labels(column))
        run = counting_codes(sorted(key for key in keys if isinstance(key, float)))
        if len(run) != len(item.codes):
            run = item.codes
        first, last = (
            f'"{label}"' if (label := answer_label(item, code)) else f"the form's {code}"
            for code in (item.codes[0], item.codes[-1])
        )
        choices = tuple(
            Choice(
                f"On {item.id}, {ends[0]:g} is {first} and {ends[-1]:g} is {last}",
                recode(cells.measure, item_codes=stated | {item.id: codes_text(ends)}),
            )
            for ends in (run, run[::-1])
            if _fits_nearest_answers(item, ends, _worded_labels(column))
        )
        problem = messages.ITEM_CODING_UNKNOWN(
            cells.place(column),
            NO_REMEDY if choices else None,
            others=", ".join(each.id for each in others),
            item=item.id,
            first=first,
            last=last,
        )
        yield Question(problem, choices)


def answer_not_offered(cells: ItemCells) -> Iterator[Question]:
    """Labels that leave no place for one of the answers, in every item, are of another version.

    The SF-36v2 asks the RAND-36's questions with five answers in place of six.
    """
    lacking = []
    for plan, column in cells.found:
        labelled = labelled_codes(plan.item, column)
        numbers = sorted(key for key in labelled if isinstance(key, float))
        is_whole = plan.basis == "labels" and counting_codes(numbers)
        absent = set(plan.item.codes[1:-1]).difference(labelled.values()) if is_whole else ()
        lacking.append({answer_label(plan.item, code) for code in absent})
    if len(lacking) > 1 and (answers := set.intersection(*lacking) or _never_given(cells)):
        form, answer = cells.instrument.name, min(answers)
        problem = messages.ANSWER_NOT_OFFERED(
            cells.place(cells.found[0][1]), form=form, answer=answer
        )
        same = Choice(f"It is {form} all the same", confirm(cells.measure, problem.code))
        yield Question(problem, (same,), Caution(problem.code, problem.message, "warning"))


def _never_given(cells: ItemCells) -> set[str]:
    """Of many answers in words, the middle ones that no item has.

    The first and the last answer score the same on any version, so they alone raise no doubt.
    """
    plans = [plan for plan, _ in cells.found]
    item = plans[0].item
    is_alike = all(
        (each.item.labels, each.item.codes) == (item.labels, item.codes) for each in plans
    )
    is_worded = any(each.basis == "words" for each in plans)
    given = {each.code for plan in plans for each in plan.readings if each.count}
    codes = item.codes
    if len(codes) < _MANY_ANSWERS or not (is_alike and is_worded and given & set(codes[1:-1])):
        return set()
    return {answer_label(item, code) for code in codes[2:-2] if code not in given} - {""}


def unknown_labels(cells: ItemCells) -> Iterator[Question]:
    for plan, column in cells.found:
        worded = _worded_labels(column)
        unknown = {cell_key(code) for code in worded} - set(labelled_codes(plan.item, column))
        half_known = plan.basis == "labels" and any(
            each.stray and cell_key(each.text) in unknown for each in plan.readings
        )
        order_in_doubt = bool(plan.item.labels) or plan.item.descending is not False
        if not half_known and not (len(worded) > 1 and order_in_doubt and _is_assumed(cells, plan)):
            continue
        run = counting_codes(sorted(k for code in worded if isinstance(k := cell_key(code), float)))
        if len(run) != len(usual_codes(cells.instrument)):
            run = usual_codes(cells.instrument)
        by_direction = {"better": " (the worst health)", "worse": " (the best health)"}
        health = "" if plan.item.scores else by_direction.get(cells.instrument.higher_is, "")
        choices = [
            Choice(
                f"{ends[0]:g} is the lowest-scoring answer{health} and {ends[-1]:g} the highest",
                recode(cells.measure, codes=codes_text(ends)),
            )
            for ends in (run, run[::-1])
            if _fits_nearest_answers(plan.item, ends, worded)
        ]
        listed = ", ".join(f"{code} = {label}" for code, label in worded.items())
        usual = ", ".join(label.split("|")[0] for label in plan.item.labels if label)
        place, remedy = cells.place(column), NO_REMEDY if choices else None
        if usual:
            problem = messages.LABELS_NOT_RECOGNISED(
                place, remedy, labels=listed, item=plan.item.id, answers=usual
            )
        else:
            problem = messages.LABELS_OF_UNKNOWN_ANSWERS(place, remedy, labels=listed)
        yield Question(problem, tuple(choices))


def _fits_nearest_answers(item: Item, codes: Sequence[float], labels: Mapping[str, str]) -> bool:
    """Whether most labels that resemble an answer of the item would be that answer."""
    stated: dict[Code, int] = dict(zip(codes, item.codes, strict=False))
    nearest = {cell_key(code): answer_words(item).nearest(label) for code, label in labels.items()}
    fits = [stated.get(key) == code for key, code in nearest.items() if code is not None]
    return 2 * sum(fits) >= len(fits)


def answer_order(cells: ItemCells) -> Iterator[Question]:
    """Survey tools number answers by their place on the page, which need not be their score."""
    doubtful = [
        (plan.item, column)
        for plan, column in cells.found
        if plan.item.descending is not False and cells.is_unstated(plan)
    ]
    if not doubtful or cells.table.system.holds_scores:
        return
    by_survey_tool = cells.table.system.survey_tool or any(
        "promis_" in column_title(column) for _, column in doubtful
    )
    problem = messages.ANSWER_ORDER_UNKNOWN(
        cells.place(doubtful[0][1]),
        lists="may list" if doubtful[0][0].descending is None else "lists",
        items=_item_list([item for item, _ in doubtful], cells.instrument),
    )
    yield Question(
        problem if by_survey_tool else replace(problem, severity="warning"),
        tuple(coding_choices(cells, usual_codes(cells.instrument), for_all=True)),
        Caution(problem.code, "The codes were taken as scores, not as places on the page."),
        messages.ANSWER_ORDER_UNKNOWN_GENERAL(),
        is_about_order=True,
        evidence_may_settle=True,
    )


def _item_list(items: Sequence[Item], instrument: Instrument) -> str:
    if len(items) == len(instrument.items):
        return "its items"
    return ", ".join(item.id for item in items)


def recoded_items(cells: ItemCells) -> Iterator[Question]:
    coding = cells.measure.coding
    for plan, column in cells.found:
        item = plan.item
        if not is_recoded(item) or coding.already_reversed is not None or plan.basis != "numbers":
            continue
        if names_any(column, (*item.aliases, *item.scored_aliases)):
            continue
        codes, scores = codes_text(item.codes), codes_text(sorted(set(item.points)))
        given = number_counts(plan, stray=False)
        telling = sum(given[code] for code in given.keys() & unscored_codes(item, column, coding))
        if may_hold_scores(item, column, coding):
            message = messages.RECODING_ASSUMED
        elif 0 < telling < max(0.05 * given.total(), 2) and given.total() >= 3:
            message = messages.RECODING_UNKNOWN
        else:
            continue
        problem = message(cells.place(column), item=item.id, codes=codes, scores=scores)
        problem = problem if telling else replace(problem, severity="warning")
        choices = (
            Choice(f"They are scores, {scores}", recode(cells.measure, already_reversed=True)),
            Choice(f"They are answers, {codes}", recode(cells.measure, already_reversed=False)),
        )
        caution = Caution(
            problem.code,
            f"{item.id} was taken as already recoded to {scores}, not as the {codes} answer.",
            "warning" if given.total() < _ROWS_TO_RULE_OUT_CODES else "info",
        )
        yield Question(problem, choices, caution, evidence_may_settle=True)
