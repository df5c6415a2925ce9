"""The sheets of each kind of results workbook, in their order."""

from collections.abc import Sequence

from engine.arithmetic.columns import ResultColumn
from engine.arithmetic.crosswalk import build_crosswalk, has_crosswalk
from engine.planning.measure_plan import MeasurePlan
from engine.reports.cohort.sheets import add_meaning_sheets
from engine.reports.crosswalk.sheet import add_crosswalk_sheet
from engine.reports.study.about import add_about_sheet
from engine.reports.study.study_sheets import (
    add_details_sheet,
    add_problems_sheet,
    add_scores_sheet,
)
from engine.reports.study.summary_sheet import add_measure_summary, add_study_summary
from engine.study.study import Study
from engine.study.table import STUDY_COLUMNS
from engine.writers.columns import Field
from engine.writers.workbook import Workbook

_PATTERN_REMARK = (
    "For reference only. The results were scored from each person's pattern of answers, "
    "so they can differ a little from this table's figure for the same raw score."
)


def add_study_sheets(book: Workbook, study: Study) -> None:
    add_scores_sheet(book, study)
    add_study_summary(book, study)
    add_meaning_sheets(book, study)
    add_problems_sheet(book, study, in_words=True)
    add_details_sheet(book, study)
    # A T-score's crosswalk would only spell out the formula that About gives.
    plans = [each.plan for each in study.measures]
    _add_crosswalks(book, [each for each in plans if each.route.link and each.route.instrument])
    add_about_sheet(book, study, [(each.heading, each.meaning) for each in STUDY_COLUMNS])


def add_closing_sheets(book: Workbook, study: Study, columns: Sequence[ResultColumn]) -> None:
    """What a table of statistics rests on: who has scores, the problems and the sources."""
    add_study_summary(book, study)
    add_problems_sheet(book, study, in_words=True)
    add_about_sheet(book, study, [(each.heading, each.meaning) for each in columns])


def add_results_sheets(
    book: Workbook, study: Study, fields: Sequence[Field], columns: Sequence[ResultColumn]
) -> None:
    book.long_sheet("Results", fields)
    add_measure_summary(book, study)
    add_problems_sheet(book, study, in_words=False)
    _add_crosswalks(book, [each.plan for each in study.measures], "Crosswalk")
    shown = [each for each in columns if any(f.header.endswith(each.name) for f in fields)]
    add_about_sheet(book, study, [(each.name, each.meaning) for each in shown])


def _add_crosswalks(book: Workbook, plans: Sequence[MeasurePlan], only_name: str = "") -> None:
    """Each is named for its content, or `only_name` where there is just one."""
    shown: list[MeasurePlan] = []
    for plan in plans:
        if has_crosswalk(plan.route) and all(plan.route != each.route for each in shown):
            shown.append(plan)
    for plan in shown:
        remark = _PATTERN_REMARK if plan.method == "pattern" else ""
        name = only_name if len(shown) == 1 else ""
        add_crosswalk_sheet(book, build_crosswalk(plan.route), name, remark)
