"""The one way to build a link, for the command, the window and Python."""

from collections.abc import Sequence
from dataclasses import replace

from engine.diagnostics.answer_files import ResponseOptions, ResponseRequest
from engine.library.library import Library
from engine.linking.built import BuiltLink
from engine.linking.score_study import build_score_link
from engine.linking.settings import Anchors, LinkSettings, ScoreColumns, opposed_scales
from engine.linking.study import build_link
from engine.problems import refusal
from engine.progress import Progress, no_progress


def reading_for(options: ResponseOptions, columns: ScoreColumns) -> ResponseOptions:
    """Options that never guess at items, and that find the header by the score columns too."""
    return replace(options, items=(), outside=tuple(filter(None, (columns.source, columns.target))))


def link_request(
    request: ResponseRequest,
    anchors: Sequence[Anchors],
    columns: ScoreColumns,
    settings: LinkSettings,
    library: Library,
    progress: Progress = no_progress,
) -> BuiltLink:
    """To the target's score where `columns` name one, and else between the scales' items."""
    if bool(request.choices) == bool(columns.source) or (columns.source and not columns.target):
        raise refusal(
            "source_unclear",
            "Give the items of both instruments; or the target's score column, with either the "
            "source's items or its score column.",
            option="--item-map F, or --target-column B with --item-map F or --source-column A",
        )
    if columns.source_range and not columns.source:
        raise refusal("setting_unusable", "A source's range goes with its score column only.")
    settings = replace(settings, opposed=opposed_scales(request.choices))
    if not columns.target:
        return build_link(request.build(), anchors, settings, library, progress)
    if anchors or settings.dif or settings.compare_models:
        raise refusal(
            "setting_unusable",
            "Anchors, DIF and item models need the target's items. With its score alone, name "
            "the metric that the score is on.",
            option="--to METRIC",
        )
    return build_score_link(request, columns, settings, library, progress)
