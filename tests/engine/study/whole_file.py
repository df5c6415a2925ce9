"""Running a whole file, as the command does without --from."""

from engine.jobs.conversion.options import choices_of
from engine.options.converting import ConvertOptions
from engine.planning.choosing import plan_unattended
from engine.planning.opening import open_for
from engine.recipes.choices import Choices
from engine.recipes.recipe import Recipe, StudyChoices
from engine.study.building import make_study


def planned(path, library, *measures, to="adult", overrides=None, **choices):
    """Without `measures`, those that the file is found to hold."""
    if not measures:
        options = ConvertOptions(target=to, target_for=overrides)
        chosen = choices_of(options, library).with_recipe(**choices)
        return plan_unattended(open_for(path, chosen.recipe, library), chosen, library)
    recipe = Recipe(
        measures, study=StudyChoices(to, overrides or {}), **{"context": None, **choices}
    )
    chosen = Choices(recipe, is_complete=True)
    return plan_unattended(open_for(path, recipe, library), chosen, library)


def studied(path, library, *measures, **choices):
    return make_study(planned(path, library, *measures, **choices))
