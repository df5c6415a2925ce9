"""The messages of opening a file, and of each format."""

from dataclasses import replace

from engine.options.files import FileOptions
from engine.problems import Message
from engine.remedies import use

# Opening a file
LOCK_FILE = Message(
    "lock_file",
    '"{name}" is the marker that a spreadsheet program keeps beside an open workbook. Choose '
    "the workbook itself.",
)
INPUT_IS_FOLDER = Message("input_is_folder", '"{path}" is a folder. Choose a file in it.')
FILE_NOT_FOUND = Message("file_not_found", 'There is no file "{path}". Check its name and folder.')
INPUT_LOCKED = Message(
    "input_locked",
    '"{name}" is locked by another program, such as Excel, or you may not read it. Close it '
    "there, or work on a copy.",
)
INPUT_UNREADABLE = Message(
    "input_unreadable", '"{name}" cannot be read ({reason}). Copy it to this computer first.'
)
EMPTY_FILE = Message("empty_file", '"{name}" is empty. Export the data again.')
MISNAMED = Message(
    "misnamed",
    '"{name}" is named {suffix}, but was read as the {kind} that it is. Rename it to end in '
    "{right_suffix}.",
    severity="warning",
)
OUT_OF_MEMORY = Message(
    "out_of_memory",
    'There is not enough free memory to read "{name}". Close other programs, or export only the '
    "columns you need.",
)
FILE_DAMAGED = Message(
    "file_damaged",
    '"{name}" is cut short or damaged, as after an unfinished download or copy. Get a fresh '
    "copy, or open it in the program that made it and save it again.",
)
PASSWORD_PROTECTED = Message(
    "password_protected",
    '"{name}" is protected by a password. Open it in the program that made it, and save a copy '
    "without the password in a safe place.",
)
NOT_A_TABLE = Message(
    "not_a_table",
    '"{name}" is {kind}, which ScoreBridge does not read. Save the data as an Excel workbook '
    "(.xlsx) or as CSV.",
)
READER_NOT_STARTED = Message(
    "reader_not_started",
    "ScoreBridge reads this kind of file in a second process, which could not start ({reason}). "
    "That is no fault of the file. Ask your IT staff whether security software blocks it, or "
    "save the data as CSV or .xlsx.",
)
SEVERAL_DATA_SETS = Message(
    "several_data_sets",
    "This SAS transport file holds several data sets. Export the one with the answers to a file "
    "of its own.",
)

# Workbooks
SHEET_NOT_FOUND = Message(
    "sheet_not_found",
    'The workbook has no sheet "{name}". Choose one: {sheets}.',
    use(FileOptions.sheet),
)
WORKBOOK_IRREGULAR = Message(
    "workbook_irregular",
    "The program that wrote this workbook broke a rule of the format. It was read all the same; "
    "compare a few rows with what Excel shows.",
    severity="warning",
)

# Text
UNCLOSED_QUOTE = Message(
    "unclosed_quote",
    'A quotation mark (") opens a cell here and is not closed properly, so the rows after it '
    "cannot be told apart. The file may be cut short. Export it again, or remove the mark.",
)
ROWS_INSIDE_CELL = Message(
    "rows_inside_cell",
    'A cell in quotation marks (") runs over several lines that look like rows of their own. If '
    "they are, remove the stray marks: those rows have not been read.",
    severity="warning",
)
NUL_CHARACTER = Message(
    "not_a_table",
    "This line holds a NUL character, so the file is damaged or is not a spreadsheet, text, "
    "SPSS, Stata or SAS file. Export the data again as CSV or as an Excel workbook.",
)
ENCODING_UNKNOWN = Message(
    "encoding_unknown",
    '"{name}" is not the name of an encoding. Try utf-8, cp1252 or utf-16.',
    use(FileOptions.encoding),
)
ENCODING_WRONG = Message(
    "encoding_wrong",
    'The file is cut short or is not {encoding} text. Save it again as "CSV UTF-8", or choose '
    "its encoding.",
    use(FileOptions.encoding),
)
ENCODING_ASSUMED = Message(
    "encoding_assumed",
    "The file does not name its encoding. Letters that are not UTF-8 were read as Western "
    'European (Windows-1252). If they look wrong, save it as "CSV UTF-8".',
    use(FileOptions.encoding),
    severity="info",
)
LETTERS_ASSUMED = Message(
    "encoding_assumed",
    "Some letters are not in the file's own encoding, and were read as Western European "
    "(Windows-1252) or replaced. If they look wrong, choose the encoding.",
    use(FileOptions.encoding),
    severity="info",
)
# The same, where the letters look like another alphabet's.
ENCODING_SUSPECT = replace(ENCODING_ASSUMED, severity="warning")
LETTERS_SUSPECT = replace(LETTERS_ASSUMED, severity="warning")
