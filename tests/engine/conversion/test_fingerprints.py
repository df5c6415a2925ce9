import dataclasses

import msgspec
import pytest

from engine.library.routes import find_route
from engine.recipes.fingerprints import figures_changed, route_fingerprints

FATIGUE = ("adult_fatigue_8a", "promis_ped_fatigue")


def altered(value, path, change):
    """A copy with `change` applied to the part at "link.line.slope" or "table.rows.se.0"."""
    if not path:
        return change(value)
    name, _, rest = path.partition(".")
    if isinstance(value, tuple):
        at = int(name)
        return (*value[:at], altered(value[at], rest, change), *value[at + 1 :])
    copy = dataclasses.replace if dataclasses.is_dataclass(value) else msgspec.structs.replace
    return copy(value, **{name: altered(getattr(value, name), rest, change)})


def is_noticed(route, method, path, change):
    stored = route_fingerprints("m", route, method)
    return figures_changed(stored, "m", altered(route, path, change), method)


@pytest.mark.parametrize(
    ("ends", "method", "path"),
    [
        (FATIGUE, "table", "link.line.intercept"),
        (FATIGUE, "table", "link.line.slope"),
        (FATIGUE, "table", "link.line.mse"),
        (FATIGUE, "table", "link.source_range.0"),
        (FATIGUE, "table", "link.ages.0"),
        (FATIGUE, "table", "table.rows.score.0"),
        (FATIGUE, "table", "table.rows.se.0"),
        (FATIGUE, "pattern", "parameters.0.slope"),
        (FATIGUE, "pattern", "bank.grid.prior_mean"),
        (FATIGUE, "pattern", "bank.grid.prior_sd"),
        (("cesd", "promis_depression"), "table", "link.rows.score.0"),
        (("cesd", "promis_depression"), "table", "link.rows.se.0"),
        (("haq_di", "sf36_pf"), "table", "instrument.rule.minimum"),
        (("haq_di", "sf36_pf"), "table", "instrument.rule.aid_floor"),
    ],
)
def test_each_figure_behind_a_result_is_covered(library, ends, method, path):
    route = find_route(library, *ends)
    assert is_noticed(route, method, path, lambda figure: figure + 0.1)
    # Either fingerprint may stand alone in a recipe, so the full one must notice by itself.
    full = dict([route_fingerprints("m", route, method).popitem()])
    assert figures_changed(full, "m", altered(route, path, lambda figure: figure + 0.1), method)


def test_the_kind_of_rule_is_covered(library):
    assert is_noticed(find_route(library, "ffbh"), None, "instrument.rule.kind", lambda _: "mean")


@pytest.mark.parametrize(
    "path",
    ["instrument.name", "link.description", "table.provenance.note", "instrument.items.0.id"],
)
def test_words_are_not_figures(library, path):
    assert not is_noticed(find_route(library, *FATIGUE), "table", path, lambda text: text + "x")
