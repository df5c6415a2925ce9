"""How often each method's 95% interval holds the true score, in simulated studies.

Run `python -m tests.engine.linking.coverage_study`. It prints the table in docs/linking.md.
"""

import sys

import numpy as np
import pandas as pd

from engine.answers.item_map import ItemChoice
from engine.irt.simulation import simulate_answers
from engine.library.bundled import bundled_library
from engine.linking.design.anchors import bank_anchors
from engine.linking.designing import design_link
from engine.linking.evidence.errors import linked_scores
from engine.linking.methods.linker import Linker
from engine.linking.methods.registry import METHODS
from engine.linking.settings import LinkSettings
from tests.engine.linking.simulated import invented_items, responses_of

CORRELATIONS, STUDIES, PEOPLE, OTHERS = (0.8, 0.86, 0.92, 0.97, 0.99, 1.0), 3, 1000, 4000


def coverages(correlation, seed):
    """By variant, among other people than those whom the link was built from."""
    library, random = bundled_library(), np.random.default_rng(seed)
    anchors = bank_anchors(library, "adult_depression")
    scales = {"target": anchors.items[:20], "source": invented_items("S", 20, seed=seed)}
    choices = [
        ItemChoice(i.id, scale, codes=(0, 1, 2, 3, 4)) for scale, own in scales.items() for i in own
    ]

    def sample(people):
        first, noise = random.normal(size=(2, people))
        thetas = 0.3 + first, 0.3 + correlation * first + np.sqrt(1 - correlation**2) * noise
        answers = [
            simulate_answers(*each, random) for each in zip(scales.values(), thetas, strict=True)
        ]
        frame = pd.DataFrame(np.hstack(answers), columns=[each.id for each in choices])
        return responses_of(frame, choices), 50 + 10 * thetas[0]

    design = design_link(sample(PEOPLE)[0], [anchors], LinkSettings(method="fixed"), library)
    linker, (others, truth) = Linker(design, design.responses), sample(OTHERS)
    variants = [each for method in METHODS.values() for each in method.rivals(design)]
    scores = {str(each): linked_scores(linker, each, others) for each in variants}
    return {
        name: np.mean(np.abs(s.score - truth) <= 1.96 * s.total_se) for name, s in scores.items()
    }


if __name__ == "__main__":
    runs = {r: pd.DataFrame([coverages(r, seed) for seed in range(STUDIES)]) for r in CORRELATIONS}
    table = pd.DataFrame({r: 100 * each.mean() for r, each in runs.items()})
    sys.stdout.write(table.round(1).to_string() + "\n")
