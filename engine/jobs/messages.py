"""What a job refuses, or says of its work."""

from engine.options.crosswalks import CrosswalkOptions
from engine.options.files import FileOptions
from engine.problems import Message
from engine.remedies import leave_out, use

# Crosswalks

SOURCE_OR_BINDER = Message(
    "options_conflict",
    "Ask either for one source's crosswalk or for a binder.",
    use(CrosswalkOptions.source) | use(CrosswalkOptions.binder),
)
BINDER_SIDE_BY_SIDE = Message(
    "options_conflict",
    "Other instruments go side by side with one source's crosswalk, not with a binder.",
    leave_out(CrosswalkOptions.side_by_side),
)
LOOK_UP_NOT_A_NUMBER = Message("not_a_number", "Type the {what} as a number.")

HEADER_ROW_UNUSABLE = Message(
    "options_conflict", "The header row counts from 1.", use(FileOptions.header_row)
)
LONG_UNUSABLE = Message(
    "options_conflict",
    "The person, the item, the answer and the visit each need a column of their own.",
    use(FileOptions.long),
)
