"""Confirmatory factor analysis of ordinal items by WLSMV (Muthén, du Toit and Spisic 1997)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from engine.arrays import Floats
from engine.diagnostics import messages
from engine.diagnostics.factors.polychoric import Polychorics

_MAX_STEPS = 300

# Items whose residuals may correlate.
Pairs = Sequence[tuple[int, int]]


@dataclass(frozen=True)
class FitIndices:
    """The mean-and-variance adjusted test and its indices. NaN where `df` is 0."""

    chisq: float
    df: int
    p: float
    cfi: float
    tli: float
    rmsea: float
    srmr: float
    unscaled_chisq: float


@dataclass(frozen=True, eq=False)
class FactorModel:
    loadings: Floats  # (items, factors), standardized; 0 where an item is not on a factor
    loading_se: Floats
    factor_correlations: Floats
    factor_correlation_se: Floats
    pairs: tuple[tuple[int, int], ...]
    pair_covariances: Floats  # of the residuals of `pairs`
    pair_se: Floats
    residuals: Floats  # (items, items): polychoric minus implied correlations
    fit: FitIndices
    people: int
    converged: bool

    @property
    def uniquenesses(self) -> Floats:
        return np.asarray(1 - ((self.loadings @ self.factor_correlations) * self.loadings).sum(1))

    @property
    def pair_correlations(self) -> Floats:
        """The residuals' correlations: each covariance / sqrt(the product of the uniquenesses)."""
        unique = np.where(self.uniquenesses > 0, self.uniquenesses, np.nan)
        return self.pair_covariances / np.sqrt([unique[i] * unique[j] for i, j in self.pairs])


class _Structure:
    """Implied correlations L Phi L' + pair covariances, as a function of the free parameters."""

    def __init__(
        self,
        items: int,
        factors: Sequence[Sequence[int]],
        correlated: bool,
        pairs: Pairs,
    ) -> None:
        self.shape = (items, len(factors))
        self.first, self.second = np.triu_indices(items, 1)
        self.item = np.concatenate([list(members) for members in factors])
        self.factor = np.repeat(np.arange(len(factors)), [len(members) for members in factors])
        self.between = np.triu_indices(len(factors) if correlated else 0, 1)
        # A loading moves only the pairs that hold its item.
        holds = (self.first[:, None] == self.item) | (self.second[:, None] == self.item)
        self._rows, self._loadings = np.nonzero(holds)
        self._partners = (self.first + self.second)[self._rows] - self.item[self._loadings]
        self.pairs = np.zeros((self.first.size, len(pairs)))
        for index, pair in enumerate(pairs):
            self.pairs[(self.first == min(pair)) & (self.second == max(pair)), index] = 1

    def unpack(self, values: Floats) -> tuple[Floats, Floats, Floats]:
        ends = np.cumsum([self.item.size, self.between[0].size])
        loadings, phi = np.zeros(self.shape), np.eye(self.shape[1])
        loadings[self.item, self.factor] = values[: ends[0]]
        phi[self.between] = phi[self.between[::-1]] = values[ends[0] : ends[1]]
        return loadings, phi, values[ends[1] :]

    def implied(self, values: Floats) -> Floats:
        loadings, phi, covariances = self.unpack(values)
        return (loadings @ phi @ loadings.T)[self.first, self.second] + self.pairs @ covariances

    def jacobian(self, values: Floats) -> Floats:
        loadings, phi, _ = self.unpack(values)
        reach = (loadings @ phi)[:, self.factor]
        by_loading = np.zeros((self.first.size, self.item.size))
        by_loading[self._rows, self._loadings] = reach[self._partners, self._loadings]
        left, right = loadings[self.first], loadings[self.second]
        f, g = self.between
        by_phi = left[:, f] * right[:, g] + left[:, g] * right[:, f]
        return np.hstack([by_loading, by_phi, self.pairs])

    def start(self, correlations: Floats, correlated: bool) -> Floats:
        """Each factor's first principal component, of what the earlier ones leave."""
        left, loadings = correlations.copy(), []
        for factor in range(self.shape[1]):
            members = self.item[self.factor == factor]
            block = np.ix_(members, members)
            roots, vectors = np.linalg.eigh(left[block] - np.diag(np.diag(left[block])))
            component = vectors[:, -1] * np.sqrt(max(roots[-1], 0.01))
            loadings.append(component if component.sum() >= 0 else -component)
            if not correlated:
                left[block] -= np.outer(component, component)
        rest = np.zeros(self.between[0].size + self.pairs.shape[1])
        return np.concatenate([*loadings, rest])


