"""The step that chooses the method and its settings."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QLineEdit, QSpinBox, QWidget

from desktop_app.widgets.controls import Dropdown
from desktop_app.widgets.layout import Card, LabelledControls, column, panel, row
from desktop_app.widgets.text import Label
from engine.irt.item_set import FitModel
from engine.linking.arithmetic.constants import CurveWeights
from engine.linking.arithmetic.equipercentile import MAX_DEGREE
from engine.linking.methods.method import Method
from engine.linking.methods.registry import METHODS, SCORE_METHODS
from engine.linking.settings import MODEL_NAMES
from engine.options.linking import LinkOptions

# Settings that mean nothing without groups, or without the target's items.
_BY_GROUP = (LinkOptions.average_groups, LinkOptions.reference_group, LinkOptions.own_parameters)
_BY_ITEMS = (LinkOptions.direct,)
_GRID = ("theta_min", "theta_max", "theta_step", "prior_mean", "prior_sd")


def _number(name: str, value: float, low: float, high: float, step: float = 0.1) -> QDoubleSpinBox:
    box = QDoubleSpinBox(minimum=low, maximum=high, singleStep=step, value=value)
    box.setAccessibleName(name)
    return box


def _labelled(label: str, control: QWidget) -> QWidget:
    return panel(LabelledControls((label, control)))


class MethodStep(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._is_chosen = self._has_groups = False
        self._has_items = True
        self.method = Dropdown[Method]("Method")
        self.explanation = Label(role="muted")
        self.curve_weights = Dropdown[CurveWeights](
            "", [("Uniform", "uniform"), ("Normal", "normal")]
        )
        self.symmetric = QCheckBox("Match the curves on both scales")
        self.route = Dropdown[bool](
            "",
            [
                ("Indirect: by the target's raw score", False),
                ("Direct: by its pattern scores", True),
            ],
        )
        self.degree = QSpinBox(maximum=MAX_DEGREE)
        self.degree.setSpecialValueText("None")
        self.spline = _number("Spline postsmoothing", 0, 0, 100)
        self.spline.setSpecialValueText("None")
        self.average_groups = QCheckBox("The groups are samples: average their lines")
        self.reference_group = QLineEdit(placeholderText="The first in order")
        self.own_parameters = QLineEdit(placeholderText="None, or ITEM1; ITEM2=Site A, Site B")
        smoothing = panel(
            LabelledControls(
                ("Log-linear degree", self.degree), ("Spline postsmoothing", self.spline)
            )
        )
        # By the field of `MethodOptions`: its controls, and what reads them.
        self._extras: dict[str, tuple[QWidget, Callable[[], object]]] = {
            "curve_weights": (
                _labelled("Weights along theta", self.curve_weights),
                lambda: self.curve_weights.value,
            ),
            "symmetric": (self.symmetric, self.symmetric.isChecked),
            "direct": (_labelled("Route", self.route), lambda: self.route.value),
            "presmooth": (smoothing, self.degree.value),
            "postsmooth": (smoothing, self.spline.value),
            "average_groups": (self.average_groups, self.average_groups.isChecked),
            "reference_group": (
                _labelled("Reference group", self.reference_group),
                lambda: self.reference_group.text().strip(),
            ),
            "own_parameters": (
                _labelled("Items that differ by group", self.own_parameters),
                lambda: self.own_parameters.text().split(";"),
            ),
        }
        others = Label("The other methods are tried beside it, and one is recommended.", "muted")
        extras = dict.fromkeys(widget for widget, _ in self._extras.values())
        method = Card("Method", self.method, self.explanation, *extras, None, others)
        self.setLayout(column(row((method, 1), (self._general_card(), 1)), None))

        for widget in extras:
            widget.hide()

        self.method.activated.connect(lambda: self.choose(self.method.value))
        for dropdown in self.findChildren(Dropdown):
            dropdown.activated.connect(self.changed)
        for box in self.findChildren(QCheckBox):
            box.toggled.connect(self.changed)
        for edit in (self.reference_group, self.own_parameters):
            edit.textChanged.connect(self.changed)
        for whole in (self.degree, self.bootstrap, self.seed):
            whole.valueChanged.connect(self.changed)
        for number in (self.spline, *self.grid):
            number.valueChanged.connect(self.changed)

    def _general_card(self) -> Card:
        usual = LinkOptions()
        models = [(name, model) for model, name in MODEL_NAMES.items()]
        self.model = Dropdown[FitModel | None](
            "", [("Graded, or as in the item map", None), *models]
        )
        self.compare_models = QCheckBox("Fit all three models and compare them")
        self.dif = QCheckBox("Test every item for DIF (slow)")
        self.grid = (
            _number("Lowest theta", usual.theta_min, -40, 40, 1),
            _number("Highest theta", usual.theta_max, -40, 40, 1),
            _number("Step of theta", usual.theta_step, 0.01, 0.5, 0.01),
            _number("Mean of the prior", usual.prior_mean, -40, 40),
            _number("SD of the prior", usual.prior_sd, 0.01, 40),
        )
        self.folds = Dropdown[int]("", [(f"{n} folds" if n else "None", n) for n in (0, 2, 5, 10)])
        self.folds.set_value(usual.folds)
        self.bootstrap = QSpinBox(
            minimum=50, maximum=100_000, singleStep=100, value=usual.bootstrap
        )
        self.seed = QSpinBox(maximum=2**31 - 1, value=usual.seed)
        low, high, _, mean, sd = ((box, 1) for box in self.grid)
        to, spread = (Label(word, wrap=False) for word in ("to", "SD"))
        form = LabelledControls(
            ("Item model", self.model),
            ("Tables: theta from", panel(row(low, to, high, spacing=6))),
            ("Tables: in steps of", self.grid[2]),
            ("Tables: prior mean", panel(row(mean, spread, sd, spacing=6))),
        )
        self._item_settings = panel(column(form, self.compare_models, self.dif))
        sampling = LabelledControls(
            ("Cross-validation", self.folds),
            ("Bootstrap samples", self.bootstrap),
            ("Seed", self.seed),
        )
        return Card("Settings", sampling, self._item_settings, None)

    def offer(self, *, has_anchors: bool, has_groups: bool, scale_count: int) -> None:
        """List the methods that these instruments allow. A choice stays while it is among them.

        A `scale_count` of 0 means that the target is a column of scores.
        """
        self._has_groups, self._has_items = has_groups, scale_count > 0
        methods = [
            each
            for each in (METHODS.values() if self._has_items else SCORE_METHODS)
            if (has_anchors or not each.needs_anchors) and (scale_count != 1 or each.every_scale)
        ]
        whole = [each for each in methods if each.every_scale or scale_count <= 2]
        usual = min(whole, key=lambda each: each.preference)
        is_kept = self._is_chosen and self.method.value in methods
        method = self.method.value if is_kept else usual
        self.method.set_options(((each.title, each) for each in methods), method)
        self.dif.setEnabled(has_groups)
        self._item_settings.setVisible(self._has_items)
        self._show()

    def choose(self, method: Method) -> None:
        self._is_chosen = True
        self.method.set_value(method)
        self._show()

    def _own_options(self) -> list[str]:
        """The method's own settings that these data allow."""
        return [
            each.name
            for each in self.method.value.options
            if (self._has_groups or each not in _BY_GROUP)
            and (self._has_items or each not in _BY_ITEMS)
        ]

    def _show(self) -> None:
        self.explanation.setText(self.method.value.explanation)
        for name, (widget, _) in self._extras.items():
            widget.setVisible(name in self._own_options())

    def options(self) -> dict[str, Any]:
        """Fields of `LinkOptions`. Controls that are hidden or greyed out do not count."""
        fields: dict[str, Any] = {
            "method": self.method.value.id,
            "folds": self.folds.value,
            "bootstrap": self.bootstrap.value(),
            "seed": self.seed.value(),
            **{name: self._extras[name][1]() for name in self._own_options()},
        }
        if self._has_items:
            fields |= {
                "model": self.model.value,
                "compare_models": self.compare_models.isChecked(),
                "dif": self._has_groups and self.dif.isChecked(),
                **{name: box.value() for name, box in zip(_GRID, self.grid, strict=True)},
            }
        return fields
