"""Tables in the manner of PROsetta Stone's: another questionnaire's raw score to a T-score."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from engine.importing.manuals import messages
from engine.importing.manuals.domains import wordings
from engine.importing.manuals.finder import FoundTable, Manual
from engine.importing.manuals.titles import populations_named, read_title, words_of
from engine.importing.table_text import TableRow
from engine.library.catalogue import have_same_items
from engine.library.instruments import HigherIs, Instrument, Metric
from engine.library.library import Library
from engine.library.provenance import Provenance
from engine.library.titles import id_from_name
from engine.problems import Refusal
from engine.reading.names import squashed

_LONGEST_NAME = 7  # words
_PRINTED = 0.0501  # HAQ's eighths may be printed with one decimal
# "GAD-7", "K6", "SF-36": how a questionnaire that the library lacks is likely to be named.
_ABBREVIATION = re.compile(r"\b(?!PRO|IRT|SE\b|RAW|RECOMM|T-)[A-Z][A-Z\d]+(?:-[A-Z\d]+)*\b")
_SOURCE_WORDS = re.compile(r"(?:^|\bfor )([^:|]+?) to PROMIS\b")


@dataclass(frozen=True)
class Ends:
    """What the PDF seems to say, for the user to confirm. `source` is an ID or a new name."""

    source: str = ""
    target: str = ""


@dataclass(frozen=True)
class CrosswalkSource:
    """The instrument, known or new, and the table on its raw scores."""

    instrument: Instrument
    rows: Sequence[TableRow]
    note: str = ""


def is_crosswalk(table: FoundTable, manual: Manual, library: Library) -> bool:
    title = read_title(table.title)
    if title.is_link or title.forms:  # "Fatigue 13a (FACIT-Fatigue)" is PROMIS's own
        return title.is_link
    if any(read_title(text).is_link for text in (manual.title, table.section)):
        return True
    if title.populations and title.versions:
        return False
    # In Neuro-QoL's own manual, a short form shares its name with the linked item bank.
    named = _named(f"{table.title} {table.headings}", library)
    is_legacy = any(_summed(each, table.rows) or not title.systems for each in named)
    return is_legacy or "promis" in squashed(table.headings) or "prosetta" in squashed(manual.front)


def likely_ends(table: FoundTable, manual: Manual, library: Library) -> Ends:
    texts = (f"{table.title} | {table.headings}", table.section, manual.title)
    sources = (_likely_source(text, table, library) for text in texts)
    targets = (stated_target(text, library) for text in (*texts, manual.front))
    return Ends(next(filter(None, sources), ""), next((e.id for e in targets if e), ""))


def _likely_source(text: str, table: FoundTable, library: Library) -> str:
    if named := _named(text, library):
        return next((each.id for each in named if _summed(each, table.rows)), "")
    # The whole name, since "SF-36/Vitality" is not the SF-36.
    printed = _SOURCE_WORDS.search(text)
    name = printed[1].rpartition(" for ")[2] if printed else ""
    if squashed(name) in _runs(name) and not read_title(name).is_blank:
        return name
    unknown = None if text.isupper() else _ABBREVIATION.search(text)
    return unknown[0] if unknown else ""


def stated_target(text: str, library: Library) -> Metric | None:
    """The one PROMIS metric that `text` names, as in "to PROMIS Physical Function"."""
    found = {}
    for after in re.split(r"(?i)promis", text)[1:]:
        said = read_title(" ".join(after.split()[: _LONGEST_NAME + 3]))
        words = re.findall(r"[^\W_]+", " ".join(said.names[:1]))
        population = (*sorted(populations_named(" ".join(after.split()[:3]))), "adult")[0]
        for length in range(len(words), 0, -1):
            metrics = [
                each
                for each in library.metrics.values()
                if (each.system, each.population) == ("promis", population)
                and words_of(*words[:length]) in wordings(each)
            ]
            if metrics:
                found[metrics[0].id] = metrics[0]
                break
    return next(iter(found.values())) if len(found) == 1 else None


def crosswalk_source(
    wanted: str,
    target: Metric,
    table: FoundTable,
    manual: Manual,
    library: Library,
    provenance: Provenance,
) -> CrosswalkSource:
    """`wanted` is the library's instrument, or a new one that the PDF names."""
    own = f"{table.title} {table.headings}"
    known: Instrument | Metric
    try:
        known = library.instruments.get(squashed(wanted)) or library.find(wanted)
    except Refusal:
        fitting = (each for each in _named(wanted, library) if _summed(each, table.rows))
        name = _runs(f"{own} {table.section} {manual.title} {manual.front}").get(squashed(wanted))
        if found := next(fitting, None):
            known = found
        elif name:
            known = _total_only(name, table, target, provenance)
        else:
            raise
    if not isinstance(known, Instrument):
        raise messages.STARTS_AT_METRIC.refusal(metric=known.name)
    named = _named(own, library)
    if named and not any(e.id == known.id or have_same_items(e, known) for e in named):
        raise messages.OTHER_SOURCE.refusal(stated=named[0].name, chosen=known.name)
    if known.id not in library.instruments:
        return CrosswalkSource(
            known, table.rows, f"Defines {known.name} ({known.id}) by its total alone."
        )
    return _summed(known, table.rows) or CrosswalkSource(known, table.rows)


