"""Finding the items that have established parameters, and checking that they suit the answers."""

from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from engine.answers.responses import Responses
from engine.diagnostics.scales.screening import fit_better_reversed
from engine.irt.parameters import ItemParameters
from engine.library.instruments import item_key
from engine.linking.settings import Anchors
from engine.problems import Problem, Refusal, refusal


def anchors_of(part: Responses, anchor_sets: Sequence[Anchors]) -> Anchors | None:
    """The one set that has parameters for items of a scale."""
    keys = {item_key(item) for item in part.item_ids}
    found = [each for each in anchor_sets if keys & {item_key(item.id) for item in each.items}]
    if len(found) > 1:
        raise refusal(
            "anchors_twice",
            f"Scale {part.scales[0]} has anchors in {found[0].origin} and in {found[1].origin}. "
            "Give one of them.",
        )
    return found[0] if found else None


def match_anchors(
    responses: Responses, anchor_sets: Sequence[Anchors]
) -> dict[str, ItemParameters]:
    """Each anchored item's parameters, under the ID that the item has in the answers."""
    matched: dict[str, ItemParameters] = {}
    problems = []
    for anchors in anchor_sets:
        given = {item_key(item.id): item for item in anchors.items}
        columns = [j for j, item in enumerate(responses.item_ids) if item_key(item) in given]
        if not columns:
            message = (
                f"None of the items is among the anchors in {anchors.origin}. Those have IDs such "
                f"as {anchors.items[0].id}. Name the items as the anchors do."
            )
            problems.append(Problem("anchors_unmatched", message))
        for column in columns:
            item = responses.items[column]
            matched[item.id] = known = replace(given[item_key(item.id)], id=item.id)
            if known.category_count != item.category_count:
                message = (
                    f"{item.id} has {item.category_count} categories here, but its anchor "
                    f"parameters are for {known.category_count}. Declare its codes, or merge them "
                    "as was done for the anchor."
                )
                problems.append(Problem("anchor_categories", message, responses.place(column)))
    if problems:
        raise Refusal(*problems)
    return matched


def require_same_direction(part: Responses, anchors: Mapping[str, ItemParameters]) -> None:
    """Refuse a scale whose anchors fit its answers clearly better upside down."""
    part = part.of_items([j for j, item in enumerate(part.item_ids) if item in anchors])
    if part.items and fit_better_reversed([anchors[item] for item in part.item_ids], part.answers):
        raise refusal(
            "anchors_backwards",
            f"The answers to scale {part.scales[0]} fit its anchor parameters far better when "
            "they are reversed. Check which code is the lowest-scoring answer, and declare the "
            "codes in that order.",
            option=f"--codes {part.scales[0]}={part.items[0].codes[-1]}-{part.items[0].codes[0]}",
        )
