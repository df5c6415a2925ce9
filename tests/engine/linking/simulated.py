"""Invented instruments and people, with known parameters."""

import numpy as np
import pandas as pd
from msgspec.structs import replace

from engine.answers.codes import Coding
from engine.answers.item_map import ItemChoice
from engine.answers.responses import build_responses
from engine.arrays import MISSING
from engine.irt.item_set import ItemSpec
from engine.irt.parameters import ItemParameters
from engine.irt.simulation import simulate_answers
from engine.library.assembly import with_pack
from engine.linking.design.anchors import Anchors
from engine.linking.design.sources import opposed_scales
from engine.linking.methods.method import Variant
from engine.linking.methods.registry import METHODS
from engine.linking.setting_checks import checked_settings
from engine.linking.study import build_link
from engine.options.linking import LinkOptions
from engine.planning.planner import plan_conversion
from engine.reading.sources import read_frame
from engine.recipes.recipe import Measure, Recipe
from engine.study.building import make_study

# Shaped like Oude Voshaar et al. (2019): instrument -> (items, categories), and for each data
# set its size, mean, SD and instruments.
INSTRUMENTS = {
    "H": (20, 4),
    "C": (25, 4),
    "F": (18, 3),
    "B": (10, 11),
    "S": (10, 3),
    "R": (10, 5),
    "E": (3, 3),
    "N": (1, 11),
}
DATA_SETS = (
    (6000, 0.0, 1.0, "HS"),
    (900, 0.3, 1.0, "HSR"),
    (1100, 1.2, 1.3, "SR"),
    (3700, 0.3, 1.05, "FBEN"),
    (1000, 0.9, 0.9, "HC"),
    (500, 0.1, 1.0, "HSEN"),
    (2800, 0.0, 0.9, "BSE"),
)

KNOWN = (
    "basfi",
    "chaq",
    "ffbh",
    "haq_di",
    "haq2",
    "mhaq",
    "adult_physical_function_10a_v2",
    "sf36_pf",
)
# The library knows these two by name only: items, answers, and the codes from worst to best.
UNKNOWN = {"nrs_function": (1, 11, "10-0"), "real10": (10, 5, "1-5")}


def invented_items(prefix, count, categories=5, model="graded", seed=0):
    random = np.random.default_rng(seed)
    slopes = (1.5, 3.2) if model == "graded" else (4 / categories, 7 / categories)
    steps = np.linspace(-1.2, 1.2, categories + 1)[1:-1] * 1.5
    return tuple(
        ItemParameters(
            f"{prefix}{number + 1}",
            random.uniform(*slopes),
            tuple((steps + random.uniform(-0.6, 0.6)).tolist()),
            model,
        )
        for number in range(count)
    )


def invented_metric(library, names=(*KNOWN, *UNKNOWN)):
    """Each instrument's parameters, and all of them as a file's rows."""
    parameters, rows = {}, []
    for seed, name in enumerate(names):
        own = library.instruments[name].items
        count, answers, codes = UNKNOWN.get(name) or (len(own), own[0].category_count, "")
        items = invented_items(name.replace("_", "") + "x", count, answers, "gpcm", seed)
        parameters[name] = (
            [replace(p, id=i.id) for p, i in zip(items, own, strict=True)] if own else items
        )
        rows += [
            {"item_id": p.id, "instrument": name, "codes": codes, "a": p.slope}
            | {f"b{n}": b for n, b in enumerate(p.thresholds, 1)}
            for p in parameters[name]
        ]
    return parameters, pd.DataFrame(rows)


def seven_data_sets():
    """97 items and 16,000 people: the true items, their specs, the answers and the groups."""
    random = np.random.default_rng(7)
    items = [
        item
        for seed, (name, (count, categories)) in enumerate(INSTRUMENTS.items())
        for item in invented_items(name, count, categories, "gpcm", seed)
    ]
    blocks = []
    for size, mean, sd, taken in DATA_SETS:
        answers = simulate_answers(items, random.normal(mean, sd, size), random)
        answers[:, [item.id[0] not in taken for item in items]] = MISSING
        answers[random.random(answers.shape) < 0.01] = MISSING
        blocks.append(answers)
    specs = [ItemSpec(item.id, item.category_count, "gpcm") for item in items]
    return items, specs, np.vstack(blocks), np.repeat(range(7), [each[0] for each in DATA_SETS])


OLD, NEW = invented_items("OLD", 6, seed=1), invented_items("NEW", 5, 4, seed=2)
ANCHORS = Anchors(OLD, "invented anchors")


def answer_frame(people=400, correlation=1.0, seed=0):
    """OLD items coded 1-5 and NEW items coded 0-3, with the true theta behind the OLD ones."""
    random = np.random.default_rng(seed)
    theta = random.normal(0.2, 1.1, people)
    other = correlation * theta + np.sqrt(1 - correlation**2) * random.normal(0, 1.1, people)
    codes = np.hstack(
        [simulate_answers(OLD, theta, random) + 1, simulate_answers(NEW, other, random)]
    )
    frame = pd.DataFrame(codes, columns=[item.id for item in OLD + NEW])
    frame.insert(0, "record_id", [f"P{n}" for n in range(people)])
    return frame.assign(site=np.array(["north", "south"])[np.arange(people) % 2], theta=theta)


def item_choices(items=OLD + NEW):
    return tuple(
        ItemChoice(item.id, item.id[:3].lower(), category_count=item.category_count)
        for item in items
    )


def responses_of(frame, choices=None, group=""):
    return build_responses(read_frame(frame), choices or item_choices(), groups=[group])


def variant(method, pattern=False):
    return Variant(METHODS[method], pattern)


def study_of(frame, method, library, choices=None, anchors=(ANCHORS,), group="", **settings):
    choices = choices or item_choices()
    quick = {"name": "Trial", "folds": 0, "bootstrap": 50}
    checked = checked_settings(LinkOptions(method=method, **quick | settings))
    checked.opposed = opposed_scales(choices)
    responses = responses_of(frame, choices, group)
    return build_link(responses, anchors, checked, library)


def convert(study, library, frame, method="table", scale="new", variant=""):
    design = study.design
    ids = design.responses.of_scale(scale).item_ids
    codes = sorted(design.responses.of_scale(scale).items[0].codes)
    coding = Coding(f"{codes[0]}-{codes[-1]}", already_reversed=False)
    measure = Measure(
        design.scale_id(scale), design.metric.id, variant, method, items=ids, coding=coding
    )
    plan = plan_conversion(read_frame(frame), Recipe((measure,)), with_pack(library, study.pack))
    return make_study(plan).measures[0].scores
