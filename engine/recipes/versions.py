"""The earlier versions of the recipe format, and the step from each to the next."""

from engine.records import Earlier, Fields, require, shape

_MEASURE = "source target variant method name items aids column se_column confirmed"
_CODING = "codes item_codes already_reversed missing answers"
_READING = "sheet header_row dictionary encoding"
_RECIPE = "id_columns carried_columns age_column age_unit value_labels fingerprints"
_FOLLOW = shape("metric time_column side_by_side")

_VERSION_1 = shape(
    _RECIPE,
    measures=shape(_MEASURE, coding=shape(_CODING), only_rows=shape("column values")),
    reading=shape(_READING),
    follow=_FOLLOW,
)
_VERSION_2 = shape(
    _RECIPE,
    measures=shape(
        f"{_MEASURE} visit questionnaire total_column",
        coding=shape(f"{_CODING} words"),
        only_rows=shape("column values"),
    ),
    reading=shape(_READING, long=shape("person item answer visits")),
    follow=_FOLLOW,
    study=shape("to overrides"),
    context=shape("role column visit"),
)


def _without_follow(fields: Fields) -> Fields:
    """`follow` put every form on one metric, and carried the columns of age and time along."""
    recipe = dict(fields)
    if (follow := recipe.pop("follow", None)) is None:
        return recipe
    require(follow.keys() <= _FOLLOW.keys(), "`follow` has an unknown field")
    timing = (recipe.get("age_column"), follow.get("time_column"))
    carried = [*recipe.get("carried_columns", ()), *filter(None, timing)]
    return recipe | {
        "measures": [
            each | {"target": each.get("target") or follow["metric"]} for each in recipe["measures"]
        ],
        "carried_columns": list(dict.fromkeys(carried)),
        "results": "by_visit" if follow.get("side_by_side") else "merged",
    }


# Version 2 only adds fields, so a version 1 recipe needs no change to be one.
EARLIER_RECIPES = (Earlier(_VERSION_1), Earlier(_VERSION_2, _without_follow))
