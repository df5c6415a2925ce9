"""Applying a saved recipe to a file or to a folder, and what became of each file."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QListWidget, QWidget

from desktop_app.context import Context
from desktop_app.dialogs.dialog import Dialog
from desktop_app.widgets.controls import Button, Dropdown
from desktop_app.widgets.layout import Card, LabelledControls, row
from desktop_app.widgets.notice import Notice, Tone
from desktop_app.widgets.problem_list import ProblemList
from desktop_app.widgets.table_view import TableView
from desktop_app.widgets.text import Label
from engine.jobs.conversion.folder import FileOutcome, convert_folder
from engine.jobs.conversion.options import choices_of
from engine.library.library import Library
from engine.library.routes import find_route
from engine.options.converting import ConvertOptions
from engine.planning.leaving_out import source_name
from engine.recipes.recipe import Measure, Recipe
from engine.recipes.targets import target_metric, wanted_target
from engine.reports.descriptions import metric_heading
from engine.writers.text import counted

_KINDS = {  # the file's ending, and whether it is the short workbook
    "Short workbooks": (".xlsx", True),
    "Full workbooks": (".xlsx", False),
    "CSV files": (".csv", False),
}


def _line(library: Library, recipe: Recipe, measure: Measure) -> str:
    if recipe.study is None or measure.target:
        return find_route(library, measure.source, measure.target, measure.variant).label
    # A study's form may still be waiting for its figures, and so have no route.
    source = library.find(measure.source)
    end = target_metric(library, source, wanted_target(library, source, recipe.study))
    name = source_name(library, source.id)
    return f"{name} → {metric_heading(end)}" if end and end.id != source.id else name


class RecipeDialog(Dialog):
    """Raises `Refusal` if the recipe cannot be read, or the library lacks what it names."""

    file_chosen = Signal(Path)

    def __init__(self, parent: QWidget, context: Context, path: Path) -> None:
        choices = choices_of(ConvertOptions(recipe=path), context.library)
        recipe, name = choices.recipe, path.name
        lines = list(
            dict.fromkeys(_line(context.library, recipe, each) for each in recipe.measures)
        )
        super().__init__(parent, "Use a saved recipe", f'"{name}" makes these scores:', (760, 430))
        self.finished.connect(self.deleteLater)
        self._owner = parent
        self._context = context
        self._path = path
        self.choices = choices
        self.measures = QListWidget()
        self.measures.setAccessibleName("Scores that the recipe makes")
        self.measures.ensurePolished()
        self.measures.addItems(lines)
        self.file_button = Button("Choose a file…", self._choose_file, "primary")
        self.folder_button = Button("Choose a folder…", self._convert_folder)
        self.kind = Dropdown[str](options=[(each, each) for each in _KINDS])
        one = Card(
            "One file",
            Label("You see the choices, and what has changed, before converting.", "muted"),
            None,
            row(self.file_button, None),
        )
        many = Card(
            "Every file in a folder",
            Label("Choose the folder of exports, then another for the results.", "muted"),
            LabelledControls(("Save as", self.kind)),
            row(self.folder_button, None),
        )
        self.body.addWidget(self.measures, 1)
        self.body.addLayout(row((one, 1), (many, 1), spacing=12))
        self.set_actions(Button("Cancel", self.reject))
        self.file_button.setFocus()

    def _choose_file(self) -> None:
        if path := self._context.prompts.file_to_open("Choose the file to convert"):
            self.accept()
            self.file_chosen.emit(path)

    def _convert_folder(self) -> None:
        context, owner = self._context, self._owner
        suffix, brief = _KINDS[self.kind.value]
        folder = context.prompts.folder("Choose the folder with the files to convert")
        output = folder and context.prompts.folder("Choose another folder for the results")
        if not folder or not output:
            return
        if any(output.glob(f"*_scores{suffix}")) and not context.prompts.confirm(
            "Replace earlier results?",
            f'"{output.name}" holds results already. Those of files with the same names will be '
            "replaced.",
            "Replace",
        ):
            return
        library = context.library
        options = ConvertOptions(recipe=self._path, output=output, brief=brief)
        self.accept()
        context.run(
            "Converting the folder",
            lambda progress: convert_folder(folder, options, library, suffix, progress),
            lambda outcomes: OutcomesDialog(owner, context, outcomes, output).open(),
        )


def _verdict(outcome: FileOutcome) -> tuple[str, Tone]:
    if outcome.output is None:
        return "Not converted", "error"
    if any(problem.severity != "info" for problem in outcome.problems):
        return "Saved, with problems", "warning"
    return "Saved", "ok"


class OutcomesDialog(Dialog):
    def __init__(
        self, parent: QWidget, context: Context, outcomes: Sequence[FileOutcome], folder: Path
    ) -> None:
        super().__init__(parent, "What became of each file", str(folder), (860, 600))
        self.finished.connect(self.deleteLater)
        saved = sum(each.output is not None for each in outcomes)
        verdicts = [_verdict(each) for each in outcomes]
        tones = [tone for _, tone in verdicts]
        worst: Tone = "error" if "error" in tones else "warning" if "warning" in tones else "ok"
        self.outcome = Notice(f"{saved:,} of {counted(len(outcomes), 'file')} converted.", worst)
        self.files = TableView("Files")
        self.files.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        self.files.set_columns(
            {
                "File": [each.source.name for each in outcomes],
                "Outcome": [words for words, _ in verdicts],
                "Forms scored": np.array(
                    [e.scored if e.output else np.nan for e in outcomes], float
                ),
                "Not scored": np.array([e.not_scored if e.output else np.nan for e in outcomes]),
                "Saved as": [each.output.name if each.output else "" for each in outcomes],
            },
            tint=lambda row, column: tones[row] if column == 1 else None,
        )
        self._about = Label(role="strong")
        self.problems = ProblemList("Problems of the chosen file")
        for widget, stretch in ((self.outcome, 0), (self.files, 1), (self._about, 0)):
            self.body.addWidget(widget, stretch)
        self.body.addWidget(self.problems, 1)
        self.set_actions(
            Button("Close", self.accept),
            Button("Open folder", lambda: context.prompts.show_folder(folder), "primary"),
        )
        self.files.row_selected.connect(lambda row: self._show_problems(outcomes[row]))
        self.files.go_to(tones.index(worst))

    def _show_problems(self, outcome: FileOutcome) -> None:
        lead = "Problems and notes for" if outcome.problems else "No problems in"
        self._about.setText(f'{lead} "{outcome.source.name}"')
        self.problems.set_problems(outcome.problems)
