"""How a file is read, from a job's options."""

from msgspec.structs import replace

from engine.jobs import messages
from engine.options.files import FileOptions
from engine.options.kinds import given
from engine.reading.options import LongColumns, ReadOptions


def read_options(options: FileOptions, saved: ReadOptions | None = None) -> ReadOptions:
    """The options that were given, over those that a recipe has `saved`."""
    if options.header_row is not None and options.header_row < 1:
        raise messages.HEADER_ROW_UNUSABLE.refusal()
    changes = {each.name: getattr(options, each.name) for each in given(options, FileOptions)}
    if options.long:
        changes["long"] = _long_columns(options.long)
    return replace(saved or ReadOptions(), **changes)


def _long_columns(names: tuple[str, ...]) -> LongColumns:
    if not (all(names) and len(set(names)) == len(names) >= 3):
        raise messages.LONG_UNUSABLE.refusal()
    return LongColumns(names[0], names[1], names[2], names[3:])
