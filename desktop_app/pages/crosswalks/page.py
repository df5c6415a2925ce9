"""Crosswalks: choose From and To, then look a score up, or print or save the table."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu

from desktop_app.context import Context
from desktop_app.pages.crosswalks.binder import BinderDialog
from desktop_app.pages.crosswalks.look_up import LookUpCard
from desktop_app.pages.page import Page
from desktop_app.prompts import CSV_FILES, PDF_FILES, WORKBOOKS
from desktop_app.settings import RouteChoice
from desktop_app.widgets.controls import Button
from desktop_app.widgets.direction_picker import DirectionPicker, route_choice
from desktop_app.widgets.instrument_picker import InstrumentPicker
from desktop_app.widgets.layout import column, panel, row
from desktop_app.widgets.notice import Notice, SavedNotice
from desktop_app.widgets.text import Label, caption
from engine.arithmetic.crosswalk import binder_routes, routes_beside
from engine.jobs.crosswalks import save_binder, save_crosswalk, save_curve
from engine.library.dead_ends import DeadEnd, dead_end
from engine.library.search import names_missing_link, sole_match
from engine.options.crosswalks import CrosswalkOptions
from engine.problems import Problem, Refusal
from engine.reports.crosswalk.advice import no_such_link, not_this_table
from engine.reports.crosswalk.handout import handout

_PICKER_WIDTH = 270


class CrosswalksPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context, "Crosswalks")
        self.subtitle.hide()
        self._dead_end: DeadEnd | None = None
        between_ages = [each.source.id for each in binder_routes(context.library)]
        self.picker = InstrumentPicker(context, first=between_ages, verification=False)
        self.picker.setFixedWidth(_PICKER_WIDTH)
        self.setFocusProxy(self.picker.search)
        self.direction = DirectionPicker(context)
        self.manual_button = Button("Add its manual…", self._add_manual)
        self.instead_button = Button("", self._choose_instead)
        self.guidance = Notice()
        self._ways_on = panel(row(self.manual_button, self.instead_button, None))
        self.cautions = Notice()
        self.card = LookUpCard()
        to = (self.direction, self.guidance, self._ways_on, self.cautions, (self.card, 1000), None)
        left = column(Label("From", "heading"), (self.picker, 1), spacing=6)
        right = column(Label("To", "heading"), *to, spacing=6)
        self.body.addLayout(row(left, (right, 1), spacing=16), 1)

        self.saved = SavedNotice(context)
        self.more = Button("More", role="menu")
        self.more.setMenu(menu := QMenu(self))
        self._both_ways = menu.addAction(
            "Save both ways in one workbook…", partial(self._save, "_both_ways.xlsx", both=True)
        )
        self._beside = menu.addAction(
            "Save with other instruments side by side…",
            partial(self._save, "_side_by_side.xlsx", beside=True),
        )
        self._plot = menu.addAction("Save plot…", self._save_plot)
        menu.aboutToShow.connect(self._fit_menu)
        menu.addSeparator()
        menu.addAction("Save a binder of many crosswalks…", self._choose_binder)
        self.buttons = (
            Button("Print…", self._print),
            Button("Save PDF…", partial(self._save, ".pdf", PDF_FILES)),
            Button(
                "Save workbook…",
                partial(self._save, ".xlsx", f"{WORKBOOKS};;{CSV_FILES}"),
                "primary",
            ),
        )
        self.set_actions(self.more, *self.buttons, status=panel(row((self.saved, 1))))

        self.picker.source_changed.connect(self._choose_source)
        self.picker.search.textChanged.connect(self._take_best_match)
        self.direction.route_changed.connect(self._show_route)
        self.picker.select(next(iter(between_ages), ""))

    def _take_best_match(self, typed: str) -> None:
        """The table follows the search; but no form, version or direction is guessed."""
        if not typed.strip():
            return
        hit = sole_match(self.context.library, typed)
        if hit and not names_missing_link(self.context.library, typed):
            self.direction.set_source(hit.id, hit.target)
        else:
            self.picker.list.clearSelection()
            self._show_guidance()

    def _choose_source(self, source_id: str) -> None:
        if source_id != self.direction.source_id:
            self.direction.set_source(source_id, self.picker.target_named(source_id))

    def _show_route(self) -> None:
        route = self.direction.route
        self.picker.select(self.direction.source_id)  # a swap or a search changes it
        self.saved.hide()
        self.card.show_route(route)
        for control in (*self.buttons, self._plot):
            control.setEnabled(route is not None)
        self._show_guidance()
        if route is None:
            self.cautions.hide()
            return
        said = [
            not_this_table(self.context.library, route),
            *(each.text for each in route.cautions),
        ]
        warns = any(each.severity == "warning" for each in route.cautions)
        self.cautions.show_text(" ".join(filter(None, said)), "warning" if warns else "info")

    def _fit_menu(self) -> None:
        """Only when it opens: going through every instrument would slow the search."""
        route = self.direction.route
        self._both_ways.setVisible(self.direction.reverse is not None)
        self._beside.setVisible(bool(route and routes_beside(self.context.library, route)))

    def _show_guidance(self) -> None:
        library, source_id = self.context.library, self.direction.source_id
        end = self._dead_end = dead_end(library, library.find(source_id)) if source_id else None
        if not source_id:
            self.guidance.show_text(self._why_no_choice(), "info")
        elif end and (end.action or not self.direction.route):
            self.guidance.show_text(end.text, "warning" if end.action == "add_manual" else "info")
        else:
            # A form's own table needs no excuse, and To shows that there is no other.
            self.guidance.hide()
        self._ways_on.setVisible(bool(end and end.action))
        self.manual_button.setVisible(bool(end and end.action == "add_manual"))
        self.instead_button.setVisible(bool(end and end.instead))
        if end and end.instead:
            self.instead_button.setText(caption(f"Go to {library.find(end.instead).name}"))

    def _why_no_choice(self) -> str:
        library, typed = self.context.library, self.picker.search.text()
        is_listed = bool(self.picker.shown_ids())
        if missing := no_such_link(library, typed):
            choose = " Choose a form in the From list to see the tables it has." * is_listed
            return f"{missing}{choose} A published link can be added under Library."
        if is_listed and not names_missing_link(library, typed):
            return "Choose yours in the From list: each form and each version has its own table."
        return "Try fewer words, such as the form's initials or what it measures."

    def _add_manual(self) -> None:
        from desktop_app.pages.library.manual_dialog import import_manual

        import_manual(self.context, self)

    def _choose_instead(self) -> None:
        if self._dead_end:
            self.picker.select(self._dead_end.instead)

    def _ask_for_path(self, title: str, ending: str, kinds: str) -> Path | None:
        if (route := self.direction.route) is None:
            return None
        source, target, variant = route_choice(route)
        words = [source, "to", target] if route.link else [source]
        words += [variant] if self.direction.variant.count() > 1 else []
        return self.context.prompts.file_to_save(title, "_".join(words) + ending, kinds)

    def _save(
        self, ending: str, kinds: str = WORKBOOKS, *, both: bool = False, beside: bool = False
    ) -> None:
        route, path = self.direction.route, self._ask_for_path("Save the crosswalk", ending, kinds)
        if route and path:
            source, target, variant = route_choice(route)
            options = CrosswalkOptions(
                target,
                source=source,
                variant=variant,
                side_by_side=beside,
                both_ways=both,
                output=path,
            )
            work = partial(save_crosswalk, self.context.library, options)
            self.context.run("Saving the crosswalk", work, partial(self._show_saved, path))

    def _save_plot(self) -> None:
        crosswalk = self.card.crosswalk
        path = self._ask_for_path("Save the plot", "_plot.png", f"Picture (*.png);;{PDF_FILES}")
        if crosswalk and path:
            self.context.run(
                "Saving the plot",
                lambda _: save_curve(crosswalk, path),
                lambda _: self._show_saved(path),
            )

    def _choose_binder(self) -> None:
        dialog = BinderDialog(self.context, self, self.direction.route)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(lambda: self._save_binder(dialog.chosen))
        dialog.open()

    def _save_binder(self, chosen: list[RouteChoice]) -> None:
        study = self.context.settings.values.binder.study
        name, kinds = f"{study} crosswalks.pdf".strip(), f"{PDF_FILES};;{WORKBOOKS}"
        if path := self.context.prompts.file_to_save("Save the binder", name, kinds):
            options = CrosswalkOptions(study_name=study, output=path)
            work = partial(save_binder, self.context.library, options, chosen=chosen)
            self.context.run("Saving the binder", work, lambda _: self._show_saved(path))

    def _show_saved(self, path: Path, problems: tuple[Problem, ...] = ()) -> None:
        self.saved.show_saved(path)
        if problems:
            self.context.prompts.show_problems("About the saved file", problems)

    def _print(self) -> None:
        from desktop_app import printing

        if self.card.crosswalk and (printer := printing.choose_printer(self)):
            try:
                printing.print_document(handout(self.card.crosswalk), printer)
            except Refusal as refused:
                self.context.show_refusal(refused)
