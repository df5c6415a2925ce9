"""The earlier versions of the recipe format."""

from engine.records import Earlier, shape

_VERSION_1 = shape(
    "id_columns carried_columns age_column age_unit value_labels fingerprints",
    measures=shape(
        "source target variant method name items aids column se_column confirmed",
        coding=shape("codes item_codes already_reversed missing answers"),
        only_rows=shape("column values"),
    ),
    reading=shape("sheet header_row dictionary encoding"),
    follow=shape("metric time_column side_by_side"),
)

# Version 2 only adds fields, so a version 1 recipe needs no change to be one.
EARLIER_RECIPES = (Earlier(_VERSION_1),)