def _total_only(name: str, table: FoundTable, target: Metric, provenance: Provenance) -> Instrument:
    opposite: dict[HigherIs, HigherIs] = {
        "better": "worse",
        "worse": "better",
        "unknown": "unknown",
    }
    rises = table.rows[-1].score > table.rows[0].score
    identifier = id_from_name(squashed(name))
    return Instrument(
        identifier,
        name,
        target.higher_is if rises else opposite[target.higher_is],
        provenance,
        total_range=table.raw_range,
        aliases=tuple(sorted({name.casefold(), id_from_name(name)} - {identifier})),
        domain=target.domain,
        names=(name,),
    )


def _runs(text: str) -> dict[str, str]:
    """Every run of a few words as printed, by its letters and digits."""
    words = list(re.finditer(r"[^\W_]+", text))
    printed = (
        text[first.start() : last.end()]
        for at, first in enumerate(words)
        for last in words[at : at + _LONGEST_NAME]
    )
    return {squashed(each): each for each in reversed(list(printed))}


def _named(text: str, library: Library) -> list[Instrument]:
    """The raw-scored questionnaires that `text` names, the longest name first."""
    runs = _runs(text)
    # "CES-D Children" is not the CES-D.
    is_for_children = populations_named(re.split(r"(?i)promis", text)[0]) - {"adult"}
    lengths = {}
    for each in library.instruments.values():
        if is_for_children and each.population == "adult":
            continue
        names = map(squashed, (each.id, each.name.partition("(")[0], *each.aliases, *each.names))
        if not each.metric and (found := [len(name) for name in names if name in runs]):
            lengths[each.id] = max(found)
    return [library.instruments[key] for key in sorted(lengths, key=lambda key: -lengths[key])]


def _summed(instrument: Instrument, rows: Sequence[TableRow]) -> CrosswalkSource | None:
    """The table on the instrument's raw scores, if it has those or the plain sum of its items."""
    span, count = (rows[0].raw, rows[-1].raw), len(instrument.items)
    low = sum(min(item.points) for item in instrument.items)
    high = sum(max(item.points) for item in instrument.items)
    codes_low = sum(min(item.codes) for item in instrument.items)
    is_alike = len({frozenset(item.points) for item in instrument.items}) == 1
    steps = sum(len(set(item.points)) - 1 for item in instrument.items)
    groups = instrument.rule.groups
    is_by_item = is_alike and steps == len(rows) - 1
    if span == instrument.raw_range and not (groups and is_by_item):
        return CrosswalkSource(instrument, _on_exact_steps(rows))
    if groups and is_alike and (*span, len(rows) - 1) == (0, *[len(groups) * steps / count] * 2):
        parts, steps = f"sum of the {len(groups)} categories", len(rows) - 1
    elif is_by_item and span == instrument.raw_range:
        parts = f"mean of the {count} items"
    elif is_by_item and span[0] in (0, count, codes_low) and span[1] - span[0] == steps:
        parts = f"sum of the {count} items"
    else:
        return None
    note = f"Its raw scores {span[0]:g} to {span[1]:g} are the {parts}"
    if groups and is_by_item:
        # A category's highest answer cannot be had from the sum, so the sum is its own score.
        instrument = Instrument(
            f"{instrument.id}_sum",
            f"{instrument.name.partition('(')[0].strip()} (sum of the items, {low} to {high})",
            instrument.higher_is,
            instrument.provenance,
            items=instrument.items,
            item_ids_known=instrument.item_ids_known,
            domain=instrument.domain,
        )
        note += f", which is scored as {instrument.id} and cannot be had from an index"
    start, end = instrument.raw_range or (low, high)
    if (start, end) != span:
        note += f", and are kept as {start:g} to {end:g}"
    scaled = [row._replace(raw=start + (end - start) * at / steps) for at, row in enumerate(rows)]
    return CrosswalkSource(instrument, scaled, f"{note}.")


def _on_exact_steps(rows: Sequence[TableRow]) -> Sequence[TableRow]:
    """0.13 and 0.38 as printed are 0.125 and 0.375."""
    low, step = rows[0].raw, (rows[-1].raw - rows[0].raw) / max(len(rows) - 1, 1)
    exact = [row._replace(raw=low + at * step) for at, row in enumerate(rows)]
    is_rounded = all(abs(a.raw - b.raw) < _PRINTED for a, b in zip(rows, exact, strict=True))
    return exact if is_rounded else rows
