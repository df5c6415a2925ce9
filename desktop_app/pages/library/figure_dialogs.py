"""Adding a score table, item parameters or a pack."""

from pathlib import Path

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from desktop_app.context import Context
from desktop_app.pages.library.choices import CHOOSE, instrument_options, metric_options
from desktop_app.pages.library.draft_dialog import DraftDialog
from desktop_app.pages.library.manual_dialog import import_manual
from desktop_app.pages.library.scores_dialog import SharedScoresDialog
from desktop_app.widgets.controls import Button, Dropdown
from desktop_app.widgets.layout import LabelledControls, row
from desktop_app.widgets.tab_order import order_tabs
from desktop_app.widgets.table_view import TableView
from desktop_app.widgets.text import Label
from engine.importing.drafts import PackDraft
from engine.importing.shared_scores import Scores, SharedScores, SharedScoresNeeded
from engine.jobs.additions import (
    Addition,
    file_text,
    pack_addition,
    parameters_addition,
    table_addition,
)
from engine.jobs.manuals import is_pdf
from engine.library.library import Library
from engine.library.packs import Pack, entry_key
from engine.library.titles import entry_title
from engine.options.library import AddOptions
from engine.problems import Problem, Refusal
from engine.reading.formats.opening import SheetNeeded


class TableDialog(DraftDialog):
    def __init__(self, context: Context, parent: QWidget, instrument_id: str = "") -> None:
        subtitle = "Copy the table from the scoring manual and paste it here, or load a file."
        super().__init__(context, parent, "Add a score table", subtitle)
        self.instrument = Dropdown[str](options=CHOOSE + instrument_options(context.library))
        self.target = Dropdown[str](options=CHOOSE + metric_options(context.library))
        self.text = QPlainTextEdit(
            placeholderText="Raw score, T-score and standard error. Blocks may stand side by side.",
            tabChangesFocus=True,
            lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap,
        )
        self.text.setAccessibleName("The table")
        fields = (("For", self.instrument), ("Gives", self.target), ("Source", self.source))
        self.inputs.addLayout(LabelledControls(*fields))
        self.inputs.addWidget(self.text, 1)
        self._question: SharedScores | None = None
        self._scores: Scores = {}
        self.scores_button = Button("Say which answers share a score…", self._ask_scores)
        self.inputs.addLayout(
            row(Button("Load a file…", self._choose_file), self.scores_button, None)
        )
        self.scores_button.hide()
        self.instrument.currentIndexChanged.connect(self._forget_scores)
        self.text.textChanged.connect(self._forget_scores)
        self.instrument.currentIndexChanged.connect(self._suggest_target)
        self.instrument.set_value(instrument_id)
        self.watch(
            self.instrument.currentIndexChanged,
            self.target.currentIndexChanged,
            self.text.textChanged,
        )
        self.problems.problem_chosen.connect(self._go_to_line)

    def load(self, path: Path) -> None:
        if is_pdf(path):
            parent = self.parentWidget() or self
            self.reject()
            import_manual(self.context, parent, path)
        else:
            self.context.run("Reading the file", lambda progress: file_text(path), self._loaded)

    def addition(self) -> Addition | None:
        form = self.context.library.instruments.get(self.instrument.value)
        text = self.text.toPlainText()
        if form is None or not text.strip():
            return None
        return table_addition(text, form, self.target.value, self._scores)

    def show_refusal(self, refused: Refusal) -> None:
        super().show_refusal(refused)
        if isinstance(refused, SharedScoresNeeded):
            self._question = refused.question
            self.scores_button.show()
            order_tabs(self)

    def _forget_scores(self) -> None:
        self._question, self._scores = None, {}
        self.scores_button.hide()

    def _ask_scores(self) -> None:
        def use() -> None:
            self._scores = dialog.scores
            self.check()

        if self._question:
            dialog = SharedScoresDialog(self, self._question, self._scores)
            dialog.accepted.connect(use)
            dialog.open()

    def _suggest_target(self) -> None:
        form = self.context.library.instruments.get(self.instrument.value)
        self.target.set_value(form.metric if form else "")

    def _choose_file(self) -> None:
        if path := self.context.prompts.file_to_open("Load a score table"):
            self.load(path)

    def _loaded(self, text: str) -> None:
        self.text.setPlainText(text)
        self.check()

    def _go_to_line(self, problem: Problem) -> None:
        block = self.text.document().findBlockByNumber((problem.place.row or 0) - 1)
        if block.isValid():
            cursor = self.text.textCursor()
            cursor.setPosition(block.position())
            cursor.movePosition(cursor.MoveOperation.EndOfBlock, cursor.MoveMode.KeepAnchor)
            self.text.setTextCursor(cursor)
            self.text.setFocus()


