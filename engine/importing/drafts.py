"""What a site enters, checked and made into a pack that can be looked at before it is saved."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import msgspec

from engine.importing import messages
from engine.importing.differences import described, differences
from engine.importing.shared_scores import Scores, SharedScoresNeeded, shared_scores
from engine.importing.table_checks import validated_rows
from engine.importing.table_text import (
    TableRow,
    TableText,
    names_table_column,
    rows_in_table,
    rows_in_text,
)
from engine.importing.versions import other_versions
from engine.library.agreement import disagreement
from engine.library.availability import has_figures
from engine.library.figures import Line, Link, Rows, ScoreTable
from engine.library.instruments import Instrument, Metric
from engine.library.library import Library
from engine.library.packs import Entry, Pack, entry_key
from engine.library.provenance import Provenance
from engine.library.site.store import Site, pack_of, replacements, trial_install
from engine.library.titles import id_from_name
from engine.options.converting import ConvertOptions
from engine.problems import NOWHERE, Problem, Refusal
from engine.reading.sources import read_pasted
from engine.remedies import use


@dataclass(frozen=True)
class PackDraft:
    """A pack that fits the site's library and has not been saved yet."""

    pack: Pack
    library: Library  # as it would be with the pack
    problems: tuple[Problem, ...]  # notes and warnings, to be shown before saving
    replacements: tuple[Problem, ...]  # what the user must confirm

    @property
    def main_entry(self) -> Entry:
        """The entry to show first: figures come after the definitions that they serve."""
        return self.library.entries[entry_key(list(self.pack.entries())[-1])]


def draft_pack(pack: Pack, site: Site, problems: Iterable[Problem] = ()) -> PackDraft:
    _, library = trial_install(pack, site)
    effects = _effects(pack, site.library, library)
    return PackDraft(pack, library, (*problems, *effects), replacements(pack, site))


def draft_entries(
    stem: str, name: str, entries: list[Entry], site: Site, problems: Iterable[Problem] = ()
) -> PackDraft:
    """The pack's ID depends on its content, so that saving it never overwrites an earlier one."""
    checksum = hashlib.sha256(msgspec.json.encode(entries)).hexdigest()[:6]
    return draft_pack(pack_of(f"{stem[:70]}_{checksum}", name, entries), site, problems)


def entered(source: str, note: str = "") -> Provenance:
    if not source.strip():
        raise messages.SOURCE_MISSING.refusal()
    return Provenance(" ".join(source.split()), ("site-entered",), note=note)


@contextmanager
def invalid_refused(what: str) -> Iterator[None]:
    """Turn the reason why an entry cannot be built into a refusal."""
    try:
        yield
    except ValueError as error:
        raise messages.ENTRY_INVALID.refusal(what=what, reason=error) from error


def table_from_text(text: str, instrument: Instrument) -> TableText:
    """Pasted rows: by their headers where the cells are separated, or else by their order."""
    try:
        named = rows_in_table(read_pasted(text, recognises=names_table_column))
    except Refusal:
        named = None
    if named:
        return named
    low, high = _raw_bounds(instrument)
    is_sum = instrument.rule.kind == "sum"
    return rows_in_text(text, lambda raw: raw % 1 == 0 if is_sum else low <= raw <= high)


def _raw_bounds(instrument: Instrument) -> tuple[float, float]:
    if instrument.raw_range is None:
        raise messages.RAW_RANGE_UNKNOWN.refusal(form=instrument.name)
    return instrument.raw_range


def draft_table(
    text: TableText,
    instrument: Instrument,
    source: str,
    site: Site,
    target: str = "",
    scores: Scores | None = None,
) -> PackDraft:
    """The instrument's own score table, or with another `target`, a link from its raw score.

    An own table goes to the version whose raw scores it has. `scores` answers `SharedScoresNeeded`.
    """
    library = site.library
    if not (target or instrument.metric):
        raise messages.TARGET_NEEDED.refusal(form=instrument.name)
    metric = library.metric_of(library.find(target or instrument.metric))
    form = instrument
    try:
        rows, problems = validated_rows(text.rows, form, _raw_bounds(form), metric)
    except Refusal as refused:
        if metric.id != instrument.metric or not text.rows:
            raise
        form = _form_of(text, instrument, library, entered(source), scores, refused)
        rows, problems = validated_rows(text.rows, form, _raw_bounds(form), metric)
    else:
        if scores:
            raise messages.SCORES_UNUSED.refusal()
    if form.id != instrument.id:
        low, high = rows.raw[0], rows.raw[-1]
        problems.append(
            messages.OTHER_VERSION(low=low, high=high, form=form, named=instrument.version)
        )
    entry: ScoreTable | Link
    with invalid_refused("table"):
        if metric.id == form.metric:
            entry = ScoreTable(form.id, rows, entered(source))
        else:
            entry = _beside_others(Link(form.id, metric.id, entered(source), rows=rows), library)
    present = library.entries.get(entry_key(entry))
    if isinstance(present, ScoreTable):
        problems.append(_comparison(present.rows, rows))
    is_known = form in (instrument, library.instruments.get(form.id))
    entries: list[Entry] = [entry] if is_known else [form, entry]
    name = f"Table for {form.full_name}"
    return draft_entries(f"{form.id}_table", name, entries, site, (*text.problems, *problems))


