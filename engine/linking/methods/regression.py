"""The least-squares line from the source's score to the target's observed score."""

from collections.abc import Iterator

from engine.arrays import Floats
from engine.irt.parameters import Grid
from engine.library.provenance import Caution
from engine.linking.arithmetic.projection import Regression, least_squares
from engine.linking.arithmetic.tables import Scored
from engine.linking.design.fitter import Fitter
from engine.linking.methods.method import ScoreMethod, Variant
from engine.linking.methods.projection import ONE_WAY
from engine.progress import Progress


class LinearRegression(ScoreMethod):
    id = "regression"
    title = "Linear regression"
    explanation = (
        "Predicts the target's score by a straight line. It misses individuals least, but its "
        "scores spread less than the real ones."
    )
    cautions = (
        ONE_WAY,
        Caution(
            "regressed", "Linked scores lie nearer to the linking sample's mean than real ones."
        ),
    )
    preference = 5
    is_line = True

    def link_scores(self, source: Floats, target: Floats, at: Floats, variant: Variant) -> Scored:
        found, se = least_squares(source, target, at)
        return Scored(found.line.intercept + found.line.slope * at, se)

    def line(self, source: Floats, target: Floats) -> Regression:
        return least_squares(source, target, source[:0])[0]

    def table(self, fitter: Fitter, variant: Variant, grid: Grid) -> Scored:
        rule = fitter.design.rule(fitter.design.source)
        return self.link_scores(*fitter.score_pairs(), rule.in_raw_order(rule.values), variant)

    def details(self, fitter: Fitter, progress: Progress) -> Iterator[object]:
        yield self.line(*fitter.score_pairs())
