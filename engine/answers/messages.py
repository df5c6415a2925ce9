"""What may be wrong with answers, and with what is said of their coding."""

from engine.options.converting import MeasureOptions
from engine.options.items import AnswerOptions, ScaleOptions
from engine.problems import Message
from engine.remedies import use

NO_ANSWER_TEXTS = Message(
    "missing_codes",
    "Read as no answer: {texts}.",
    severity="info",
    discreet="Read as no answer: {bare_texts}.",
)


def _codes_invalid(reason: str, discreet: str = "") -> Message:
    advice = (
        "Give the file's codes from the lowest-scoring answer to the highest, such as 0-4, 5-1 or "
        "9,2,4,5,6."
    )
    remedy, discreet = use(MeasureOptions.codes), discreet and f"{discreet} {advice}"
    return Message("codes_invalid", f"{reason} {advice}", remedy, discreet=discreet)


# The coding of a known form, in a conversion.
_NO_LIST = " is not a list of different codes."
CODES_UNREADABLE = _codes_invalid('"{text}"' + _NO_LIST, '"{shown}"' + _NO_LIST)
CODES_FOR_UNKNOWN_ITEM = _codes_invalid("{name} has no item {item}; it has {items}.")
ANSWER_NOT_A_CODE = _codes_invalid("An answer set for item {item} is not among its codes.")
FORM_CODES_UNKNOWN = _codes_invalid("The item codes of {name} are not known, so none can be set.")
PAGE_ORDER_UNKNOWN = _codes_invalid("The order of the answers on the page of {name} is not known.")
_MISCOUNTED = " gives {count} codes, but {name} has {counts} answers."
CODES_MISCOUNTED = _codes_invalid('"{codes}"' + _MISCOUNTED, '"{shown}"' + _MISCOUNTED)
ANSWER_UNKNOWN = Message(
    "answer_invalid",
    '{name} has no answer "{answer}". Give the words or the code that the form prints.',
    use(MeasureOptions.answers),
    discreet="{name} lacks an answer that was set. Give the words or the code that it prints.",
)

# What is said of the items to be analysed.
ANSWER_WITHOUT_TEXT = Message(
    "answer_invalid",
    "An answer is set without its cell text. Write the text, = and its code.",
    use(AnswerOptions.answers),
)
_NOT_WHOLE = (
    " is not a set of up to {most} whole numbers. Write them from the lowest-scoring answer to the "
    "highest, such as 0-4, 5-1 or 1,2,4."
)
CODES_NOT_WHOLE = Message(
    "codes_invalid", '"{text}"' + _NOT_WHOLE, discreet='"{shown}"' + _NOT_WHOLE
)
MERGE_UNREADABLE = Message(
    "merge_unreadable", '"{text}" does not name codes to merge. Write them as 4+5.'
)
MERGE_NOT_NEIGHBOURS = Message(
    "merge_impossible",
    "The codes {merge} cannot be merged. Name neighbours among this item's codes ({codes}).",
)
MERGE_LEAVES_ONE = Message("merge_impossible", "The merge leaves one answer. Merge fewer codes.")
ITEM_NOT_CHOSEN = Message(
    "item_not_chosen",
    '"{name}" is neither one of the chosen items nor a scale. Check its spelling.',
)
ITEM_MAP_WITHOUT_IDS = Message(
    "item_map_unusable",
    'The item map "{name}" needs a column "item_id" with one item in each row, and a column '
    '"scale_id" if there are several scales.',
)
ITEM_MAP_OF_OTHER_ITEMS = Message(
    "item_map_unusable",
    'The item map "{name}" names items that the answers lack: {items}. Correct it, or open other '
    "answers.",
)
ITEM_MAP_REPEATS = Message(
    "item_map_unusable",
    'The item map "{name}" lists an item twice. Correct it, or open other answers.',
)
ITEM_MAP_CELL = Message(
    "item_map_cell", 'The item map "{name}" needs {wanted} here. Correct the cell.'
)

