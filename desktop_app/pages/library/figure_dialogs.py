"""Adding a score table, item parameters or a pack."""

from functools import cache
from pathlib import Path

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from desktop_app.context import Context
from desktop_app.pages.library.choices import instrument_options, metric_options
from desktop_app.pages.library.draft_dialog import DraftDialog, Drafter
from desktop_app.pages.library.manual_dialog import import_manual
from desktop_app.pages.library.scores_dialog import SharedScoresDialog
from desktop_app.widgets.controls import Button, Dropdown
from desktop_app.widgets.layout import LabelledControls, row
from desktop_app.widgets.tab_order import order_tabs
from desktop_app.widgets.table_view import TableView
from desktop_app.widgets.text import Label
from engine.importing.bank_drafts import draft_parameters
from engine.importing.drafts import PackDraft, draft_pack, draft_table, table_from_text
from engine.importing.files import file_text
from engine.importing.manuals.pdf_text import is_pdf
from engine.importing.parameter_files import read_parameters
from engine.importing.shared_scores import Scores, SharedScores, SharedScoresNeeded
from engine.library.library import Library
from engine.library.packs import Pack, entry_key
from engine.library.titles import entry_title
from engine.problems import Problem, Refusal
from engine.reading.formats.opening import SheetNeeded

_CHOOSE = [("Choose…", "")]


class TableDialog(DraftDialog):
    def __init__(self, context: Context, parent: QWidget, instrument_id: str = "") -> None:
        subtitle = "Copy the table from the scoring manual and paste it here, or load a file."
        super().__init__(context, parent, "Add a score table", subtitle)
        self.instrument = Dropdown[str](options=_CHOOSE + instrument_options(context.library))
        self.target = Dropdown[str](options=_CHOOSE + metric_options(context.library))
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

    def drafter(self) -> Drafter | None:
        form = self.context.library.instruments.get(self.instrument.value)
        text, target, scores = self.text.toPlainText(), self.target.value, self._scores
        if form is None or not text.strip():
            return None
        return lambda site, source: draft_table(
            table_from_text(text, form), form, source, site, target, scores
        )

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


class ParametersDialog(DraftDialog):
    def __init__(self, context: Context, parent: QWidget, subject: str = "") -> None:
        subtitle = "A bank's parameters serve every form that is drawn from it."
        super().__init__(context, parent, "Add item parameters", subtitle)
        library = context.library
        banks = [(f"Bank: {name}", key) for name, key in metric_options(library, irt_only=True)]
        forms = [(f"Form: {n}", key) for n, key in instrument_options(library, with_metric=True)]
        self.subject = Dropdown[str](options=_CHOOSE + banks + forms)
        self.subject.set_value(subject)
        self._path: Path | None = None
        self._file_name = Label("No file yet", "muted")
        self.inputs.addLayout(LabelledControls(("For", self.subject), ("Source", self.source)))
        self.inputs.addLayout(row(Button("Load a file…", self._choose_file), (self._file_name, 1)))
        self.sheet = Dropdown[str]("Sheet", [("Choose the sheet…", "")])
        self.inputs.addWidget(self.sheet)
        self.sheet.hide()
        self.inputs.addWidget(
            Label(
                "A workbook or CSV file with one row for each item, and the columns item_id, a, "
                "b1, b2, and so on. PROsetta's anchor files can be loaded as they are.\n\n"
                "Slopes (a) must be on the logistic metric, without the factor 1.7, as PROMIS "
                "publishes them.",
                "muted",
            )
        )
        self.inputs.addStretch(1)
        self.watch(self.subject.currentIndexChanged, self.sheet.activated)

    def load(self, path: Path) -> None:
        self._path = path
        self._file_name.setText(path.name)
        self.sheet.set_value("")
        self.sheet.hide()
        self.check()

    def drafter(self) -> Drafter | None:
        path, subject, sheet = self._path, self.subject.value, self.sheet.value
        if path is None or not subject:
            return None
        # Read once, so that what is saved is what was shown.
        read = cache(lambda: read_parameters(path, sheet))
        return lambda site, source: draft_parameters(read(), subject, source, site)

    def show_refusal(self, refused: Refusal) -> None:
        super().show_refusal(refused)
        if isinstance(refused, SheetNeeded):
            self.sheet.set_options(
                [(self.sheet.itemText(0), ""), *((s, s) for s in refused.sheets)]
            )
            self.sheet.show()
            order_tabs(self)

    def _choose_file(self) -> None:
        if path := self.context.prompts.file_to_open("Load item parameters"):
            self.load(path)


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

    def drafter(self) -> Drafter:
        pack = self._pack
        return lambda site, source: draft_pack(pack, site)

    def show_preview(self, draft: PackDraft) -> None:
        self.contents.clearSelection()
        self.contents.go_to(0)

    def _preview_entry(self, position: int) -> None:
        if self.draft:
            library = self.draft.library
            key = entry_key(list(self._pack.entries())[position])
            self.preview.show_entry(library.entries[key], library)
