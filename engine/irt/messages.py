"""The messages of fitting a model."""

from engine.problems import Message

# A group's name is a cell's text. `roughly` says the same as `where` or `base`, without it.
CONSTANT_ITEM = Message(
    "constant_item",
    'Item "{item}" has {found}{where}, so it says nothing. Leave it out.',
    discreet='Item "{item}" has {found}{roughly}, so it says nothing. Leave it out.',
)
EMPTY_CATEGORY = Message(
    "empty_category",
    'Nobody{where} chose category {empty} of {count} of item "{item}", counting from the '
    "lowest. Merge it with a neighbour, add people, or leave the item out.",
    discreet=(
        'Nobody{roughly} chose category {empty} of {count} of item "{item}", counting from the '
        "lowest. Merge it with a neighbour, add people, or leave the item out."
    ),
)
NO_COMMON_ITEMS = Message(
    "no_common_items",
    'No common item joins group "{group}" to {base}, directly or through other groups, so they '
    "cannot be put on one scale. Add items that both answered, or leave the group out.",
    discreet=(
        "No common item joins one of the groups to {roughly}, directly or through other groups, so "
        "they cannot be put on one scale. Add items that both answered, or leave the group out."
    ),
)
ITEM_BACKWARDS = Message(
    "item_backwards",
    'Higher answers to item "{item}" do not go with higher scores on the other items. If it is '
    "keyed backwards, reverse it; if not, leave it out.",
)
NOT_CONVERGED = Message(
    "not_converged",
    "The model did not converge in {steps} steps. The answers do not determine every parameter. "
    "Add people, merge rare categories, or leave out items that few people answered.",
)
SLOPE_RUNS_AWAY = Message(
    "not_converged",
    "The model did not converge in {steps} steps. The slope of {items} grows without limit, as "
    "happens when one item repeats another. Leave out one of them.",
)
