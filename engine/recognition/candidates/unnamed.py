"""Answers in neighbouring columns whose names say nothing: "q1" to "q9", or mere wording."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby, permutations

import numpy as np

from engine.answers.cells import cell_key
from engine.answers.words import answer_words
from engine.arrays import Floats
from engine.library.instruments import Instrument, Item
from engine.reading.table import Column
from engine.recognition.candidates.by_number import scale_columns
from engine.recognition.candidates.candidate import Basis, Candidate, span
from engine.recognition.evidence.gathering import Evidence
from engine.recognition.evidence.lexicon import Form, Lexicon, words
from engine.recognition.evidence.numbering import NumberedRun
from engine.recognition.evidence.subjects import instruments_named, scales_named
from engine.recognition.evidence.sums import adds_up
from engine.recognition.evidence.titles import ColumnTitle
from engine.recognition.evidence.values import CellFit, numbers_in

# Fewer columns than this fit too many forms by chance.
_LEAST_ITEMS = 5
_MOST_TEXTS = 12
_ROWS_TO_TELL = 20
_CLEARLY = 0.03  # as a difference of mean correlations
_UNNAMED = "No name says which item is which, so check the columns against the form."

Stretch = tuple[Column, ...]


def unnamed(evidence: Evidence, taken: Collection[Column]) -> Iterator[Candidate]:
    """A stretch is offered where a neighbour or the title names the form, or where only one
    domain's forms have its count and its answers."""
    for stretch in stretches(evidence, taken):
        yield from _two_forms(evidence, stretch)
        fitting = [
            (form, scales)
            for form in evidence.once(_by_count).get(len(stretch), ())
            if (scales := scale_columns(evidence, form, stretch, CellFit.FITS))
        ]
        named = evidence.shared_title(stretch).domains if fitting else None
        fitting = [
            e for e in fitting if not named or evidence.lexicon.domain_of(e[1][0][0]) in named
        ]
        called = _called_nearby(evidence, stretch) if fitting else {}
        if any(form.id in called for form, _ in fitting):
            fitting = [each for each in fitting if each[0].id in called]
        else:
            fitting = [each for each in fitting if _fits_closely(evidence, *each, len(stretch))]
            subjects = {frozenset(evidence.lexicon.domain_of(s) for s, _ in e) for _, e in fitting}
            fitting = fitting if len(subjects) == 1 else []
        for form, scales in fitting:
            for scale, columns in scales:
                yield _candidate(evidence, form, scale, columns, stretch, called.get(form.id, ""))


def _two_forms(evidence: Evidence, stretch: Stretch) -> Iterator[Candidate]:
    """Two forms with the same answer words, one after the other, where no other two fit.

    The longer is taken to come first, unless the correlations clearly say otherwise.
    """
    if len(stretch) < 2 * _LEAST_ITEMS or not _answer_texts(stretch[0]):
        return
    forms = [
        each
        for each in evidence.library.instruments.values()
        if _LEAST_ITEMS <= len(each.items) <= len(stretch) and not each.scale_only
        if _has_its_words(evidence, each, stretch[: len(each.items)])
    ]
    orders = [
        (first, second)
        for first, second in permutations(sorted(forms, key=lambda each: -len(each.items)), 2)
        if len(first.items) + len(second.items) == len(stretch)
        and _has_its_words(evidence, second, stretch[len(first.items) :])
    ]
    if len(forms) != 2 or not orders:
        return
    alike = _correlations(evidence, forms[0].items[0], stretch)
    gaps = [_separation(alike, len(first.items)) for first, _ in orders]
    first, second = orders[-1] if gaps[-1] > gaps[0] + _CLEARLY else orders[0]
    reservation = (
        f"The {len(stretch)} columns are taken for {first.name} and then {second.name}. They "
        "could stand the other way round."
    )
    for form, own in ((first, stretch[: len(first.items)]), (second, stretch[len(first.items) :])):
        candidate = _candidate(evidence, form, form, own, own, "")
        yield replace(candidate, reservations=(reservation, *candidate.reservations))


def _has_its_words(evidence: Evidence, form: Instrument, columns: Stretch) -> bool:
    return all(each.fit == "words" for each in evidence.values.of_form(form, columns))


