"""The messages of making a table from a file's cells. None of them quotes a cell."""

from dataclasses import replace

from engine.options.files import FileOptions
from engine.problems import Message
from engine.remedies import use

TOO_LARGE = Message(
    "too_large",
    "The file {excess}, which is more than ScoreBridge reads. Export only the columns you need, "
    "or split the rows over several files.",
)
COLUMN_NOT_FOUND = Message(
    "column_not_found", 'The file has no column "{name}". Choose one of its columns: {names}'
)

# The sheet and the header
EMPTY_SHEET = Message("empty_file", "There is nothing in it. Export the data again.")
SHEET_SKIPPED = Message(
    "sheet_skipped",
    'This sheet was not read; the data were taken from "{chosen}".',
    use(FileOptions.sheet),
    severity="info",
)
SHEET_WITH_ITEMS_SKIPPED = replace(SHEET_SKIPPED, severity="warning")
SHEET_AMBIGUOUS = Message(
    "sheet_ambiguous",
    "Several sheets could hold the data. Choose one: {sheets}.",
    use(FileOptions.sheet),
)
NO_HEADER = Message(
    "no_header",
    "This file has no header: this row holds data like the rows beneath it. Put a row of column "
    "names above it. If a row does name the columns, say which it is.",
    use(FileOptions.header_row),
)
NO_ROW_OF_NAMES = Message(
    "no_header",
    "No row names the columns. Put a row of names above the data, or say which row it is.",
    use(FileOptions.header_row),
)
HEADER_ROW_EMPTY = Message(
    "no_header",
    "Row {row} is empty. Choose the row that names the columns.",
    use(FileOptions.header_row),
)
NO_ROWS = Message(
    "no_rows", "There are no rows of data under the header. Check that the export included records."
)
SECOND_HEADER = Message(
    "second_header",
    "A second header starts here, with other columns or another order than in row {header_row}. "
    "Put each table in its own file or sheet.",
)
HEADER_TOO_SHORT = Message(
    "header_too_short",
    "The header names {count} columns, but most rows have more cells, so it is unclear which "
    "name goes with which. Give every column a name. If commas are both separator and decimal "
    "mark, export the file again with semicolons.",
)

# Rows
FILE_CUT_SHORT = Message(
    "file_cut_short",
    "The file ends in the middle of this row, as after an unfinished download or copy. Get a "
    "fresh copy, or complete the row.",
)
# `rows` is "This row" or "Rows 2, 3", and `were` agrees with it.
TITLE_SKIPPED = Message(
    "title_skipped", "{rows} {were} left out: text above the header.", severity="info"
)
ROWS_ABOVE_HEADER = Message(
    "rows_above_header",
    "{rows} {were} left out: above the header in row {header_row}. If that holds people, move "
    "it below.",
    severity="warning",
)
DESCRIPTIONS_SKIPPED = Message(
    "descriptions_skipped", "{rows} {were} left out: descriptions of the columns.", severity="info"
)
REPEATED_HEADER = Message(
    "repeated_header", "{rows} {were} left out: a repeat of the header.", severity="info"
)
UNITS_SKIPPED = Message(
    "units_skipped", "{rows} {were} left out: it describes the columns.", severity="warning"
)
TOTALS_SKIPPED = Message(
    "totals_skipped", "{rows} {were} left out: totals or averages, not people.", severity="warning"
)
FOOTNOTE_SKIPPED = Message(
    "footnote_skipped", "{rows} {were} left out: text under the table.", severity="info"
)
ROW_TOO_LONG = Message(
    "row_too_long",
    "{rows}: more cells than the header has names, so the answers cannot be placed and are not "
    "used. Look for a stray separator.",
    severity="warning",
)
ROW_UNEVEN = Message(
    "row_uneven",
    "{rows}: another number of cells than the header has names. The cells were read from the "
    "left; check that each stands under its name.",
    severity="warning",
)

