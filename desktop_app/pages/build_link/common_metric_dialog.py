"""Adding a published common metric: its item parameters, and its reporting scale."""

from functools import cache
from pathlib import Path

from PySide6.QtWidgets import QDoubleSpinBox, QLineEdit, QWidget

from desktop_app.context import Context
from desktop_app.pages.library.draft_dialog import DraftDialog, Drafter
from desktop_app.widgets.controls import Button, Dropdown
from desktop_app.widgets.layout import LabelledControls, row
from desktop_app.widgets.tab_order import order_tabs
from desktop_app.widgets.text import Label
from engine.importing.drafts import PackDraft
from engine.irt.parameters import Model
from engine.library.instruments import HigherIs
from engine.library.packs import entry_key
from engine.linking.common_metric.drafting import (
    CommonScale,
    draft_common_metric,
    read_parameter_table,
)
from engine.problems import Refusal, refusal
from engine.reading.formats.opening import SheetNeeded
from engine.reading.numbers import parse_number

_LAYOUT = (
    "One row for each item, with the columns item_id, a, b1, b2, and so on. Name the items as the "
    "library does, such as HAQ1. Each instrument whose items are all there is scored on the "
    "metric, and gets a crosswalk to every other."
)


class CommonMetricDialog(DraftDialog):
    def __init__(self, context: Context, parent: QWidget) -> None:
        subtitle = "Published item parameters put several instruments on one scale."
        super().__init__(context, parent, "Add a common metric", subtitle)
        self._path: Path | None = None
        self._file_name = Label("No file yet", "muted")
        self.name = QLineEdit(placeholderText="As coordinators will see it")
        # These have no default: a wrong one would shift every score.
        self.origin = QLineEdit(placeholderText="From the publication")
        self.unit = QLineEdit(placeholderText="From the publication")
        self.higher_is = Dropdown[HigherIs](
            options=[("Choose…", "unknown"), ("Better", "better"), ("Worse", "worse")]
        )
        self.model = Dropdown[Model](
            options=[("Generalized partial credit", "gpcm"), ("Graded response", "graded")]
        )
        self.prior_mean = QDoubleSpinBox(minimum=-20, maximum=20, singleStep=0.1)
        self.prior_sd = QDoubleSpinBox(minimum=0.1, maximum=5, singleStep=0.1, value=1)
        self.sheet = Dropdown[str]("Sheet", [("Choose the sheet…", "")])
        self.inputs.addLayout(row(Button("Load a file…", self._choose_file), (self._file_name, 1)))
        self.inputs.addWidget(self.sheet)
        self.sheet.hide()
        self.inputs.addWidget(Label(_LAYOUT, "muted"))
        self.inputs.addLayout(
            LabelledControls(
                ("Metric's name", self.name),
                ("Score at theta 0", self.origin),
                ("Points per logit", self.unit),
                ("A higher score is", self.higher_is),
                ("Item model", self.model),
                ("Prior mean, in logits", self.prior_mean),
                ("Prior SD", self.prior_sd),
                ("Source", self.source),
            )
        )
        self.inputs.addStretch(1)
        self.watch(
            *(edit.textChanged for edit in (self.name, self.origin, self.unit)),
            *(each.currentIndexChanged for each in (self.higher_is, self.model)),
            *(box.valueChanged for box in (self.prior_mean, self.prior_sd)),
            self.sheet.activated,
        )

    def load(self, path: Path) -> None:
        self._path = path
        self._file_name.setText(path.name)
        self.sheet.set_value("")
        self.sheet.hide()
        self.check()

    def drafter(self) -> Drafter | None:
        path, sheet, along = self._path, self.sheet.value, self.higher_is.value
        name, *numbers = (edit.text().strip() for edit in (self.name, self.origin, self.unit))
        if path is None or along == "unknown" or not (name and all(numbers)):
            return None
        origin, unit = (parse_number(text.replace(",", ".")) for text in numbers)
        if origin is None or unit is None:
            raise refusal(
                "setting_unusable", "Type the origin and the points per logit as numbers."
            )
        prior = self.prior_mean.value(), self.prior_sd.value()
        scale = CommonScale(name, origin, unit, along, self.model.value, *prior)
        # Read once, so that what is saved is what was shown.
        read = cache(lambda: read_parameter_table(path, sheet))
        return lambda site, source: draft_common_metric(read(), scale, source, site)

    def show_preview(self, draft: PackDraft) -> None:
        first = draft.library.entries[entry_key(draft.pack.links[0])]
        self.preview.show_entry(first, draft.library)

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
