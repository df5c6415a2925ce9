"""Counts, moments, floor and ceiling of a measure's scores."""

import numpy as np

from engine.arithmetic.scores import Scores
from engine.arrays import Flags
from engine.scoring.results import ScoreStatistics


def summarise(scores: Scores, ends: tuple[Flags, Flags] | None) -> ScoreStatistics:
    """`ends` marks the rows at the floor and at the ceiling, where those are known."""
    scored = scores.scored
    values = scores.score[scored]
    statuses = dict(zip(scores.status.texts, scores.status.counts().tolist(), strict=True))
    floor, ceiling = (int((end & scored).sum()) for end in ends) if ends else (None, None)
    return ScoreStatistics(
        rows=len(scored),
        ok=statuses.get("ok", 0),
        warning=statuses.get("warning", 0),
        not_scored=int((scores.administered & ~scored).sum()),
        not_administered=int((~scores.administered).sum()),
        mean=float(values.mean()) if values.size else None,
        sd=float(np.std(values, ddof=1)) if values.size > 1 else None,
        lowest=float(values.min()) if values.size else None,
        highest=float(values.max()) if values.size else None,
        at_floor=floor,
        at_ceiling=ceiling,
    )
