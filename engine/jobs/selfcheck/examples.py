"""Published worked examples, and one conversion from a file to a workbook and back."""

import json
import tempfile
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path

from engine import resources
from engine.arithmetic.crosswalk import convert_one
from engine.importing.manuals.finder import read_manual
from engine.jobs.conversion.converting import convert
from engine.jobs.selfcheck.outcome import Mismatch, Trial
from engine.library.library import Library
from engine.library.routes import find_route
from engine.options.converting import ConvertOptions
from engine.reading.options import ReadOptions
from engine.reading.sources import read_table
from engine.study.study import Study
from engine.writers.text import number_text

_EXAMPLES, _FILES = "Worked examples", "Files"
_DEPRESSION, _PHQ9 = "adult_depression_8b", "phq9"
# Invented people, under IDs that a spreadsheet would like to change, and their PHQ-9 answers.
_ANSWERS = {
    "00123": (2, 2, 1, 1, 1, 1, 1, 1, 0),
    "08-27": (0,) * 9,
    "=1+1": (3,) * 9,
    "Zoë 4": (1, 2, 3, 0, 1, 2, 2, 1, 0),
}
_INVENTED_TABLE = ((4, 30.5, 4.1), (5, 44.0, 3.2), (6, 55.5, 3.3), (7, 70.0, 4.4))


def example_trials(library: Library) -> Iterator[Trial]:
    for group, name, run in (
        (_EXAMPLES, "Pediatric Mobility 55 to adult Physical Function (Tulsky 2019)", _mobility),
        (_EXAMPLES, "Depression 8b, the scoring manual's example", _depression),
        (_EXAMPLES, "Depression 8b, pattern scores at floor and ceiling", _extreme_patterns),
        (_FILES, "Read answers, save a workbook and read it back", partial(_round_trip, ".xlsx")),
        (_FILES, "Read answers, save a CSV file and read it back", partial(_round_trip, ".csv")),
        (_FILES, "Find an invented score table in a PDF", _table_in_pdf),
    ):
        # A build without HealthMeasures' figures has no Depression 8b to check.
        if _DEPRESSION in library.tables or run not in (_depression, _extreme_patterns):
            yield Trial(group, name, partial(run, library))


def _agree(found: dict[str, float], printed: dict[str, str]) -> str:
    """Compare figures at the number of decimals with which they were published."""
    for name, text in printed.items():
        ours = number_text(found[name], len(text.partition(".")[2]))
        if ours != text:
            raise Mismatch(f"The {name} is {ours or 'missing'}, but {text} is published.")
    return "As published: " + ", ".join(f"{name} {text}" for name, text in printed.items()) + "."


def _mobility(library: Library) -> str:
    route = find_route(library, "promis_ped_mobility", "promis_physical_function")
    return _agree({"score": convert_one(route, 55).score[0]}, {"score": "56.94"})


def _depression(library: Library) -> str:
    example = json.loads((resources.FOLDER / "selfcheck" / "depression_8b.json").read_bytes())
    scores = convert_one(find_route(library, _DEPRESSION), example["raw"])
    found = {name: getattr(scores, name)[0] for name in example["printed"]}
    return f"Raw score {example['raw']}, {example['source']}. {_agree(found, example['printed'])}"


def _extreme_patterns(library: Library) -> str:
    """Only one pattern gives the lowest sum, and one the highest: both must match the table."""
    answers = {"floor": (1,) * 8, "ceiling": (5,) * 8, "between": (1, 2, 3, 4, 5, 3, 3, 3)}
    options = ConvertOptions(_DEPRESSION, method="pattern", codes="1-5", ids="id")
    with tempfile.TemporaryDirectory() as folder:
        scores = _convert(library, Path(folder), options, answers).measures[0].scores
    table = library.tables[_DEPRESSION].rows
    return _agree(
        {"floor": scores.score[0], "ceiling": scores.score[1]},
        {"floor": number_text(table.score[0], 1), "ceiling": number_text(table.score[-1], 1)},
    )


def _round_trip(suffix: str, library: Library) -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"results{suffix}"
        options = ConvertOptions(_PHQ9, "promis_depression", codes="0-3", ids="id", output=path)
        _convert(library, Path(folder), options, _ANSWERS)
        saved = read_table(path, ReadOptions(sheet="Results" if suffix == ".xlsx" else ""))
    # In a CSV file, only an apostrophe keeps a spreadsheet from running text as a formula.
    expected = [f"'{name}" if suffix == ".csv" and name[0] == "=" else name for name in _ANSWERS]
    if (identifiers := saved.column("id").cells()) != expected:
        raise Mismatch(f"The IDs {expected} came back as {identifiers}.")
    (rows,) = (
        e.rows for e in library.links if e.id == f"{_PHQ9}>{options.target}/default" and e.rows
    )
    printed = number_text(rows.score[sum(_ANSWERS["00123"])], 1)
    figures = _agree({"score": float(saved.column("score").cell(0))}, {"score": printed})
    return f"The IDs {', '.join(expected)} came back as text. {figures}"


def _convert(
    library: Library, folder: Path, options: ConvertOptions, answers: Mapping[str, tuple[int, ...]]
) -> Study:
    path = folder / "answers.csv"
    items = [item.id for item in library.instruments[options.source].items]
    rows = [("id", *items), *((person, *codes) for person, codes in answers.items())]
    path.write_text("".join(f"{','.join(map(str, row))}\n" for row in rows), encoding="utf-8")
    return convert(path, options, library).study


def _table_in_pdf(library: Library) -> str:
    from reportlab.pdfgen.canvas import Canvas

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "manual.pdf"
        page = Canvas(str(path))
        for down, row in enumerate((("Raw score", "T-score", "SE"), *_INVENTED_TABLE)):
            for across, cell in enumerate(row):
                page.drawCentredString(150 + 80 * across, 600 - 16 * down, str(cell))
        page.save()
        found = [row[:3] for table in read_manual(path).tables for row in table.rows]
    if found != list(_INVENTED_TABLE):
        raise Mismatch(f"The rows {_INVENTED_TABLE} came back as {found}.")
    return f"All {len(found)} rows came back as printed."