def _form_of(
    text: TableText,
    named: Instrument,
    library: Library,
    provenance: Provenance,
    scores: Scores | None,
    refused: Refusal,
) -> Instrument:
    """The version, or the version with shared scores, that has the table's raw scores."""
    raws = {row.raw for row in text.rows}
    span = min(raws), max(raws)
    others = other_versions(named, library, provenance)
    if exact := [each for each in others if each.raw_range == span]:
        tables = [library.tables[each.id] for each in exact if each.id in library.tables]
        agreeing = {
            each.id
            for each in tables
            if differences(each.rows, sorted(text.rows, key=lambda row: row.raw)) == []
        }
        return max(exact, key=lambda each: (each.id in agreeing, each.form == named.form))
    forms = [
        each for each in (library.instruments[named.id], *others) if each.id not in library.tables
    ]
    question = next(filter(None, (shared_scores(each, span) for each in forms)), None)
    if question is None or len(raws) != span[1] - span[0] + 1:
        raise refused
    if not scores:
        doubts = refused.problems if question.form.id == named.id else ()
        raise SharedScoresNeeded(question, *doubts, question.problem)
    return question.answered(scores)


def _comparison(old: Rows, new: Rows) -> Problem:
    rows = [
        TableRow(raw, new.score[at], new.se[at] if new.se else None, NOWHERE)
        for at, raw in enumerate(new.raw)
    ]
    differing = differences(old, rows)
    if not differing and new.se and not old.se:
        return messages.SAME_BUT_FOR_SE()
    if not differing:
        return messages.TABLE_SAME()
    return messages.TABLE_DIFFERS(where=described(differing))


@dataclass(frozen=True)
class Coefficients:
    """A published straight-line link, and the people it was made from."""

    source: str
    target: str
    intercept: float
    slope: float
    mse: float
    source_range: tuple[float, float] | None = None
    ages: tuple[float, float] | None = None
    population: str = ""


def draft_link(given: Coefficients, source: str, site: Site) -> PackDraft:
    library = site.library
    start = library.find(given.source)
    end = library.metric_of(library.find(given.target))
    with invalid_refused("link"):
        line = Line(given.intercept, given.slope, given.mse)
        link = Link(
            start.id,
            end.id,
            entered(source),
            line=line,
            source_range=given.source_range,
            ages=given.ages,
            population=given.population.strip(),
        )
    name = f"Link from {start.name} to {end.name}"
    problems = _plausibility(link, line, start, end)
    return draft_entries(f"{start.id}_link", name, [_beside_others(link, library)], site, problems)


def _source_span(link: Link, start: Instrument | Metric) -> tuple[float, float]:
    """The source scores that a link is likely to meet."""
    if link.source_range:
        return link.source_range
    if isinstance(start, Instrument):
        return _raw_bounds(start)
    usual = (start.origin - 3 * start.unit, start.origin + 3 * start.unit)
    bounds = start.bounds
    return bounds if bounds and not bounds[0] <= usual[0] < usual[1] <= bounds[1] else usual


def _plausibility(link: Link, line: Line, start: Instrument | Metric, end: Metric) -> list[Problem]:
    middle = sum(_source_span(link, start)) / 2
    result = line.intercept + line.slope * middle
    if end.bounds and not end.bounds[0] <= result <= end.bounds[1]:
        raise messages.LINK_OFF_SCALE.refusal(score=middle, result=result, metric=end.name)
    problems = [messages.LINK_EXAMPLE(score=middle, result=result)]
    if line.mse == 0:
        problems.append(messages.LINK_WITHOUT_ERROR())
    return problems


def _beside_others(link: Link, library: Library) -> Link:
    """A site's link is named for its source where the direction has one already."""
    if not any((each.source, each.target) == (link.source, link.target) for each in library.links):
        return link
    citation = link.provenance.citation
    same = library.entries.get(entry_key(link))
    if isinstance(same, Link) and same.provenance.citation == citation:
        return link
    variant = f"site_{id_from_name(citation)[:24].rstrip('_')}"
    return msgspec.structs.replace(link, variant=variant, description=f"Site's entry: {citation}")


def _effects(pack: Pack, before: Library, after: Library) -> Iterator[Problem]:
    """What the pack changes for the forms that it touches."""
    touched = {table.id for table in pack.tables}
    banks = {bank.id for bank in pack.banks}
    gained = []
    for form in after.instruments.values():
        if form.id not in touched and form.bank not in banks:
            continue
        was = before.instruments.get(form.id)
        if has_figures(after, form) and not (was and has_figures(before, was)):
            gained.append(form.full_name)
        if caution := disagreement(after, form):
            yield caution.problem.between(f"{form.full_name}: ")
        elif form.id in touched and after.parameters(form, form.bank):
            yield messages.TABLE_NOT_DEFAULT()
    if gained:
        listed = "; ".join(gained[:4]) + (f"; and {len(gained) - 4} more" if gained[4:] else "")
        yield messages.NOW_SCORABLE(forms=listed)
    for link in pack.links:
        first = next(e for e in after.links if (e.source, e.target) == (link.source, link.target))
        if first.id not in {each.id for each in pack.links}:
            yield messages.LINK_VARIANT(remedy=use(ConvertOptions.variant, link.variant))
