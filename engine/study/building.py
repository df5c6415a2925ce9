"""From a plan to its study."""

from dataclasses import replace

import numpy as np

from engine.library.instruments import Metric
from engine.planning.plan import Plan
from engine.progress import Progress, no_progress
from engine.reading.coded_columns import chosen_column
from engine.reading.table import Column
from engine.recipes.recipe import Role
from engine.recognition.visit_words import visit_words
from engine.scoring.row_checks import ages_in_years
from engine.scoring.running import score_plan
from engine.study.events import VISIT
from engine.study.metric_scores import MetricScores, Part
from engine.study.rows import StudyRows, study_rows
from engine.study.study import Study, StudyFile


def make_study(plan: Plan, progress: Progress = no_progress) -> Study:
    """Refuses while a question of the plan blocks it."""
    results, problems = score_plan(plan, progress)
    rows = study_rows(plan, results[: len(plan.measures)])
    by_metric: dict[Metric, list[Part]] = {}
    for each in results:
        part = Part(each, rows)
        by_metric.setdefault(part.route.target_metric, []).append(part)
    keys = {c.name: rows.column(c) for c in plan.id_columns if c.name not in rows.form_columns}
    person = keys.pop(plan.id_columns[0].name, None) if plan.id_columns else None
    per_visit = {each.column for each in plan.recipe.all_context if each.visit}
    carried = {c.name: rows.column(c) for c in plan.carried_columns if c.name not in per_visit}
    if rows.visits != ("",):
        name = VISIT if VISIT not in {*keys, *carried} else "visit_in_columns"
        keys[name] = _in_words(rows.visit_column(name))
    roles = _roles(plan, rows, {**keys, **carried})
    others = (c for c in (*roles.values(), *carried.values()) if c not in keys.values())
    return Study(
        StudyFile(plan.table, plan.id_columns, plan.carried_columns, plan.columns_ignored),
        plan.recipe,
        results,
        plan.left_out,
        problems,
        rows,
        person,
        tuple(keys.values()),
        tuple(dict.fromkeys(others)),
        roles,
        ages_in_years(plan, roles["age"]) if "age" in roles else np.full(len(rows), np.nan),
        tuple(MetricScores(metric, tuple(parts)) for metric, parts in by_metric.items()),
    ).with_lasting_roles()


def _in_words(visits: Column) -> Column:
    words = [visit_words(each) for each in visits.texts]
    return replace(visits, texts=words) if len(set(words)) == len(words) else visits


def _roles(plan: Plan, rows: StudyRows, known: dict[str, Column]) -> dict[Role, Column]:
    """Each role's column. Where each visit has its own, they become one, named after the role."""
    table, roles = plan.table, dict[Role, Column]()
    context = plan.recipe.all_context
    for role in dict.fromkeys(each.role for each in context):
        columns = {each.visit: table.column(each.column) for each in context if each.role == role}
        if set(columns) == {""}:
            roles[role] = known.get(columns[""].name) or rows.column(columns[""])
            continue
        visits = [visit for visit in columns if visit in rows.visits]
        places = np.array([visits.index(v) if v in visits else -1 for v in rows.visits])
        if visits:
            stacked = [rows.column(columns[visit]) for visit in visits]
            merged = chosen_column(stacked, np.resize(places, len(rows)))
            roles[role] = replace(merged, name=role, header=stacked[0].name)
    return roles
