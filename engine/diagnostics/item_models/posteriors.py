"""What a calibration says of each person, and answers as a calibration needs them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from msgspec.structs import replace as replace_record

from engine.arrays import Floats, Integers
from engine.diagnostics.factors.polychoric import used_categories
from engine.irt.calibration import Population
from engine.irt.item_set import ItemSpec
from engine.irt.models import grid_points, log_probabilities, prior_weights, probabilities
from engine.irt.parameters import Grid, ItemParameters


def population_grid(grid: Grid, population: Population) -> Grid:
    return replace_record(grid, prior_mean=population.mean, prior_sd=population.variance**0.5)


def as_used(spec: ItemSpec, given: Integers) -> tuple[ItemSpec, Integers]:
    """An item and its answers over the categories that occur; the others have probability 0."""
    renumbered = used_categories(given[:, None])[:, 0]
    return replace(spec, category_count=max(int(renumbered.max()) + 1, 2)), renumbered


def log_likelihoods(item: ItemParameters, given: Integers, theta: Floats) -> Floats:
    """log P(answer | theta), and 0 for no answer. `given` is (people,); gives (people, points)."""
    return np.vstack([log_probabilities(item, theta), np.zeros(theta.size)])[given]


def log_posteriors(
    items: Sequence[ItemParameters], answers: Integers, grids: Sequence[Grid], groups: Integers
) -> Floats:
    """Log prior + log-likelihood, (people, points). Each group's grid has the same points."""
    theta = grid_points(grids[0])
    total: Floats = np.log(np.maximum([prior_weights(grid) for grid in grids], 1e-300))[groups]
    for item, given in zip(items, answers.T, strict=True):
        total += log_likelihoods(item, given, theta)
    return total


def normalised(log_posterior: Floats) -> Floats:
    """Weights that sum to 1 in each row."""
    weights = log_posterior - log_posterior.max(axis=1, keepdims=True)
    # Numbers near underflow slow the processor down a hundredfold.
    np.exp(np.maximum(weights, -200, out=weights), out=weights)
    weights /= weights.sum(axis=1, keepdims=True)
    return np.asarray(weights)


def answer_chances(
    item: ItemParameters, given: Integers, log_posterior: Floats, theta: Floats
) -> tuple[Floats, Floats]:
    """P(X = k | the other answers), (people, categories), and the posterior without this item."""
    posterior = normalised(log_posterior - log_likelihoods(item, given, theta))
    return np.maximum(posterior @ probabilities(item, theta).T, 1e-300), posterior
