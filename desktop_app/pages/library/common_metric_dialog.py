"""Adding a published common metric: its item parameters, and its reporting scale."""

from PySide6.QtWidgets import QDoubleSpinBox, QLineEdit, QWidget

from desktop_app.context import Context
from desktop_app.pages.library.figure_dialogs import ParameterFileDialog
from desktop_app.widgets.controls import Dropdown
from desktop_app.widgets.layout import LabelledControls
from engine.importing.drafts import PackDraft
from engine.irt.parameters import Model
from engine.jobs.additions import Addition, metric_addition
from engine.library.instruments import HigherIs
from engine.library.packs import entry_key
from engine.linking.common_metric import messages
from engine.options.library import CommonMetricOptions
from engine.reading.numbers import parse_number

_LAYOUT = (
    "One row for each item, with the columns item_id, a, b1, b2, and so on. Name the items as the "
    "library does, such as HAQ1. Each instrument whose items are all there is scored on the "
    "metric, and gets a crosswalk to every other."
)


class CommonMetricDialog(ParameterFileDialog):
    def __init__(self, context: Context, parent: QWidget) -> None:
        subtitle = "Published item parameters put several instruments on one scale."
        super().__init__(context, parent, "Add a common metric", subtitle)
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
        self.add_file_controls(_LAYOUT)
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
        )

    def addition(self) -> Addition | None:
        path, sheet, along = self.path, self.sheet.value, self.higher_is.value
        name, *numbers = (edit.text().strip() for edit in (self.name, self.origin, self.unit))
        if path is None or along == "unknown" or not (name and all(numbers)):
            return None
        origin, unit = (parse_number(text.replace(",", ".")) for text in numbers)
        if origin is None or unit is None:
            raise messages.SCALE_NOT_NUMBERS.refusal()
        prior = self.prior_mean.value(), self.prior_sd.value()
        options = CommonMetricOptions(
            name, origin, unit, along, self.model.value, *prior, sheet=sheet
        )
        return metric_addition(path, options)

    def show_preview(self, draft: PackDraft) -> None:
        first = draft.library.entries[entry_key(draft.pack.links[0])]
        self.preview.show_entry(first, draft.library)
