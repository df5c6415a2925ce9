"""The same file with its codes the other way round."""

from engine.answers.codes import PAGE_ORDER, codes_text, counting_codes, is_recoded
from engine.planning.measure_plan import MeasurePlan
from engine.recipes.recipe import Measure, recode


def turned_round(plan: MeasurePlan) -> Measure | None:
    """The measure with every item's codes reversed; None where the file settles their direction.

    Words, labels and the file's own scores settle it. A rating from 0 to 10 is left as it is.
    """
    found = [each for each in plan.items if each.column]
    if not found or plan.fits_file_scores or any(each.basis != "numbers" for each in found):
        return None
    turned = {
        each.item.id: codes_text(each.file_codes[::-1])
        for each in found
        if counting_codes(each.file_codes) and not is_recoded(each.item)
    }
    if not turned:
        return None
    if len(set(turned.values())) > 1:
        return recode(plan.measure, item_codes=plan.measure.coding.item_codes | turned)
    codes, items = next(iter(turned.values())), [each.item for each in plan.items]
    is_page = all(item.descending and codes == f"{len(item.codes)}-1" for item in items)
    return recode(plan.measure, codes=PAGE_ORDER if is_page else codes, item_codes={})
