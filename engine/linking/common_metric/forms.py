"""Which of the library's instruments a file of item parameters covers, and how they are coded."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from engine.answers.item_map import parse_whole_codes
from engine.irt.parameters import ItemParameters
from engine.library.instruments import HigherIs, Instrument, Item, item_key
from engine.library.library import Library
from engine.library.provenance import Provenance
from engine.linking.arithmetic.raw_rule import RawRule
from engine.linking.common_metric import messages
from engine.problems import Place, Problem, Refusal
from engine.reading.table import Table

# As in a built link's items.csv: ITEM@GROUP holds a group's own parameters.
_GROUP_MARK = "@"


@dataclass(frozen=True)
class ParameterRow:
    parameters: ItemParameters  # under the item's ID, without the group
    group: str
    instrument: str  # stated only for an instrument whose items the library lacks
    codes: tuple[tuple[int, ...], ...]  # the codes in each category, where stated
    place: Place


@dataclass(frozen=True, eq=False)
class CalibratedForm:
    """An instrument with parameters for every item, in its order and under its IDs."""

    rule: RawRule
    items: tuple[ItemParameters, ...]
    categories: tuple[tuple[int, ...], ...]  # of each item's answers, counted along the metric
    group: str = ""
    is_defined: bool = False  # the file gave the instrument its items

    @property
    def instrument(self) -> Instrument:
        return self.rule.instrument

    @property
    def merged(self) -> dict[str, tuple[int, ...]]:
        pairs = zip(self.items, self.categories, strict=True)
        return {item.id: each for item, each in pairs if len(each) > item.category_count}


def parameter_rows(table: Table, items: Sequence[ItemParameters]) -> list[ParameterRow]:
    """`items` are those of the table's filled rows, in order."""
    filled = [row for row in range(len(table)) if any(each.cell(row) for each in table.columns)]
    codes, instruments = table.find("codes"), table.find("instrument")
    rows = []
    for row, item in zip(filled, items, strict=True):
        name, _, group = item.id.partition(_GROUP_MARK)
        place = table.place(row, codes)
        stated = _stated_codes(codes.cell(row), place) if codes and codes.cell(row) else ()
        if stated and len(stated) != item.category_count:
            raise messages.CODES_MISCOUNTED.refusal(
                place, item=item.id, count=item.category_count, named=len(stated)
            )
        instrument = instruments.cell(row) if instruments else ""
        rows.append(
            ParameterRow(replace(item, id=name.strip()), group.strip(), instrument, stated, place)
        )
    return rows


def _stated_codes(text: str, place: Place) -> tuple[tuple[int, ...], ...]:
    """ "10-0", or "3+2,1,0" with merged codes."""
    try:
        every = parse_whole_codes(re.sub("[+;]", ",", text))
    except Refusal as refused:
        raise messages.CODES_UNREADABLE.refusal(place) from refused
    sizes = [part.count("+") + 1 for part in re.split("[,;]", text)]
    codes = iter(every)
    return tuple(
        tuple(next(codes) for _ in range(n)) for n in (sizes if "+" in text else [1] * len(every))
    )


def find_forms(
    rows: Sequence[ParameterRow], library: Library, along: HigherIs, provenance: Provenance
) -> tuple[list[CalibratedForm], list[Problem]]:
    """Every instrument that the rows cover, then its groups' versions; and notes on the rest."""
    defined = {each.id: each for each in _defined(rows, library, along, provenance)}
    by_group: dict[str, dict[tuple[str, ...], ParameterRow]] = {"": {}}
    for row in rows:
        by_group.setdefault(row.group, {})[item_key(row.parameters.id)] = row
    faults: list[Problem] = []
    forms, partial, used = [], [], set()
    for instrument in {**library.instruments, **defined}.values():
        found = _rows_of(instrument, by_group[""]) if instrument.item_ids_known else []
        shared = [row for row in found if row]
        if len(shared) < len(found) or not found:
            partial.append((instrument, found))
            continue
        for group, own in by_group.items():
            special = _rows_of(instrument, own)
            if any(special):
                chosen = [row or usual for row, usual in zip(special, shared, strict=True)]
                used |= set(chosen)
                try:
                    forms.append(_form(instrument, chosen, along, group, instrument.id in defined))
                except Refusal as refused:
                    faults += refused.problems
    if faults:
        raise Refusal(*dict.fromkeys(faults))
    notes = list(_coverage_notes(rows, used, partial))
    if not forms:
        raise Refusal(messages.NOTHING_COVERED(), *notes)
    return forms, notes


