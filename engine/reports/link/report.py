"""A link's PDF report and workbook."""

import io
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path

from openpyxl.drawing.image import Image
from openpyxl.worksheet.pagebreak import Break

from engine.linking.built import BuiltLink
from engine.linking.study import LinkStudy
from engine.progress import Progress
from engine.reports.diagnosis.report import add_check_sheets, add_checks
from engine.reports.link.answer import answer_table, criteria_table, verdict, warnings
from engine.reports.link.facts import settings_facts, summary_facts
from engine.reports.link.sections import Section
from engine.version import VERSION
from engine.writers.document import Plot
from engine.writers.numbered_report import NumberedReport, add_to_sheet, rendered
from engine.writers.workbook import SheetWriter, Workbook

WORKBOOK_NAME = "link.xlsx"
# Page 1 holds about this many lines besides its headings, each of about so many letters.
_LINES_ON_PAGE, _LETTERS_ON_LINE = 43, 100
_MOST_NOTES = 12
_SOURCES = (
    "Methods: Choi et al. (2012), PROsetta Stone analysis of PROMIS Physical Function and "
    "Neuro-QOL Upper Extremity; Tulsky et al. (2019), on linking the PROMIS pediatric and adult "
    "physical health measures; Oude Voshaar et al. (2019), doi:10.1007/s11136-018-2007-0; Quinn et "
    "al. (2014), on expanding the PROMIS pediatric item banks. Cut-offs are only conventions."
)
_PIXELS_PER_INCH = 90
_ROWS_PER_INCH = 4.6
_FIGURE_ROWS_PER_PAGE = 46


def draw_figures(sections: Sequence[Section], progress: Progress) -> dict[Plot, bytes]:
    """Each plot as a PNG, drawn once for both the report and the workbook."""
    plots = [part for section in sections for part in section.parts if isinstance(part, Plot)]
    figures = {}
    for number, plot in enumerate(plots):
        progress(number / len(plots), "Drawing the figures")
        figures[plot] = rendered(plot)
    return figures


def write_report(
    link: BuiltLink,
    sections: Sequence[Section],
    figures: Mapping[Plot, bytes],
    path: Path,
    progress: Progress,
) -> None:
    """Page 1 gives the answer. The rest is each section's short form."""
    subtitle = (
        f"{link.chosen}, from {link.sample.people:,} people. Built on {date.today()} with "
        f"ScoreBridge {VERSION}."
    )
    report = NumberedReport(link.title, subtitle, WORKBOOK_NAME)
    _add_answer(report, link)
    report.page_break()
    report.heading("What was linked")
    report.facts(summary_facts(link))
    for number, section in enumerate(sections):
        progress(0.5 * number / len(sections), "Writing the report")
        for part, most_rows in section.printed:
            if isinstance(part, Plot):
                report.add_plot(part, figures[part])
            else:
                report.add_table(part, most_rows)
    if isinstance(link, LinkStudy) and link.checks:
        add_checks(report, link.checks, pages=1)
    report.heading("Settings and notes")
    report.facts(settings_facts(link))
    notes = sorted(link.notes, key=lambda note: note.severity == "info")
    report.bullets(str(note) for note in notes[:_MOST_NOTES])
    if len(notes) > _MOST_NOTES:
        report.caption(f"All {len(notes)} notes are in {WORKBOOK_NAME}.")
    report.caption(_SOURCES)
    progress(0.8, "Writing the report")
    report.save(path)


def _add_answer(report: NumberedReport, link: BuiltLink) -> None:
    texts, criteria, told = (
        (verdict(link), str(link.recommendation)),
        criteria_table(link),
        warnings(link),
    )
    report.paragraph(texts[0], bold=True)
    report.paragraph(texts[1])
    used = len(criteria.rows) + sum(-(-len(text) // _LETTERS_ON_LINE) for text in (*texts, *told))
    report.add_table(answer_table(link, max(4, _LINES_ON_PAGE - used - 7)))
    report.add_table(criteria)
    report.heading("Cautions")
    report.bullets(told)


def write_workbook(
    link: BuiltLink,
    sections: Sequence[Section],
    figures: Mapping[Plot, bytes],
    path: Path,
    progress: Progress,
) -> None:
    book = Workbook(link.title)
    _add_summary(book.sheet("Summary"), link)
    for section in sections:
        if tables := [part for part in section.parts if not isinstance(part, Plot)]:
            sheet = book.sheet(section.title)
            for table in tables:
                add_to_sheet(sheet, table)
    _add_figures(book.sheet("Figures"), figures, progress)
    if isinstance(link, LinkStudy) and link.checks:
        add_check_sheets(book, link.checks)
    settings = book.sheet("Settings")
    settings.facts(settings_facts(link))
    settings.heading("Notes")
    for text in (*map(str, link.notes), _SOURCES):
        settings.paragraph(text)
    book.save(path)


def _add_summary(sheet: SheetWriter, link: BuiltLink) -> None:
    sheet.title(link.title)
    sheet.paragraph(verdict(link), bold=True)
    sheet.paragraph(str(link.recommendation))
    sheet.facts(summary_facts(link))
    add_to_sheet(sheet, criteria_table(link))
    sheet.heading("Cautions")
    for text in warnings(link):
        sheet.paragraph(text)
    if isinstance(link, LinkStudy) and len(link.scale_cautions) > 1:
        sheet.heading("Cautions that go with each instrument's scores")
        for scale, cautions in link.scale_cautions.items():
            texts = " ".join(caution.text for caution in cautions)
            sheet.paragraph(f"{link.design.scale_name(scale)}: {texts}")


def _add_figures(sheet: SheetWriter, figures: Mapping[Plot, bytes], progress: Progress) -> None:
    page_start = 1
    for number, (plot, png) in enumerate(figures.items()):
        progress(number / len(figures), "Writing the workbook")
        rows = round(plot.height * _ROWS_PER_INCH) + 1
        if sheet.row + rows - page_start > _FIGURE_ROWS_PER_PAGE:
            sheet.worksheet.row_breaks.append(Break(sheet.row))
            page_start = sheet.row
        sheet.heading(plot.title)
        sheet.paragraph(plot.caption)
        image = Image(io.BytesIO(png))
        scale = _PIXELS_PER_INCH * plot.height / image.height
        image.width, image.height = round(scale * image.width), round(scale * image.height)
        sheet.worksheet.add_image(image, f"A{sheet.row}")
        sheet.row += rows
