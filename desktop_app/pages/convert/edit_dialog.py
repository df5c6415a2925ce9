"""A dialog that changes the draft, and stays open to say why if the change is refused."""

from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from desktop_app.dialogs.dialog import Dialog
from desktop_app.pages.convert.draft import ConversionDraft, Edit
from desktop_app.widgets.notice import Notice
from engine.problems import Refusal
from engine.reading.table import Table


class EditDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        draft: ConversionDraft,
        title: str,
        subtitle: str,
        size: tuple[int, int],
    ) -> None:
        super().__init__(parent, title, subtitle, size)
        self.draft = draft
        self.refused = Notice(tone="error")
        self.finished.connect(self.deleteLater)

    def finish_layout(self, action: str = "Apply", status: QWidget | None = None) -> None:
        self.body.addWidget(self.refused)
        self.apply_button = self.offer(action, status)

    def edit(self) -> Edit:
        """What the controls say now. Raises `Refusal` where they are incomplete."""
        raise NotImplementedError

    def accept(self) -> None:
        if self.draft.context.jobs.busy:
            return
        try:
            self.draft.change(self.edit(), self._close, self._show_refusal)
        except Refusal as refused:
            self._show_refusal(refused)

    def _close(self) -> None:
        if isValid(self):
            self.done(Dialog.DialogCode.Accepted)

    def _show_refusal(self, refused: Refusal) -> None:
        if isValid(self):
            self.refused.show_text(str(refused))


def column_options(table: Table, none: str) -> list[tuple[str, str]]:
    """A drop-down list's options: no column, called `none`, and then each of the file's."""
    return [(none, ""), *((column.name, column.name) for column in table.columns)]
