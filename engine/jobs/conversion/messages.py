"""The messages about a conversion's options, and about a folder of files."""

from engine.options.converting import ConvertOptions
from engine.problems import Message
from engine.remedies import leave_out, run, use

DO_NOT_FIT = Message("options_conflict", "These options do not fit: {fault}.")
RECIPE_HOLDS_THEM = Message(
    "options_conflict",
    "These options do not fit: a recipe holds its own instruments, columns and coding.",
)
NO_DICTIONARY = Message(
    "options_conflict", 'These options do not fit: there is no dictionary "{path}".'
)
SEVERAL_FILTERS = Message(
    "options_conflict",
    "These options do not fit: the rows to score are chosen by one column only.",
    use(ConvertOptions.only),
)
AIDS_AND_NONE = Message(
    "options_conflict",
    "These options do not fit: aid columns are named, and yet no aids are to count.",
    leave_out(ConvertOptions.aids) | leave_out(ConvertOptions.no_aids),
)
FOR_WHOLE_FILE = Message(
    "options_conflict",
    "Accepting a form, and a target for one domain, go with a run on the whole file.",
    leave_out(ConvertOptions.source),
)
SOURCE_NEEDED = Message(
    "options_conflict", "Say what those columns hold.", use(ConvertOptions.source)
)
NO_POPULATION_LINK = Message(
    "no_link", "There is no link from {source} to the {population} T-scores.", run("list")
)
UNKNOWN_LAYOUT = Message("unknown_layout", 'There is no layout "{name}". Choose among: {names}.')
LAYOUT_NEEDS_FILE = Message(
    "unknown_layout", 'The layout "{name}" can only be saved.', use(ConvertOptions.output)
)
OF_OTHER_LAYOUT = Message(
    "options_conflict", 'The option "{option}" goes with the layout {layouts}.'
)
BRIEF_WITH_LAYOUT = Message(
    "options_conflict",
    'The short workbook has its own sheets, so it does not go with the layout "{name}".',
    leave_out(ConvertOptions.brief) | leave_out(ConvertOptions.layout),
)
BRIEF_NEEDS_WORKBOOK = Message(
    "options_conflict",
    "The short workbook is an Excel file, so it needs a name that ends in .xlsx.",
    use(ConvertOptions.output) | leave_out(ConvertOptions.brief),
)
SAME_NAME = Message("options_conflict", "Give the recipe and the results different names.")
NEEDS_ONE_FILE = Message(
    "options_conflict", "Saving a recipe, and this layout, need one file and not a folder."
)
FOLDER_UNREADABLE = Message(
    "folder_unreadable", 'The folder "{folder}" cannot be opened ({reason}). Choose another.'
)
FOLDER_EMPTY = Message(
    "folder_empty",
    'The folder "{folder}" holds no spreadsheets or data files. Choose the one that does: folders '
    "inside it are not searched.",
)
SAME_FOLDER = Message(
    "output_is_input",
    "The results need a folder of their own, so that they never replace an input file or are "
    "taken for one. Choose or create another folder; it may be inside this one.",
)
OUTPUT_OUTDATED = Message(
    "output_outdated",
    '"{name}" was there before this run, and has not been brought up to date.',
    severity="warning",
)
UNKNOWN_ROLE = Message("unknown_role", 'There is no role "{name}". Choose among {roles}.')
ROLE_TWICE = Message("options_conflict", 'The role "{role}" takes one column. Name only one.')
NOT_A_ROW = Message("options_conflict", '"{text}" is no row. Give its number in the file.')
