"""Asking which items of a form give two answers the same score."""

from PySide6.QtWidgets import QWidget

from desktop_app.dialogs.dialog import Dialog
from desktop_app.widgets.controls import Dropdown
from desktop_app.widgets.layout import LabelledControls, scrolling
from desktop_app.widgets.notice import Notice
from engine.importing.shared_scores import Scores, SharedScores
from engine.problems import Refusal


class SharedScoresDialog(Dialog):
    def __init__(self, parent: QWidget, question: SharedScores, scores: Scores) -> None:
        subtitle = (
            f"{question.form.full_name}: for each item, choose the numbers that the form prints "
            "beside its answers, from the lowest up."
        )
        super().__init__(parent, "Which answers share a score?", subtitle, (620, 600))
        self._question = question
        self.items: dict[str, Dropdown[tuple[int, ...]]] = {}
        form = LabelledControls()
        for number, item in enumerate(question.form.items, start=1):
            options = [("  ".join(map(str, each)), each) for each in question.options(item)]
            choice = self.items[item.id] = Dropdown[tuple[int, ...]](options=options)
            choice.set_value(scores.get(item.id))
            choice.currentIndexChanged.connect(self._check)
            has_id = question.form.item_ids_known and item.id_known
            form.add(f"Item {number} ({item.id})" if has_id else f"Item {number}", choice)
        self.state = Notice()
        self.body.addWidget(scrolling(form), 1)
        self.body.addWidget(self.state)
        self.use_button = self.offer("Use these scores")
        self._check()

    @property
    def scores(self) -> Scores:
        return {name: choice.value for name, choice in self.items.items()}

    def _check(self) -> None:
        try:
            self._question.answered(self.scores)
        except Refusal as refused:
            self.state.show_text(str(refused), "info")
            self.use_button.setEnabled(False)
        else:
            self.state.show_text("These scores give the table's range.", "ok")
            self.use_button.setEnabled(True)
