"""Giving each measure its columns, its visit and a name of its own."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from engine.library.instruments import Instrument
from engine.library.library import Library
from engine.planning.proposal import measure_of
from engine.reading.table import Table
from engine.recipes.recipe import Measure, Recipe, recode
from engine.recognition.recognising import findings_of


def located_measures(table: Table, recipe: Recipe, library: Library) -> list[tuple[Measure, bool]]:
    """Each measure, and whether its item columns were chosen rather than found.

    A measure without columns becomes one for each visit that the file has side by side.
    """
    found = [
        (each, any(measure.items))
        for measure in recipe.measures
        for each in _found(table, library, measure)
    ]
    measures = _with_visits(list(_named([each for each, _ in found])), recipe)
    return [(each, was_chosen) for each, (_, was_chosen) in zip(measures, found, strict=True)]


def _found(table: Table, library: Library, measure: Measure) -> list[Measure]:
    source = library.find(measure.source)
    measure = replace(measure, source=source.id)
    if isinstance(source, Instrument):
        measure = _with_current_ids(source, measure)
    if measure.columns:
        return [measure]
    certain = [each for each in findings_of(table, library, source.id) if each.is_certain]
    names = [
        f"{measure.name}_{f.visit}" if measure.name and f.visit else measure.name for f in certain
    ]
    return [
        replace(measure_of(finding, measure), name=name)
        for finding, name in zip(certain, names, strict=True)
    ] or [measure]


def _with_current_ids(instrument: Instrument, measure: Measure) -> Measure:
    """A stored recipe may know an item by the number that stood in for its ID."""
    coding, current = measure.coding, instrument.current_item_id
    return recode(
        measure,
        item_codes={current(item): codes for item, codes in coding.item_codes.items()},
        answers={current(item): answers for item, answers in coding.answers.items()},
    )


def _named(measures: Sequence[Measure]) -> Iterator[Measure]:
    taken: set[str] = set()
    for measure in measures:
        stem = name = measure.name or "_".join(filter(None, (measure.source, measure.visit)))
        number = 1
        # "x" beside "x_source" would give two columns called "x_source_score".
        while {name, f"{name}_source", f"{name}_raw"} & taken:
            number += 1
            name = f"{stem}_{number}"
        taken.update((name, f"{name}_source", f"{name}_raw"))
        yield replace(measure, name=name)


def _with_visits(measures: Sequence[Measure], recipe: Recipe) -> list[Measure]:
    """One form in two sets of columns is two visits. Where they have no label, names stand in."""
    columns: dict[tuple[object, ...], set[tuple[str, ...]]] = {}
    for each in measures:
        columns.setdefault((each.source, each.visit, each.only_rows), set()).add(each.columns)
    all_apart = recipe.results == "by_visit"
    return [
        replace(each, visit=each.name.removeprefix(f"{each.source}_"))
        if len(columns[each.source, each.visit, each.only_rows]) > 1
        or (all_apart and not each.visit)
        else each
        for each in measures
    ]
