"""Which fields hold each score, and which form they belong to."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Flags, Floats
from engine.reading.stand_ins import note_stand_ins
from engine.reading.table import Column
from engine.reports.redcap.names import existing_prefix, released_prefix, short_prefix
from engine.reports.redcap.project import Project
from engine.scoring.results import ScoredMeasure
from engine.study.results_view import merged_forms
from engine.study.study import Study

# For scores that no form of the project is known to be able to hold.
OWN_FORM = "scorebridge_scores"
_RELEASED = ("raw_score", "score", "se", "status", "note")


@dataclass(frozen=True, eq=False)
class ScoreFields:
    """One set of fields. Every array here has one entry for each row of the export."""

    title: str
    columns: Mapping[str, Column | Floats]  # by how their fields' names end
    rows: Flags  # where the questionnaire was given
    measures: Sequence[ScoredMeasure]  # those that it is made from
    words: str  # what a short name is made of
    identity: tuple[str, ...]  # what tells it from the project's other scores, for good
    prefix: str = ""
    form: str = ""

    @property
    def names(self) -> list[str]:
        return [f"{self.prefix}_{ending}" for ending in self.columns]


def placed_scores(study: Study, project: Project) -> list[ScoreFields]:
    """Each score with its prefix and form. A released name stays unless it would do harm."""
    # Neither a field that the scores are read from nor another score's may be written to.
    in_use = {
        name.lower() for each in study.recipe.measures for name in (*each.columns, each.se_column)
    }
    placed: list[ScoreFields] = []
    for whole in _scores(study):
        for score in _by_repeating_form(whole, project):
            prefix = score.prefix
            if not prefix or any(
                name in in_use or not project.takes_values(name, score.rows) for name in score.names
            ):
                taken = [each.prefix for each in placed]
                prefix = short_prefix(score.words, score.identity, project.fields, taken)
                # "_raw_score" is too long an ending for a short name.
                columns = {k.removesuffix("_score"): v for k, v in score.columns.items()}
                score = replace(score, columns=columns, prefix=prefix)
            if score.identity != whole.identity and score.identity[-1] and prefix[:3] == "sb_":
                # Its name holds the repeating form's, which is a cell.
                hidden = f"sb_<form>_{prefix.rpartition('_')[2]}"
                note_stand_ins({name: name.replace(prefix, hidden) for name in score.names})
            in_use.update(score.names)
            placed.append(replace(score, form=_form(score, project)))
    return placed


def _scores(study: Study) -> Iterator[ScoreFields]:
    """A score without a prefix has no released name."""
    if merged := merged_forms(study):
        metric = study.measures[0].plan.route.target_metric
        every = merged.scores.columns(merged.citations)
        columns = {name: every[name] for name in _RELEASED}
        columns |= {"form": merged.form, "basis": merged.basis}
        given, words = merged.scores.administered, metric.domain or metric.id
        yield ScoreFields(
            metric.name, columns, given, study.measures, words, (metric.id,), metric.id
        )
        return
    prefixes: list[str] = []
    for each in study.measures:
        score = _score(each, [each])
        if not study.recipe.study:
            prefixes.append(released_prefix(each.plan, prefixes))
            every = each.scores.columns(each.citations)
            score = replace(score, columns={k: every[k] for k in _RELEASED}, prefix=prefixes[-1])
        yield score
    yield from (_score(each, each.scales) for each in study.results if each.summary)


def _score(result: ScoredMeasure, measures: Sequence[ScoredMeasure]) -> ScoreFields:
    route, visit, first = result.plan.route, result.plan.measure.visit, measures[0].plan.measure
    metric = route.target_metric
    every = result.scores.columns(result.citations) | {"basis": result.basis}
    source = route.source_metric
    who = {"pediatric": "ped", "proxy": "pxy"}.get(source.population, "")
    only = (first.only_rows.column, *first.only_rows.values) if first.only_rows else ()
    return ScoreFields(
        ", ".join(filter(None, (route.label.replace("→", "to"), visit))),
        {name: every[name] for name in ("score", "se", "basis", "status", "note")},
        np.asarray(np.all([each.scores.administered for each in measures], axis=0)),
        measures,
        f"{who} {metric.domain if metric.is_t_score and metric.domain else metric.id} {visit}",
        (metric.id, *first.columns[:1], *only),
    )


def _by_repeating_form(score: ScoreFields, project: Project) -> Iterator[ScoreFields]:
    """Each repeating form has rows of its own, on which REDCap takes no other form's fields."""
    repeated = project.repeated_forms(score.rows)
    was_split = any(existing_prefix((*score.identity, form), project.fields) for form in repeated)
    if not was_split and (len(repeated) < 2 or _is_one_form(score, repeated, project)):
        yield score
        return
    holder = project.form_of(score.names[0])
    for form in repeated:
        rows = score.rows & project.rows_of(form)
        has_the_fields = holder == form if holder in repeated else bool(holder and not form)
        yield replace(
            score,
            title=", ".join(filter(None, (score.title, form))),
            rows=rows,
            measures=[m for m in score.measures if (m.scores.administered & rows).any()],
            words=form or score.words,
            identity=(*score.identity, form),
            prefix=score.prefix if holder and has_the_fields else "",
        )


def _is_one_form(score: ScoreFields, repeated: Sequence[str], project: Project) -> bool:
    """A form may repeat in one event and not in another."""
    given = [each.plan.measure for each in score.measures if each.scores.administered.any()]
    forms = {project.form_of(column) for measure in given for column in measure.columns}
    return len(forms) == 1 and set(repeated) == {"", *forms}


def _form(score: ScoreFields, project: Project) -> str:
    """That of its other fields, or of its answers, if every one of its rows has that form."""
    known = [*map(project.form_of, score.names), *project.repeated_forms(score.rows)]
    if any(known):
        return next(filter(None, known))
    for each in reversed(score.measures):
        for column in reversed(each.plan.measure.columns):
            form = project.form_of(column)
            shown = project.stored(column) | project.status_rows(form)
            if form and project.covers(shown, score.rows):
                return form
    return OWN_FORM
