"""Where a site's own definitions stand in the way of bundled ones with the same ID."""

from engine.library.bundled import bundled_library
from engine.library.instruments import Instrument, Metric
from engine.library.library import Library
from engine.library.site.additions import only_adds
from engine.library.titles import entry_title
from engine.wording import some_of

_MOST_NAMED = 4


def overlap_notice(library: Library) -> str:
    """Empty unless a site's instrument or metric hides something that ScoreBridge brings."""
    bundled = bundled_library()
    shared = [
        own.id
        for key in library.replaced
        if isinstance(own := library.entries.get(key), Instrument | Metric)
        and key in bundled.entries
        and not only_adds(own, bundled.entries[key], bundled)
    ]
    hidden = [
        entry_title(entry, bundled)
        for key, entry in bundled.entries.items()
        if key not in library.entries
    ]
    sentences = []
    if shared:
        ids = some_of(list(dict.fromkeys(shared)), _MOST_NAMED)
        sentences.append(f"This site's definitions are used in place of the bundled ones: {ids}.")
    if hidden:
        sentences.append(
            f"Not available beside this site's entries: {some_of(hidden, _MOST_NAMED)}."
        )
    if not sentences:
        return ""
    return " ".join([*sentences, "Removing the site's pack brings the bundled entries back."])
