"""Item parameters that a site loads, made into the bank that serves all its forms."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from engine.importing import messages
from engine.importing.drafts import PackDraft, draft_entries, entered, invalid_refused
from engine.importing.parameter_files import ParameterFile
from engine.irt.parameters import DEFAULT_GRID, Grid, ItemParameters
from engine.library.agreement import largest_difference
from engine.library.figures import Bank
from engine.library.instruments import Instrument, Metric, item_key
from engine.library.library import Library, unknown_id
from engine.library.packs import Entry, entry_key
from engine.library.site.store import Site
from engine.options.library import AddOptions
from engine.problems import Problem, Refusal
from engine.remedies import use

_REPRODUCED = 0.02  # in units of theta: what rounding leaves of a published table


def draft_parameters(file: ParameterFile, target: str, source: str, site: Site) -> PackDraft:
    """`target` is an instrument, a metric or a bank. Items not in the file stay in the bank."""
    library = site.library
    bank_id, metric, form = _find_bank(library, target)
    entries: list[Entry] = []
    problems = list(file.problems)
    if form and (named := _with_item_ids(form, file.items, library)):
        entries.append(form := named)
        ids = ", ".join(item.id for item in form.items)
        problems.append(messages.ITEM_IDS_TAKEN(items=ids))
    with invalid_refused("file"):
        bank = _merged_bank(bank_id, metric, file.items, source, library)
    forms = {e.id: e for e in library.instruments.values() if e.bank == bank_id}
    forms |= {form.id: form} if form else {}
    if form and (gap := _gap(form, replace(bank, items=file.items, enemies=()))):
        raise messages.PARAMETERS_INCOMPLETE.refusal(form=form.full_name, items=gap)
    if bank_id not in library.banks:
        bank = _on_fitting_grid(bank, list(forms.values()), library)
    entries.append(bank)
    problems.append(messages.GRID(grid=bank.grid))
    problems += _coverage(bank, list(forms.values()), library)
    name = f"Item parameters for {form.full_name if form else metric.label}"
    return draft_entries(f"{bank_id}_parameters", name, entries, site, problems)


def _find_bank(library: Library, target: str) -> tuple[str, Metric, Instrument | None]:
    """The bank that `target` stands for, its metric, and the form if `target` is one."""
    metrics = {each.bank: each.metric for each in library.instruments.values() if each.bank}
    metrics |= {bank.id: bank.metric for bank in library.banks.values()}
    wanted = target.strip().casefold()
    own = library.instruments.get(wanted)
    if wanted in metrics and not (own and own.metric):
        return wanted, library.metrics[metrics[wanted]], None
    try:
        found = library.find(wanted)
    except Refusal:
        raise unknown_id(target, [*library.instruments, *library.metrics, *metrics]) from None
    if isinstance(found, Instrument):
        if not found.metric:
            raise messages.NO_METRIC.refusal(form=found.name)
        return found.bank or found.id, library.metrics[found.metric], found
    banks = sorted({e.bank for e in library.instruments.values() if e.metric == found.id} - {""})
    if len(banks) > 1:
        shared = [b for b in banks if b not in library.instruments]
        if len(shared) != 1:
            raise messages.BANK_AMBIGUOUS.refusal(metric=found.name, banks=", ".join(banks))
        banks = shared
    return banks[0] if banks else found.id, found, None


def _with_item_ids(
    form: Instrument, items: Sequence[ItemParameters], library: Library
) -> Instrument | None:
    """A form whose items are only numbered takes its IDs from a file with just its items.

    So does one that was numbered in an earlier release, from a file that has none of its IDs.
    """
    original = library.replaced.get(entry_key(form))
    was_numbered = isinstance(original, Instrument) and not original.item_ids_known
    keys = {item_key(item.id) for item in items}
    own = {item_key(item.id) for item in form.items}
    is_strange = all(item.former_id for item in form.items) and not (
        {*map(_unrevised, own)} & {*map(_unrevised, keys)}
    )
    if form.item_ids_known and not is_strange and (not was_numbered or own <= keys):
        return _with_unknown_ids(form, items) or (
            None if form.bank else replace(form, bank=form.id)
        )
    if len(items) != len(form.items):
        raise messages.ITEM_IDS_UNKNOWN.refusal(
            form=form.full_name, needed=len(form.items), held=len(items)
        )
    named = tuple(
        replace(item, id=new.id, id_known=True) for item, new in zip(form.items, items, strict=True)
    )
    return replace(form, items=named, item_ids_known=True, bank=form.bank or form.id)


def _with_unknown_ids(form: Instrument, items: Sequence[ItemParameters]) -> Instrument | None:
    """Items without a known ID take those that a file with just the form's items has left over."""
    known = {item_key(item.id) for item in form.items if item.id_known}
    spare = [item.id for item in items if item_key(item.id) not in known]
    if len(items) != len(form.items) or not spare or len(spare) != len(items) - len(known):
        return None
    named = (i if i.id_known else replace(i, id=spare.pop(0), id_known=True) for i in form.items)
    return replace(form, items=tuple(named), bank=form.bank or form.id)


