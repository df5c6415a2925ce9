"""Matching a file's own answer words to the form's, starting from a proposal."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from desktop_app.pages.convert.draft import ConversionDraft, Edit
from desktop_app.pages.convert.edit_dialog import EditDialog
from desktop_app.pages.convert.wording import quoted, some
from desktop_app.widgets.controls import Dropdown
from desktop_app.widgets.layout import LabelledControls, column, panel, scrolling
from engine.answers.cells import cell_key
from engine.answers.words import answer_label
from engine.library.instruments import Item
from engine.planning.preparing import Entry
from engine.planning.questions.wording import proposed_words
from engine.recipes.recipe import Measure, recode

# Free text holds more, and is no set of answers.
_MOST_WORDS = 40
_UNKNOWN, _NO_ANSWER = "unknown", "no answer"


class AnswerWord(NamedTuple):
    """A cell's text, in the items that have these answers."""

    text: str
    answers: tuple[tuple[int, str], ...]  # printed code and words


def unknown_words(entries: Sequence[Entry]) -> dict[AnswerWord, list[tuple[Entry, Item]]]:
    found: dict[AnswerWord, list[tuple[Entry, Item]]] = {}
    for entry in entries:
        for plan in entry.plan.items if entry.plan else ():
            item = plan.item
            answers = tuple((code, answer_label(item, code) or str(code)) for code in item.codes)
            for each in plan.readings:
                if each.stray and isinstance(cell_key(each.text), str):
                    found.setdefault(AnswerWord(each.text, answers), []).append((entry, item))
    return found if len(found) <= _MOST_WORDS else {}


class WordsDialog(EditDialog):
    def __init__(self, parent: QWidget, draft: ConversionDraft, entries: Sequence[Entry]) -> None:
        subtitle = "Check each proposed match against your form. Your file is not changed."
        super().__init__(parent, draft, "Which answer does each stand for?", subtitle, (720, 480))
        self._words = unknown_words(entries)
        proposed = {each.name: proposed_words(each.plan.items) for each in entries if each.plan}
        texts = [word.text for word in self._words]
        self.matches: dict[AnswerWord, Dropdown[int | str]] = {}
        form = LabelledControls()
        for word, places in self._words.items():
            proposal = proposed[places[0][0].name].get(word.text)
            self.matches[word] = match = Dropdown[int | str]()
            match.set_options(
                [
                    ("Not known: its rows get no score", _UNKNOWN),
                    *((words, code) for code, words in word.answers),
                    ("No answer (missing)", _NO_ANSWER),
                ],
                next((code for code, words in word.answers if words == proposal), _UNKNOWN),
            )
            where = f" in {some((item.id for _, item in places), 1)}"
            form.add(quoted(word.text) + where * (texts.count(word.text) > 1), match)
        self.body.addWidget(scrolling(column(panel(form), None)), 1)
        self.finish_layout()

    def edit(self) -> Edit:
        changes: dict[str, Measure] = {}
        for word, match in self.matches.items():
            code = match.value if isinstance(match.value, int) else None
            for entry, item in self._words[word] if match.value != _UNKNOWN else ():
                measure = changes.get(entry.name, entry.measure)
                answers = dict(measure.coding.answers)
                answers[item.id] = answers.get(item.id, {}) | {word.text: code}
                changes[entry.name] = recode(measure, answers=answers)
        return lambda now: now.replacing(changes)
