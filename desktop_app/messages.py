"""The messages of the window itself, as against those of its work."""

from desktop_app.qt_libraries import ADVICE
from engine.problems import Message
from engine.remedies import run

QT_LIBRARIES_MISSING = Message("qt_libraries_missing", ADVICE)
NO_DISPLAY = Message(
    "no_display",
    "There is no display to open the window on. Start ScoreBridge from a desktop session (over "
    'SSH, connect with "ssh -X"), or use its commands, which need no display.',
    run("help"),
)
NO_FILE_MANAGER = Message(
    "no_file_manager", 'No file manager could be started. Your files are in "{folder}".'
)
PRINTING_FAILED = Message(
    "printing_failed", "The printer did not take the pages. Check it, or save a PDF and print that."
)
