"""The numbers that turn one score into another: score tables, banks and links."""

import math
from itertools import pairwise

from engine.irt.parameters import Grid, ItemParameters
from engine.library.instruments import item_key, require_id, require_range
from engine.library.provenance import Caution, Provenance
from engine.records import Record, require

DOUBTFUL_ROW = "Check this row against your manual."


class Rows(Record, frozen=True):
    """A look-up table by column. An error column that its source does not give is empty."""

    raw: tuple[float, ...]
    score: tuple[float, ...]
    se: tuple[float, ...] = ()
    ci_low: tuple[float, ...] = ()  # a published 95% interval, where there is no SE
    ci_high: tuple[float, ...] = ()
    link_se: tuple[float, ...] = ()  # the part of `se` that is linking error
    smooth: bool = False  # the rows are points on a curve, which holds between them too

    def __post_init__(self) -> None:
        errors = (self.se, self.ci_low, self.ci_high, self.link_se)
        require(len(self.raw) == len(self.score) >= 2, "a table needs a score for each raw score")
        require(
            all(len(column) in (0, len(self.raw)) for column in errors)
            and len(self.ci_low) == len(self.ci_high),
            "a table's errors must be given on every row or on none",
        )
        require(
            all(math.isfinite(x) for column in (self.raw, self.score, *errors) for x in column),
            "a table holds something that is not a number",
        )
        require(all(a < b for a, b in pairwise(self.raw)), "a table's raw scores must rise")
        steps = [b - a for a, b in pairwise(self.score)]
        require(
            (min(steps) >= 0) != (max(steps) <= 0), "a table's scores must run in one direction"
        )
        require(
            all(se >= 0 for se in self.se + self.link_se), "a standard error cannot be negative"
        )

    @property
    def rises(self) -> bool:
        return self.score[-1] > self.score[0]


class ScoreTable(Record, frozen=True):
    """An instrument's raw score to its own metric. Valid only when every item is answered."""

    instrument: str
    rows: Rows
    provenance: Provenance
    # What the table follows from, where the rows cannot be tied to items for pattern scoring.
    parameters: tuple[ItemParameters, ...] = ()
    grid: Grid | None = None
    doubtful_rows: dict[int, str] = {}  # noqa: RUF012 (raw score -> what its figure is)

    @property
    def id(self) -> str:
        return self.instrument


class Bank(Record, frozen=True):
    """Item parameters on one metric, for every form that is drawn from them."""

    id: str
    name: str
    metric: str
    items: tuple[ItemParameters, ...]
    grid: Grid
    provenance: Provenance
    enemies: tuple[tuple[str, ...], ...] = ()  # sets of items of which a form may hold only one
    # Item ID -> the category of each of its answers, where some were merged: (0, 0, 1, 2).
    merged: dict[str, tuple[int, ...]] = {}  # noqa: RUF012
    # Another trait's items, moved onto the metric by regression. Only its link may use them.
    projected: bool = False

    def __post_init__(self) -> None:
        require_id(self.id)
        keys = [item_key(item.id) for item in self.items]
        require(keys, f"bank {self.id} has no items")
        require(len(set(keys)) == len(keys), f"bank {self.id} lists an item twice")
        require(
            all(item_key(item) in keys for enemies in self.enemies for item in enemies),
            f"bank {self.id} names an enemy item that it does not hold",
        )
        categories = {item.id: set(range(item.category_count)) for item in self.items}
        require(
            all(set(each) == categories.get(item) for item, each in self.merged.items()),
            f"bank {self.id} merges answers into categories that its items do not have",
        )

    def answer_count(self, item: ItemParameters) -> int:
        """How many answers the item has on the form."""
        return len(self.merged.get(item.id, ())) or item.category_count


class Line(Record, frozen=True):
    """target = intercept + slope x source; SE = sqrt(slope^2 x source SE^2 + mse)."""

    intercept: float
    slope: float
    mse: float

    def __post_init__(self) -> None:
        require(math.isfinite(self.intercept + self.slope + self.mse), "a line needs numbers")
        require(self.slope != 0, "a link's slope cannot be 0")
        require(self.mse >= 0, "a mean squared error cannot be negative")


class Link(Record, frozen=True):
    """A one-way conversion onto the metric `target`, by a `line` or by `rows`.

    A `source` that is a metric gives the link its score; an instrument gives its raw score.
    Among links with the same two ends, the first is the default and `variant` picks another.
    """

    source: str
    target: str
    provenance: Provenance
    variant: str = "default"
    description: str = ""  # the variant in words: "Average of both samples"
    line: Line | None = None
    rows: Rows | None = None
    bank: str = ""  # the source's items on the target metric, for pattern scoring
    bank_reversed: bool = False  # the bank counts categories from the highest-scoring answer
    # What `rows` follows from, where the parameters cannot be tied to items for pattern scoring.
    parameters: tuple[ItemParameters, ...] = ()
    grid: Grid | None = None
    source_range: tuple[float, float] | None = None  # as observed; outside it, extrapolation
    target_range: tuple[float, float] | None = None
    ages: tuple[float, float] | None = None  # in years
    population: str = ""
    cautions: tuple[Caution, ...] = ()
    priority: int = 0  # where several links could give one score, the highest goes first
    keeps_spread: bool = False  # it matches distributions, so its scores do not regress

    def __post_init__(self) -> None:
        require(self.source != self.target, "a link needs two different ends")
        require((self.line is None) != (self.rows is None), "a link needs a line or a table")
        for bounds in (self.source_range, self.target_range, self.ages):
            require_range(bounds, "a link's range")

    @property
    def id(self) -> str:
        return f"{self.source}>{self.target}/{self.variant}"
