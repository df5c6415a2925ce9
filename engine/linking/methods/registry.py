"""Every linking method, in the order in which they are offered and compared."""

from engine.linking.methods.concurrent import Concurrent
from engine.linking.methods.constants import Haebara, MeanMean, MeanSigma, StockingLord
from engine.linking.methods.equipercentile import Equipercentile
from engine.linking.methods.fixed import FixedAnchors
from engine.linking.methods.linear_projection import LinearProjection
from engine.linking.methods.method import Method, ScoreMethod
from engine.linking.methods.projection import CalibratedProjection
from engine.linking.methods.regression import LinearRegression
from engine.options.kinds import AnyOption

METHODS: dict[str, Method] = {
    method.id: method
    for method in (
        FixedAnchors(),
        StockingLord(),
        Haebara(),
        MeanMean(),
        MeanSigma(),
        Equipercentile(),
        LinearRegression(),
        CalibratedProjection(),
        LinearProjection(),
        Concurrent(),
    )
}
SCORE_METHODS = tuple(method for method in METHODS.values() if isinstance(method, ScoreMethod))


def methods_taking(option: AnyOption) -> list[str]:
    return [each.id for each in METHODS.values() if option in each.options]
