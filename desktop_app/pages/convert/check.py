"""The second step: what will be scored, beside the file and its answer codes."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from desktop_app.pages.convert import wording
from desktop_app.pages.convert.answers import AnswersPanel
from desktop_app.pages.convert.draft import ConversionDraft
from desktop_app.pages.convert.file_map import FileMap, OffersBar
from desktop_app.pages.convert.file_preview import FilePreview
from desktop_app.pages.convert.ids_card import IdsCard
from desktop_app.pages.convert.mapping_dialog import MappingDialog
from desktop_app.pages.convert.question_card import QuestionCard
from desktop_app.pages.convert.roles_bar import RolesBar
from desktop_app.pages.convert.target import TargetBar
from desktop_app.widgets.controls import Button
from desktop_app.widgets.layout import clear, column, panel, row, scrolling
from desktop_app.widgets.notice import Notice
from desktop_app.widgets.problem_list import ProblemList
from engine.planning.unknown import unknown_warnings
from engine.problems import Problem
from engine.reading.options import ReadOptions

_FILE_TAB, _ANSWERS_TAB, _NOTES_TAB = range(3)


class CheckStep(QWidget):
    reading_requested = Signal()
    dictionary_requested = Signal()
    options_chosen = Signal(ReadOptions)

    def __init__(self, draft: ConversionDraft) -> None:
        super().__init__()
        self._draft = draft
        self._asked: Problem | None = None
        self.map = FileMap(draft)
        self.question: QuestionCard | None = None
        self.ids: IdsCard | None = None
        self.offers: OffersBar | None = None
        self.target = TargetBar(draft)
        self.warnings = Notice(tone="warning")
        self.dictionary_button = Button("Add it…", self.dictionary_requested.emit)
        self.dictionary_button.setAccessibleName("Add the data dictionary")
        self.dictionary_advice = Notice("", "info", self.dictionary_button)
        self._asking = column(spacing=6)
        left = column(self._asking, self.warnings, self.map, None, spacing=6)
        left.setContentsMargins(0, 0, 4, 0)
        self._left = scrolling(left)

        self.roles = RolesBar(draft)
        self.preview = FilePreview()
        self.map_button = Button("Identify selected columns…", self._map_columns)
        self.reading_button = Button("How it is read…", self.reading_requested.emit, "link")
        file_tab = column(
            (self.preview, 1),
            row(self.map_button, None, self.reading_button, spacing=4),
            spacing=6,
        )
        file_tab.setContentsMargins(0, 6, 0, 0)
        self.answers = AnswersPanel(draft)
        self.notes = ProblemList("Notes on the file")
        self.tabs = QTabWidget()
        self.tabs.addTab(panel(file_tab), "Your file")
        self.tabs.addTab(self.answers, "Answer codes")
        self.tabs.addTab(self.notes, "Notes")
        below = row(
            (self._left, 58),
            (column((self.tabs, 1), self.dictionary_advice, spacing=6), 42),
            spacing=10,
        )
        self.setLayout(column(self.target, self.roles, (below, 1), spacing=4))
        self.notes.problem_chosen.connect(self._go_to_problem)
        self.map.answers_requested.connect(self._show_answers)
        self.map.columns_selected.connect(self._go_to_columns)

    def next_step(self) -> tuple[str, QWidget | None]:
        """What stands in the way of converting, and where to settle it; "" and None if nothing."""
        prepared = self._draft.prepared
        if asking := self.question or self.ids:
            return "Answer the question to go on.", asking
        if not prepared.plan.measures:
            if self.offers:
                return "Say whether this is what the file holds.", self.offers
            if prepared.entries:
                return "Nothing can be scored yet.", self.map.scored[0].change_button
            if self.map.unknown:
                return "Say what the unknown columns are.", self.map.unknown[0].identify_button
            return "Select columns in your file, and identify them.", self.preview
        if prepared.needs_target:
            return "Choose the scale to put the scores on.", self.target.buttons["adult"]
        return "", None

    def refresh(self) -> None:
        prepared = self._draft.prepared
        self.target.refresh()
        self.preview.show_plan(prepared.plan)
        self.roles.refresh()
        self.answers.show_measure()
        self.tabs.setTabEnabled(_ANSWERS_TAB, bool(prepared.plan.measures))
        bar = self._left.verticalScrollBar()
        position = bar.value()
        self.map.refresh()
        bar.setValue(position)
        self._show_notes()
        self._show_asking()

    def _show_notes(self) -> None:
        prepared = self._draft.prepared
        plan, table = prepared.plan, prepared.table
        of_file = list(dict.fromkeys((*prepared.refused, *plan.problems)))
        notes = [*of_file, *(problem for each in plan.measures for problem in each.problems)]
        notes += wording.cautions(plan.measures)
        notes += wording.further_reasons([line.entries for line in self.map.scored])
        notes = list(dict.fromkeys(notes))
        self.notes.set_problems(notes)
        self.tabs.setTabText(_NOTES_TAB, f"Notes ({len(notes):,})")
        self.tabs.setTabVisible(_NOTES_TAB, bool(notes))
        on_map = {each.code for each in unknown_warnings(table, prepared.unknown)}
        warnings = [e for e in of_file if e.severity != "info" and e.code not in on_map]
        self.warnings.show_text(wording.briefly([*map(str, warnings)]))
        may_help = not prepared.sources or any(each.kind == "answers" for each in prepared.offers)
        may_help |= any(i.column and i.basis == "numbers" for m in plan.measures for i in m.items)
        lacks_it = table.system.has_dictionary and not prepared.opened.options.dictionary
        self.dictionary_advice.show_text(
            "With REDCap's data dictionary, the codes can be checked."
            if lacks_it and may_help
            else ""
        )

    def _show_asking(self) -> None:
        prepared = self._draft.prepared
        clear(self._asking)
        self.offers = OffersBar(self._draft, self.map.offered) if prepared.offers else None
        self.question = QuestionCard(self._draft) if prepared.questions else None
        asks_of_ids = prepared.plan.roles.alike_ids and not self.question
        self.ids = IdsCard(self._draft) if asks_of_ids else None
        for card in filter(None, (self.question, self.ids, self.offers)):
            self._asking.addWidget(card)
            card.show()
        earlier, self._asked = self._asked, None
        for question in prepared.questions[:1]:
            self._asked = question.problem
            if question.problem != earlier:
                self._left.verticalScrollBar().setValue(0)
                self._turn_to_question()

    def _turn_to_question(self) -> None:
        """Show what helps to answer: the codes, where the replies differ in them."""
        question = self._draft.prepared.questions[0]
        entry = self._draft.prepared.entry(question.names[0])
        codings = (each.measures[entry.name].coding for each in question.choices)
        if any(entry.measure.items) and any(each != entry.measure.coding for each in codings):
            self._show_answers(entry.name)
        else:
            self.tabs.setCurrentIndex(_FILE_TAB)
            self._go_to_problem(question.problem)

    def _show_answers(self, name: str) -> None:
        self.answers.show_measure(name)
        self.tabs.setCurrentIndex(_ANSWERS_TAB)

    def _go_to_problem(self, problem: Problem) -> None:
        if self.preview.go_to_place(problem.place):
            self.tabs.setCurrentIndex(_FILE_TAB)

    def _go_to_columns(self, names: list[str]) -> None:
        if not self.question:  # which may need the answer codes in view
            self.tabs.setCurrentIndex(_FILE_TAB)
        self.preview.select_columns(names)

    def _map_columns(self) -> None:
        columns = self.preview.selected_columns()
        lines = (
            e for e in self.map.unknown if e is self.map.selected or not e.measures[0].only_rows
        )
        visits = (each.measures for each in lines)
        sets = next((e for e in visits if any(list(m.columns) == columns for m in e)), ())
        columns = [name for each in sets for name in each.columns] or columns
        dialog = MappingDialog(self, self._draft, columns, sets=sets)
        dialog.options_chosen.connect(self.options_chosen)
        dialog.accepted.connect(self.preview.clearSelection)
        dialog.open()
