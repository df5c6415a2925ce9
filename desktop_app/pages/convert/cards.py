"""A card for each questionnaire that will be scored, and one for all that is only offered."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu

from desktop_app.pages.convert import wording
from desktop_app.pages.convert.asking import AskingCard, ReplyButton
from desktop_app.pages.convert.draft import ConversionDraft
from desktop_app.pages.convert.mapping_dialog import MappingDialog
from desktop_app.pages.convert.measure_dialog import MeasureDialog
from desktop_app.widgets.controls import Button
from desktop_app.widgets.layout import Card, column, row
from desktop_app.widgets.notice import Notice
from desktop_app.widgets.text import Label, Role, caption, tooltip
from engine.planning.preparing import Entry
from engine.planning.proposal import measure_of
from engine.planning.selections import picked_measure
from engine.recognition.findings import Finding


class FormCard(Card):
    answers_requested = Signal(str)  # an entry's name

    def __init__(self, draft: ConversionDraft, entries: Sequence[Entry]) -> None:
        super().__init__()
        self._draft, self.entries = draft, entries
        prepared, measures = draft.prepared, [each.measure for each in entries]
        name = wording.form_name(prepared.library, measures[0])
        self.title = Label(name, "strong")
        self.change_button = Button("Change", role="link")
        self.change_button.setAccessibleName(f"Change {name}")
        self.change_button.setMenu(self._menu())
        facts = (wording.extent(measures), wording.outcome(prepared, entries))
        self.outcome = Label(" · ".join(filter(None, facts)))
        self.grounds = Label(wording.grounds(entries), "muted")
        level, sources = wording.verification(entries)
        self.level = Label(level, "muted", wrap=False)
        self.level.setToolTip(tooltip(sources))
        self.manual_button = Button("Add its manual…", self._add_manual)
        self.manual_button.setToolTip("Choose the scoring manual's PDF, or drop it here")
        self.missing = Notice(wording.what_is_missing(entries), "warning", self.manual_button)
        self.warnings = Notice(wording.briefly(wording.warnings(entries)), "warning")
        self.body.setContentsMargins(12, 2, 10, 6)
        self.body.setSpacing(1)
        self.body.addLayout(row((self.title, 1), self.change_button))
        self.body.addWidget(self.outcome)
        self.body.addLayout(row((self.grounds, 1), self.level))
        for label in (self.outcome, self.grounds, self.level):
            label.show_text(label.text())
        notices = column(self.missing, self.warnings, spacing=4)
        notices.setContentsMargins(0, 4, 0, 0)
        self.body.addLayout(notices)

    def _menu(self) -> QMenu:
        draft, entries, menu = self._draft, self.entries, QMenu(self)
        _add(menu, "Another questionnaire or version…", self._change_source)
        if len(entries) == 1:
            _add(menu, "Columns, rows and scoring…", partial(self._change_columns, entries[0]))
        else:
            inner = QMenu("Columns, rows and scoring", menu)
            menu.addMenu(inner)
            for each in entries:
                _add(inner, f"{wording.entry_name(each)}…", partial(self._change_columns, each))
        if planned := [each.name for each in entries if each.plan]:
            _add(menu, "Answer codes", lambda: self.answers_requested.emit(planned[0]))
        _add(menu, "Leave out", lambda: draft.change(lambda now: now.removing(entries)))
        return menu

    def _change_source(self) -> None:
        columns = [name for each in self.entries for name in each.measure.columns]
        MappingDialog(self, self._draft, columns, self.entries).open()

    def _change_columns(self, entry: Entry) -> None:
        MeasureDialog(self, self._draft, entry.measure, [entry.name]).open()

    def _add_manual(self) -> None:
        from desktop_app.pages.library.manual_dialog import import_manual

        import_manual(self._draft.context, self.window())


def _add(menu: QMenu, text: str, run: Callable[[], object]) -> None:
    menu.addAction(caption(text)).triggered.connect(lambda: run())


def _must_choose(finding: Finding) -> bool:
    """Nothing in a column of totals or scores tells one version or population from another."""
    return bool(finding.rivals) and finding.kind != "answers"


def _offer_key(finding: Finding) -> object:
    rivals = () if finding.questionnaire else tuple(each.source for each in finding.rivals)
    return wording.card_key(measure_of(finding)), rivals


class OffersCard(AskingCard):
    """One click accepts all that needs no choice between readings."""

    def __init__(self, draft: ConversionDraft) -> None:
        super().__init__("info")
        self.setAccessibleName("What the file seems to hold")
        self._draft = draft
        offers = draft.prepared.offers
        groups = wording.grouped(offers, _offer_key)
        plain = [each for each in groups if not _must_choose(each[0])]
        self._body = column(spacing=2)
        self._body.setContentsMargins(12, 8, 8, 10)
        self.setLayout(self._body)
        if plain:
            accepted = [each for group in plain for each in group]
            text = "Yes, use them" if len(plain) > 1 else "Yes, use it"
            self.accept_button = Button(text, partial(self._accept, accepted), "primary")
            heading = Label("Is this what the file holds?", "heading")
            self._body.addLayout(row((heading, 1), self.accept_button))
        for group in plain:
            self._add_offer(group)
        for group in (each for each in groups if each not in plain):
            self._add_choice(group)

    def _add_offer(self, group: Sequence[Finding]) -> None:
        self._add_title(self._name(group[0]), "strong", group)
        readings = [] if group[0].questionnaire else self._readings(group)[1:]
        for rivals in readings:
            text = f"No, it is {self._name(rivals[0])}"
            self._body.addWidget(ReplyButton(text, partial(self._accept, rivals), "link"))

    def _add_choice(self, group: Sequence[Finding]) -> None:
        columns = wording.some(wording.quoted(each.columns[0]) for each in group)
        self._add_title(f"Which is in {columns}?", "heading", group)
        for readings in self._readings(group):
            self._body.addSpacing(4)
            reply = ReplyButton(self._name(readings[0]), partial(self._choose, readings, group[0]))
            self._body.addWidget(reply)

    def _add_title(self, title: str, role: Role, group: Sequence[Finding]) -> None:
        measures = [measure_of(each) for each in group]
        decline = Button(
            "Leave out", lambda: self._draft.change(lambda p: p.choices.removing(measures)), "link"
        )
        decline.setAccessibleName(f"Leave out {self._name(group[0])}")
        self._body.addSpacing(4)
        self._body.addLayout(row((Label(title, role), 1), decline))
        if extent := wording.extent(measures):
            self._body.addWidget(Label(extent))
        reason = Label(group[0].reason, "muted")
        reason.setToolTip(tooltip("\n".join(each.reason for each in group)))
        self._body.addWidget(reason)

    def _name(self, finding: Finding) -> str:
        return wording.form_name(self._draft.prepared.library, measure_of(finding))

    @staticmethod
    def _readings(group: Sequence[Finding]) -> list[tuple[Finding, ...]]:
        """Each reading, at all of the group's visits."""
        return list(zip(*((each, *each.rivals) for each in group), strict=False))

    def _choose(self, readings: Sequence[Finding], offer: Finding) -> None:
        measures = [picked_measure(self._draft.prepared.library, offer, each) for each in readings]
        self._draft.change(lambda now: now.choices.adding(measures))

    def _accept(self, findings: Sequence[Finding]) -> None:
        measures = [measure_of(each) for each in findings]
        self._draft.change(lambda now: now.choices.adding(measures))