# Their columns.
ITEMS_INFERRED = Message(
    "items_inferred",
    "Taken as items: {taken}. Not taken: {others}.",
    use(ScaleOptions.items),
    "warning",
)
NO_ITEMS = Message("no_items", "No items are chosen. Choose the item columns.")
NO_ITEMS_TICKED = Message("no_items", "Open a file of answers and tick its item columns.")
NO_ANSWERS = Message("no_answers", "The chosen columns hold no answers. Choose the item columns.")
MORE_COLUMNS_NOT_FOUND = Message(
    "column_not_found", "Not found either: {names}. Check that this is the right file."
)
COLUMN_CHOSEN_TWICE = Message(
    "column_chosen_twice",
    "This column is chosen more than once. Use it for one item, or for the group.",
)
ITEM_ID_REPEATED = Message(
    "item_id_repeated", 'Two columns have the item ID "{item}". Give each its own.'
)
SCALE_NAME_TAKEN = Message(
    "scale_name_taken", '"{name}" stands for all items together. Give that scale another name.'
)
GROUP_COLUMN_UNUSABLE = Message(
    "group_column_unusable",
    "Groups need a column with 2 to {most} different values, and this one has {count:,}. Choose a "
    "column such as sex or age band.",
)

# Their cells. `others` says how many more there are, if any.
_STRAY = "The value in this cell is not one of the item's codes ({codes}).{others} "
STRAY_MISSING_CODE = Message(
    "stray_answer", _STRAY + "Correct it, or declare it a missing code.", use(AnswerOptions.missing)
)
STRAY_WORD = Message(
    "stray_answer",
    _STRAY + "List the answer words from the lowest-scoring to the highest, or add the dictionary.",
    use(AnswerOptions.codes, "WORD,WORD,...")
    | use(AnswerOptions.answers)
    | use(AnswerOptions.dictionary),
)
STRAY_CODE = Message(
    "stray_answer", _STRAY + "Correct it, or declare the item's codes.", use(AnswerOptions.codes)
)
MORE_STRAYS = Message(
    "stray_answer", "Other values that are not codes: {count:,}. Check that this column is an item."
)
SCORE_NOT_A_NUMBER = Message("score_not_a_number", "This cell is not a number.{others} {advice}")

# How they were read.
_READ_WITH = "{items}{of_scale} {are} read with codes {codes}, "
CODES_DECLARED = Message("codes_declared", _READ_WITH + "as declared.", severity="info")
CODES_INFERRED = Message(
    "codes_inferred", _READ_WITH + "inferred from the answers.", severity="info"
)
CODES_FROM_WORDS = Message(
    "codes_from_words", "{reading}: {items}.", severity="info", discreet="{shown}: {items}."
)
_NO_CODES = "The file has no codes for these words. If the form has others, declare them."
WORD_CODES_ASSUMED = Message(
    "word_codes_assumed",
    "{reading}: {items}. " + _NO_CODES,
    use(AnswerOptions.codes),
    "warning",
    discreet="{shown}: {items}. " + _NO_CODES,
)
CODES_UNCLEAR = Message(
    "codes_unclear",
    "Nobody gave an item{of_scale} the code 0 or its highest code, so the codes may start at 1, as "
    "they were read, or at 0. Declare them.",
    severity="warning",
)
ITEMS_REVERSED = Message("items_reversed", "Reversed on request: {items}.", severity="info")
CODES_MERGED = Message(
    "codes_merged", "Merged on request: codes {codes} of {item}.", severity="info"
)
EMPTY_ROWS = Message(
    "empty_rows", "Rows left out because they hold no answer: {count:,}.", severity="info"
)
REPEATED_PEOPLE = Message(
    "repeated_people",
    "Rows that repeat an earlier row's ID: {count:,}. Each row counts as another person, which "
    "makes errors and p-values too small. Keep one row for each person.",
    severity="warning",
)
GROUP_MISSING = Message(
    "group_missing",
    'People without a group in "{column}", who are left out where groups are compared: {count:,}.',
    severity="warning",
)
