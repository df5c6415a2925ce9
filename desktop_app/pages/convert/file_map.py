"""The file's blocks in its own order, under a bar that settles all of them at once."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from desktop_app.pages.convert import wording
from desktop_app.pages.convert.asking import AskingCard
from desktop_app.pages.convert.draft import ConversionDraft
from desktop_app.pages.convert.lines import (
    BlockLine,
    OfferedLine,
    ScoredLine,
    UnknownLine,
    accept,
    leave_out,
)
from desktop_app.widgets.controls import Button
from desktop_app.widgets.layout import Card, clear, column, row
from desktop_app.widgets.notice import Notice
from desktop_app.widgets.text import Label
from engine.planning.preparing import Prepared
from engine.planning.proposal import measure_of
from engine.recipes.choices import Choices
from engine.recipes.recipe import Measure
from engine.recognition.findings import Finding
from engine.writers.text import counted

_MOST_UNKNOWN = 100  # lines


class OffersBar(AskingCard):
    """One click accepts all that needs no choice between readings."""

    def __init__(self, draft: ConversionDraft, lines: list[OfferedLine]) -> None:
        super().__init__("info")
        self.setAccessibleName("What the file seems to hold")
        plain = [each for each in lines if not each.is_choice]
        question = "Is this what the file holds?" if plain else "Choose what the file holds."
        layout = row((Label(question, "heading"), 1))
        layout.setContentsMargins(12, 6, 8, 6)
        self.setLayout(layout)
        if plain:
            text = f"Accept all {len(plain)}" if len(plain) > 1 else "Accept it"
            offers = [offer for each in plain for offer in each.offers]
            self.accept_button = Button(text, partial(accept, draft, offers), "primary")
            layout.addWidget(self.accept_button)


def _offer_key(finding: Finding) -> object:
    rivals = () if finding.questionnaire else tuple(each.source for each in finding.rivals)
    return wording.card_key(measure_of(finding)), rivals


class FileMap(QWidget):
    answers_requested = Signal(str)  # an entry's name
    columns_selected = Signal(list)

    def __init__(self, draft: ConversionDraft) -> None:
        super().__init__()
        self._draft = draft
        self.scored: list[ScoredLine] = []
        self.offered: list[OfferedLine] = []
        self.unknown: list[UnknownLine] = []
        self.lines: list[BlockLine] = []
        self.selected: BlockLine | None = None
        self._column = column(spacing=4)
        self.setLayout(self._column)

    def refresh(self) -> None:
        draft, prepared = self._draft, self._draft.prepared
        focus = self.window().focusWidget()
        held = (at for at, e in enumerate(self.lines) if focus and e.isAncestorOf(focus))
        if (place := next(held, None)) is not None:
            self.setFocus()  # or it would pass through all the other lines, and scroll to the end
        clear(self._column)
        self.selected = None
        entries = wording.grouped(prepared.entries, lambda each: wording.card_key(each.measure))
        unknown = wording.grouped(prepared.unknown, lambda each: each.subject)
        self.scored = [ScoredLine(draft, each) for each in entries]
        self.offered = [OfferedLine(draft, e) for e in wording.grouped(prepared.offers, _offer_key)]
        self.unknown = [UnknownLine(draft, each) for each in unknown[:_MOST_UNKNOWN]]
        places = {each.name: at for at, each in enumerate(prepared.table.columns)}
        self.lines = sorted(
            (*self.scored, *self.offered, *self.unknown),
            key=lambda line: min((places.get(name, 0) for name in line.columns), default=0),
        )
        for scored in self.scored:
            scored.answers_requested.connect(self.answers_requested)
        for line in self.lines:
            line.selected.connect(partial(self._select, line))
        for widget in (*self.lines, *self._remarks(len(unknown))):
            self._column.addWidget(widget)
            widget.show()
        if place is not None and self.lines:
            self.lines[min(place, len(self.lines) - 1)].setFocus()

    def _select(self, chosen: BlockLine) -> None:
        if self.selected:
            self.selected.show_selected(False)
        self.selected = chosen
        chosen.show_selected(True)
        first = (each for each in chosen.measures if each.visit == chosen.measures[0].visit)
        self.columns_selected.emit([name for each in first for name in each.columns])

    def _remarks(self, unknown: int) -> Iterator[QWidget]:
        draft, prepared = self._draft, self._draft.prepared
        if unknown > 1:
            aside = Button("Leave them out", partial(leave_out, draft, prepared.unknown), "link")
            unlisted = f", of which the first {_MOST_UNKNOWN} are listed" * (
                unknown > _MOST_UNKNOWN
            )
            yield Notice(f"{unknown:,} blocks are unknown{unlisted}.", "info", aside)
        if names := prepared.set_aside:
            back = Button("Put back", self._put_back_unknown, "link")
            back.setAccessibleName("Put back the blocks that were left out")
            listed = wording.some(map(wording.quoted, names))
            yield Notice(f"Left out: {counted(len(names), 'block')}, at {listed}", "info", back)
        name = partial(wording.form_name, prepared.library)
        for measures in wording.grouped(prepared.removed, wording.card_key):
            back = Button("Put back", partial(self._put_back, measures), "link")
            back.setAccessibleName(f"Put back {name(measures[0])}")
            yield Notice(f"Left out: {name(measures[0])}", "info", back)
        if absent := wording.some(map(name, prepared.absent)):
            yield Notice(
                f"Your choices for {absent} are kept, but are not used: the file as it is now "
                "read lacks their columns, or the library their form.",
                "warning",
            )
        if not self.lines:
            how = (
                "Select the columns of one questionnaire in your file: click the first column's "
                'name, and Shift-click the last. Then press "Identify selected columns".'
            )
            yield Card("No questionnaire was recognised", Label(how))

    def _put_back(self, measures: list[Measure]) -> None:
        self._draft.change(lambda now: now.putting_back(measures))

    def _put_back_unknown(self) -> None:
        def edit(now: Prepared) -> Choices:
            kept = (each for each in now.choices.recipe.set_aside if each not in now.set_aside)
            return now.choices.with_recipe(set_aside=tuple(kept))

        self._draft.change(edit)
