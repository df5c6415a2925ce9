"""Build a link: answers, instruments, method, and the result to save or to add to the library."""

from __future__ import annotations

import importlib
from enum import Enum
from pathlib import Path
from typing import TYPE_CHECKING

from desktop_app.context import Context
from desktop_app.pages.build_link.instruments import InstrumentsStep
from desktop_app.pages.build_link.method import MethodStep
from desktop_app.pages.build_link.scores import ScoresStep
from desktop_app.pages.page import Page
from desktop_app.widgets.controls import Button, Dropdown
from desktop_app.widgets.layout import LabelledControls, column, panel, row
from desktop_app.widgets.notice import Notice, SavedNotice
from desktop_app.widgets.response_loader import ResponseLoader
from desktop_app.widgets.response_results import StepTabs
from desktop_app.widgets.tab_order import order_tabs
from desktop_app.widgets.text import Label
from engine.library.messages import ALREADY_IN_LIBRARY
from engine.options.linking import LinkOptions
from engine.problems import Problem, Refusal
from engine.progress import Progress
from engine.resources import EXAMPLES

if TYPE_CHECKING:
    from desktop_app.pages.build_link.results import DetailsStep, VerdictStep
    from engine.linking.built import BuiltLink

ANSWERS, INSTRUMENTS, METHOD, RESULT, DETAILS = range(5)
EXAMPLE, EXAMPLE_MAP = EXAMPLES / "simulated_link.csv", EXAMPLES / "simulated_link_items.csv"


class Holding(Enum):
    """What the file has of the two instruments."""

    ITEMS = "Both instruments' item answers"
    ITEMS_AND_SCORE = "The source's item answers, and the target's score"
    SCORES = "A total or T-score of each"


class BuildLinkPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(
            context, "Build a link", "Make a crosswalk from people who answered two instruments."
        )
        self.study: BuiltLink | None = None
        self.verdict: VerdictStep | None = None
        self.details: DetailsStep | None = None
        self._kept: BuiltLink | None = None  # the study that was last saved or added
        self.loader = ResponseLoader(context, group_label="Groups or data sets")
        self.instruments = InstrumentsStep(context)
        self.scores = ScoresStep(context)
        self.holding = Dropdown[Holding]("The file holds", [(each.value, each) for each in Holding])
        self._chosen_holding: Holding | None = None
        self.scores.hide()
        self.method = MethodStep()
        holding = row((LabelledControls(("The file holds", self.holding)), 1), (row(), 1))
        self._verdict_place, self._details_place = column(), column()
        self.steps = StepTabs(
            ("1  Answers", column((self.loader, 1))),
            ("2  Instruments", column(holding, (self.instruments, 1), (self.scores, 1))),
            ("3  Method", column((self.method, 1))),
            ("4  Result", self._verdict_place),
            ("Tables and plots", self._details_place),
        )
        self.body.addWidget(self.steps, 1)
        self.hint = Label(role="muted")
        self.saved, self.added = SavedNotice(context), Notice(tone="ok")
        self.example_button = Button("Try a simulated example", lambda: self.open_file(EXAMPLE))
        self.back_button = Button("Back", self._back)
        self.next_button = Button("Next", self._next, "primary")
        self.build_button = Button("Build the link", self._build, "primary")
        self.save_button = Button("Save report and pack…", self._save)
        self.add_button = Button("Add to the library", self._add, "primary")
        self.set_actions(
            *(self.example_button, self.back_button, self.next_button, self.build_button),
            *(self.save_button, self.add_button),
            status=panel(column(self.hint, self.saved, self.added, spacing=0)),
        )
        self.loader.file_opened.connect(self._take_file)
        self.loader.changed.connect(lambda: self._forget(ANSWERS))
        for step in (self.instruments, self.scores, self.method):
            step.changed.connect(self._forget_result)
        self.holding.activated.connect(self._take_holding)
        self.steps.currentChanged.connect(self._enter_step)
        self._forget(ANSWERS)

    def open_file(self, path: Path) -> bool:
        self.loader.open_file(path)
        return True

    def has_unsaved_results(self) -> bool:
        study = self.study
        return study is not None and study is not self._kept and EXAMPLE not in study.sample.inputs

    def _take_file(self) -> None:
        self.instruments.start_over()
        self.scores.start_over()
        self._chosen_holding = None
        if self.loader.table is not None and EXAMPLE in self.loader.table.paths:
            self.loader.open_item_map(EXAMPLE_MAP)

    def _forget(self, last_step: int) -> None:
        """Results go as soon as their input changes, so that none is shown for other choices."""
        self.study = None
        self.steps.open_up_to(last_step)
        self._show_actions()

    def _forget_result(self) -> None:
        if self.study:
            self._forget(METHOD)

    def _back(self) -> None:
        self.steps.setCurrentIndex(self.steps.currentIndex() - 1)

    def _next(self) -> None:
        step = self.steps.currentIndex() + 1
        if step == INSTRUMENTS:
            usual = {0: Holding.SCORES, 1: Holding.ITEMS_AND_SCORE}.get(
                len(self._scales()), Holding.ITEMS
            )
            offered = list(Holding) if self.loader.has_items else [Holding.SCORES]
            self.holding.set_options(
                ((each.value, each) for each in offered), self._chosen_holding or usual
            )
            self._show_holding()
        self.steps.open_up_to(DETAILS if self.study else step, show=step)

    def _scales(self) -> list[str]:
        return list(dict.fromkeys(s for c in self.loader.choices for s in (c.scale, *c.also_in)))

    def _take_holding(self) -> None:
        self._chosen_holding = self.holding.value
        self._show_holding()
        self._forget(INSTRUMENTS)

    def _show_holding(self) -> None:
        holding, table = self.holding.value, self.loader.table
        self.instruments.setVisible(holding is Holding.ITEMS)
        self.scores.setVisible(holding is not Holding.ITEMS)
        if holding is Holding.ITEMS:
            self.instruments.set_items(self.loader.choices)
        elif table is not None:
            items = {c.column for c in self.loader.choices if holding is Holding.ITEMS_AND_SCORE}
            others = [each.name for each in table.columns if each.name not in items]
            self.scores.offer(others, self._scales() if items else ())

    def _enter_step(self, step: int) -> None:
        if step == METHOD:
            by_items = self.holding.value is Holding.ITEMS
            self.method.offer(
                has_anchors=by_items and self.instruments.has_target_anchors,
                has_groups=bool(self.loader.group.value),
                scale_count=self.instruments.scale_count if by_items else 0,
            )
        self._show_actions()

    def _show_actions(self) -> None:
        step = self.steps.currentIndex()
        hint = ""
        if step == ANSWERS and self.loader.table is not None and len(self._scales()) < 2:
            hint = "For a second instrument's items, press Add a scale. For its score, press Next."
        self.hint.show_text(hint)
        self.saved.hide()
        self.added.hide()
        self.example_button.setVisible(self.loader.table is None)
        self.back_button.setVisible(step > ANSWERS)
        self.next_button.setVisible(step < METHOD)
        self.next_button.setEnabled(self.loader.table is not None)
        self.build_button.setVisible(step == METHOD)
        self.save_button.setVisible(step >= RESULT)
        self.add_button.setVisible(step >= RESULT)

    def _build(self) -> None:
        holding, library = self.holding.value, self.context.library
        sides = self.instruments if holding is Holding.ITEMS else self.scores
        try:
            request = self.loader.request(with_items=holding is not Holding.SCORES)
            options = LinkOptions(**sides.options(), **self.method.options())
        except Refusal as refused:
            self.context.show_refusal(refused)
            return

        def work(progress: Progress) -> BuiltLink:
            # The job and matplotlib each take up to a second to load: not in the window's thread.
            from engine.jobs.linking import make_link

            study = make_link(request, options, library, progress)
            importlib.import_module("engine.reports.link.sections")
            return study

        self.context.run("Building the link", work, self._show_study)

    def _show_study(self, study: BuiltLink) -> None:
        if self.verdict is None or self.details is None:
            from desktop_app.pages.build_link.results import DetailsStep, VerdictStep

            self.verdict, self.details = VerdictStep(self._use_recommended), DetailsStep()
            self._verdict_place.addWidget(self.verdict)
            self._details_place.addWidget(self.details)
            order_tabs(self)
        self.study = study
        self.verdict.show_study(study)
        self.details.show_study(study)
        self.steps.open_up_to(DETAILS, show=RESULT)

    def _use_recommended(self) -> None:
        if self.study:
            self.method.choose(self.study.recommendation.method)
            self._forget(METHOD)
            self._build()

    def _save(self) -> None:
        from engine.jobs.linking import save, saved_names

        study, prompts = self.study, self.context.prompts
        folder = prompts.folder("Save the report, the tables and the pack in")
        if study is None or folder is None:
            return
        if not self.context.may_replace("Save report and pack", folder, saved_names()):
            return

        def show_saved(warnings: tuple[Problem, ...]) -> None:
            self._kept = study
            self.added.hide()
            self.saved.show_saved(folder)
            if warnings:
                prompts.show_problems("About the saved files", warnings)

        self.context.run(
            "Saving the link", lambda progress: save(study, folder, progress), show_saved
        )

    def _add(self, replace: bool = False) -> None:
        from engine.jobs.linking import add_to_library

        if (study := self.study) is None:
            return

        def show_added(_: Path) -> None:
            self._kept = study
            self.context.reload_library()
            self.saved.hide()
            source = study.source.name
            self.added.show_text(f'Added. To convert, choose "{source}" and then its direction.')

        def ask_to_replace(refused: Refusal) -> None:
            question = (
                f'The library already has a link named "{study.name}", and files that are '
                "converted from now on would use the new one. Replace it? To keep both, give this "
                "one another name under Instruments."
            )
            if set(refused.codes) != {ALREADY_IN_LIBRARY.code}:
                self.context.show_refusal(refused)
            elif self.context.prompts.confirm("Add to the library", question, "Replace"):
                self._add(replace=True)

        self.context.run(
            "Adding the link",
            lambda _: add_to_library(study, replace),
            show_added,
            ask_to_replace,
        )
