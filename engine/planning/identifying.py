"""What the user says a block is, and the blocks of which nobody has said anything."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace as replace_field

import numpy as np
from msgspec.structs import replace

from engine.arrays import Flags
from engine.library.library import Library
from engine.planning import messages
from engine.planning.leaving_out import wanted_findings
from engine.planning.plan import Plan, as_left_out
from engine.planning.proposal import measure_of
from engine.planning.selections import picked_measure, readings
from engine.problems import Place, Problem
from engine.reading.table import Table
from engine.recipes.choices import Choices, share_cells
from engine.recipes.recipe import Measure, RowFilter
from engine.recognition.candidates.candidate import span_of_names
from engine.recognition.findings import Block, Finding
from engine.recognition.recognising import blocks_of, guesses_for

SET_ASIDE = "none"
_MOST_NAMED = 6


def with_identified(table: Table, library: Library, choices: Choices) -> Choices:
    """With `choices.identified` as measures, and as columns that are set aside."""
    for name, source in choices.identified:
        name = table.column(name).name
        every = blocks_of(table, library)
        own = [each for each in every if name in each.columns]
        own = own or [e for e in every if aside_name(e).startswith(f"{name}=") and e.only_rows]
        if len(own) > 1 and source != SET_ASIDE:
            raise messages.ROWS_OF_SEVERAL_FORMS.refusal(Place(column=name), count=len(own))
        visits = [each for each in every if any(each.subject == e.subject for e in own)]
        visits = visits or [Block((name,), "number", "unknown", "")]
        if source == SET_ASIDE:
            choices = setting_aside(choices, visits)
            continue
        found = (m for each in visits for m in _measures_of(table, library, each, source))
        choices = choices.adding(_with_choices(each, choices.for_each_form) for each in found)
    if choices.identified:
        _refuse_a_form_twice(table, library, choices)
    return replace_field(choices, identified=())


def _refuse_a_form_twice(table: Table, library: Library, choices: Choices) -> None:
    """Without visits in their names, a second block would pass for a second visit."""
    said = choices.recipe.measures
    found = (e for e in wanted_findings(table, library, choices.recipe.set_aside) if e.is_certain)
    others = [e for e in map(measure_of, found) if not any(share_cells(e, each) for each in said)]
    first: dict[tuple[object, ...], Measure] = {}
    for each in with_named_visits(table, library, [*others, *said], is_saved=False):
        if (other := first.setdefault((each.source, each.visit, each.only_rows), each)) is not each:
            place, form = Place(column=each.columns[0]), library.find(each.source).name
            raise messages.FORM_TWICE.refusal(place, form=form, other=other.columns[0])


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


def with_named_visits(
    table: Table, library: Library, measures: Sequence[Measure], *, is_saved: bool
) -> list[Measure]:
    """Once there are two visits, a form that seemed to have none takes that of its names."""
    if len(measures) < 2 or all(each.visit for each in measures):
        return list(measures)
    has_visits = any(each.visit for each in measures)
    if is_saved and not has_visits:
        return list(measures)
    blocks = {name: block for block in blocks_of(table, library) for name in block.columns}
    own = [blocks.get(each.columns[0]) if each.columns else None for each in measures]
    named = [block.named_visit if block else "" for block in own]
    # Recognition has weighed the visits of what it found, but not of what was identified since.
    is_new = any(block and block.named_visit and not block.findings for block in own)
    if not (has_visits or (is_new and len(set(named) - {""}) > 1)):
        return list(measures)
    return [replace(e, visit=e.visit or name) for e, name in zip(measures, named, strict=True)]


def reading_as(finding: Finding, sources: set[str]) -> Finding | None:
    """The finding or its best rival that is one of these, or a scale of one."""
    every = (finding, *finding.rivals)
    return next((each for each in every if {each.source, each.questionnaire} & sources), None)


def aside_name(block: Block) -> str:
    """What a recipe calls a block that is set aside: a column, or COLUMN=TEXT for a form's rows."""
    if block.only_rows and not block.findings:
        return f"{block.only_rows[0]}={block.only_rows[1][0]}"
    return block.columns[0]