def _correlations(evidence: Evidence, item: Item, stretch: Stretch) -> Floats:
    """Columns by columns, over the complete rows; all 0 where those are too few to tell."""
    rows = evidence.values.rows(stretch[0])
    codes = np.column_stack([numbers_in(column, rows, item) for column in stretch])
    codes = codes[~np.isnan(codes).any(axis=1)]
    if len(codes) < _ROWS_TO_TELL or not codes.std(axis=0).all():
        return np.zeros((len(stretch), len(stretch)))
    return np.asarray(np.corrcoef(codes, rowvar=False))


def _separation(correlations: Floats, cut: int) -> float:
    """The mean correlation within the two parts less that between them."""
    is_first = np.arange(len(correlations)) < cut
    same = is_first[:, None] == is_first
    within = correlations[same & ~np.eye(len(same), dtype=bool)].mean()
    return float(within - correlations[~same].mean())


def unnamed_as(evidence: Evidence, instrument: Instrument) -> Iterator[Candidate]:
    """The stretches that could hold an instrument that the user has named."""
    numbered = (_in_order(run) for run in evidence.runs if run.counts_from_one)
    for stretch in dict.fromkeys((*stretches(evidence, ()), *numbered)):
        if len(stretch) in _counts(evidence.lexicon, instrument):
            for scale, columns in scale_columns(evidence, instrument, stretch):
                yield _candidate(evidence, instrument, scale, columns, stretch, "")
        yield from (each for each in _two_forms(evidence, stretch) if each.source is instrument)


def stretches(evidence: Evidence, taken: Collection[Column]) -> list[Stretch]:
    found = (
        *_numbered(evidence),
        *_prefixed(evidence, taken),
        *_worded(evidence, taken),
        *_before_totals(evidence, taken),
    )
    return [each for each in dict.fromkeys(found) if not any(c in taken for c in each)]


def _numbered(evidence: Evidence) -> Iterator[Stretch]:
    """Runs such as "q1", "Q12_1" or "dep1". Any other stem, as in "isi1", names something else."""
    for run in evidence.runs:
        if run.counts_from_one:
            title = evidence.run_title(run)
            if not _names_another(title) and all(len(word) < 2 for word in title.unknown):
                yield _in_order(run)


def _in_order(run: NumberedRun) -> Stretch:
    return tuple(run.columns[number] for number in sorted(run.columns))


def _names_another(title: ColumnTitle) -> bool:
    """A domain alone ("dep1") leaves the form open."""
    return bool(
        title.forms
        or title.look_alikes
        or title.system
        or title.hints - title.domains
        or title.role
    )


def _prefixed(evidence: Evidence, taken: Collection[Column]) -> Iterator[Stretch]:
    """Neighbours that have a form's name, but a word for each item: "phq_sleep", "phq_tired"."""

    def form_and_visit(column: Column) -> tuple[object, ...]:
        if column in taken or column not in evidence.telling:
            return ()
        title = evidence.column_title(column)
        is_item = title.forms and not title.role
        return (title.forms, [m for m in title.marks if m.is_worded_visit]) if is_item else ()

    for key, group in groupby(evidence.columns, form_and_visit):
        if key and len(stretch := tuple(group)) > 1 and not evidence.runs_through(stretch):
            yield stretch


def _worded(evidence: Evidence, taken: Collection[Column]) -> Iterator[Stretch]:
    """Neighbours whose cells or value labels are the answer words of one form."""
    said = {c: _answer_texts(c) for c in evidence.columns if c not in taken}
    if not any(said.values()):
        return
    forms = {
        frozenset(item.labels for item in each.items): each
        for each in evidence.library.instruments.values()
        if each.items and all(item.labels for item in each.items)
    }
    for form in forms.values():
        items = tuple({item.labels: item for item in form.items}.values())
        speaks = {c for c, texts in said.items() if texts and _are_answers(texts, items)}
        for is_answer, group in groupby(evidence.columns if speaks else (), speaks.__contains__):
            if is_answer and len(stretch := tuple(group)) > 1 and not _has_stem(evidence, stretch):
                yield stretch
                # A web form heads each question of a grid with the grid's own sentence.
                yield from (
                    tuple(grid) for _, grid in groupby(stretch, lambda c: words(c.name)[:3])
                )


def _has_stem(evidence: Evidence, stretch: Stretch) -> bool:
    """Whether the names call the columns something, as "gad_1" to "gad_7" do."""
    titles = (evidence.run_title(run) for run in evidence.runs_through(stretch))
    return any(map(_names_another, titles))


def _answer_texts(column: Column) -> frozenset[str]:
    texts = column.value_labels.values() or column.texts
    if len(texts) > _MOST_TEXTS:
        return frozenset()
    return frozenset(text for text in texts if text and isinstance(cell_key(text), str))


