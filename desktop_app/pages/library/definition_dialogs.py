"""Typing in a link's published coefficients, or a new instrument."""

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from desktop_app.context import Context
from desktop_app.pages.library.choices import CHOOSE, instrument_options, metric_options
from desktop_app.pages.library.draft_dialog import DraftDialog
from desktop_app.widgets.controls import Dropdown
from desktop_app.widgets.layout import LabelledControls, row
from desktop_app.widgets.text import Label
from engine.importing import messages
from engine.importing.drafts import Coefficients
from engine.importing.instrument_drafts import InstrumentDefinition, Scoring
from engine.jobs.additions import (
    Addition,
    instrument_addition,
    link_addition,
)
from engine.library.instruments import HigherIs
from engine.reading.numbers import parse_number


class NumberField(QLineEdit):
    def __init__(self, name: str, hint: str = "") -> None:
        super().__init__(placeholderText=hint)
        self.setAccessibleName(name)

    def number(self) -> float:
        number = parse_number(self.text())
        if number is None:
            raise messages.NUMBER_NEEDED.refusal(field=self.accessibleName())
        return number

    def whole_number(self) -> int:
        if self.number() % 1:
            raise messages.WHOLE_NUMBER_NEEDED.refusal(field=self.accessibleName())
        return int(self.number())


class RangeField(QWidget):
    def __init__(self, name: str, hint: str = "") -> None:
        super().__init__()
        self.low, self.high = NumberField(f"{name}, from", hint), NumberField(f"{name}, to", hint)
        self.setLayout(row(self.low, Label("to", wrap=False), self.high))

    def bounds(self) -> tuple[float, float] | None:
        if not (self.low.text() + self.high.text()).strip():
            return None
        return self.low.number(), self.high.number()


class LinkDialog(DraftDialog):
    def __init__(self, context: Context, parent: QWidget) -> None:
        subtitle = "Result = intercept + slope × score. The way back needs its own link."
        super().__init__(context, parent, "Add a link", subtitle)
        library = context.library
        raw_scores = [(f"Raw score of {name}", key) for name, key in instrument_options(library)]
        self.start = Dropdown[str](
            options=CHOOSE + metric_options(library, irt_only=True) + raw_scores
        )
        self.end = Dropdown[str](options=CHOOSE + metric_options(library))
        self.intercept = NumberField("Intercept")
        self.slope = NumberField("Slope")
        self.mse = NumberField("Mean squared error", "If the paper gives an RMSE, its square")
        self.scores = RangeField("Scores studied", "Optional")
        self.ages = RangeField("Ages studied", "Optional")
        self.population = QLineEdit(placeholderText="Optional")
        self.inputs.addLayout(
            LabelledControls(
                ("From", self.start),
                ("To", self.end),
                ("Intercept", self.intercept),
                ("Slope", self.slope),
                ("Mean squared error", self.mse),
                ("Scores studied", self.scores),
                ("Ages studied", self.ages),
                ("Population", self.population),
                ("Source", self.source),
            )
        )
        self.inputs.addStretch(1)
        self.watch(self.start.currentIndexChanged, self.end.currentIndexChanged)
        self.watch(*(e.textChanged for e in self.findChildren(QLineEdit) if e is not self.source))

    def addition(self) -> Addition | None:
        numbers = (self.intercept, self.slope, self.mse)
        if not (self.start.value and self.end.value and all(each.text() for each in numbers)):
            return None
        given = Coefficients(
            self.start.value,
            self.end.value,
            self.intercept.number(),
            self.slope.number(),
            self.mse.number(),
            self.scores.bounds(),
            self.ages.bounds(),
            self.population.text(),
        )
        return link_addition(given)


class InstrumentDialog(DraftDialog):
    def __init__(self, context: Context, parent: QWidget) -> None:
        subtitle = "For a questionnaire whose items all have the same answers."
        super().__init__(context, parent, "Define an instrument", subtitle)
        self.name = QLineEdit()
        self.version = QLineEdit(placeholderText="Optional")
        self.items = QPlainTextEdit(
            placeholderText="Their IDs in order, or how many there are", tabChangesFocus=True
        )
        self.items.setMaximumHeight(64)
        self.codes = RangeField("Answer codes")
        self.labels = QLineEdit(placeholderText="Optional, from the lowest code: Never, Rarely, …")
        self.reversed_items = QLineEdit(placeholderText="Optional: their IDs or numbers")
        directions: list[tuple[str, HigherIs]] = [
            ("Choose…", "unknown"),
            ("Better health", "better"),
            ("Worse health", "worse"),
        ]
        self.direction = Dropdown[HigherIs](options=directions)
        metrics = metric_options(context.library, irt_only=True)
        scorings: list[tuple[str, tuple[Scoring, str]]] = [
            ("Sum of the items", ("sum", "")),
            ("Mean of the items", ("mean", "")),
            ("Percentage of the possible range", ("percent", "")),
            ("T-score on a new metric", ("t-score", "")),
        ]
        scorings += [(name, ("t-score", key)) for name, key in metrics]
        self.scoring = Dropdown[tuple[Scoring, str]](options=scorings)
        self.inputs.addLayout(
            LabelledControls(
                ("Name", self.name),
                ("Version", self.version),
                ("Items", self.items),
                ("Answer codes", self.codes),
                ("Answers", self.labels),
                ("Reversed items", self.reversed_items),
                ("Higher score means", self.direction),
                ("Score", self.scoring),
                ("Source", self.source),
            )
        )
        self.inputs.addStretch(1)
        self.preview.setCurrentWidget(self.preview.figures)
        self.watch(self.direction.currentIndexChanged, self.scoring.currentIndexChanged)
        self.watch(self.items.textChanged)
        self.watch(*(e.textChanged for e in self.findChildren(QLineEdit) if e is not self.source))

    def addition(self) -> Addition | None:
        if not (self.name.text() and self.items.toPlainText() and self.codes.high.text()):
            return None
        if self.direction.value == "unknown":
            raise messages.DIRECTION_NEEDED.refusal()
        given = InstrumentDefinition(
            self.name.text(),
            self.items.toPlainText(),
            self.codes.low.whole_number(),
            self.codes.high.whole_number(),
            self.direction.value,
            *self.scoring.value,
            self.version.text(),
            self.reversed_items.text(),
            self.labels.text(),
        )
        return instrument_addition(given)
