"""Forms on which two answers of an item share a score. The table shows that, but not where."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import accumulate, pairwise, product

from msgspec.structs import replace

from engine.importing import messages
from engine.library.instruments import Instrument, Item, item_key
from engine.library.provenance import Caution
from engine.problems import Problem, Refusal

Scores = Mapping[str, tuple[int, ...]]  # by an item's ID or number: what each of its codes adds

_MOST_ANSWERS = 7


@dataclass(frozen=True)
class SharedScores:
    """The question which items of `form` narrow its raw scores to `raw_range`."""

    form: Instrument
    raw_range: tuple[float, float]

    @property
    def problem(self) -> Problem:
        return messages.SHARED_SCORES(
            table=self.raw_range, form=self.form.raw_range or self.raw_range
        )

    def options(self, item: Item) -> list[tuple[int, ...]]:
        """The scores that the range allows for the item, its present ones first."""
        low, high = self.form.raw_range or self.raw_range
        least, most = min(item.points), max(item.points)
        steps = [dict.fromkeys((b - a, 0)) for a, b in pairwise(item.points)]
        found = [
            scores
            for kept in product(*steps)
            for start in range(least, most + 1)
            if 0
            <= min(scores := tuple(accumulate(kept, initial=start))) - least
            <= self.raw_range[0] - low
            and 0 <= most - max(scores) <= high - self.raw_range[1]
            and any(kept)
        ]
        return sorted(found, key=lambda scores: (-len(set(scores)), scores))

    def answered(self, scores: Scores) -> Instrument:
        """The form with these scores, if they give the table's range."""
        items = list(self.form.items)
        places: dict[tuple[str, ...], int] = {(str(at + 1),): at for at in range(len(items))}
        places |= {item_key(item.id): at for at, item in enumerate(items)}
        cautions = []
        for name, given in scores.items():
            if (at := places.get(item_key(name))) is None:
                ids = ", ".join(item.id for item in items)
                raise messages.SCORES_OF_NO_ITEM.refusal(
                    form=self.form.full_name, item=name, items=ids
                )
            item = self.form.items[at]
            if given not in self.options(item):
                raise messages.SCORES_UNFIT.refusal(
                    scores=_listed(given), item=item.id, codes=_listed(item.codes)
                )
            if given != item.points:
                items[at] = replace(item, scores=given)
                cautions += _coding_caution(items[at])
        form = replace(self.form, items=tuple(items), cautions=(*self.form.cautions, *cautions))
        if form.raw_range and form.raw_range != self.raw_range:
            raise messages.SCORES_MISS_RANGE.refusal(form=form.raw_range, table=self.raw_range)
        return form


class SharedScoresNeeded(Refusal):
    def __init__(self, question: SharedScores, *problems: Problem) -> None:
        super().__init__(*problems)
        self.question = question


def shared_scores(form: Instrument, raw_range: tuple[float, float]) -> SharedScores | None:
    """The question, where shared scores could explain a table that is a little short."""
    if form.rule.kind != "sum" or not form.items or form.raw_range is None:
        return None
    raised, lowered = raw_range[0] - form.raw_range[0], form.raw_range[1] - raw_range[1]
    if min(raised, lowered) < 0 or not 0 < raised + lowered <= len(form.items):
        return None
    is_usual = all(2 < len(item.codes) <= _MOST_ANSWERS for item in form.items)
    return SharedScores(form, raw_range) if is_usual else None


def parse_scores(texts: Iterable[str]) -> Scores:
    """From texts such as "3=2,2,3,4,5"."""
    scores = {}
    for text in texts:
        found = re.fullmatch(r"\s*([^=]+?)\s*=\s*(\d{1,4}(?:\s*,\s*\d{1,4})+)\s*", text)
        if found is None:
            raise messages.SCORES_UNREADABLE.refusal(text=text)
        scores[found[1]] = tuple(map(int, found[2].split(",")))
    return scores


def _coding_caution(item: Item) -> list[Caution]:
    """With 2,2,3,4,5, a file may hold codes or scores. With 0,0,1,2,3 the two differ."""
    counted = dict(zip(item.codes, item.points, strict=True))
    if all(counted.get(score) == score for score in item.points):
        return []
    text = (
        f"Item {item.id} is read as the codes {_listed(item.codes)}, which count "
        f"{_listed(item.points)}. Check that the file holds the codes, not those scores."
    )
    return [Caution("shared_scores", text, "warning")]


def _listed(numbers: Iterable[int]) -> str:
    return ",".join(map(str, numbers))