class ParameterFileDialog(DraftDialog):
    """The frame of the dialogs that load a file of item parameters."""

    def __init__(self, context: Context, parent: QWidget, title: str, subtitle: str) -> None:
        super().__init__(context, parent, title, subtitle)
        self.path: Path | None = None
        self._file_name = Label("No file yet", "muted")
        self.sheet = Dropdown[str]("Sheet", [("Choose the sheet…", "")])
        self.watch(self.sheet.activated)

    def add_file_controls(self, layout_hint: str) -> None:
        self.inputs.addLayout(row(Button("Load a file…", self._choose_file), (self._file_name, 1)))
        self.inputs.addWidget(self.sheet)
        self.sheet.hide()
        self.inputs.addWidget(Label(layout_hint, "muted"))

    def load(self, path: Path) -> None:
        self.path = path
        self._file_name.setText(path.name)
        self.sheet.set_value("")
        self.sheet.hide()
        self.check()

    def show_refusal(self, refused: Refusal) -> None:
        super().show_refusal(refused)
        if isinstance(refused, SheetNeeded):
            sheets = ((name, name) for name in refused.sheets)
            self.sheet.set_options([(self.sheet.itemText(0), ""), *sheets])
            self.sheet.show()
            order_tabs(self)

    def _choose_file(self) -> None:
        if path := self.context.prompts.file_to_open("Load item parameters"):
            self.load(path)


class ParametersDialog(ParameterFileDialog):
    def __init__(self, context: Context, parent: QWidget, subject: str = "") -> None:
        subtitle = "A bank's parameters serve every form that is drawn from it."
        super().__init__(context, parent, "Add item parameters", subtitle)
        library = context.library
        banks = [(f"Bank: {name}", key) for name, key in metric_options(library, irt_only=True)]
        forms = [(f"Form: {n}", key) for n, key in instrument_options(library, with_metric=True)]
        self.subject = Dropdown[str](options=CHOOSE + banks + forms)
        self.subject.set_value(subject)
        self.inputs.addLayout(LabelledControls(("For", self.subject), ("Source", self.source)))
        self.add_file_controls(
            "A workbook or CSV file with one row for each item, and the columns item_id, a, b1, "
            "b2, and so on. PROsetta's anchor files can be loaded as they are.\n\n"
            "Slopes (a) must be on the logistic metric, without the factor 1.7, as PROMIS "
            "publishes them."
        )
        self.inputs.addStretch(1)
        self.watch(self.subject.currentIndexChanged)

    def addition(self) -> Addition | None:
        options = AddOptions(subject=self.subject.value, sheet=self.sheet.value)
        return parameters_addition(self.path, options) if self.path and options.subject else None


class ImportDialog(DraftDialog):
    needs_source = False

    def __init__(self, context: Context, parent: QWidget, pack: Pack) -> None:
        super().__init__(context, parent, "Import a pack", f'The pack "{pack.name}" holds:')
        self._pack = pack
        self.contents = TableView("The pack's entries", sortable=False)
        self.contents.row_selected.connect(self._preview_entry)
        self.inputs.addWidget(self.contents, 1)
        # The pack's own instruments give its tables and links their names.
        own = {entry_key(entry): entry for entry in pack.entries()}
        named = Library({**context.library.entries, **own})
        self.contents.set_columns({"Entry": [entry_title(e, named) for e in pack.entries()]})
        self.check()

    def addition(self) -> Addition:
        return pack_addition(self._pack)

    def show_preview(self, draft: PackDraft) -> None:
        self.contents.clearSelection()
        self.contents.go_to(0)

    def _preview_entry(self, position: int) -> None:
        if self.draft:
            library = self.draft.library
            key = entry_key(list(self._pack.entries())[position])
            self.preview.show_entry(library.entries[key], library)
