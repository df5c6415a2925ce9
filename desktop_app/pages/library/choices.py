"""The library's entries as options of a drop-down list."""

from engine.library.library import Library

Options = list[tuple[str, str]]

CHOOSE = [("Choose…", "")]


def instrument_options(library: Library, *, with_metric: bool = False) -> Options:
    return sorted(
        (each.full_name, each.id)
        for each in library.instruments.values()
        if each.metric or not with_metric
    )


def metric_options(library: Library, *, irt_only: bool = False) -> Options:
    return sorted(
        (each.name, each.id)
        for each in library.metrics.values()
        if each.id not in library.instruments or not irt_only
    )
