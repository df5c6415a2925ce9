"""The step that gives the scales their roles, names and anchors, and chooses the metric."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDoubleSpinBox, QLineEdit, QWidget

from desktop_app.context import Context
from desktop_app.widgets.controls import Dropdown
from desktop_app.widgets.layout import Card, LabelledControls, column, row
from desktop_app.widgets.notice import Notice
from desktop_app.widgets.text import Label
from engine.answers.item_map import ItemChoice
from engine.library.instruments import HigherIs, item_key
from engine.linking.design.anchors import Anchors, anchor_banks, bank_anchors, irt_metrics
from engine.options.linking import LinkOptions
from engine.problems import Problem
from engine.progress import Progress

_FROM_FILE = "file"
_SCORE_LIMIT = 1e6


class RoleCard(Card):
    """The target or the source. Names and anchors are kept by scale, in the step."""

    def __init__(self, role: str, explanation: str) -> None:
        self.scale = Dropdown[str](f"{role} scale")
        self.name = QLineEdit(placeholderText="As coordinators will see it")
        self.name.setAccessibleName(f"{role} name")
        self.anchors = Dropdown[Anchors | str | None](f"{role} anchors")
        self.matched = Label(role="muted")
        self.known = Dropdown[str](f"{role} instrument")
        form = LabelledControls(
            ("Scale", self.scale),
            ("Instrument", self.known),
            ("Name", self.name),
            ("Anchors", self.anchors),
        )
        super().__init__(role, Label(explanation, "muted"), form, self.matched, None)


class InstrumentsStep(QWidget):
    changed = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._was_known = context, False
        self._items: dict[str, list[str]] = {}  # by scale, like the next three
        self._names: dict[str, str] = {}
        self._known: dict[str, str] = {}
        self._anchors: dict[str, Anchors | None] = {}
        self.target = RoleCard("Target", "The link leads to this instrument's metric.")
        self.source = RoleCard("Source", "Its scores are converted. Only projection needs anchors.")
        self.name = QLineEdit(placeholderText="The file's name")
        self.population = QLineEdit(placeholderText="Who the people were")
        self.metric_choice = Dropdown[str]("Metric")
        self.higher_is = Dropdown[HigherIs](
            "A higher score is",
            [("Not stated", "unknown"), ("Better", "better"), ("Worse", "worse")],
        )
        usual = LinkOptions()
        self.origin = QDoubleSpinBox(
            minimum=-_SCORE_LIMIT, maximum=_SCORE_LIMIT, value=usual.origin
        )
        self.unit = QDoubleSpinBox(minimum=0.01, maximum=_SCORE_LIMIT, value=usual.unit)
        self.notice = Notice()
        about = LabelledControls(
            ("Link's name", self.name),
            ("Population", self.population),
            ("Metric", self.metric_choice),
        )
        scaling = LabelledControls(
            ("A higher score is", self.higher_is),
            ("Score at theta 0", self.origin),
            ("Points per logit", self.unit),
        )
        link = Card("The link", row((about, 1), (scaling, 1), spacing=42))
        self.setLayout(column(row((self.target, 1), (self.source, 1)), link, self.notice, None))

        for card in (self.target, self.source):
            card.scale.activated.connect(lambda _, card=card: self._take_scale(card))
            card.name.textEdited.connect(lambda text, card=card: self._take_name(card, text))
            card.known.activated.connect(lambda _, card=card: self._take_instrument(card))
            card.anchors.activated.connect(lambda _, card=card: self._take_anchors(card))
        self.metric_choice.activated.connect(self._show)
        for signal in (
            self.name.textChanged,
            self.population.textChanged,
            self.higher_is.activated,
            self.origin.valueChanged,
            self.unit.valueChanged,
        ):
            signal.connect(self.changed)

    @property
    def has_target_anchors(self) -> bool:
        return self._anchors.get(self.target.scale.value) is not None

    @property
    def scale_count(self) -> int:
        return len(self._items)

    def options(self) -> dict[str, Any]:
        """Fields of `LinkOptions`."""
        chosen = (self._anchors.get(card.scale.value) for card in (self.target, self.source))
        anchors = dict.fromkeys(filter(None, chosen))
        fields = {
            "bank": [each.bank for each in anchors if each.bank],
            "anchors": [each.path for each in anchors if each.path],
            "name": self.name.text().strip(),
            "population": self.population.text().strip(),
            "target": self.target.scale.value,
            "source": self.source.scale.value,
            "scale_names": {s: name for s, name in self._names.items() if s in self._items},
            "instrument": {s: each for s, each in self._known.items() if s in self._items},
            "to": self.metric_choice.value,
        }
        scaling = {
            "higher_is": self.higher_is.value,
            "origin": self.origin.value(),
            "unit": self.unit.value(),
        }
        return fields if self.metric_choice.value else fields | scaling

    def start_over(self) -> None:
        """For another file, whose scales may have the same labels."""
        self._items, self._names, self._known, self._anchors = {}, {}, {}, {}
        self.name.clear()
        self.population.clear()
        self.metric_choice.set_options([])
        self.notice.show_text("")

    def set_items(self, choices: Sequence[ItemChoice]) -> None:
        items: dict[str, list[str]] = {}
        for choice in choices:
            for scale in (choice.scale, *choice.also_in):
                items.setdefault(scale, []).append(choice.id)
        if items == self._items:
            return
        is_new, self._items = items.keys() != self._items.keys(), items
        self._anchors = {
            scale: anchors
            for scale, anchors in self._anchors.items()
            if scale in items and (anchors is None or self._held(anchors, scale))
        }
        if is_new:
            scales = sorted(items, key=lambda scale: self._whole_bank(scale) is None)
            options = [(f"Scale {s}" if len(s) < 3 else s, s) for s in items]
            self.target.scale.set_options(options, scales[0])
            self.source.scale.set_options(options, (scales[1:] or scales)[0])
        self._anchors.setdefault(self.target.scale.value, self._whole_bank(self.target.scale.value))
        self._show()

    def _held(self, anchors: Anchors, scale: str) -> int:
        keys = {item_key(item.id) for item in anchors.items}
        return sum(item_key(item) in keys for item in self._items[scale])

    def _banks(self, scale: str) -> dict[Anchors, str]:
        """The library's banks that hold items of the scale, with their names."""
        library = self._context.library
        named = {
            bank_anchors(library, bank.id): bank.name for bank in anchor_banks(library).values()
        }
        return {anchors: name for anchors, name in named.items() if self._held(anchors, scale)}

    def _whole_bank(self, scale: str) -> Anchors | None:
        count = len(self._items[scale])
        return next((a for a in self._banks(scale) if self._held(a, scale) == count), None)

    def _take_scale(self, card: RoleCard) -> None:
        other = self.source if card is self.target else self.target
        if other.scale.value == card.scale.value:
            other.scale.set_value(next((s for s in self._items if s != card.scale.value), None))
        self.metric_choice.set_value("")
        self._show()

    def _take_name(self, card: RoleCard, text: str) -> None:
        self._names[card.scale.value] = text
        self.changed.emit()

    def _take_instrument(self, card: RoleCard) -> None:
        self._known[card.scale.value] = card.known.value
        self._show()

    def _take_anchors(self, card: RoleCard) -> None:
        choice, scale = card.anchors.value, card.scale.value
        self.notice.show_text("")
        if not isinstance(choice, str):
            self._set_anchors(scale, choice)
            return
        self._show()
        if path := self._context.prompts.file_to_open("Open anchor parameters"):
            library = self._context.library

            def read(_: Progress) -> tuple[Anchors, tuple[Problem, ...]]:
                from engine.jobs.linking import read_anchors

                return read_anchors(path, library)

            def take(found: tuple[Anchors, tuple[Problem, ...]]) -> None:
                anchors, problems = found
                self.notice.show_text(" ".join(map(str, problems)), "warning")
                self._set_anchors(scale, anchors)

            self._context.run("Reading the anchors", read, take)

    def _set_anchors(self, scale: str, anchors: Anchors | None) -> None:
        self._anchors[scale] = anchors
        if scale == self.target.scale.value:
            self.metric_choice.set_value("")
        self._show()

    def _show(self) -> None:
        for card in (self.target, self.source):
            scale = card.scale.value
            chosen, count = self._anchors.get(scale), len(self._items[scale])
            options: list[tuple[str, Anchors | str | None]] = [("None", None)]
            options += [(f"Library: {name}", each) for each, name in self._banks(scale).items()]
            if chosen and chosen not in (value for _, value in options):
                options.append((chosen.path.name if chosen.path else chosen.origin, chosen))
            card.anchors.set_options([*options, ("From a file…", _FROM_FILE)], chosen)
            forms = self._context.library.instruments.values()
            fitting = sorted(
                (each.full_name, each.id) for each in forms if len(each.items) == count
            )
            card.known.set_options(
                [("A new one, scored by its sum", ""), *fitting], self._known.get(scale)
            )
            self._known[scale] = card.known.value
            card.name.setText(self._names.get(scale, ""))
            card.name.setEnabled(not card.known.value)
            held = self._held(chosen, scale) if chosen else 0
            card.matched.setText(f"Items: {count}. With anchor parameters: {held or 'none'}.")
        self._show_metric()
        self.changed.emit()

    def _show_metric(self) -> None:
        """Anchors that the library holds bring their metric; others may be on any."""
        library, anchors = self._context.library, self._anchors.get(self.target.scale.value)
        known = sorted((library.metrics[each].name, each) for each in irt_metrics(library))
        previous = self.metric_choice.value if self.metric_choice.count() else ""
        options = [("A new metric", ""), *(known if anchors else ())]
        self.metric_choice.set_options(options, (anchors and anchors.metric) or previous)
        self.metric_choice.setEnabled(anchors is not None and not anchors.metric)
        for control in (self.higher_is, self.origin, self.unit):
            control.setEnabled(not self.metric_choice.value)
        if metric := library.metrics.get(self.metric_choice.value):
            self.higher_is.set_value(metric.higher_is)
            self.origin.setValue(metric.origin)
            self.unit.setValue(metric.unit)
        elif self._was_known:
            self.higher_is.set_value("unknown")
        self._was_known = bool(self.metric_choice.value)
