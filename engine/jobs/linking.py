"""Building a link, saving its folder, and adding it to the library."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from engine.answers.request import ResponseRequest
from engine.importing.parameter_files import parameter_table, parameters_in
from engine.jobs.answers import request_responses
from engine.library.library import Library
from engine.library.site.store import install_pack
from engine.linking.built import BuiltLink
from engine.linking.design.anchors import Anchors, bank_anchors, file_anchors
from engine.linking.design.sources import opposed_scales
from engine.linking.score_study import build_score_link
from engine.linking.setting_checks import checked_settings, require_two_sides
from engine.linking.study import build_link
from engine.options.items import FileOrFrame
from engine.options.linking import LinkOptions
from engine.problems import Problem
from engine.progress import Progress, no_progress
from engine.reading.sources import read_frame
from engine.writers.folders import check_folder


def make_link(
    data: "FileOrFrame | ResponseRequest",
    options: LinkOptions,
    library: Library,
    progress: Progress = no_progress,
    tell: Callable[[Sequence[Problem]], object] = lambda _: None,
) -> BuiltLink:
    """Link the scales' items, or to the target's column. With an output, save the link there.

    `data` may be answers that are read already. `tell` gets notes and warnings as they arise,
    since how the anchors were read may explain a later refusal.
    """
    if options.output:
        given = (data, options.item_map, *options.anchors)
        files = [Path(each) for each in given if isinstance(each, str | PathLike)]
        check_folder(Path(options.output), saved_names(), files)
    settings = checked_settings(options)
    anchors = [bank_anchors(library, each) for each in options.bank if each]
    for each in options.anchors:
        found, problems = read_anchors(each, library)
        anchors.append(found)
        tell(problems)
    request = data if isinstance(data, ResponseRequest) else _request(data, options, library)
    require_two_sides(settings, has_items=bool(request.choices))
    settings = replace(settings, opposed=opposed_scales(request.choices))
    if settings.target_column:
        link = build_score_link(request, settings, library, progress)
    else:
        link = build_link(request.build(), anchors, settings, library, progress)
    inputs = (*request.inputs, *(each.path for each in anchors if each.path))
    link = replace(link, sample=replace(link.sample, inputs=inputs))
    tell([*link.notes, *(save(link, Path(options.output)) if options.output else ())])
    return link


def read_anchors(source: FileOrFrame, library: Library) -> tuple[Anchors, tuple[Problem, ...]]:
    """A file's item parameters, and how they were read."""
    if isinstance(source, str | PathLike):
        path, table = Path(source), parameter_table(Path(source))
    else:
        path, table = None, read_frame(source)
    found = parameters_in(table)
    return file_anchors(found.items, path, library), found.problems


def save(link: BuiltLink, folder: Path, progress: Progress = no_progress) -> tuple[Problem, ...]:
    """Write `saved_names`, all or none, and return what their reader should be warned of."""
    # The files' module loads matplotlib, which a link that is not saved does without.
    from engine.reports.link.files import save_link

    return save_link(link, folder, progress=progress)


def saved_names() -> tuple[str, ...]:
    from engine.reports.link.files import FILE_NAMES

    return FILE_NAMES


def add_to_library(link: BuiltLink, replace: bool = False) -> Path:
    """With `replace`, in place of a link of the same name."""
    return install_pack(link.pack, replace)


def _request(data: FileOrFrame, options: LinkOptions, library: Library) -> ResponseRequest:
    """Items are never guessed at, and the score columns help to find the header."""
    return request_responses(
        data,
        options,
        library,
        item_map=options.item_map,
        items=(),
        groups=options.group,
        outside=(options.source_column, options.target_column),
    )
