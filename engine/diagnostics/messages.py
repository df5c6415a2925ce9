"""What may keep items from being checked."""

from engine.problems import Message

# Screening the answers.
TOO_FEW_PEOPLE = Message(
    "too_few_people",
    "The file has answers from {people}. At least {least} are needed, and {advised} or more are "
    "advised. Add people.",
)
FEW_PEOPLE = Message(
    "few_people",
    "With {count} people the estimates are rough; {advised} or more are advised.",
    severity="warning",
)
TOO_FEW_ANSWERS = Message(
    "too_few_answers",
    "{item} has {count} of the {least} answers that an item needs. Add people or leave the item "
    "out.",
)
CONSTANT_ITEM = Message(
    "constant_item",
    "Everyone gave the same answer to {item}, so it tells nobody apart. Leave it out.",
)
EMPTY_CATEGORY = Message(
    "empty_category",
    "Nobody gave the answer coded {codes} to {item}, so its threshold cannot be estimated. Check "
    "the item's codes, add people, or merge the codes {merges}.",
)
EMPTY_END_CATEGORIES = Message(
    "empty_category",
    "{count} items{of_scale} were read with more codes than {span}, but nobody gave another: "
    "{items}. If those are all their codes, declare them, or put the items in a scale of their "
    "own. If not, add people, or merge each unused code with its neighbour.",
)
_AGAINST = "(correlation {correlation:.2f}, against a typical {typical:.2f})"
ITEM_BACKWARDS = Message(
    "item_backwards",
    "{item} runs against the other items{of_scale} " + _AGAINST + ". Reverse it if it is worded "
    "the other way round, or leave it out.",
)
REVERSED_ITEM_BACKWARDS = Message(
    "item_backwards",
    "{item} runs against the other items{of_scale} " + _AGAINST + ". It was reversed on request, "
    "but the file may hold it reversed already.",
)
ITEM_WEAK = Message(
    "item_weak",
    "{item} hardly follows the other items{of_scale} " + _AGAINST + ". Check that it is the right "
    "column and is keyed the same way for everyone.",
    severity="warning",
)
SCALE_BACKWARDS = Message(
    "scale_backwards",
    "High scores on scale {scale} go with low scores on scale {first}. To put them on one scale, "
    "reverse all items of one of them.",
)

# What a diagnosis is asked for.
SCALE_TOO_SHORT = Message(
    "too_few_items",
    "A scale needs at least two items with enough answers that vary. Choose more.",
)
ITEMS_NOT_USABLE = Message(
    "item_not_chosen", "Not among the usable items or the scales: {names}. Check the spelling."
)
ALL_ANCHORS = Message("all_anchors", "Every item is an anchor. Leave some to be tested for DIF.")
CLUSTER_UNUSABLE = Message(
    "cluster_unusable",
    "A cluster needs two or more items but not all, and no item may be in two clusters.",
)
PAIR_UNUSABLE = Message(
    "pair_unusable",
    "Correlated residuals need two or more items, and two others that are not among them.",
)

# Checks that could not be made. A `reason` is the problem that stopped one.
CFA_ITEM_COUNT = Message("no_cfa", "A factor model needs 3 to {most} items.")
CFA_TOO_FEW_PEOPLE = Message(
    "no_cfa", "A factor model needs {least} people with varied answers for each pair of items."
)
CFA_TOO_MANY_PARAMETERS = Message(
    "no_cfa", "The model has more parameters than there are correlations."
)
CFA_NOT_CONVERGED = Message("no_cfa", "The one-factor model did not converge.")
NO_BIFACTOR = Message(
    "no_bifactor",
    "The bifactor model has no proper solution for these clusters. Try other clusters.",
    severity="warning",
)
NOT_CALIBRATED = Message(
    "not_calibrated",
    "Item fit, Q3, DIF and precision leave out items that do not rise with the rest: {items}.",
    severity="warning",
)
ITEM_REPEATS = Message(
    "item_repeats",
    "The slope of {item} grows without limit, as happens when one item repeats another. Item fit, "
    "Q3, DIF and precision leave it out.",
    severity="warning",
)
MODEL_TOO_SHORT = Message("too_few_items", "The model needs three items that go together.")
NO_ITEM_MODEL = Message(
    "no_item_model",
    "Item fit, Q3, DIF and precision could not be checked. {reason}",
    severity="warning",
    discreet="Item fit, Q3, DIF and precision could not be checked. {discreet_reason}",
)
GROUPS_TOO_SMALL = Message(
    "groups_too_small",
    "DIF needs two groups of at least {least} people. Add people or join groups.",
)
NO_DIF = Message(
    "no_dif",
    "DIF by {column} could not be tested. {reason}",
    severity="warning",
    discreet="DIF by {column} could not be tested. {discreet_reason}",
)
DIF_ANCHORS_LOST = Message(
    "no_dif", "DIF could not be tested. Choose anchors other than {items}.", severity="warning"
)
SMALL_GROUPS = Message(
    "small_groups",
    "DIF by {column} leaves out groups that are too small: {groups}.",
    severity="warning",
    discreet="DIF by {column} leaves out groups that are too small: {count} of them.",
)
