"""What may keep items from being added to a bank, or made into a form."""

from engine.problems import Message

BANK_UNKNOWN = Message(
    "bank_unknown", 'The bank "{bank}" is not in the library. Choose one of: {banks}.'
)
BANK_OF_A_LINK = Message(
    "bank_unknown", 'The bank "{bank}" serves only its link. Choose one of: {banks}.'
)
BANK_NOT_FIRST = Message("bank_unknown", "Give the bank's ID first, and any answers as data=.")
NAME_MISSING = Message("name_missing", "Give it a name.")
NAME_TAKEN = Message("name_taken", 'The library already has "{name}". Choose another name.')

# Answers beside a bank's parameters.
ANCHORS_OR_CANDIDATES_MISSING = Message(
    "anchors_or_candidates_missing",
    "Choose at least {least} items of {bank} and at least one new item. Of those chosen, the bank "
    "holds {held} and lacks {lacking}. Its items have IDs such as {example}.",
)
ANSWER_COUNT_DIFFERS = Message(
    "item_unusable",
    "{item} has {in_bank} answers in the bank and {here} here. Declare its codes, and merge them "
    "only as the bank does.",
)
ITEM_WITHOUT_ID = Message(
    "item_unusable", "{item} needs an ID of its own, with a letter or a digit."
)
ITEM_WITHOUT_ANCHORS = Message(
    "item_unusable", "{item} needs {least} people who also answered items of the bank."
)
CODES_BACKWARDS = Message(
    "codes_backwards",
    "The answers fit {bank} far better the other way round. Declare the codes from the "
    "lowest-scoring answer to the highest, such as 5-1.",
)
SAMPLE_SCORES = Message(
    "sample_scores",
    "On this metric the people have a mean of {mean:.1f} and an SD of {sd:.1f}. If that is "
    "implausible, check the codes of the bank's items.",
    severity="info",
)

# The candidates to keep.
NOT_A_CANDIDATE = Message(
    "not_a_candidate", "Not among the candidates: {items}. They are {candidates}."
)
NOTHING_KEPT = Message("nothing_kept", "Keep at least one of the candidate items.")
ENEMY_UNKNOWN = Message("item_not_in_bank", "There is no item {items}.")
ENEMIES_UNUSABLE = Message("enemies_unusable", "Enemies are two or more items. Name them together.")
ENEMIES_MARKED = Message("enemy_items", "Marked as enemies: {items}.", severity="info")
NO_ANCHOR_LEFT = Message(
    "no_anchor_left",
    "{item} is an enemy of every answered item of the bank, so nothing ties it to the metric. Set "
    "it aside, or mark fewer enemies.",
)

# A short form.
ITEM_NOT_IN_BANK = Message("item_not_in_bank", "{bank} has no item {items}.")
ITEM_CHOSEN_TWICE = Message("item_chosen_twice", "An item is chosen twice. Choose each item once.")
FORM_TOO_SHORT = Message("too_few_items", "Choose at least two items.")
TOO_FEW_TO_PICK = Message(
    "too_few_items", "Only {count} items can be picked{without_enemies}. Ask for fewer."
)
ENEMIES_IN_FORM = Message("enemy_items", "{one} and {other} are enemies. Keep only one of them.")
RANGE_UNUSABLE = Message(
    "range_unusable", "Give the lower score first, and keep both between {low:g} and {high:g}."
)
OUTSIDE_WITHOUT_ANSWERS = Message("no_answers", "Outside scores need a file of answers. Give one.")
BANK_NOT_ANSWERED = Message(
    "form_not_answered", "No column is an item of {bank}. Its items have IDs such as {example}."
)
FORM_COLUMNS_MISSING = Message(
    "form_not_answered",
    "The file has no column for {items}. Name its columns by the bank's item IDs, or make the form "
    "of items that were answered.",
)
FORM_NOT_ANSWERED = Message("form_not_answered", "Nobody answered the form's items. Choose others.")
