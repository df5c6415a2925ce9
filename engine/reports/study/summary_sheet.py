"""The Summary sheet: who has scores, what was left out, and each caution once."""

from collections.abc import Sequence

from engine.arithmetic.scores import Scores
from engine.arrays import Flags
from engine.reports.cohort.groups import group_table
from engine.reports.descriptions import metric_heading
from engine.reports.study.study_sheets import CONVERTED_KEY
from engine.study.groups import Groups
from engine.study.remarks import study_cautions
from engine.study.results_view import merged_forms
from engine.study.study import Study
from engine.study.tally import row_counts, tally
from engine.writers.text import Value, counted
from engine.writers.workbook import SheetWriter, Workbook

_MEASURE_WIDTH = 24


def add_study_summary(book: Workbook, study: Study) -> None:
    counts, sheet = tally(study), book.sheet("Summary")
    sheet.title(f"{counted(counts.people, 'participant')}, {counted(counts.visits, 'visit')}")
    if counts.gaps:
        sheet.paragraph(counts.gaps, bold=True)
    no_form = "No form, or left out" if counts.has_left_out else "No form"
    sheet.table(
        ["Visits, by scale", "Measured", "Converted", "With a warning", "Not scored", no_form],
        [
            [metric_heading(e.metric), e.measured, e.converted, e.warned, e.not_scored, e.no_form]
            for e in counts.metrics
        ],
    )
    if any(each.converted for each in counts.metrics):
        sheet.paragraph(f"In Scores: {CONVERTED_KEY[0].lower()}{CONVERTED_KEY[1:]}")
    _add_means(sheet, study)
    _add_remarks(sheet, study)


def _add_means(sheet: SheetWriter, study: Study) -> None:
    if not (found := group_table(study).metrics):
        return
    sheet.row += 1
    sheet.table(
        ["All visits together", "Mean", "95% interval, from", "95% interval, to", "SD"],
        [
            [metric_heading(e.metric), *(float(v[0]) for v in (e.mean, e.ci_low, e.ci_high, e.sd))]
            for e in found
        ],
    )
    _explain_sd(sheet, found)


def _explain_sd(sheet: SheetWriter, found: Sequence[Groups]) -> None:
    if any(each.converted.any() for each in found):
        is_assumed = any(each.assumed.any() for each in found)
        sheet.paragraph(
            "Converted scores spread less than measured ones. The SD of all forms together puts "
            f"that spread back, from each score's SE{' (some assumed)' * is_assumed}."
        )


def add_measure_summary(book: Workbook, study: Study) -> None:
    """A column for each measure, as the results layout has."""
    columns = _measure_columns(study)
    sheet = book.sheet("Summary", landscape=len(columns) > 3)
    names = next(iter(columns.values()))
    sheet.table(
        ["Statistic", *columns], [[name, *(c[name] for c in columns.values())] for name in names]
    )
    for column in range(len(columns)):
        sheet.widen(column + 2, _MEASURE_WIDTH)
    sheet.row += 1
    sheet.paragraph(
        "Counts are of rows, so a person with three visits counts three times. Floor and ceiling "
        "are the lowest and highest possible answers or total on the source instrument; they are "
        "empty where the source is a score. The SD divides by n − 1."
    )
    if study.recipe.results == "merged":
        sheet.paragraph("Each form's own column has the ordinary SD of its scores.")
        _explain_sd(sheet, group_table(study).metrics)
    _add_remarks(sheet, study)


def _measure_columns(study: Study) -> dict[str, dict[str, Value]]:
    labels = [each.plan.route.label for each in study.results]
    columns = {}
    if merged := merged_forms(study):
        columns[f"All forms: {study.metrics[0].metric.name}"] = _statistics(merged.scores) | {
            "SD": next((float(each.sd[0]) for each in group_table(study).metrics), None)
        }
    for label, each in zip(labels, study.results, strict=True):
        header = f"{label} ({each.plan.measure.name})" if labels.count(label) > 1 else label
        columns[header] = _statistics(each.scores, each.ends)
    return columns


def _statistics(scores: Scores, ends: tuple[Flags, Flags] | None = None) -> dict[str, Value]:
    counts, values = row_counts(scores), scores.score[scores.scored]
    statistics: dict[str, Value] = {
        "Rows": len(scores.score),
        "Scored": counts.scored,
        "Scored, with a warning": counts.warned,
        "Not scored": counts.not_scored,
        "Not administered": counts.no_form,
        "Mean": float(values.mean()) if values.size else None,
        "SD": float(values.std(ddof=1)) if values.size > 1 else None,
        "Lowest": float(values.min()) if values.size else None,
        "Highest": float(values.max()) if values.size else None,
    }
    for end, rows in zip(("floor", "ceiling"), ends or (None, None), strict=True):
        count = None if rows is None else int((rows & scores.scored).sum())
        share = 100 * count / counts.scored if count is not None and counts.scored else None
        statistics |= {f"At {end}": count, f"At {end}, % of scored": share}
    return statistics


def _add_remarks(sheet: SheetWriter, study: Study) -> None:
    if left_out := study.left_out:
        sheet.heading("Not in these results")
        for message in dict.fromkeys(each.problem.message for each in left_out):
            sheet.paragraph(message)
    by_forms: dict[tuple[str, ...], list[str]] = {}
    for each in study_cautions(study):
        text = f"Warning: {each.text}" if each.warning else each.text
        by_forms.setdefault(each.forms, []).append(text)
    if by_forms:
        sheet.heading("Cautions")
    for forms, texts in by_forms.items():
        sheet.paragraph(", ".join(forms), bold=True)
        sheet.paragraph("\n".join(f"• {text}" for text in texts))