# Cells
ID_ROUNDED = Message(
    "id_rounded",
    "IDs in this column look like 1.23E+11: a program took them for numbers, and digits may be "
    "lost. Export the IDs again, as text.",
    severity="warning",
)
FORMULA_UNCALCULATED = Message(
    "formula_uncalculated",
    "The workbook holds no result for the formulas in this column ({count:,} in all). Open it "
    "in Excel, save it, and load it again.",
    severity="warning",
)
ID_SHORTENED = Message(
    "id_shortened",
    "The ID was kept as a number, so digits after the 15th may have become zeros. Export the "
    "IDs again, as text.",
    severity="warning",
)

# Dictionaries
DICTIONARY_AS_DATA = Message(
    "dictionary_as_data",
    "This is a REDCap data dictionary, which holds no answers. Open the data export, and give "
    "this file as its dictionary.",
    use(FileOptions.dictionary),
)
NOT_A_DICTIONARY = Message(
    "not_a_dictionary",
    '"{name}" is not a REDCap data dictionary: it needs the columns for the variable, the field '
    "type, the label and the choices. Download it again from the REDCap project.",
)
DICTIONARY_CODE_TWICE = Message(
    "dictionary_code_twice",
    'In row {row} of "{name}", {variable} gives the code {code} to two answers. Correct the '
    "dictionary.",
)
WORDING_AMBIGUOUS = Message(
    "wording_ambiguous",
    "The dictionary has this wording for {variables}, so the column was matched to none. Choose "
    "the items' columns, or use a raw export.",
    severity="warning",
)
DICTIONARY_MISMATCH = Message(
    "dictionary_mismatch",
    'The dictionary "{name}" describes none of the file\'s answer columns. Choose the dictionary '
    "of the project that the file came from.",
)

# Tables with one row for each answer
LONG_FORMAT_WITHOUT_IDS = Message(
    "long_format_incomplete",
    "The file has one row per item, but lacks a column. Export it with the person's ID.",
)
QS_WITHOUT_RESULTS = Message(
    "long_format_incomplete",
    "The file has one row per item, but lacks a column. Export it with QSSTRESN or QSORRES.",
)
ITEMS_WITHOUT_SCORES = Message(
    "long_format_incomplete",
    "The file has one row per item, but lacks a column. Response cannot stand in for Score: it "
    "is only the answer's place on the screen. Export the item data with Score.",
)
LONG_FORMAT_NO_ID = Message(
    "long_format_no_id",
    "This row has no ID, so its answer belongs to nobody. Fill it in or delete the row.",
)
INSTRUCTIONS_SKIPPED = Message(
    "instructions_skipped",
    "Rows that hold instructions or name no item were left out ({count:,} in all).",
    severity="info",
)
ITEM_REPEATED = Message(
    "item_repeated",
    "{item} has different scores within one assessment ({count:,} in all), and neither was "
    "chosen. Delete the rows that do not count.",
    severity="warning",
)
VISIT_CASES = Message(
    "respelt", "Visits that differ only in case or spaces are read as one.", severity="info"
)
ASSESSMENT_SPLIT = Message(
    "assessment_split",
    "One assessment has answers from different days ({count:,} in all). Each day was made a row "
    "of its own. If the days belong together, give their rows one date.",
    severity="warning",
)

READ_AS_LONG = Message(
    "read_as_long",
    'Each row is read as one answer: of "{person}" to the item in "{item}", given in "{answer}".',
    severity="info",
)

MAY_BE_LONG = Message(
    "may_be_long",
    'Each row may be one answer: of "{person}" to the item in "{item}", given in "{answer}" or '
    "another column. If so, name the columns of person, item, answer and visit.",
    use(FileOptions.long),
    "info",
)

# Qualtrics
PREVIEW_RESPONSE = Message(
    "preview_response",
    "Qualtrics marks this response as a preview of the survey. It enters no mean or change.",
    severity="info",
)
TEST_RESPONSE = Message(
    "test_response",
    "Qualtrics marks this response as a generated test. It enters no mean or change.",
    severity="info",
)
SPAM_RESPONSE = Message(
    "spam_response",
    "Qualtrics marks this response as possible spam. It enters no mean or change.",
    severity="warning",
)
