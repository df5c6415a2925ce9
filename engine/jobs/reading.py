"""How a file is read, from a job's options."""

from msgspec.structs import replace

from engine import messages
from engine.options.files import FileOptions
from engine.options.kinds import given
from engine.reading.options import LongColumns, ReadOptions
from engine.remedies import use


def read_options(options: FileOptions, saved: ReadOptions | None = None) -> ReadOptions:
    """The options that were given, over those that a recipe has `saved`."""
    if options.header_row is not None and options.header_row < 1:
        remedy = use(FileOptions.header_row)
        raise messages.OPTION_UNUSABLE.refusal(remedy=remedy, value=options.header_row)
    changes = {each.name: getattr(options, each.name) for each in given(options, FileOptions)}
    if options.long:
        changes["long"] = _long_columns(options.long)
    return replace(saved or ReadOptions(), **changes)


def _long_columns(names: tuple[str, ...]) -> LongColumns:
    if not (all(names) and len(set(names)) == len(names) >= 3):
        raise messages.OPTION_UNUSABLE.refusal(remedy=use(FileOptions.long), value=",".join(names))
    return LongColumns(names[0], names[1], names[2], names[3:])
