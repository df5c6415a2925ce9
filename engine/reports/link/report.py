"""A link's PDF report and workbook."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from engine.linking.built import BuiltLink
from engine.linking.study import LinkStudy
from engine.reports.diagnosis.report import check_blocks, check_sheets
from engine.reports.link.answer import answer_table, criteria_table, verdict, warnings
from engine.reports.link.facts import settings_facts, summary_facts
from engine.reports.link.sections import WORKBOOK_NAME, Part
from engine.version import VERSION
from engine.writers.document import (
    AnyBlock,
    Bullets,
    Document,
    Facts,
    Gap,
    Heading,
    Paragraph,
    Plot,
    ResultTable,
    Section,
    Title,
    document_of,
)

# Page 1 holds about this many lines besides its headings, each of about so many letters.
_LINES_ON_PAGE, _LETTERS_ON_LINE = 43, 100
_MOST_NOTES = 12
_SOURCES = (
    "Methods: Choi et al. (2012), PROsetta Stone analysis of PROMIS Physical Function and "
    "Neuro-QOL Upper Extremity; Tulsky et al. (2019), on linking the PROMIS pediatric and adult "
    "physical health measures; Oude Voshaar et al. (2019), doi:10.1007/s11136-018-2007-0; Quinn et "
    "al. (2014), on expanding the PROMIS pediatric item banks. Cut-offs are only conventions."
)


def link_report(link: BuiltLink, parts: Sequence[Part]) -> Document:
    """Page 1 gives the answer. The rest is each topic's short form."""
    subtitle = (
        f"{link.chosen}, from {link.sample.people:,} people. Built on {date.today()} with "
        f"ScoreBridge {VERSION}."
    )
    checks = link.checks if isinstance(link, LinkStudy) else None
    notes = sorted(link.notes, key=lambda note: note.severity == "info")
    more = Paragraph(f"All {len(notes)} notes are in {WORKBOOK_NAME}.", "caption")
    return document_of(
        link.title,
        Title(link.title),
        Paragraph(subtitle, "caption"),
        *_answer(link),
        Gap(ends_page=True),
        Heading("What was linked"),
        Facts(summary_facts(link)),
        *parts,
        *(check_blocks(checks, WORKBOOK_NAME) if checks else []),
        Heading("Settings and notes"),
        Facts(settings_facts(link)),
        Bullets([str(note) for note in notes[:_MOST_NOTES]]),
        *[more] * (len(notes) > _MOST_NOTES),
        Paragraph(_SOURCES, "caption"),
    )


def _answer(link: BuiltLink) -> list[AnyBlock]:
    texts = (verdict(link), str(link.recommendation))
    criteria, told = criteria_table(link), warnings(link)
    used = len(criteria.rows) + sum(-(-len(text) // _LETTERS_ON_LINE) for text in (*texts, *told))
    return [
        Paragraph(texts[0], "bold"),
        Paragraph(texts[1]),
        answer_table(link, max(4, _LINES_ON_PAGE - used - 7)),
        criteria,
        Heading("Cautions"),
        Bullets(told),
    ]


def link_workbook(link: BuiltLink, topics: Mapping[str, Sequence[Part]]) -> Document:
    sections = [Section("Summary", list(_summary(link)))]
    for title, parts in topics.items():
        if tables := [part for part in parts if isinstance(part, ResultTable)]:
            sections.append(Section(title, tables))
    plots = [part for parts in topics.values() for part in parts if isinstance(part, Plot)]
    sections.append(Section("Figures", plots))
    if isinstance(link, LinkStudy) and link.checks:
        sections += check_sheets(link.checks)
    notes = map(Paragraph, (*map(str, link.notes), _SOURCES))
    sections.append(Section("Settings", [Facts(settings_facts(link)), Heading("Notes"), *notes]))
    return Document(link.title, sections)


def _summary(link: BuiltLink) -> Iterator[AnyBlock]:
    yield Title(link.title)
    yield Paragraph(verdict(link), "bold")
    yield Paragraph(str(link.recommendation))
    yield Facts(summary_facts(link))
    yield criteria_table(link)
    yield Heading("Cautions")
    yield from map(Paragraph, warnings(link))
    if isinstance(link, LinkStudy) and len(link.scale_cautions) > 1:
        yield Heading("Cautions that go with each instrument's scores")
        for scale, cautions in link.scale_cautions.items():
            texts = " ".join(caution.text for caution in cautions)
            yield Paragraph(f"{link.design.scale_name(scale)}: {texts}")
