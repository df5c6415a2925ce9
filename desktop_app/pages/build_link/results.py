"""The steps that show a built link: the verdict, then every table and plot of its report."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from desktop_app.widgets.controls import Button
from desktop_app.widgets.layout import column, row
from desktop_app.widgets.notice import Notice
from desktop_app.widgets.problem_list import ProblemList
from desktop_app.widgets.response_results import PartsView, ResultView
from desktop_app.widgets.text import Label
from engine.linking.built import BuiltLink
from engine.linking.study import LinkStudy
from engine.reports.diagnosis.tables import result_tables
from engine.reports.link.answer import criteria_table, is_sound, verdict
from engine.reports.link.sections import link_parts


class VerdictStep(QWidget):
    def __init__(self, use_recommended: Callable[[], None]) -> None:
        super().__init__()
        self.title = Label(role="strong")
        self.recommended_button = Button("Use that method", use_recommended)
        self.recommendation = Notice("", "ok", self.recommended_button)
        self.criteria = ResultView("Is the link any good?")
        self.notes = ProblemList()
        evidence = row((self.criteria, 2), (self.notes, 1))
        self.setLayout(column(self.title, self.recommendation, (evidence, 1), spacing=8))

    def show_study(self, study: BuiltLink) -> None:
        self.title.setText(f"{study.title} ({study.chosen})")
        disagrees = not study.recommendation.agrees_with(study.chosen.method)
        self.recommendation.show_text(
            f"{verdict(study)}\n{study.recommendation}",
            "ok" if is_sound(study) and not disagrees else "warning",
        )
        self.recommended_button.setVisible(disagrees)
        self.criteria.show_table(criteria_table(study))
        cautions = [caution.problem for caution in study.cautions]
        self.notes.set_problems(
            sorted([*cautions, *study.notes], key=lambda p: p.severity == "info")
        )


class DetailsStep(PartsView):
    def __init__(self) -> None:
        super().__init__("Table or plot")

    def show_study(self, study: BuiltLink) -> None:
        topics, _ = link_parts(study)
        named = [(title, part) for title, parts in topics.items() for part in parts]
        if isinstance(study, LinkStudy) and study.checks:
            named += [("Checks", table) for table in result_tables(study.checks)]
        self.set_parts([replace(part, title=f"{title}: {part.title}") for title, part in named])
