"""What the user says a block is, and the blocks of which nobody has said anything."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace as replace_field

import numpy as np
from msgspec.structs import replace

from engine.arrays import Flags
from engine.library.library import Library
from engine.planning import messages
from engine.planning.plan import Plan, as_left_out
from engine.planning.proposal import measure_of
from engine.planning.selections import picked_measure, readings
from engine.problems import Place, Problem
from engine.reading.table import Table
from engine.recipes.choices import Choices, share_cells
from engine.recipes.recipe import Measure, RowFilter
from engine.recognition.candidates.candidate import span_of_names
from engine.recognition.findings import Block, Finding
from engine.recognition.recognising import blocks_of, guesses_for, recognise

SET_ASIDE = "none"
_MOST_NAMED = 6


def with_identified(table: Table, library: Library, choices: Choices) -> Choices:
    """With `choices.identified` as measures, and as columns that are set aside."""
    for name, source in choices.identified:
        name = table.column(name).name
        every = blocks_of(table, library)
        own = [each for each in every if name == naming_column(each) or name in each.columns]
        own = own[:1] or [Block((name,), "number", "unknown", "", subject=(name,))]
        visits = [each for each in every if each.subject == own[0].subject] or own
        if source == SET_ASIDE:
            choices = setting_aside(choices, visits)
            continue
        found = (m for each in visits for m in _measures_of(table, library, each, source))
        shared = choices.for_each_form
        choices = choices.adding(_with_choices(each, shared) for each in found)
    return replace_field(choices, identified=())


def _with_choices(measure: Measure, shared: Measure) -> Measure:
    coding = replace(shared.coding, codes=shared.coding.codes or measure.coding.codes)
    own = ("source", "items", "column", "se_column", "visit", "questionnaire", "total_column")
    fields = {name: getattr(measure, name) for name in own}
    return replace(shared, **fields, coding=coding, only_rows=shared.only_rows or measure.only_rows)


def _measures_of(table: Table, library: Library, block: Block, source: str) -> list[Measure]:
    """The block as this instrument, questionnaire or metric."""
    found = [
        picked_measure(library, each, reading)
        for each in block.findings
        for reading in [reading_as(each, {source})]
        if reading
    ]
    if found:
        return found
    meanings = readings(table, library, source, block.columns, [measure_over(block)])
    measures = meanings[0].measures if meanings else (Measure(source),)
    if not measures[0].columns or bool(measures[0].column) != (block.kind == "number"):
        form = library.questionnaires.get(source) or library.find(source)
        place, count = Place(column=block.columns[0]), len(block.columns)
        raise messages.BLOCK_DOES_NOT_FIT.refusal(place, count=count, form=form.name)
    return [replace(each, visit=block.visit) for each in measures]


def with_named_visits(table: Table, library: Library, measures: Sequence[Measure]) -> list[Measure]:
    """Once some have a visit, a form that seemed to have the only one takes that of its names."""
    if not any(each.visit for each in measures):
        return list(measures)
    named = {measure_of(each).columns: each.named_visit for each in recognise(table, library)}
    return [replace(each, visit=each.visit or named.get(each.columns, "")) for each in measures]


def reading_as(finding: Finding, sources: set[str]) -> Finding | None:
    """The finding or its best rival that is one of these, or a scale of one."""
    every = (finding, *finding.rivals)
    return next((each for each in every if {each.source, each.questionnaire} & sources), None)


def naming_column(block: Block) -> str:
    """The column by which a block is set aside. Rows of unknown forms go by the forms' column."""
    return block.only_rows[0] if block.only_rows and not block.findings else block.columns[0]


def setting_aside(choices: Choices, blocks: Iterable[Block]) -> Choices:
    names = (*choices.recipe.set_aside, *map(naming_column, blocks))
    return choices.with_recipe(set_aside=tuple(dict.fromkeys(names)))


