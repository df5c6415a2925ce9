"""Running a whole file, as the command does without --from."""

from engine.jobs.opening import read_for_recipe
from engine.planning.request import Request, make_request, plan_request
from engine.recipes.recipe import Measure, Recipe, StudyChoices
from engine.scoring.running import run_conversion
from engine.study.visits import build_study


def planned(path, library, *measures, to="adult", overrides=None, **choices):
    """Without `measures`, those that the file is found to hold."""
    if measures:
        study = StudyChoices(to, overrides or {})
        request = Request(Recipe(measures, study=study, **{"context": None, **choices}))
    else:
        request = make_request(library, Measure("", to), Recipe((), **choices), (), overrides)
    return plan_request(read_for_recipe(path, request.recipe, library), request, library)


def studied(path, library, *measures, **choices):
    return build_study(run_conversion(planned(path, library, *measures, **choices)))
