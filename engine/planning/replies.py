"""A reply to a question as options of `scorebridge convert`."""

import re
from collections.abc import Iterable, Iterator, Sequence

from engine.answers.codes import AS_PRINTED, PAGE_ORDER
from engine.planning.measure_plan import MeasurePlan
from engine.recipes.recipe import Measure


def options_for(before: Measure, after: Measure, shared: bool) -> tuple[str, ...]:
    """What to add to a command that gave `before`, so that it gives `after`.

    With `shared`, the command converts other forms too. An option then names its form, or else
    `--from` keeps the command to that form.
    """
    own = list(_form_options(before, after))
    if after.source != before.source or (own and shared):
        own = [f"--from {after.source}", *_column_options(after), *_other_options(before, after)]
    coding = _coding_options(before, after, f"{after.source}=" if shared and not own else "")
    confirmed = (code for code in after.confirmed if code not in before.confirmed)
    return (*own, *coding, *(f"--confirm {_quoted(code)}" for code in confirmed))


def _form_options(before: Measure, after: Measure) -> Iterator[str]:
    if (after.items, after.column) != (before.items, before.column):
        yield from _column_options(after)
    yield from _other_options(before, after)


def _column_options(measure: Measure) -> Iterator[str]:
    if any(measure.items):
        names = ('"' + n.replace('"', '""') + '"' if "," in n else n for n in measure.items)
        yield f"--items {_quoted(','.join(names))}"
    if measure.column:
        yield f"--column {_quoted(measure.column)}"
    if measure.se_column:
        yield f"--se-column {_quoted(measure.se_column)}"


def _other_options(before: Measure, after: Measure) -> Iterator[str]:
    if after.only_rows and after.only_rows != before.only_rows:
        for value in after.only_rows.values:
            yield f"--only {_quoted(f'{after.only_rows.column}={value}')}"
    if after.aids == {} and before.aids is None:
        yield "--no-aids"
    if (already := after.coding.already_reversed) not in (None, before.coding.already_reversed):
        yield "--already-reversed" if already else "--not-reversed"


def _coding_options(before: Measure, after: Measure, scope: str) -> Iterator[str]:
    old, new = before.coding, after.coding
    if new.codes and new.codes != old.codes:
        if scope and new.codes not in (AS_PRINTED, PAGE_ORDER):
            yield f"--item-codes {_quoted(scope + new.codes)}"
        else:
            yield f"--codes {_quoted(new.codes)}"
    for item, codes in new.item_codes.items():
        if codes != old.item_codes.get(item):
            yield f"--item-codes {_quoted(f'{item}={codes}')}"
    for text, answer in new.words.items():
        yield f"--answer {_quoted(f'{text}={answer}')}"


def missing_option(plan: MeasurePlan, shared: bool) -> str:
    """Declares those of the plan's stray values missing that cannot be answers; or ""."""
    scope = f"{plan.measure.source}=" if shared else ""
    codes = sorted({text for each in plan.read_values for text in each.missing_like})
    return " ".join(f"--missing {_quoted(scope + code)}" for code in codes)


def options_text(replies: Iterable[tuple[str, Sequence[str]]], untried: str) -> str:
    """Replies, each a label and its options, as the command line shows them."""
    typed = [(label, " ".join(options)) for label, options in replies if options]
    parts = [f"{flags} [{label}]" if len(typed) > 1 else flags for label, flags in typed]
    return "; or ".join([*parts, *filter(None, [untried])])


def _quoted(text: str) -> str:
    """In the double quotes that Windows and Unix shells both read."""
    return text if re.fullmatch(r"[\w.,:=+/-]+", text) else '"' + text.replace('"', '\\"') + '"'