def _rows_of(
    instrument: Instrument, rows: Mapping[tuple[str, ...], ParameterRow]
) -> list[ParameterRow | None]:
    names = ((item.id, *item.aliases) for item in instrument.items)
    return [next(filter(None, (rows.get(item_key(name)) for name in each)), None) for each in names]


def _defined(
    rows: Sequence[ParameterRow], library: Library, along: HigherIs, provenance: Provenance
) -> Iterator[Instrument]:
    """The instruments that the library knows by name only, with items from their rows."""
    named: dict[str, list[ParameterRow]] = {}
    for row in rows:
        # Any other text in that column is the user's own label.
        known = library.instruments.get(row.instrument.casefold())
        if known and not (known.items or row.group):
            named.setdefault(known.id, []).append(row)
    for identifier, own in named.items():
        instrument = library.instruments[identifier]
        if lacking := next((row for row in own if not row.codes), None):
            raise messages.CODES_NEEDED.refusal(lacking.place, form=instrument.name)
        falls = own[0].codes[0][0] > own[0].codes[-1][0]
        items = (
            Item(r.parameters.id, tuple(sorted(c for each in r.codes for c in each))) for r in own
        )
        yield replace(
            instrument,
            items=tuple(items),
            item_ids_known=True,
            total_range=None,
            higher_is="worse" if falls == (along == "better") else "better",
            provenance=provenance,
            to_obtain="",
        )


def _form(
    instrument: Instrument,
    rows: Sequence[ParameterRow],
    along: HigherIs,
    group: str,
    is_defined: bool,
) -> CalibratedForm:
    if instrument.higher_is == "unknown":
        raise messages.DIRECTION_UNKNOWN.refusal(form=instrument.name)
    opposed, pairs = instrument.higher_is != along, list(zip(instrument.items, rows, strict=True))
    found = [_categories(item, row, opposed) for item, row in pairs]
    if faults := [each for each in found if isinstance(each, Problem)]:
        raise Refusal(*faults)
    return CalibratedForm(
        RawRule(instrument, opposed, tuple(range(len(rows)))),
        tuple(replace(row.parameters, id=item.id) for item, row in pairs),
        tuple(each for each in found if not isinstance(each, Problem)),
        group,
        is_defined,
    )


def _categories(item: Item, row: ParameterRow, opposed: bool) -> tuple[int, ...] | Problem:
    """The category of each of the item's scores, counted along the metric."""
    count, points = row.parameters.category_count, dict(zip(item.codes, item.points, strict=True))
    if not row.codes and count == item.category_count:
        return tuple(range(count))
    order = sorted(item.codes, key=points.__getitem__, reverse=opposed)
    stated = {code: category for category, codes in enumerate(row.codes) for code in codes}
    by_score = {points[code]: stated.get(code, -1) for code in order}
    categories = tuple(by_score.values())
    is_whole = stated.keys() == points.keys() and len(by_score) == item.category_count
    if is_whole and list(categories) == sorted(categories) and len(set(categories)) == count:
        return categories
    listed = ",".join(map(str, order))
    if row.codes:
        return messages.CODES_OPPOSED(row.place, item=item.id, codes=listed)
    merged = listed.replace(",", "+", 1)
    return messages.MERGED_UNSTATED(
        row.place, item=item.id, answers=item.category_count, count=count, codes=merged
    )


def _coverage_notes(
    rows: Sequence[ParameterRow],
    used: set[ParameterRow],
    partial: Sequence[tuple[Instrument, Sequence[ParameterRow | None]]],
) -> Iterator[Problem]:
    for instrument, found in partial:
        if any(row and row not in used for row in found) and 2 * found.count(None) <= len(found):
            lacking = (
                item.id for item, row in zip(instrument.items, found, strict=True) if not row
            )
            yield messages.FORM_LEFT_OUT(form=instrument.full_name, items=", ".join(lacking))
    if unused := [row.parameters.id for row in rows if row not in used]:
        yield messages.ITEMS_UNUSED(items=", ".join(unused))