@dataclass(frozen=True, eq=False)
class _Estimate:
    structure: _Structure
    values: Floats
    observed: Floats  # (pairs,)
    misfit: Floats
    converged: bool

    @property
    def residuals(self) -> Floats:
        upper = np.zeros((self.structure.shape[0],) * 2)
        upper[self.structure.first, self.structure.second] = self.misfit
        return upper + upper.T


def _estimate(
    data: Polychorics, factors: Sequence[Sequence[int]], correlated: bool, pairs: Pairs
) -> _Estimate:
    items = len(data.correlations)
    structure = _Structure(items, factors or [range(items)], correlated, pairs)
    observed = data.correlations[structure.first, structure.second]
    start = structure.start(data.correlations, correlated)
    if start.size > observed.size:
        raise messages.CFA_TOO_MANY_PARAMETERS.refusal()
    values, converged = _minimise(structure, observed, data.covariance.weights, start)
    return _Estimate(structure, values, observed, observed - structure.implied(values), converged)


def one_factor_residuals(data: Polychorics, pairs: Pairs = ()) -> tuple[Floats, Floats]:
    """The loadings (items,) and residuals (items, items) of `fit_factors`, without its tests."""
    estimate = _estimate(data, (), True, pairs)
    return estimate.structure.unpack(estimate.values)[0][:, 0], estimate.residuals


def fit_factors(
    data: Polychorics,
    factors: Sequence[Sequence[int]] = (),
    *,
    correlated: bool = True,
    pairs: Pairs = (),
) -> FactorModel:
    """Fit factors of variance 1, each given by its items; by default one factor for all.

    Minimises F = sum over pairs of (r - implied)^2 / var(r), in the delta parameterisation.
    Standard errors are the robust (sandwich) ones. `pairs` may have correlated residuals.
    """
    estimate, weights = _estimate(data, factors, correlated, pairs), data.covariance.weights
    structure, values, observed = estimate.structure, estimate.values, estimate.observed
    weighted = weights[:, None] * (jacobian := structure.jacobian(values))
    bread = np.linalg.pinv(jacobian.T @ weighted, hermitian=True)
    spread = data.covariance.times(weighted)
    meat = bread @ weighted.T @ spread
    loadings, phi, covariances = structure.unpack(values)
    loading_se, phi_se, pair_se = structure.unpack(np.sqrt(np.abs(np.diag(meat @ bread))))
    # Traces of U Gamma and its square, with U = W - W J (J'W J)^-1 J'W, never formed.
    whole = data.covariance.square_trace
    cross = np.trace(bread @ spread.T @ (weights[:, None] * spread))
    traces = (observed.size - np.trace(meat), whole - 2 * cross + np.trace(meat @ meat))
    fit = _fit(data, observed, estimate.misfit, weights, observed.size - values.size, traces, whole)
    return FactorModel(
        loadings,
        loading_se,
        phi,
        phi_se - np.eye(len(phi)),
        tuple(pairs),
        covariances,
        pair_se,
        estimate.residuals,
        fit,
        data.people,
        estimate.converged,
    )


