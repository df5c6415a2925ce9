"""Answer words that are not the form's, and a proposal for what they stand for."""

from collections.abc import Iterator

from engine.answers.cells import cell_key
from engine.answers.coding import ItemPlan
from engine.answers.words import answer_label, answer_words
from engine.planning.measure_plan import Choice, Question
from engine.planning.questions import messages
from engine.planning.questions.item_cells import ItemCells, unread_answers
from engine.planning.replies import first_cells
from engine.recipes.recipe import recode
from engine.remedies import NO_REMEDY


def unknown_words(cells: ItemCells) -> Iterator[Question]:
    readings = [each for plan in cells.items for each in plan.readings]
    worded = [c for p, c in cells.found if any(isinstance(k, str) for k in unread_answers(p))]
    is_unread = any(each.stray for each in readings) and all(r.points is None for r in readings)
    if not worded and not is_unread:
        return
    columns, choices = [column for _, column in cells.found], []
    message = messages.NO_CELL_IS_AN_ANSWER if is_unread else messages.OTHER_WORDS
    problem = message(cells.place((worded or columns)[0]), form=cells.instrument.name)
    if proposed := proposed_words(cells.items):
        label = "; ".join(f'"{text}" is "{answer}"' for text, answer in proposed.items())
        quoted = first_cells(cells.table, columns, proposed)
        choices = [Choice(label, recode(cells.measure, words=proposed), label, quoted=quoted)]
        problem = problem.with_remedy(NO_REMEDY)
    general = messages.OTHER_WORDS_GENERAL()
    yield Question(problem, tuple(choices), general=general, is_about_strays=True)


def proposed_words(items: tuple[ItemPlan, ...]) -> dict[str, str]:
    """Cell text -> the answer that it is closest to, or that alone is left for it.

    Words that recur beside the answer that they resemble are another answer: "Almost never".
    """
    by_labels: dict[tuple[str, ...], list[ItemPlan]] = {}
    for plan in items:
        if plan.item.labels:
            by_labels.setdefault(plan.item.labels, []).append(plan)
    proposed: dict[str, str] = {}
    for alike in by_labels.values():
        item, readings = alike[0].item, [each for plan in alike for each in plan.readings]
        unused = set(item.codes).difference(each.code for each in readings)
        unknown = {
            key: each
            for each in reversed(readings)
            if each.verdict in ("answer", "slip") and isinstance(key := cell_key(each.text), str)
        }
        matches = {
            key: code
            for key, each in unknown.items()
            if (code := answer_words(item).nearest(each.text)) is not None
            and (code in unused or each.verdict == "slip")
        }
        left = [k for k, each in unknown.items() if k not in matches and each.verdict == "answer"]
        if len(left) == 1 and len(free := unused.difference(matches.values())) == 1:
            matches[left[0]] = free.pop()
        for key, code in sorted(matches.items(), key=lambda match: match[1]):
            proposed.setdefault(unknown[key].text, answer_label(item, code) or str(code))
    return proposed
