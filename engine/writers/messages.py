"""What can go wrong in saving a document."""

from engine.options.converting import ConvertOptions
from engine.problems import Message
from engine.remedies import use

OUTPUT_IS_FILE = Message("output_is_file", '"{folder}" is a file. Give the name of a folder.')
PLOT_TYPE = Message("output_type", 'End the name "{name}" in .png or .pdf.')
TOO_LARGE_FOR_EXCEL = Message(
    "too_large_for_excel",
    "The results have {count:,} {what}, and Excel holds at most {limit:,}. "
    "Save them as CSV, which has no such limit.",
    use(ConvertOptions.output, "NAME.csv"),
)
CSV_FORMULA_TEXT = Message(
    "csv_formula_text",
    'In "{name}", column "{column}" has {cells} starting with =, +, - or @. Each got an '
    "apostrophe in front, so that Excel does not run it as a formula. To keep the text unchanged, "
    "save a workbook (.xlsx).",
    severity="warning",
)
