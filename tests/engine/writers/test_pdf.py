import unicodedata

import pypdfium2
import pytest
from matplotlib.textpath import TextPath

from engine.writers.document import Facts, Paragraph, ResultTable, Title, document_of
from engine.writers.fonts import as_seen
from engine.writers.plot_style import label
from engine.writers.saving import save
from tests.programs import pdf_pages


def save_titled(path, title, *blocks):
    save(document_of(title, Title(title), *blocks), path)


def test_a_long_table_breaks_across_numbered_pages_under_its_header(tmp_path):
    table = ResultTable("", {"Item": 0, "Slope": 2}, [(f"item{n}", n + 0.5) for n in range(130)])
    save_titled(tmp_path / "a.pdf", "Title", table)
    pages = pdf_pages(tmp_path / "a.pdf")
    assert len(pages) == 3
    for number, page in enumerate(pages, 1):
        assert "Item Slope" in page
        assert f"page {number}" in page
    assert all(f"item{n} {n}.50" in " ".join(pages) for n in range(130))


def test_text_is_taken_literally(tmp_path):
    text = Paragraph('<img src="x"/> Zoë → θ 中 a\x00b')
    save_titled(tmp_path / "a.pdf", "<b>R&D</b>", text, Facts([("<i>", "&amp;")]))
    (page,) = pdf_pages(tmp_path / "a.pdf")
    assert page.startswith('<b>R&D</b> <img src="x"/> Zoë → θ [U+4E2D] a b <i> &amp;')


def test_a_cell_taller_than_a_page_is_printed_whole(tmp_path):
    facts = Facts([("Columns", " ".join(f"column{n}" for n in range(1200)))])
    save_titled(tmp_path / "a.pdf", "Title", facts)
    assert " ".join(pdf_pages(tmp_path / "a.pdf")).count("column") == 1200


def drawn_lines(path):
    """The letters of each line of the first page, in the order in which they stand."""
    with pypdfium2.PdfDocument(path) as document:
        text, lines = document[0].get_textpage(), {}
        for at in range(text.count_chars()):
            left, bottom, *_ = text.get_charbox(at, loose=True)
            if (letter := text.get_text_range(at, 1)).isalnum():
                lines.setdefault(round(-bottom), []).append((left, letter))
    return ["".join(letter for _, letter in sorted(lines[key])) for key in sorted(lines)]


def test_right_to_left_text_runs_from_the_right_and_its_lines_from_the_top(tmp_path):
    text = Paragraph("דה " * 40 + "וז " * 40)
    save_titled(tmp_path / "a.pdf", "ID אבג", text, ResultTable("", {"a": 0}, [["سم"]]))
    title, first, *_, last, _, arabic, footer = drawn_lines(tmp_path / "a.pdf")
    assert (title, first[-2:], last[:2], footer[:5]) == ("IDגבא", "הד", "זו", "IDגבא")
    assert unicodedata.normalize("NFKC", arabic) == "مس"
    assert as_seen("سم") == "\ufee2\ufeb3"  # joined


def test_a_plot_sets_right_to_left_text_from_the_right():
    def outline(text):
        return TextPath((0, 0), label(text)).vertices

    leftmost = outline("ש")
    assert outline("אש")[: len(leftmost)] == pytest.approx(leftmost)
