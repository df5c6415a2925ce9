"""What single methods add to a report: constants, equivalents, and lines by sample."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats
from engine.linking.arithmetic.agreement import Agreement
from engine.linking.arithmetic.constants import Constants
from engine.linking.arithmetic.projection import Regression


@dataclass(frozen=True)
class NamedConstants:
    method: str
    title: str
    constants: Constants


@dataclass(frozen=True, eq=False)
class EquivalentTable:
    """Equipercentile linking with the chosen smoothing. Arrays follow the source's raw score."""

    people: Floats
    thin: Flags
    raw_equivalent: Floats  # on the target's raw score, by the indirect route
    formula_se: Floats  # like the next two, NaN beyond the observed scores
    bootstrap_se: Floats
    score_se: Floats  # the bootstrap's, on the metric and by the chosen route


@dataclass(frozen=True)
class SampleLines:
    name: str
    forward: Regression  # from the source's metric to the target's
    backward: Regression
    is_sample: bool = False


@dataclass(frozen=True)
class CrossCheck:
    """One sample's scores, projected by one set of coefficients."""

    sample: str
    coefficients: str
    forward: Agreement
    backward: Agreement


@dataclass(frozen=True)
class ProjectionLines:
    lines: tuple[SampleLines, ...]  # those in use first
    checks: tuple[CrossCheck, ...]
    source_range: tuple[float, float]  # of people's pattern scores
    target_range: tuple[float, float]

    @property
    def widest_gap(self) -> float:
        """The most that two samples' forward lines differ over the observed scores."""
        lines = [each.forward.line for each in self.lines if each.is_sample]
        ends = [[line.intercept + line.slope * x for line in lines] for x in self.source_range]
        return float(np.ptp(ends, axis=1).max()) if lines else np.nan
