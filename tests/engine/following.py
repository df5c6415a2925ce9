"""Recipes with `follow`, as versions 1 and 2 stored them."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from msgspec.structs import replace

from engine.recipes.recipe import read_recipe, write_recipe


def following(recipe, metric, **others):
    with TemporaryDirectory() as folder:
        path = Path(folder) / "old.recipe.json"
        write_recipe(recipe, path)
        stored = json.loads(path.read_text()) | {"follow": {"metric": metric, **others}}
        path.write_text(json.dumps(stored))
        return replace(read_recipe(path), reading=recipe.reading)
