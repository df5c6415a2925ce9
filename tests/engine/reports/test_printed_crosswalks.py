"""Page counts, font sizes and figures, read from the rendered files."""

import ctypes
import math
import re
import subprocess
from dataclasses import replace
from datetime import date
from itertools import pairwise

import openpyxl
import pandas as pd
import pypdfium2 as pdfium
import pytest
from msgspec import structs

from desktop_app.cli import main
from engine.arithmetic.crosswalk import build_crosswalk, crosswalk_route, has_crosswalk
from engine.library.figures import Rows
from engine.library.provenance import Caution
from engine.library.routes import routes_from
from engine.reports.crosswalk.binder import binder_workbook, printed_binder, study_name_problem
from engine.reports.crosswalk.handout import handout
from engine.reports.crosswalk.table import shown_decimals
from engine.reports.crosswalk.workbook import crosswalk_workbook
from engine.writers.saving import save
from engine.writers.text import number_text
from tests.programs import pdf_pages, program

A4_ON_LETTER = 792 / 842
FATIGUE = ("ped_fatigue_10a_v2", "promis_fatigue")
WORDIEST = ("promis_physical_function", "promis_ped_upper_extremity")


def least_sizes(path):
    """The smallest letter on each page, in points."""
    sizes, size, matrix = [], ctypes.c_float(), pdfium.raw.FS_MATRIX()
    with pdfium.PdfDocument(path) as pdf:
        for page in pdf:
            found = []
            for piece in page.get_objects([pdfium.raw.FPDF_PAGEOBJ_TEXT]):
                pdfium.raw.FPDFTextObj_GetFontSize(piece.raw, size)
                pdfium.raw.FPDFPageObj_GetMatrix(piece.raw, matrix)
                found.append(size.value * math.hypot(matrix.c, matrix.d))
            sizes.append(min(found, default=0))
    return sizes


def has_every_row(text, crosswalk):
    key = shown_decimals(crosswalk, "raw_score" if crosswalk.route.instrument else "source_score")
    places, words = shown_decimals(crosswalk), re.sub("[*†]", " ", text).split()
    return set(pairwise(words)) >= {
        (number_text(given, key), number_text(result, places))
        for given, result in zip(crosswalk.inputs, crosswalk.scores.score, strict=True)
    }


