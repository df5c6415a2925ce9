"""The messages about a saved recipe, and about what has changed since it was saved."""

from engine.options.converting import ConvertOptions
from engine.problems import Message
from engine.remedies import use

NO_MEASURES = Message(
    "recipe_damaged", 'The recipe "{name}" names no questionnaire. Save it again.'
)
COLUMNS_GONE = Message(
    "column_not_found",
    "The file no longer fits the recipe: it has no column {names}. Rename the columns, or choose "
    "them again.",
)
LABELS_GONE = Message(
    "recipe_labels_changed",
    "The recipe was saved with the answers {saved}, but the file now has {now}. Add the data "
    "dictionary, or set the coding again and save a new recipe.",
    use(ConvertOptions.dictionary),
    discreet="The recipe was saved with other answer labels. Add the dictionary, or save it anew.",
)
SAVED_LABELS_USED = Message(
    "recipe_labels_used",
    'The recipe\'s data dictionary "{name}" is not here, so codes are read by the answer labels '
    "that were saved in the recipe. If this site's project codes its answers differently, add its "
    "own dictionary.",
    use(ConvertOptions.dictionary),
    "warning",
)
LABELS_CHANGED = Message(
    "recipe_labels_changed",
    "The answers were {saved} when the recipe was saved. They are now {now}, and are read "
    "that way.",
    severity="warning",
    discreet="The answers' labels have changed since the recipe was saved. The new ones are used.",
)
FIGURES_CHANGED = Message(
    "recipe_figures_changed",
    "The library's figures for {name} have changed since the recipe was saved, so scores may "
    "differ from earlier runs. Convert the earlier files again.",
    severity="warning",
)
NEW_COLUMNS = Message(
    "recipe_new_columns",
    "The recipe does not use these item or aid columns: {names}. To score them, choose them and "
    "save the recipe again.",
    severity="warning",
)
OTHER_SHEET = Message(
    "codes_of_other_sheet",
    "What you said about the columns and their codes was kept when you changed the sheet. Check "
    "that it holds for this one.",
    severity="warning",
)
