"""Whether the library holds what it takes to score a form, and what to obtain if not."""

from engine.library import messages
from engine.library.instruments import Instrument, Metric
from engine.library.library import Library
from engine.options.converting import ConvertOptions
from engine.options.library import AddOptions
from engine.problems import Problem
from engine.remedies import run, use


def has_figures(library: Library, instrument: Instrument) -> bool:
    """Whether it has a table or item parameters, or needs neither."""
    if not instrument.metric:
        return instrument.raw_range is not None
    return instrument.id in library.tables or bool(library.parameters(instrument, instrument.bank))


def what_to_obtain(instrument: Instrument) -> str:
    return instrument.to_obtain or (
        "Obtain its score table from its scoring manual, or its item parameters, and add them to "
        "the library."
    )


def obstacle(library: Library, source: Instrument | Metric) -> Problem | None:
    """Why an instrument cannot be scored yet, and what to obtain."""
    if isinstance(source, Metric) or has_figures(library, source):
        return None
    name = source.full_name + "," if len(library.versions(source)) > 1 else source.name
    problem = messages.FIGURES_NOT_AVAILABLE(name=name, to_obtain=what_to_obtain(source))
    remedy = run("add_figures") & use(AddOptions.subject, source.id)
    if source.bank in library.banks:
        lacking = ", ".join(library.items_without_parameters(source, source.bank))
        problem = problem.between(
            after=f" The loaded bank lacks these items, or their number of answers: {lacking}."
        )
    if source.metric:
        problem = problem.between(
            after=" Meanwhile, T-scores that you already have can be converted: choose "
            f"{library.metrics[source.metric].name} as the source."
        )
        remedy |= use(ConvertOptions.source, source.metric) & use(ConvertOptions.column)
    return problem.with_remedy(remedy)
