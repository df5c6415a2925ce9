"""Simulated items and answers for the checks to judge."""

import numpy as np

from engine.answers.item_map import ItemChoice
from engine.answers.responses import build_responses
from engine.irt.calibration import calibrate
from engine.irt.item_set import ItemSpec
from engine.irt.parameters import ItemParameters
from engine.irt.simulation import simulate_answers
from engine.reading.table import Table, text_column
from engine.writers.document import ResultTable, document_of
from engine.writers.saving import save


def some_items(count, model="graded", name="q"):
    slopes, centres = np.linspace(1.4, 2.6, count), 0.6 * np.cos(2.4 * np.arange(count))
    return [
        ItemParameters(f"{name}{n + 1}", slope, (centre - 1, centre, centre + 1), model)
        for n, (slope, centre) in enumerate(zip(slopes.tolist(), centres.tolist(), strict=True))
    ]


def clean_answers(count=8, people=600, seed=1):
    random = np.random.default_rng(seed)
    return simulate_answers(some_items(count), random.normal(size=people), random)


def shifted(items, shifts, people, seed=0):
    """The second group lies half an SD higher, and finds each item easier by its shift."""
    random, groups = np.random.default_rng(seed), np.arange(people) % 2
    theta = random.normal(size=people) + 0.5 * groups
    pairs = zip(items, shifts, strict=True)
    columns = [simulate_answers([item], theta + shift * groups, random) for item, shift in pairs]
    return np.hstack(columns), groups, theta


def specs_of(items):
    return [ItemSpec(item.id, item.category_count, item.model) for item in items]


def fitted(answers):
    return calibrate(specs_of(some_items(answers.shape[1])), answers)


def table_of(columns):
    built = [
        text_column(name, map(str, cells), i) for i, (name, cells) in enumerate(columns.items())
    ]
    return Table(tuple(built), np.arange(len(built[0].indices)) + 2, "answers.csv")


def columns_of(answers, names=None):
    """Cells coded from 1, with blanks for missing answers."""
    names = names or [f"q{n + 1}" for n in range(answers.shape[1])]
    return {
        name: [str(category + 1) if category >= 0 else "" for category in given]
        for name, given in zip(names, answers.T, strict=True)
    }


def responses_of(answers, names=None, scales=None, groups=None, data_sets=None, **outside):
    columns = columns_of(answers, names)
    choices = [
        ItemChoice(*pair) for pair in zip(columns, scales or "1" * len(columns), strict=True)
    ]
    beside = {"group": groups, "study": data_sets, **outside}
    return build_responses(
        table_of(columns | {name: cells for name, cells in beside.items() if cells is not None}),
        choices,
        groups=["group"] * (groups is not None),
        data_set="study" * (data_sets is not None),
        outside=list(outside),
    )


def save_answers(path, answers, names=None, **others):
    columns = {"record_id": [f"P{n}" for n in range(len(answers))], **others}
    columns |= columns_of(answers, names)
    rows = list(zip(*columns.values(), strict=True))
    save(document_of("", ResultTable("", dict.fromkeys(columns, 2), rows)), path)
    return path


NEW_ITEMS = [ItemParameters(f"NEW{n}", 2.2, (-2.0, -1.2, -0.3, 0.8)) for n in range(1, 6)]


def candidate_answers(bank, people=700, seed=8):
    """Eight items of the bank and NEW_ITEMS: NEW3 and NEW4 are dependent, and NEW5 has DIF."""
    random = np.random.default_rng(seed)
    theta, shared = random.normal(size=(2, people))
    theta, group = theta + 0.3, np.arange(people) % 2
    answers = np.hstack(
        [
            simulate_answers([*bank.items[:8], *NEW_ITEMS[:2]], theta, random),
            simulate_answers(NEW_ITEMS[2:4], theta + 0.9 * shared, random),
            simulate_answers(NEW_ITEMS[4:], theta + 0.7 * group, random),
        ]
    )
    return answers, [item.id for item in (*bank.items[:8], *NEW_ITEMS)], ["AB"[g] for g in group]


def implied(loadings, phi=None):
    loadings = np.array(loadings, dtype=float).reshape(len(loadings), -1)
    correlations = loadings @ (np.eye(loadings.shape[1]) if phi is None else phi) @ loadings.T
    np.fill_diagonal(correlations, 1)
    return correlations


def ordinal(correlations, people=20_000, seed=3, cuts=(-0.8, 0, 0.9)):
    latent = np.random.default_rng(seed).multivariate_normal(
        np.zeros(len(correlations)), correlations, people, method="cholesky"
    )
    return np.digitize(latent, cuts)
