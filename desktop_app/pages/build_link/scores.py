"""The step that says which columns hold the scores to link, and what those scores are."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from desktop_app.context import Context
from desktop_app.pages.build_link import messages
from desktop_app.pages.library.choices import instrument_options, metric_options
from desktop_app.widgets.controls import Dropdown
from desktop_app.widgets.layout import Card, LabelledControls, column, row
from desktop_app.widgets.text import Label

_CHOOSE, _NEW = ("Choose…", ""), ("Something that is not in the library", "")
_UNCHOSEN = ("Choose…", None)


class ScoresStep(QWidget):
    """The target is a column of scores. The source is one too, or else a scale's answers."""

    changed = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._has_items = context, False
        self.target = Dropdown[str]("Target column", [_CHOOSE])
        self.metric_choice = Dropdown[str | None]("Metric", [_UNCHOSEN])
        self.source = Dropdown[str]("Source column or scale", [_CHOOSE])
        self.known = Dropdown[str]("The source in the library", [_NEW])
        self.source_name = QLineEdit(placeholderText="As coordinators will see it")
        self.source_range = QLineEdit(placeholderText="As in the data, or 0-27")
        self.name = QLineEdit(placeholderText="The file's name")
        self.population = QLineEdit(placeholderText="Who the people were")
        target = Card(
            "Target",
            Label("The link leads to this score's metric.", "muted"),
            LabelledControls(("Column", self.target), ("It holds", self.metric_choice)),
            None,
        )
        source = Card(
            "Source",
            Label("Its scores are converted.", "muted"),
            LabelledControls(
                ("In the file", self.source),
                ("It holds", self.known),
                ("Name", self.source_name),
                ("Possible range", self.source_range),
            ),
        )
        about = Card(
            "The link",
            LabelledControls(("Link's name", self.name), ("Population", self.population)),
        )
        self.setLayout(column(row((target, 1), (source, 1)), about, None))
        for dropdown in (self.target, self.metric_choice, self.source, self.known):
            dropdown.activated.connect(self._take_choice)
        for edit in (self.source_name, self.source_range, self.name, self.population):
            edit.textChanged.connect(self.changed)

    def start_over(self) -> None:
        for dropdown in (self.target, self.metric_choice, self.source, self.known):
            dropdown.setCurrentIndex(0)
        for edit in (self.source_name, self.source_range, self.name, self.population):
            edit.clear()

    def offer(self, columns: Sequence[str], scales: Sequence[str]) -> None:
        """With `scales`, the source is one of them. A choice stays while it is offered."""
        library, named = self._context.library, [(name, name) for name in columns]
        self._has_items = bool(scales)
        forms = [
            (name if scales else f"{name}: raw score", key)
            for name, key in instrument_options(library)
            if (library.instruments[key].items if scales else library.instruments[key].raw_range)
        ]
        metrics = [] if scales else metric_options(library, irt_only=True)
        for dropdown, options in (
            (self.target, [_CHOOSE, *named]),
            (self.source, [(f"Items of scale {s}", s) for s in scales] or [_CHOOSE, *named]),
            (self.known, [_NEW, *metrics, *forms]),
        ):
            dropdown.set_options(options, dropdown.value)
        targets = [_UNCHOSEN, _NEW, *metric_options(library)]
        self.metric_choice.set_options(targets, self.metric_choice.value)
        self._enable()

    def _take_choice(self) -> None:
        self._enable()
        self.changed.emit()

    def _enable(self) -> None:
        self.source_name.setEnabled(not self.known.value)
        self.source_range.setEnabled(not (self.known.value or self._has_items))

    def options(self) -> dict[str, Any]:
        """Fields of `LinkOptions`."""
        if not (self.target.value and self.source.value) or self.metric_choice.value is None:
            raise messages.COLUMNS_NEEDED.refusal()
        source = self.source.value
        return {
            "target_column": self.target.value,
            "source" if self._has_items else "source_column": source,
            "source_range": "" if self._has_items or self.known.value else self.source_range.text(),
            "name": self.name.text().strip(),
            "population": self.population.text().strip(),
            "scale_names": {source: self.source_name.text()},
            "instrument": {source: self.known.value},
            "to": self.metric_choice.value,
        }
