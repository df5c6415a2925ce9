"""A question that the file leaves open, for all the forms that it concerns."""

from functools import partial

from desktop_app.pages.convert import wording
from desktop_app.pages.convert.asking import AskingCard, ReplyButton
from desktop_app.pages.convert.coding_dialogs import CodesDialog
from desktop_app.pages.convert.draft import ConversionDraft
from desktop_app.pages.convert.measure_dialog import MeasureDialog
from desktop_app.pages.convert.words_dialog import WordsDialog, unknown_words
from desktop_app.widgets.controls import Button
from desktop_app.widgets.layout import column, row
from desktop_app.widgets.text import Label
from engine.planning.shared_questions import SharedChoice


class QuestionCard(AskingCard):
    """The first open question. No reply stands out: a default would be a guess."""

    def __init__(self, draft: ConversionDraft) -> None:
        super().__init__("warning")
        self._draft = draft
        question, *later = draft.prepared.questions
        entries = [draft.prepared.entry(name) for name in question.names]
        first, problem = entries[0], question.problem
        heading = "A question" if question.choices else "One thing to put right"
        if len(entries) == 1:
            heading += f": {wording.entry_name(first)}"
        heading += f" ({len(later)} more after this)" if later else ""
        # A question about the file as a whole is placed in its row of names, which helps nobody.
        self.text = Label(str(problem) if problem.place.column else problem.message)
        self.setAccessibleName(self.text.text())
        self.replies = [
            ReplyButton(each.label, partial(self._reply, each)) for each in question.choices
        ]
        links = {}
        if unknown_words(entries):
            links["Match the words…"] = lambda: WordsDialog(self, draft, entries).open()
        elif first.measure.columns:
            links["Set the codes…"] = lambda: CodesDialog(self, draft, first).open()
        if len(entries) == 1:
            links["Choose columns…"] = lambda: MeasureDialog(
                self, draft, first.measure, [first.name]
            ).open()
        links["Leave out"] = lambda: draft.change(lambda now: now.removing(entries))
        others = row(*(Button(text, run, "link") for text, run in links.items()), None, spacing=4)
        layout = column(Label(heading, "strong"), self.text, *self.replies, others, spacing=6)
        layout.setContentsMargins(12, 10, 12, 6)
        self.setLayout(layout)

    def _reply(self, choice: SharedChoice) -> None:
        # A second click would answer from a plan that the first has replaced.
        if not self._draft.context.jobs.busy:
            self._draft.change(lambda now: now.replacing(choice.measures))
