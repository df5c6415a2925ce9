"""Which entries make one line of the file's map, and what the lines say."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import islice
from typing import TypeVar

from desktop_app.pages.convert import messages
from engine.library.availability import what_to_obtain
from engine.library.instruments import Instrument
from engine.library.library import Library
from engine.library.provenance import LEVEL_WORDS, weakest_level
from engine.planning.leaving_out import source_name
from engine.planning.measure_plan import MeasurePlan
from engine.planning.preparing import Entry, Prepared
from engine.planning.proposal import measure_of
from engine.problems import Problem, Refusal
from engine.recipes.recipe import Coding, Measure
from engine.recognition.findings import Finding
from engine.recognition.visit_words import visit_words
from engine.reports.descriptions import metric_heading
from engine.writers.text import counted, listed

T = TypeVar("T")

_MOST_NAMED, _MOST_VISITS_NAMED = 3, 12


def grouped(things: Iterable[T], key: Callable[[T], Hashable]) -> list[list[T]]:
    groups: dict[Hashable, list[T]] = {}
    for each in things:
        groups.setdefault(key(each), []).append(each)
    return list(groups.values())


def card_key(measure: Measure) -> Hashable:
    """A questionnaire's scales share a card, and so do one form's visits."""
    return measure.questionnaire or (measure.source, bool(measure.column))


def form_name(library: Library, measure: Measure) -> str:
    """With its version, and as a whole where it has several scales."""
    if profile := library.questionnaires.get(measure.questionnaire):
        return profile.full_name
    try:
        source = library.find(measure.source)
    except Refusal:
        return measure.source
    is_total = measure.column and isinstance(source, Instrument)
    return source_name(library, source.id) + (": totals" if is_total else "")


def finding_name(library: Library, finding: Finding) -> str:
    return form_name(library, measure_of(finding))


def size(measures: Sequence[Measure], people: int) -> str:
    columns = len({name for each in measures for name in each.columns})
    return f"{counted(columns, 'column')} · {people:,} {'person' if people == 1 else 'people'}"


def first_sentence(text: str) -> str:
    return text.split(". ")[0].removesuffix(".") + "." * bool(text)


def entry_name(entry: Entry) -> str:
    visit = visit_words(entry.measure.visit)
    return f"{entry.source.full_name} ({visit})" if visit else entry.source.full_name


def some(texts: Iterable[str], most: int = _MOST_NAMED) -> str:
    """The first few different texts, as a sentence lists them."""
    distinct = list(dict.fromkeys(texts))
    if len(distinct) > most + 1:
        distinct[most:] = [f"{len(distinct) - most:,} more"]
    return listed(distinct)


def quoted(text: str) -> str:
    return f'"{text[:40]}"'


def extent(measures: Sequence[Measure]) -> str:
    """How many scales and which visits a card stands for."""
    scales = len({each.source for each in measures})
    visits = list(dict.fromkeys(visit_words(each.visit) for each in measures if each.visit))
    parts = [counted(scales, "scale")] if scales > 1 else []
    parts += (
        [f"{counted(len(visits), 'visit')}: {some(visits, _MOST_VISITS_NAMED)}"] if visits else []
    )
    return " · ".join(parts)


def outcome(prepared: Prepared, entries: Sequence[Entry]) -> str:
    """Which scale the scores end on, once that is settled."""
    plans = [each.plan for each in entries if each.plan]
    if not plans or prepared.needs_target:
        return ""
    ends = {metric_heading(each.route.target_metric) for each in plans}
    converted = {metric_heading(each.route.target_metric) for each in plans if each.route.link}
    route = plans[0].route
    if len(ends) > 1:
        return f"Converted: {some(sorted(converted))}" if converted else "Each on its own scale"
    if route.link is None:
        return "Its own score" if route.target_metric.kind == "raw_score" else ends.pop()
    links = prepared.library.links_from(route.source)
    usual = next(each for each in links if each.target == route.link.target)
    return f"Converted to {ends.pop()}" + f" ({route.link.description})" * (route.link != usual)


def verification(entries: Sequence[Entry]) -> tuple[str, str]:
    """The lowest level among the figures that score these entries, and all their sources."""
    sources = [
        provenance
        for each in entries
        if each.plan
        for _, provenance in each.plan.route.sources(pattern=each.plan.method == "pattern")
    ]
    level = f"Figures {LEVEL_WORDS[weakest_level(sources)].lower()}" if sources else ""
    return level, "\n".join(dict.fromkeys(each.line for each in sources))


def grounds(entries: Sequence[Entry]) -> str:
    """Why the columns are taken for this form, and what was said about their codes and rows."""
    planned = [each for each in entries if each.plan]
    reasons = [e.finding.reason if e.finding else _whereabouts(e.measure) for e in planned]
    sentences = reasons[:1]
    if len(planned) > 1 and all(each.measure.column and not each.finding for each in planned):
        sentences = [f"Chosen columns: {some(quoted(each.measure.column) for each in planned)}."]
    if len({each.source.id for each in entries}) > 1 and planned:
        items = [name for each in entries for name in each.measure.items]
        sentences = [f"{sum(map(bool, items))} of {len(items)} answer columns were found."]
    for entry in planned:
        assert entry.plan is not None
        measure = entry.plan.measure
        is_total = measure.column and entry.plan.route.instrument
        if is_total or measure.coding != Coding():
            sentences.append(entry.plan.coding_summary)
        if only := measure.only_rows:
            values = some(map(quoted, only.values))
            sentences.append(f"Only rows with {values} in {quoted(only.column)}.")
    return " ".join(islice(dict.fromkeys(filter(None, sentences)), _MOST_NAMED))


def cautions(plans: Sequence[MeasurePlan]) -> list[Problem]:
    """Each once, after the forms that it concerns."""
    return _once_each(
        (plan.route.source.full_name, each.problem)
        for plan in plans
        for each in plan.route.cautions
    )


def further_reasons(cards: Sequence[Sequence[Entry]]) -> list[Problem]:
    """Each scale's and visit's own, for which a card that stands for several has no room."""
    return _once_each(
        (entry_name(each), messages.RECOGNISED(reason=each.finding.reason))
        for entries in cards
        for each in entries
        if len(entries) > 1 and each.finding and each.plan
    )


def _once_each(said: Iterable[tuple[str, Problem]]) -> list[Problem]:
    return [
        same[0][1].between(f"{some(name for name, _ in same)}: ")
        for same in grouped(said, lambda pair: pair[1])
    ]


def _whereabouts(measure: Measure) -> str:
    columns = measure.columns
    if len(columns) > 1:
        return f"Chosen columns: {quoted(columns[0])} to {quoted(columns[-1])}."
    return f"Chosen column: {quoted(columns[0])}." if columns else "It has no columns yet."


def what_is_missing(entries: Sequence[Entry]) -> str:
    """What to obtain for the entries that have no figures; "" where all have them."""
    lacking = [e.source for e in entries if e.left_out and e.left_out.why == "no_figures"]
    forms = [each for each in lacking if isinstance(each, Instrument)]
    if not forms:
        return ""
    names = some(each.name for each in forms) if len(lacking) < len(entries) else "It"
    return f"{names} cannot be scored yet. {what_to_obtain(forms[0])}"


def warnings(entries: Sequence[Entry]) -> list[str]:
    lines = []
    for entry in entries:
        if entry.left_out and entry.left_out.why != "no_figures":
            lines.append(str(entry.left_out.problem))
        if plan := entry.plan:
            lines += [str(each) for each in plan.problems if each.severity != "info"]
            lines += [each.text for each in plan.route.cautions if each.severity == "warning"]
    return list(dict.fromkeys((*_about_strays([e.plan for e in entries if e.plan]), *lines)))


def _about_strays(plans: Sequence[MeasurePlan]) -> list[str]:
    """Said before converting, since a code such as 999 is quickly put right."""
    items = [item for plan in plans if not plan.questions for item in plan.items]
    texts = some(quoted(each.text) for item in items for each in item.readings if each.stray)
    if not texts:
        return []
    return [
        f"Some cells hold no known answer: {texts}. Their rows get no score, unless you say "
        "under Answer codes what they mean."
    ]


def briefly(lines: Sequence[str], most: int = 2) -> str:
    more = [f"{len(lines) - most:,} more under Notes."] if len(lines) > most else []
    return "\n".join((*lines[:most], *more))
