"""The results of a conversion as the columns of a file."""

from collections.abc import Mapping

from engine.arithmetic.columns import NUMBERS
from engine.arrays import Floats
from engine.reading.table import Column
from engine.writers.columns import Field, column_decimals, number_field, text_field
from engine.writers.text import SCORE_DECIMALS

_EXACT_COLUMNS = tuple(each.name for each in NUMBERS if each.exact)


def result_fields(columns: Mapping[str, Column | Floats], *, for_csv: bool = True) -> list[Field]:
    return [result_field(header, values, for_csv=for_csv) for header, values in columns.items()]


def result_field(header: str, values: Column | Floats, *, for_csv: bool = True) -> Field:
    if isinstance(values, Column):
        return text_field(header, values)
    if header.endswith(_EXACT_COLUMNS):
        return number_field(header, values, None)
    return number_field(header, values, SCORE_DECIMALS if for_csv else column_decimals(values))
