"""A built link's report, workbook and files."""
