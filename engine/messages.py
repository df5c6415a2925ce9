"""The messages of what serves every layer: options, files and stored records."""

from typing import NamedTuple

from engine.problems import Message

OPTION_UNUSABLE = Message("options_conflict", 'The option "{option}" cannot be {value!r}.')

# Writing a file
OUTPUT_IS_INPUT = Message(
    "output_is_input", 'Saving as "{name}" would overwrite your input file. Choose another name.'
)
OUTPUT_IS_FOLDER = Message("output_is_folder", '"{path}" is not a file. Give a file name.')
OUTPUT_FOLDER_MISSING = Message(
    "output_folder_missing", 'The folder "{folder}" does not exist. Create it or choose another.'
)
DISK_FULL = Message(
    "disk_full", 'There is no room on the disk for "{name}". Free some space or save elsewhere.'
)
OUTPUT_LOCKED = Message(
    "output_locked",
    '"{name}" is open in another program, such as Excel, or is read-only. Close it there, or '
    "save under another name or in another folder.",
)
OUTPUT_HELD = Message(
    "output_held",
    '"{name}" was not saved: another program, such as a virus scanner, kept hold of it while it '
    "was new. Save again in a moment, or on another drive.",
)
OUTPUT_UNWRITABLE = Message(
    "output_unwritable",
    '"{name}" cannot be written in "{folder}" ({reason}). Choose a folder that you may write to.',
)
OUTPUT_TYPE = Message(
    "output_type", 'This cannot be saved as "{name}". End the name in {suffixes}.'
)

# Reading a stored record. Each kind has its own codes.
_UNREADABLE = (
    'The {kind} "{name}" cannot be opened ({reason}). Check its name and that you may read it.'
)
_TOO_NEW = (
    'The {kind} "{name}" was made by a newer ScoreBridge. Install the newer version to use it.'
)
_DAMAGED = (
    '"{name}" is damaged or is not a ScoreBridge {kind}: {reason}. Get a fresh copy, or save it '
    "again."
)
RECIPE_UNREADABLE = Message("recipe_unreadable", _UNREADABLE)
RECIPE_TOO_NEW = Message("recipe_too_new", _TOO_NEW)
RECIPE_DAMAGED = Message("recipe_damaged", _DAMAGED)
PACK_UNREADABLE = Message("pack_unreadable", _UNREADABLE)
PACK_TOO_NEW = Message("pack_too_new", _TOO_NEW)
PACK_DAMAGED = Message("pack_damaged", _DAMAGED)
CHECK_UNREADABLE = Message("check_unreadable", _UNREADABLE)
CHECK_TOO_NEW = Message("check_too_new", _TOO_NEW)
CHECK_DAMAGED = Message("check_damaged", _DAMAGED)
SETTINGS_UNREADABLE = Message("settings_unreadable", _UNREADABLE)
SETTINGS_TOO_NEW = Message("settings_too_new", _TOO_NEW)
SETTINGS_DAMAGED = Message("settings_damaged", _DAMAGED)


class RecordFaults(NamedTuple):
    unreadable: Message
    too_new: Message
    damaged: Message


RECORD_FAULTS = {
    "recipe": RecordFaults(RECIPE_UNREADABLE, RECIPE_TOO_NEW, RECIPE_DAMAGED),
    "pack": RecordFaults(PACK_UNREADABLE, PACK_TOO_NEW, PACK_DAMAGED),
    "check": RecordFaults(CHECK_UNREADABLE, CHECK_TOO_NEW, CHECK_DAMAGED),
    "settings": RecordFaults(SETTINGS_UNREADABLE, SETTINGS_TOO_NEW, SETTINGS_DAMAGED),
}
