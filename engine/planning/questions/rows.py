"""Questions about which rows hold the source's scores."""

from msgspec.structs import replace

from engine.library.library import Library
from engine.library.routes import Route
from engine.options.converting import ConvertOptions
from engine.planning.measure_plan import Choice, Question
from engine.planning.questions import messages
from engine.planning.replies import first_cells
from engine.planning.row_filters import column_picker
from engine.problems import Place
from engine.reading.table import Table
from engine.recipes.recipe import Measure, RowFilter, confirm
from engine.recognition.recognising import form_column, rows_of
from engine.remedies import use

_MOST_OFFERED = 12


def row_question(table: Table, library: Library, route: Route, measure: Measure) -> Question | None:
    """Ask before scores of other forms would be converted as if they were the source's."""
    if only := measure.only_rows:
        by = column_picker(table, only)(only.column)
        if any(by.texts) or "" in only.values:
            return None
        place = Place(table.sheet, None, by.name)
        return Question(messages.NO_ROWS_CHOSEN(place, values=" or ".join(only.values)))
    forms, code = form_column(table, library), messages.ROWS_OF_OTHER_FORMS.code
    if forms is None or not measure.column or code in measure.confirmed:
        return None
    rows = rows_of(table, library, measure.source)
    titles = list(rows)
    # One title that says nothing of its form is no evidence; several that differ are.
    if all(rows.values()) or list(rows.values()) == [None]:
        return None
    wanted = route.instrument.full_name if route.instrument else f"a form of {route.source.name}"
    problem = messages.ROWS_OF_OTHER_FORMS(
        Place(table.sheet, None, forms.name),
        use(ConvertOptions.only, (forms.name, "VALUE")),
        form=wanted,
    )
    choices = [
        Choice(
            f'Only "{title}"',
            replace(measure, only_rows=RowFilter(forms.name, (title,))),
            quoted=first_cells(table, [forms], [title]),
        )
        for title in titles[:_MOST_OFFERED]
        if len(titles) > 1 and rows[title] is not False
    ]
    return Question(problem, (*choices, Choice("Convert every row", confirm(measure, code))))
