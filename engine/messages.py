"""The messages of what serves every layer: options, files and stored records."""

from engine.problems import Message

OPTION_UNUSABLE = Message("options_conflict", "An option cannot be {value!r}.")
