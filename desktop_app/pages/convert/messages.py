"""What the Convert page and its dialogs say of entries that cannot be used."""

from engine.problems import Message

NOTHING_TO_PASTE = Message(
    "nothing_to_paste",
    "There are no cells to paste. In your spreadsheet, select the cells together with the row of "
    "column names, copy them, and try again.",
)
CODES_NEEDED = Message("no_codes", "Type the codes, with commas between them.")
SUMMED_CODES_NEEDED = Message("no_codes", "Choose what the totals add up. Check your codebook.")
SCORE_COLUMN_NEEDED = Message("no_column", "Choose the column that holds the totals or scores.")
ITEM_COLUMNS_NEEDED = Message("no_column", "Choose the columns that hold the answers.")
ROWS_NEEDED = Message("no_rows", "Under Rows, tick the values of the rows to score.")
SCORE_NEEDED = Message("no_score_chosen", "Say what at least one column holds.")
VISITS_NEEDED = Message("visit_lacking", "Name the visit of every column, or of none.")
VISITS_ALIKE = Message("same_visit", "Give each visit a name of its own.")
ONE_SCORE_TWICE = Message("same_visit", "{columns} hold one score. Give each its own visit.")
RECOGNISED = Message("recognised", "{reason}", severity="info")
