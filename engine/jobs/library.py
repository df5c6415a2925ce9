"""Opening the library, and looking after the site's packs and checks."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from engine.library import messages
from engine.library.bundled import bundled_library
from engine.library.library import Library
from engine.library.loading import load_library
from engine.library.packs import Pack
from engine.library.site.checks import Checkable, mark_checked, withdraw_check
from engine.library.site.folder import site_folder
from engine.library.site.overlaps import overlap_notice
from engine.library.site.store import SitePack, export_site, load_site, remove_pack
from engine.library.titles import entry_title
from engine.options.library import ExportOptions, MarkOptions
from engine.problems import Problem

__all__ = ["remove_pack"]


@dataclass(frozen=True)
class SiteListing:
    folder: Path
    packs: tuple[tuple[SitePack, list[str]], ...]  # each with the titles of its entries
    problems: tuple[Problem, ...]  # the files that are skipped
    overlaps: str


def open_library() -> tuple[Library, tuple[Problem, ...]]:
    """The library, and what to say at the start: skipped packs, and any request for manuals."""
    library = load_library()
    return library, (*library.problems, *filter(None, [request_for_manuals(library)]))


def request_for_manuals(library: Library) -> Problem | None:
    """In a build without HealthMeasures' tables, until the site has added a table of its own."""
    bundled = bundled_library().tables
    is_whole = any(each.provenance.healthmeasures for each in bundled.values())
    return None if is_whole or library.tables.keys() - bundled else messages.MANUALS_WANTED()


def list_site() -> SiteListing:
    site = load_site()
    packs = tuple(
        (each, [entry_title(e, site.library) for e in each.pack.entries()] if each.pack else [])
        for each in site.packs
    )
    return SiteListing(site_folder(), packs, load_library().problems, overlap_notice(site.library))


def export_packs(
    options: ExportOptions, pack_ids: Sequence[str] = ()
) -> tuple[Pack, tuple[Problem, ...]]:
    """The pack that was written, and the site's files that were skipped."""
    return export_site(Path(options.output), options.name, pack_ids), load_library().problems


def mark_figures(figures: Checkable, options: MarkOptions) -> None:
    """Mark them as checked against a manual, or take the mark away."""
    if options.against and options.withdraw:
        raise messages.MARKED_AND_WITHDRAWN.refusal()
    if options.withdraw:
        withdraw_check(figures)
    else:
        mark_checked(figures, options.against)


def mark_by_id(identifier: str, options: MarkOptions) -> str:
    """The same for an instrument's table, or else a bank or a link. Returns its title."""
    library = load_library()
    for kind in ("table", "bank", "link"):
        if isinstance(figures := library.entries.get(f"{kind}:{identifier}"), Checkable):
            mark_figures(figures, options)
            return entry_title(figures, library)
    raise messages.NOTHING_TO_CHECK.refusal(id=identifier)
