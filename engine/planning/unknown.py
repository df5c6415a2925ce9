"""What a plan leaves unexplained: blocks without a use, and words in the names of scored ones."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace as replace_field

from engine.library.library import Library
from engine.planning import messages
from engine.planning.block_cells import aside_name, filled_rows, measure_over
from engine.planning.plan import Plan, as_left_out
from engine.planning.proposal import measure_of
from engine.problems import Place, Problem
from engine.reading.table import Table
from engine.recipes.choices import share_cells
from engine.recipes.recipe import Measure
from engine.recognition.candidates.candidate import span_of_names
from engine.recognition.findings import Block, Finding
from engine.recognition.recognising import blocks_of

_MOST_NAMED = 6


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
    return [each for each in found if aside_name(each) not in plan.recipe.set_aside]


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
        rows = sum(int(filled_rows(table, measure_over(each)).sum()) for each in by_rows)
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


def unexplained_names(findings: Iterable[Finding]) -> Iterator[Problem]:
    """For what is scored unasked. Each word is named once."""
    first = {each.unexplained: each for each in reversed([*findings]) if each.unexplained}
    for word, finding in reversed(first.items()):
        yield messages.NAME_UNEXPLAINED(Place(column=measure_of(finding).columns[0]), word=word)