def accepted_guesses(table: Table, library: Library, accepted: Sequence[str]) -> list[Finding]:
    """Where a form is accepted that nothing was offered as: the unknown blocks that fit it best."""
    blocks = blocks_of(table, library) if accepted else ()
    offered = [each for block in blocks for each in block.findings]
    lacking = {each for each in accepted if not any(reading_as(f, {each}) for f in offered)}
    found: list[Finding] = []
    for source in sorted(lacking):
        fitting = {}
        for block in (each for each in blocks if each.status == "unknown"):
            guesses = guesses_for(table, library, block)
            fitting[block] = [e for e in guesses if source in (e.source, e.questionnaire)]
        own = [block for block, each in fitting.items() if each]
        # Between two blocks that are not one form's visits, only the user can tell.
        if len({block.subject for block in own}) == 1:
            visit = {block: block.visit if len(own) > 1 else "" for block in own}
            found += (replace_field(e, visit=visit[b]) for b in own for e in _once(fitting[b]))
    return found


def _once(findings: Sequence[Finding]) -> Iterable[Finding]:
    return {each.source: each for each in reversed(findings)}.values()


def unknown_blocks(plan: Plan, library: Library, measures: Sequence[Measure]) -> list[Block]:
    """Those that have no use in the plan, and that nobody has set aside."""
    unused = set(plan.columns_ignored).difference(*plan.roles.names().values())
    unused -= plan.roles.birth_columns

    def is_open(block: Block) -> bool:
        if naming_column(block) in plan.recipe.set_aside:
            return False
        if block.only_rows:
            return not any(share_cells(measure_over(block), each) for each in measures)
        return 2 * len(unused.intersection(block.columns)) > len(block.columns)

    return [each for each in blocks_of(plan.table, library) if not each.findings and is_open(each)]


def unknown_warnings(table: Table, unknown: Sequence[Block]) -> Iterator[Problem]:
    """One for all. Columns that are named like a form have a reason of their own besides."""
    for block in unknown:
        if block.doubt:
            yield as_left_out(block.doubt.problem)
    sets = {each.subject: each for each in reversed(unknown) if not (each.only_rows or each.doubt)}
    named = [span_of_names(each.columns) for each in reversed(sets.values())]
    more = [f"{len(named) - _MOST_NAMED:,} more"] * (len(named) > _MOST_NAMED)
    parts = ["; ".join((*named[:_MOST_NAMED], *more))] * bool(named)
    if by_rows := [each for each in unknown if each.only_rows]:
        rows = sum(int(_filled(table, measure_over(each)).sum()) for each in by_rows)
        forms = f"{len(by_rows):,} form" + "s" * (len(by_rows) > 1)
        parts.append(f'{rows:,} row{"s" * (rows > 1)} of {forms} in "{naming_column(by_rows[0])}"')
    if parts:
        count = len(sets) + len(by_rows)
        yield messages.UNKNOWN_BLOCKS(count=count, blocks="; ".join(parts))


def measure_over(block: Block) -> Measure:
    """Its columns, rows and visit, without a source."""
    rows, is_one = RowFilter(*block.only_rows) if block.only_rows else None, block.kind == "number"
    items, column = ((), block.columns[0]) if is_one else (block.columns, "")
    return Measure("", items=items, column=column, only_rows=rows, visit=block.visit)


def _filled(table: Table, measure: Measure) -> Flags:
    found = np.zeros(len(table), dtype=bool)
    for column in filter(None, map(table.find, measure.columns)):
        found |= column.filled()
    return found & measure.only_rows.rows(table) if measure.only_rows else found


def people_in(plan: Plan, measures: Sequence[Measure]) -> int:
    """How many have anything in these columns. Without IDs, each row is a person."""
    rows = (
        np.any([_filled(plan.table, each) for each in measures], axis=0) & ~plan.table.nobodys_rows
    )
    person = plan.roles.person
    return int(np.count_nonzero(np.bincount(person.indices[rows]) if person else rows))


def unexplained_names(findings: Iterable[Finding]) -> Iterator[Problem]:
    """For what is scored unasked. Each word is named once."""
    first = {each.unexplained: each for each in reversed([*findings]) if each.unexplained}
    for word, finding in reversed(first.items()):
        yield messages.NAME_UNEXPLAINED(Place(column=measure_of(finding).columns[0]), word=word)