def through_office(paths, folder):
    options = [f"-env:UserInstallation={(folder / 'office').as_uri()}", "--headless"]
    command = [program("soffice"), *options, "--convert-to", "pdf", "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=280)
    return [folder / f"{path.stem}.pdf" for path in paths]


def bundled(library):
    sources = (library.metrics | library.instruments).values()
    routes = (route for source in sources for route in routes_from(library, source))
    return [build_crosswalk(route) for route in routes if has_crosswalk(route)]


def made_up(library, count, **changes):
    """The wordiest link, with a table of `count` rows in place of its line."""
    route, raw = crosswalk_route(library, *WORDIEST), tuple(map(float, range(count)))
    rows = Rows(raw, tuple(10 + 0.77 * each for each in raw), (10.5,) * count)
    link = structs.replace(route.link, line=None, rows=rows, **changes)
    return build_crosswalk(replace(route, link=link))


def test_every_bundled_crosswalk_takes_one_page_even_on_letter_paper(library, tmp_path):
    crosswalks, path = bundled(library), tmp_path / "all.pdf"
    save(printed_binder(crosswalks), path)
    pages = pdf_pages(path)
    front = next(at for at, page in enumerate(pages) if "read the result beside it" in page)
    assert len(pages) - front == len(crosswalks) > 100
    assert min(least_sizes(path)) * A4_ON_LETTER >= 9
    for page, crosswalk in zip(pages[front:], crosswalks, strict=True):
        assert has_every_row(page, crosswalk)
        assert page.count("Status:") == 1 and f"Status: {crosswalk.route.status}" in page
        assert all(page.count(each.text) == 1 for each in crosswalk.route.cautions)
        assert page.count("Beyond the range studied") == ("*" in page)
        assert "Extrapolation" not in page
        route = crosswalk.route
        assert page.startswith(f"{route.source.full_name} → {route.target_metric.name}")
        assert page.count("Studied at ages") == bool(route.link and route.link.ages)
        assert ("Raw score" in page) == route.whole_inputs


def test_a_score_that_is_no_sum_is_named_and_explained(library, tmp_path):
    ends = (("sf36_pf", "haq_di"), ("haq_di", "sf36_pf"), ("haq_adi", "sf36_pf"))
    crosswalks = [build_crosswalk(crosswalk_route(library, *each)) for each in ends]
    save(printed_binder(crosswalks), tmp_path / "a.pdf")
    _, sf36, standard, alternative = pdf_pages(tmp_path / "a.pdf")
    assert "Scaled score (0–100)" in sf36 and "(sum − 10) × 5." in sf36
    for page in (standard, alternative):
        assert "Index (0–3)" in page and "highest answer in each of the 8 categories" in page
    assert "at least 2 where an aid" in standard and "ignoring aids" in alternative


@pytest.mark.parametrize("population", ["Our clinic", "Teens aged 14 to 20"])
def test_a_sites_ages_stand_once(library, tmp_path, population):
    crosswalk = made_up(library, 20, ages=(14, 20), cautions=(), population=population)
    save(handout(crosswalk), tmp_path / "a.pdf")
    assert len(re.findall("age[sd] 14(-| to )20", pdf_pages(tmp_path / "a.pdf")[0])) == 1


def test_a_studys_name_is_never_changed_silently(tmp_path, capsys):
    def bind(name, file):
        flags = ["--study-name", name, "-o", str(tmp_path / file)]
        return main(["table", "--binder", "haq_di", *flags]), capsys.readouterr().err

    code, said = bind("x" * 245, "a.pdf")
    assert code == 2 and "245 characters" in said and not any(tmp_path.iterdir())
    code, said = bind("小児", "a.pdf")
    assert code == 0 and "[U+5C0F]" in said and "workbook" in said
    assert bind("小児", "a.xlsx") == (0, "")
    codes = [study_name_problem(name).code for name in ("x" * 121, "小")]
    assert codes == ["study_name_too_long", "letters_lacking"]


def test_rows_are_marked_for_their_footnotes(library, tmp_path):
    for name, ends in (("a.pdf", FATIGUE), ("b.pdf", WORDIEST)):
        save(handout(build_crosswalk(crosswalk_route(library, *ends))), tmp_path / name)
    (fatigue,), (upper,) = pdf_pages(tmp_path / "a.pdf"), pdf_pages(tmp_path / "b.pdf")
    assert re.findall(r"(\d+) (\d+\.\d) ?† \d", fatigue) == [("40", "61.5")]
    assert "† Check this row against your manual." in fatigue
    assert "21 + 0.58 × Pediatric T-score (not the raw score)" in fatigue
    marked = {int(each) for each in re.findall(r"(\d+) \d+\.\d ?\*", upper)}
    assert marked == {*range(13, 19), *range(53, 81)}


@pytest.mark.parametrize(("count", "pages"), [(2, 1), (101, 1), (250, 2)])
def test_a_long_table_takes_few_pages(library, tmp_path, count, pages):
    crosswalk = made_up(library, count)
    save(handout(crosswalk), tmp_path / "a.pdf")
    texts = pdf_pages(tmp_path / "a.pdf")
    assert len(texts) == pages and has_every_row(" ".join(texts), crosswalk)
    assert min(least_sizes(tmp_path / "a.pdf")) * A4_ON_LETTER >= 9


def test_cautions_that_fill_pages_are_all_printed(library, tmp_path):
    cautions = tuple(Caution("x", f"<b>Mind {n}.</b> {'w' * 90}", "warning") for n in range(50))
    crosswalk = made_up(library, 60, cautions=cautions)
    save(handout(crosswalk), tmp_path / "a.pdf")
    text = " ".join(pdf_pages(tmp_path / "a.pdf"))
    assert re.findall(r"<b>Mind (\d+)", text) == [str(n) for n in range(50)]
    assert has_every_row(text, crosswalk)


def test_a_workbook_prints_the_same_page(library, tmp_path):
    ends = [FATIGUE, WORDIEST, ("haq_di", "sf36_pf"), ("neuroqol_ue", "promis_physical_function")]
    spread = [build_crosswalk(crosswalk_route(library, *each)) for each in ends]
    spread += [min(bundled(library), key=lambda each: len(each.inputs)), made_up(library, 101)]
    long = made_up(library, 250)
    paths = [tmp_path / f"{name}.xlsx" for name in ("letter", "a4", "single", "study")]
    save(binder_workbook([*spread, long], "Bridge"), paths[0])
    book = openpyxl.load_workbook(paths[0])
    for sheet in book:
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    book.save(paths[1])
    save(crosswalk_workbook(spread[0]), paths[2])
    scores = tmp_path / "scores.csv"
    scores.write_text("id,total\n1,20\n")
    flags = ["--from", FATIGUE[0], "--to", FATIGUE[1], "--column", "total"]
    assert main(["convert", str(scores), *flags, "-o", str(paths[3])]) == 0
    *binders, single, study = through_office(paths, tmp_path)
    for path in binders:
        pages, sizes = pdf_pages(path)[1:], least_sizes(path)[1:]
        assert "Signature: ___" in pdf_pages(path)[0] and least_sizes(path)[0] >= 9
        assert all("Study: Bridge" in page for page in pages[: len(spread)])
        assert all(map(has_every_row, pages, spread))
        assert has_every_row(" ".join(pages[len(spread) :][:2]), long)
        assert "About these crosswalks" in pages[len(spread) + 2]
        assert min(sizes[: len(spread) + 2]) >= 9
    for path in (single, study):
        pages = zip(pdf_pages(path), least_sizes(path), strict=True)
        ((page, size),) = (each for each in pages if "read the result beside it" in each[0])
        assert has_every_row(page, spread[0]) and "Status: " in page and size >= 9
    # The page adds no rows to the table that a program reads.
    tables = list(pd.read_excel(paths[0], sheet_name=None, engine="openpyxl").values())[1:]
    assert [len(each) for each in tables[: len(spread)]] == [len(each.inputs) for each in spread]


def test_a_persons_note_names_the_doubtful_row(tmp_path):
    (tmp_path / "a.csv").write_text("id,total\n1,40\n")
    flags = ["--from", FATIGUE[0], "--column", "total", "-o", str(tmp_path / "b.csv")]
    assert main(["convert", str(tmp_path / "a.csv"), *flags]) == 0
    note = "Score table, raw score 40: check this row against your manual."
    assert note in (tmp_path / "b.csv").read_text(encoding="utf-8")


def test_a_binder_for_one_study_and_direction(tmp_path):
    flags = ["--study-name", "<i>R&D</i> 2", "--towards", "adult"]
    assert main(["table", "--binder", *flags, "-o", str(tmp_path / "a.pdf")]) == 0
    front, *pages = pdf_pages(tmp_path / "a.pdf")
    assert f"Made on {date.today()}" in front and "Signature: ___" in front
    assert all("<i>R&D</i> 2" in page for page in (front, *pages))
    assert len(pages) == front.count("→ PROMIS adult") == front.count("→") > 0


def test_both_ways_in_one_file(tmp_path, capsys):
    flags = ["table", "--from", "haq_di", "--to", "sf36_pf", "--both-ways", "-o"]
    assert [main([*flags, str(tmp_path / f"a.{end}")]) for end in ("xlsx", "pdf", "csv")] == [
        0,
        0,
        2,
    ]
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames[3:] == ["About", "Crosswalk back", "Look-up back"]
    assert [book[name]["B2"].value for name in ("Crosswalk", "Crosswalk back")] == [95, 2.75]
    assert [page[:3] for page in pdf_pages(tmp_path / "a.pdf")] == ["HAQ", "SF-"]
    assert main(["table", "--binder", "haq_di", "--both-ways", "-o", str(tmp_path / "b.pdf")]) == 0
    assert "Wrote 2 crosswalks" in capsys.readouterr().out
