"""The layouts in which results can be saved. Each is one record."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from engine.arithmetic.columns import BASIS, FORM, NUMBERS, TEXTS, ResultColumn
from engine.arrays import Floats
from engine.problems import Problem, refusal
from engine.progress import Progress
from engine.reading.table import Column
from engine.recipes.recipe import Recipe
from engine.reports.cohort.change import CHANGE_COLUMNS, change_columns, form_change_advice
from engine.reports.cohort.groups import GROUPS_COLUMNS, groups_columns
from engine.reports.cohort.plausible import PLAUSIBLE_COLUMNS, plausible_columns
from engine.reports.fields import result_field, result_fields
from engine.reports.redcap.keys import is_raw_export
from engine.reports.redcap.saving import save_redcap
from engine.reports.study.scoring_service import (
    SERVICE_COLUMNS,
    fits_service,
    scoring_service_fields,
)
from engine.scoring.results import Conversion
from engine.study.plausible import DEFAULT_DRAWS, DEFAULT_SEED
from engine.study.table import STUDY_COLUMNS, study_columns
from engine.study.visits import Study, build_study
from engine.writers.columns import Field, number_field

if TYPE_CHECKING:
    from engine.writers.workbook import Workbook

Columns = Mapping[str, Column | Floats]


@dataclass(frozen=True)
class LayoutOptions:
    by: tuple[str, ...] = ()  # the columns that form groups
    draws: int = DEFAULT_DRAWS  # plausible values for each score
    seed: int = DEFAULT_SEED
    person: tuple[str, ...] = ()  # the IDs to report on; without any, everyone


@dataclass(frozen=True, eq=False)
class Results:
    """What a layout is made from."""

    conversion: Conversion
    options: LayoutOptions = LayoutOptions()

    @cached_property
    def study(self) -> Study:
        return build_study(self.conversion)


@dataclass(frozen=True)
class Layout:
    name: str  # on the command line
    title: str  # in the window
    meanings: Sequence[ResultColumn]
    # Its table. `columns` is unrounded, for Python too; `fields` is for those that format theirs.
    columns: Callable[[Results], Columns] | None = None
    fields: Callable[[Results], list[Field]] | None = None
    sheets: Callable[["Workbook", Results], None] | None = None
    pdf: Callable[[Results, Path, Progress], None] | None = None  # for a layout that is no table
    # For one that writes its CSV file itself, with others beside it. It returns its advice.
    files: Callable[[Results, Path, Progress], Sequence[Problem]] | None = None
    keeps_rows: bool = False  # it has one row for each row of the file
    carries_context: bool = False  # ages, dates and sites are looked for, even under --from
    options: tuple[str, ...] = ()  # the fields of `LayoutOptions` that it takes
    fits: Callable[[Results], bool] = lambda _: True
    advice: Callable[[Results], Sequence[Problem]] = lambda _: ()

    @property
    def suffixes(self) -> tuple[str, ...]:
        if self.pdf:
            return (".pdf",)
        return (".xlsx", ".csv") if self.sheets else (".csv",)

    def csv_fields(self, results: Results) -> list[Field]:
        if self.fields:
            return self.fields(results)
        columns = self.columns(results) if self.columns else {}
        counts = {each.name for each in self.meanings if each.exact}
        return [
            number_field(name, values, None)
            if name in counts and not isinstance(values, Column)
            else result_field(name, values)
            for name, values in columns.items()
        ]


def _study_sheets(book: "Workbook", results: Results) -> None:
    from engine.reports.study.workbook import add_study_sheets

    add_study_sheets(book, results.study)


def _results_sheets(book: "Workbook", results: Results) -> None:
    from engine.reports.study.workbook import add_results_sheets

    fields = result_fields(results.conversion.output_columns(), for_csv=False)
    add_results_sheets(book, results.study, fields, _RESULT_COLUMNS)


def _service_sheets(book: "Workbook", results: Results) -> None:
    from engine.reports.study.workbook import add_results_sheets

    fields = scoring_service_fields(results.conversion)
    add_results_sheets(book, results.study, fields, SERVICE_COLUMNS)


def _groups_sheets(book: "Workbook", results: Results) -> None:
    from engine.reports.cohort.sheets import add_groups_sheets
    from engine.reports.study.workbook import add_closing_sheets

    add_groups_sheets(book, results.study, results.options.by)
    add_closing_sheets(book, results.study, GROUPS_COLUMNS)


def _change_sheets(book: "Workbook", results: Results) -> None:
    from engine.reports.cohort.sheets import add_change_sheets
    from engine.reports.study.workbook import add_closing_sheets

    add_change_sheets(book, results.study)
    add_closing_sheets(book, results.study, CHANGE_COLUMNS)


def _plausible_sheets(book: "Workbook", results: Results) -> None:
    from engine.reports.cohort.sheets import add_plausible_sheet
    from engine.reports.study.workbook import add_closing_sheets

    add_plausible_sheet(book, results.study, results.options.draws, results.options.seed)
    add_closing_sheets(book, results.study, PLAUSIBLE_COLUMNS)


def _participant_reports(results: Results, path: Path, progress: Progress) -> None:
    from engine.reports.participant.report import save_participant_reports

    save_participant_reports(results.study, path, results.options.person, progress)


_RESULT_COLUMNS = (*NUMBERS, *TEXTS, FORM, BASIS)
LAYOUTS = {
    layout.name: layout
    for layout in (
        Layout(
            "study",
            "One row for each visit",
            STUDY_COLUMNS,
            columns=lambda results: study_columns(results.study),
            fields=lambda results: result_fields(study_columns(results.study), for_csv=False),
            sheets=_study_sheets,
            carries_context=True,
        ),
        Layout(
            "results",
            "Every form in its own columns",
            _RESULT_COLUMNS,
            columns=lambda results: results.conversion.output_columns(cite=True),
            sheets=_results_sheets,
            keeps_rows=True,
        ),
        Layout(
            "groups",
            "Statistics of groups",
            GROUPS_COLUMNS,
            columns=lambda results: groups_columns(results.study, results.options.by),
            sheets=_groups_sheets,
            carries_context=True,
            options=("by",),
            advice=lambda results: form_change_advice(results.study),
        ),
        Layout(
            "change",
            "Change between visits",
            CHANGE_COLUMNS,
            columns=lambda results: change_columns(results.study),
            sheets=_change_sheets,
            carries_context=True,
            advice=lambda results: form_change_advice(results.study),
        ),
        Layout(
            "plausible",
            "Plausible values",
            PLAUSIBLE_COLUMNS,
            columns=lambda results: plausible_columns(
                results.study, results.options.draws, results.options.seed
            ),
            sheets=_plausible_sheets,
            carries_context=True,
            options=("draws", "seed"),
        ),
        Layout(
            "participants",
            "A report on each participant",
            (),
            pdf=_participant_reports,
            carries_context=True,
            options=("person",),
        ),
        Layout(
            "redcap",
            "REDCap import file",
            (),
            files=lambda results, path, progress: save_redcap(results.conversion, path, progress),
            fits=lambda results: is_raw_export(results.conversion.plan.table),
        ),
        Layout(
            "scoring-service",
            "Scoring Service's columns",
            SERVICE_COLUMNS,
            fields=lambda results: scoring_service_fields(results.conversion),
            sheets=_service_sheets,
            fits=lambda results: all(
                fits_service(each.route.target_metric) for each in results.conversion.plan.measures
            ),
        ),
    )
}


def find_layout(name: str, recipe: Recipe, options: LayoutOptions | None = None) -> Layout:
    """Without a name: the study layout for a whole study's recipe, else that of results."""
    layout = LAYOUTS.get(name or ("study" if recipe.study else "results"))
    if layout is None:
        message = f'There is no layout "{name}". Choose among: {", ".join(LAYOUTS)}.'
        raise refusal("unknown_layout", message)
    for option, value in vars(options or LayoutOptions()).items():
        if value != getattr(LayoutOptions, option) and option not in layout.options:
            takers = " or ".join(each.name for each in LAYOUTS.values() if option in each.options)
            raise refusal("options_conflict", f"--{option} goes with the layout {takers}.")
    return layout


def layouts_for(results: Results) -> tuple[Layout, ...]:
    """The layouts in which these results can be saved."""
    return tuple(layout for layout in LAYOUTS.values() if layout.fits(results))