def setting_aside(choices: Choices, blocks: Iterable[Block]) -> Choices:
    names = (*choices.recipe.set_aside, *map(aside_name, blocks))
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
            found += (replace_field(e, visit=b.visit) for b in own for e in _once(fitting[b]))
    return found


def _once(findings: Sequence[Finding]) -> Iterable[Finding]:
    return {each.source: each for each in reversed(findings)}.values()


def unknown_blocks(plan: Plan, library: Library, measures: Sequence[Measure]) -> list[Block]:
    """Those, or their rests, that have no use in the plan, and that nobody has set aside."""
    unused = set(plan.columns_ignored).difference(*plan.roles.names().values())
    unused -= plan.roles.birth_columns
    forms = {name: each.questionnaire or each.source for each in measures for name in each.columns}
    found = []
    for block in (*blocks_of(plan.table, library), *_own_scores(plan, library)):
        if block.findings or aside_name(block) in plan.recipe.set_aside:
            continue
        left = tuple(name for name in block.columns if name in unused)
        if block.only_rows:
            found += [block] * (not any(share_cells(measure_over(block), e) for e in measures))
        elif left == block.columns:
            found.append(block)
        elif len(left) > 1 + _unscored(library, {forms.get(name, "") for name in block.columns}):
            found.append(replace_field(block, columns=left, doubt=None))
    return found


def _unscored(library: Library, sources: set[str]) -> int:
    forms = (library.questionnaires.get(each) or library.instruments.get(each) for each in sources)
    return sum(len(each.unscored) for each in forms if each)


def _own_scores(plan: Plan, library: Library) -> Iterator[Block]:
    """The file's own score of answers that were offered, and set aside."""
    for block in blocks_of(plan.table, library):
        if block.status == "offered" and aside_name(block) in plan.recipe.set_aside:
            for name in filter(None, (each.total_column for each in block.findings)):
                reason = "The answers that it was made from are left out."
                yield Block((name,), "number", "unknown", reason, (), block.visit, subject=(name,))


def unknown_warnings(table: Table, unknown: Sequence[Block]) -> Iterator[Problem]:
    """One for all. Columns that are named like a form have a reason of their own besides."""
    for block in unknown:
        if block.doubt:
            yield as_left_out(block.doubt.problem)
    sets: dict[object, list[Block]] = {}
    for each in (block for block in unknown if not (block.only_rows or block.doubt)):
        sets.setdefault(each.subject, []).append(each)
    named = [*map(span_of_blocks, sets.values())]
    more = [f"{len(named) - _MOST_NAMED:,} more"] * (len(named) > _MOST_NAMED)
    parts = ["; ".join((*named[:_MOST_NAMED], *more))] * bool(named)
    if by_rows := [each for each in unknown if each.only_rows]:
        rows = sum(int(_filled(table, measure_over(each)).sum()) for each in by_rows)
        forms = f"{len(by_rows):,} form" + "s" * (len(by_rows) > 1)
        column = aside_name(by_rows[0]).partition("=")[0]
        parts.append(f'{rows:,} row{"s" * (rows > 1)} of {forms} in "{column}"')
    if parts:
        count = len(sets) + len(by_rows)
        yield messages.UNKNOWN_BLOCKS(count=count, blocks="; ".join(parts))


def span_of_blocks(visits: Sequence[Block]) -> str:
    """The first visit's columns; or of a single column, all its visits."""
    first = visits[0].columns
    return span_of_names(first if len(first) > 1 else (*first, *visits[-1].columns))


def blocks_under(table: Table, library: Library, measures: Iterable[Measure]) -> list[Block]:
    """Those whose cells these measures read."""
    blocks = blocks_of(table, library)
    return [b for each in measures for b in blocks if share_cells(measure_over(b), each)]


def measure_over(block: Block) -> Measure:
    """Its columns, rows and visit, without a source."""
    rows, is_one = RowFilter(*block.only_rows) if block.only_rows else None, len(block.columns) == 1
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