def _merged_bank(
    bank_id: str, metric: Metric, items: Sequence[ItemParameters], source: str, library: Library
) -> Bank:
    present = library.banks.get(bank_id)
    if present is None:
        name = f"{metric.label} item bank"
        return Bank(bank_id, name, metric.id, tuple(items), DEFAULT_GRID, entered(source))
    keys = {item_key(item.id) for item in items}
    kept = [item for item in present.items if item_key(item.id) not in keys]
    note = ""
    if kept:
        note = f"From {source}: {', '.join(item.id for item in items)}."
        source = f"{source}; other items: {present.provenance.short or present.provenance.citation}"
    return replace(present, items=(*items, *kept), provenance=entered(source, note))


def _on_fitting_grid(bank: Bank, forms: Sequence[Instrument], library: Library) -> Bank:
    """The grid on which the forms' published tables come out, or else the default one."""
    grids: list[Grid] = [DEFAULT_GRID, *dict.fromkeys(e.grid for e in library.banks.values())]
    tolerance = _REPRODUCED * library.metrics[bank.metric].unit
    for grid in grids:
        trial = Library({**library.entries, entry_key(bank): replace(bank, grid=grid)})
        differences = [largest_difference(trial, form, within=float("inf")) for form in forms]
        if all(each is None or each <= tolerance for each in differences):
            return replace(bank, grid=grid)
    return bank


def _gap(form: Instrument, bank: Bank) -> str:
    """Which of the form's items the bank cannot serve, in words; "" if it serves all."""
    held = {item_key(item.id): item for item in bank.items}
    revisions = {_unrevised(key): item.id for key, item in held.items()}
    lacking = []
    for item in form.items:
        key = item_key(item.id)
        if key not in held:
            other = revisions.get(_unrevised(key))
            lacking.append(f"{item.id} ({other} is another revision)" if other else item.id)
        elif (count := held[key].category_count) != item.category_count:
            lacking.append(f"{item.id} (has {count} answers, not {item.category_count})")
    return ", ".join(lacking)


def _unrevised(key: tuple[str, ...]) -> tuple[str, ...]:
    """Only to point out a near miss. A revised item never stands in for another."""
    return key[: key.index("r", 1)] if "r" in key[1:] else key


def _coverage(bank: Bank, forms: Sequence[Instrument], library: Library) -> Iterator[Problem]:
    served = [form.full_name for form in forms if form.item_ids_known and not _gap(form, bank)]
    if served:
        yield messages.FORMS_SERVED(forms="; ".join(served))
    elif not any(link.bank == bank.id for link in library.links):
        yield messages.NO_FORM_SERVED()
    for form in forms:
        state = (
            "is scored by its table only" if form.id in library.tables else "cannot be scored yet"
        )
        if not form.item_ids_known:
            yield messages.FORM_WITHOUT_IDS(
                remedy=use(AddOptions.subject, form.id), form=form.full_name, state=state
            )
        elif gap := _gap(form, bank):
            yield messages.FORM_NOT_SERVED(form=form.full_name, state=state, items=gap)
