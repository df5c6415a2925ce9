"""Writes docs/columns.md from the layouts' own words: `python -m tools.column_docs`."""

from pathlib import Path

from engine.reports.study.layouts import LAYOUTS

PAGE = Path(__file__).parents[1] / "docs" / "columns.md"
_HEAD = """# Output columns

These are the names in CSV files and DataFrames; workbooks of a study are headed in words. The ID,
visit and carried columns come first, and those of [further roles](people.md#roles) last.
An unknown value is an empty cell. [Exports](exports.md) says
what each layout is for.

`python -m tools.column_docs` writes this page from the program's own declarations.
"""


def page_text() -> str:
    sections = [_HEAD]
    for layout in LAYOUTS.values():
        if layout.meanings:
            rows = "".join(f"| `{each.name}` | {each.meaning} |\n" for each in layout.meanings)
            sections.append(f"## {layout.name}\n\n| Column | Meaning |\n|---|---|\n{rows}")
    return "\n".join(sections)


if __name__ == "__main__":
    PAGE.write_text(page_text(), encoding="utf-8", newline="\n")