def _minimise(
    structure: _Structure, observed: Floats, weights: Floats, values: Floats
) -> tuple[Floats, bool]:
    """Gauss-Newton steps with Levenberg's damping."""
    damping = 1e-4
    misfit = observed - structure.implied(values)
    for _ in range(_MAX_STEPS):
        jacobian = structure.jacobian(values)
        weighted = jacobian.T * weights
        normal, gradient = weighted @ jacobian, weighted @ misfit
        ridge = np.eye(values.size) * np.median(np.diag(normal))
        while True:
            step = np.linalg.solve(normal + damping * ridge, gradient)
            if np.abs(step).max() < 1e-8:
                return values, True
            trial = observed - structure.implied(values + step)
            if weights @ trial**2 <= weights @ misfit**2:
                break
            damping *= 10
        values, misfit, damping = values + step, trial, max(damping / 10, 1e-10)
    return values, False


def _fit(
    data: Polychorics,
    observed: Floats,
    misfit: Floats,
    weights: Floats,
    df: int,
    traces: tuple[float, float],
    baseline_square_trace: float,
) -> FitIndices:
    """T* = df + (T - tr(UG)) sqrt(df / tr((UG)^2)) (Asparouhov and Muthén 2010)."""
    people, pairs = data.people, observed.size
    srmr = float(np.sqrt((misfit**2).sum() / (pairs + len(data.correlations))))
    plain = float(weights @ misfit**2) * (people - 1) / people
    if df == 0 or traces[1] <= 0:
        return FitIndices(np.nan, df, np.nan, np.nan, np.nan, np.nan, srmr, plain)
    chisq = max(float(np.sqrt(df / traces[1]) * (plain - traces[0]) + df), 0.0)
    plain_baseline = float(weights @ observed**2) * (people - 1) / people
    baseline = float(np.sqrt(pairs / baseline_square_trace) * (plain_baseline - pairs) + pairs)
    excess = max(chisq - df, 0.0)
    return FitIndices(
        chisq,
        df,
        float(chdtrc(df, chisq)),
        1 - excess / max(baseline - pairs, excess, 1e-12),
        1 - (chisq / df - 1) / (baseline / pairs - 1) if baseline > pairs else np.nan,
        float(np.sqrt(excess / (df * (people - 1)))),
        srmr,
        plain,
    )


@dataclass(frozen=True)
class DifferenceTest:
    """One factor against several that correlate. `chisq` is scaled and shifted."""

    chisq: float
    df: int
    p: float


def difference_test(
    data: Polychorics, factors: Sequence[Sequence[int]], pairs: Pairs = ()
) -> DifferenceTest:
    """Test that all correlations of the `factors`, which share out the items, are 1.

    The difference of two scaled chi-squares is no chi-square. The unscaled difference T is a sum
    of chi-squares weighted by the eigenvalues of M = (D'W D)^-1 D'W Gamma W D (Satorra 2000).
    D is the Jacobian of the m freed correlations, less its projection on the one-factor
    model's. T* = m + (T - tr M) sqrt(m / tr(M^2)) (Asparouhov and Muthén 2010).
    """
    weights = data.covariance.weights
    one, several = _estimate(data, (), True, pairs), _estimate(data, factors, True, pairs)
    gain = weights @ (one.misfit**2 - several.misfit**2) * (data.people - 1) / data.people
    first, second = one.structure.first, one.structure.second
    loadings, owner = one.structure.unpack(one.values)[0][:, 0], np.empty(len(data.correlations))
    owner[several.structure.item] = several.structure.factor
    low, high = np.sort([owner[first], owner[second]], axis=0)[:, :, None]
    joins = (low == several.structure.between[0]) & (high == several.structure.between[1])
    freed = joins * (loadings[first] * loadings[second])[:, None]
    roots = np.sqrt(weights)[:, None]
    held = one.structure.jacobian(one.values)
    freed -= held @ np.linalg.lstsq(roots * held, roots * freed, rcond=None)[0]
    weighted, df = weights[:, None] * freed, freed.shape[1]
    m = np.linalg.pinv(freed.T @ weighted) @ weighted.T @ data.covariance.times(weighted)
    chisq = max(float(df + (gain - np.trace(m)) * np.sqrt(df / max(np.trace(m @ m), 1e-300))), 0.0)
    return DifferenceTest(chisq, df, float(chdtrc(df, chisq)))
