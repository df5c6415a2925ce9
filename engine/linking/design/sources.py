"""The instrument behind a scale's answers: a new one as the data code it, or the library's."""

import hashlib
from collections.abc import Iterator, Sequence

from engine.answers.item_map import ItemChoice
from engine.answers.responses import ResponseItem, Responses
from engine.library.instruments import HigherIs, Instrument, Item, item_key
from engine.library.library import Library
from engine.library.provenance import Caution, Provenance
from engine.library.titles import id_from_name
from engine.linking import messages
from engine.linking.arithmetic.raw_rule import RawRule
from engine.options.linking import LinkOptions
from engine.problems import Problem
from engine.remedies import use
from engine.version import VERSION

OPPOSITE: dict[HigherIs, HigherIs] = {"better": "worse", "worse": "better", "unknown": "unknown"}


def slug(name: str) -> str:
    """A name as part of an ID. What does not fit in one is kept apart by a short digest."""
    words = id_from_name(name)
    if len(words) <= 24 and name.isascii():
        return words
    digest = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:6]
    return f"{words[:17].rstrip('_')}_{digest}"


def free_name(name: str, identifier: str, link_name: str, library: Library) -> str:
    """A namesake in the library may count its raw score differently, so the link is named too."""
    is_taken = any(
        each.name.casefold() == name.casefold() and each.id != identifier
        for each in library.instruments.values()
    )
    return f"{name} ({link_name})" if is_taken else name


def site_built(
    method: str, name: str, file: str, people: int, sha256: str, note: str = ""
) -> Provenance:
    return Provenance(
        citation=f'{method}, built with ScoreBridge {VERSION} from "{file or name}" '
        f"({people:,} people).",
        verification=("site-built",),
        short=name,
        note=(f"SHA-256 of the answers: {sha256}." * bool(sha256) + note).strip(),
    )


def opposed_scales(choices: Sequence[ItemChoice]) -> tuple[str, ...]:
    """The scales whose items were all reversed on request."""
    scales = dict.fromkeys(choice.scale for choice in choices)
    return tuple(
        s for s in scales if all(c.reverse or c.reversed_twice for c in choices if c.scale == s)
    )


def new_rule(
    part: Responses,
    opposed: bool,
    names: tuple[str, str],
    along: HigherIs,
    provenance: Provenance,
    population: str,
) -> RawRule:
    """The sum of a scale's items. `names` are its ID and name, and higher answers are `along`."""
    # A total that was summed another way looks just as valid.
    rule = Caution("raw_score_rule", sum_in_words(part, opposed))
    instrument = Instrument(
        *names,
        OPPOSITE[along] if opposed else along,
        provenance,
        population=population,
        items=tuple(_item(item, opposed) for item in part.items),
        cautions=(rule,) * bool(_recoding(part, opposed)),
    )
    return RawRule(instrument, opposed, tuple(range(len(part.items))))


def _item(item: ResponseItem, opposed: bool) -> Item:
    rising = item.codes[::-1] if opposed else item.codes
    codes = tuple(sorted(item.codes))
    scores = tuple(item.lowest_code + rising.index(code) for code in codes)
    aliases = () if item.column == item.id else (item.column,)
    return Item(item.id, codes, () if scores == codes else scores, aliases=aliases)


def _recoding(part: Responses, opposed: bool) -> str:
    """How the raw score differs from the plain sum of the file's codes, if it does."""
    turned = [item.id for item in part.items if item.is_reversed != opposed]
    which = "every item" if len(turned) == len(part.items) else ", ".join(turned)
    gaps = any(max(item.codes) - min(item.codes) >= len(item.codes) for item in part.items)
    reversing = f" after reversing {which}" if turned else ""
    return reversing + (", with codes renumbered in steps of 1" if gaps else "")


def sum_in_words(part: Responses, opposed: bool) -> str:
    what = f"the sum of {len(part.items)} items{_recoding(part, opposed)}"
    return _in_words(what, *part.raw_range(), opposed)


def rule_in_words(rule: RawRule) -> str:
    return _in_words(rule.words, rule.values[0], rule.values[-1], rule.opposed)


def _in_words(what: str, low: float, high: float, opposed: bool) -> str:
    against = " It runs against the metric: a higher raw score gives a lower score."
    return f"The raw score is {what}, and runs from {low:g} to {high:g}.{against * opposed}"


def library_instrument(library: Library, identifier: str) -> Instrument:
    found = library.find(identifier)
    if not (isinstance(found, Instrument) and found.items):
        raise messages.INSTRUMENT_NEEDED.refusal(name=found.name)
    return found


def named_columns(instrument: Instrument, ids: Sequence[str]) -> list[int | None]:
    """For each of the instrument's items, its place among `ids`, under any of its names."""
    places = {item_key(each): place for place, each in enumerate(ids)}
    keys = ([item_key(name) for name in (item.id, *item.aliases)] for item in instrument.items)
    return [next((places[key] for key in each if key in places), None) for each in keys]


def library_rule(instrument: Instrument, part: Responses, along: HigherIs) -> RawRule:
    """The instrument's own rule for a scale's answers, of which the higher ones are `along`.

    Items go by name, or by their order where none is named as in the library.
    """
    named, count = named_columns(instrument, part.item_ids), len(instrument.items)
    columns = [column for column in named if column is not None] or list(range(count))
    if sorted(columns) != list(range(count)) or len(part.items) != count:
        lacking = [
            i.id for i, column in zip(instrument.items, named, strict=True) if column is None
        ]
        raise messages.ITEMS_UNMATCHED.refusal(
            name=instrument.full_name,
            count=count,
            found=len(part.items),
            lacking=f"Not found among them: {', '.join(lacking)}. " * (0 < len(lacking) < count),
        )
    for item, column in zip(instrument.items, columns, strict=True):
        if (found := len(part.items[column].codes)) != item.category_count:
            raise messages.ANSWERS_UNMATCHED.refusal(
                part.place(column),
                remedy=use(LinkOptions.codes, (part.items[column].id, "CODES")),
                item=part.items[column].id,
                found=found,
                own=item.id,
                name=instrument.name,
                count=item.category_count,
            )
    if "unknown" not in (along, instrument.higher_is):
        return RawRule(instrument, along != instrument.higher_is, tuple(columns))
    ways = set(_falling(instrument, part, columns))
    if len(ways) > 1:
        raise messages.DIRECTION_UNKNOWN.refusal(name=instrument.name)
    return RawRule(instrument, ways.pop(), tuple(columns))


def _falling(instrument: Instrument, part: Responses, columns: Sequence[int]) -> Iterator[bool]:
    """For each item: whether, with its codes taken as printed, a higher answer scores less."""
    for item, column in zip(instrument.items, columns, strict=True):
        yield part.items[column].is_reversed != (item.points[0] > item.points[-1])


def library_rule_notes(rule: RawRule, part: Responses) -> Iterator[Problem]:
    instrument = rule.instrument
    if all(column is None for column in named_columns(instrument, part.item_ids)):
        yield messages.ITEMS_BY_ORDER(
            name=instrument.name, item=part.item_ids[0], own=instrument.items[0].id
        )
    if all(falls != rule.opposed for falls in _falling(instrument, part, rule.columns)):
        yield messages.CODES_TURNED(name=instrument.name, higher_is=instrument.higher_is)
