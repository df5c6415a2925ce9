"""What every built link has, whether it comes from item answers or from scores alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from engine.answers.groupings import Grouping
from engine.arrays import Floats
from engine.library.instruments import Metric
from engine.library.packs import Pack
from engine.library.provenance import Caution
from engine.linking.arithmetic.tables import LinkTable
from engine.linking.evidence.advice import Recommendation
from engine.linking.evidence.comparison import Comparison
from engine.linking.methods.method import Variant
from engine.linking.settings import LinkSettings
from engine.problems import Problem

D = TypeVar("D")


@dataclass(frozen=True, eq=False)
class LinkSource:
    id: str  # of the instrument or metric whose scores the link converts
    name: str
    scale: str  # in the data: a scale, or a column
    rule: str  # what its score is, in a sentence
    scores: Floats  # of the people who have one


@dataclass(frozen=True)
class Sample:
    people: int
    file: str
    sheet: str
    sha256: str
    groupings: tuple[str, ...]
    inputs: tuple[Path, ...] = ()  # every file that was read


def in_words(groupings: Sequence[Grouping]) -> tuple[str, ...]:
    return tuple(f"{each.column}: {', '.join(each.names)}" for each in groupings)


@dataclass(frozen=True, eq=False)
class BuiltLink:
    name: str
    title: str
    settings: LinkSettings
    chosen: Variant
    sample: Sample
    source: LinkSource
    target_scale: str
    target_name: str
    metric: Metric
    table: LinkTable
    comparison: Comparison | None
    recommendation: Recommendation
    cautions: tuple[Caution, ...]
    notes: tuple[Problem, ...]
    method_tables: Mapping[Variant, Floats]  # each compared method's score, by row of `table`
    details: tuple[object, ...]  # what single methods add
    pack: Pack

    def details_of(self, kind: type[D]) -> list[D]:
        return [each for each in self.details if isinstance(each, kind)]

    @property
    def variant(self) -> str:
        """What picks this link, where the library has others with the same ends; else ""."""
        own = (link.variant for link in self.pack.links if link.source == self.source.id)
        return self.pack.id if next(own, "") == self.pack.id else ""
