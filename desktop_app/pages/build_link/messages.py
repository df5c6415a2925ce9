"""What only this page can find wanting."""

from engine.problems import Message

COLUMNS_NEEDED = Message(
    "columns_needed",
    "Under Instruments, choose the target's column, what it holds, and the source.",
)