@lru_cache(maxsize=4096)
def _are_answers(texts: frozenset[str], items: tuple[Item, ...]) -> bool:
    known = max(sum(answer_words(i).code(text) is not None for text in texts) for i in items)
    return 2 * known > len(texts) or (known > 0 and len(texts) == 2)


def _before_totals(evidence: Evidence, taken: Collection[Column]) -> Iterator[Stretch]:
    """The columns before a form's total, where they add up to it."""
    for column in (each for each in evidence.telling if each not in taken):
        at, title = evidence.order[column], evidence.column_title(column)
        for form in (evidence.lexicon.forms[each] for each in title.forms):
            if not isinstance(form, Instrument) or title.role not in ("", "score", "total"):
                continue
            for count in _counts(evidence.lexicon, form):
                stretch = evidence.columns[max(at - count, 0) : at]
                if len(stretch) == count > 1 and not any(c in taken for c in stretch):
                    scales = scale_columns(evidence, form, stretch)
                    if scales and adds_up(evidence, *scales[0], column):
                        yield stretch


def _counts(lexicon: Lexicon, form: Form) -> set[int]:
    """How many columns it may have: unscored questions at its end are often left out."""
    page = lexicon.library.page(form)
    last = max((place for place, each in enumerate(page, 1) if isinstance(each, Item)), default=0)
    return {len(page), last}


def _by_count(evidence: Evidence) -> dict[int, list[Form]]:
    forms = defaultdict(list)
    for form in evidence.lexicon.forms.values():
        if not (isinstance(form, Instrument) and form.scale_only):
            for count in _counts(evidence.lexicon, form):
                forms[count].append(form)
    return forms


def _called_nearby(evidence: Evidence, stretch: Stretch) -> dict[str, str]:
    """Form ID -> what names it: a column beside the stretch, a title or the file's name."""
    first, last = (evidence.order[column] for column in (stretch[0], stretch[-1]))
    beside = (*evidence.columns[max(first - 1, 0) : first], *evidence.columns[last + 1 : last + 4])
    titles = [
        ("the file's name", evidence.file_title),
        ("the title", evidence.heading),
        ("their heading", evidence.title(stretch[0].group)),
        ("the start of each name", evidence.shared_title(stretch)),
        *(
            (span([column]), title)
            for column in beside
            if (title := evidence.column_title(column)).role or not title.marks
        ),
    ]
    return {
        form_id: caller
        for caller, title in titles
        for form_id in (
            *title.forms,
            *(each.id for each in scales_named(evidence, title)),
            *(
                each.id
                for each in instruments_named(evidence, title)
                if title.system or title.population
            ),
        )
    }


def _fits_closely(
    evidence: Evidence, form: Form, scales: Sequence[tuple[Instrument, Stretch]], count: int
) -> bool:
    """Answer words fit, or the codes run from the form's lowest to its highest."""
    cells = [each for scale in scales for each in evidence.values.of_form(*scale)]
    items = [item for scale, _ in scales for item in scale.items]
    if count < _LEAST_ITEMS or len(items) < 0.95 * count:
        return False
    if all(each.fit in ("words", "empty") for each in cells):
        return True
    seen = {key for each in cells for key in each.given}
    has_labels = any(column.value_labels for _, columns in scales for column in columns)
    ends = {min(item.codes[0] for item in items), max(item.codes[-1] for item in items)}
    return ends <= seen and not (has_labels and items[0].labels)


def _candidate(
    evidence: Evidence,
    form: Form,
    scale: Instrument,
    columns: Stretch,
    stretch: Stretch,
    caller: str,
) -> Candidate:
    is_worded = any(each.fit == "words" for each in evidence.values.of_form(scale, columns))
    said = f"{span(list(stretch))} have its number of questions and its "
    said += "answer words" if is_worded else "codes"
    said += f", and {caller} names it." if caller else "."
    runs = list(evidence.runs_through(stretch))
    title = evidence.run_title(runs[0]) if runs else ColumnTitle()
    visit = ColumnTitle(marks=tuple(mark for mark in title.marks if mark.is_worded_visit))
    return Candidate(
        scale,
        "answers",
        columns,
        Basis.UNNAMED,
        said,
        evidence.with_visit(visit, columns[0], in_label=False),
        reservations=(_UNNAMED,),
        questionnaire="" if form is scale else form.id,
        page_size=0 if form is scale else len(stretch),
    )
