"""What columns that the user has selected may be."""

from collections.abc import Iterator, Sequence

from engine.library.instruments import Instrument, Metric
from engine.reading.table import Column
from engine.recognition.candidates.scores import in_context
from engine.recognition.contradictions import against_answers, against_scores, against_totals
from engine.recognition.evidence.gathering import Evidence
from engine.recognition.evidence.ranges import may_be_t_scores, may_be_totals
from engine.recognition.evidence.values import CellFit
from engine.recognition.reporting import is_scorable
from engine.recognition.survey import survey

_Fit = tuple[Instrument | Metric, tuple[float, ...]]


def sources_that_fit(evidence: Evidence, columns: Sequence[Column]) -> list[str]:
    """First what recognition makes of them; then whatever their count and values allow.

    Columns that are not one form's items are each a score of the same source, at several visits.
    """
    selected = set(columns)
    found = [
        each.candidate.source.id
        for reading in evidence.once(survey).chosen
        for each in (reading, *reading.rivals)
        if selected.issuperset(each.candidate.present)
        and (each.candidate.kind != "answers" or len(each.candidate.present) == len(selected))
    ]
    fits = [*_as_answers(evidence, columns), *_as_scores(evidence, columns)]
    fits.sort(key=lambda fit: (*fit[1], is_scorable(evidence, fit[0])), reverse=True)
    return list(dict.fromkeys((*found, *(source.id for source, _ in fits))))


def _as_answers(evidence: Evidence, columns: Sequence[Column]) -> Iterator[_Fit]:
    for instrument in evidence.library.instruments.values():
        if len(instrument.items) != len(columns):
            continue
        if (match := evidence.values.match(instrument, columns)) == CellFit.NO:
            continue
        doubts = against_answers(evidence, instrument, columns)
        cells = evidence.values.of_form(instrument, columns)
        seen = {key for each in cells for key in each.given}
        codes = {code for item in instrument.items for code in item.codes}
        yield (
            instrument,
            (
                not any(doubt.stops for doubt in doubts),
                match == CellFit.FITS,
                2,
                sum(each.fit == "words" for each in cells),
                len(seen & codes) / len(codes),
            ),
        )


def _as_scores(evidence: Evidence, columns: Sequence[Column]) -> Iterator[_Fit]:
    library, values = evidence.library, evidence.values
    titles = [in_context(evidence, column) for column in columns]
    is_said = len(columns) == 1 or all(title.role for title in titles)
    highest = max(float(values.scores(column, 100).max(initial=0)) for column in columns)
    for instrument in library.instruments.values():
        if all(may_be_totals(values, c, instrument, is_said=is_said) for c in columns):
            stops = any(d.stops for c in columns for d in against_totals(evidence, instrument, c))
            named = sum(evidence.lexicon.domain_of(instrument) in t.domains for t in titles)
            # The form whose range the values fill is likelier than one whose foot they lie at.
            filled = highest / (instrument.raw_range or (0, 1))[1]
            is_t = any(title.role == "t_score" for title in titles)
            yield instrument, (not stops, not is_t, 1, named, min(filled, 0.99))
    if all(may_be_t_scores(values, column) for column in columns):
        for metric in library.metrics.values():
            if metric.kind != "raw_score":
                stops = any(against_scores(evidence, metric, c, None) for c in columns)
                named = sum(metric.domain in title.domains for title in titles)
                is_total = any(title.role == "total" for title in titles)
                yield metric, (not stops, not is_total, 1, named, metric.is_t_score)
