import pypdfium2 as pdfium
import pytest
from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrinter
from reportlab.lib.pagesizes import A4

from desktop_app.printing import print_document
from engine.arithmetic.crosswalk import build_crosswalk, crosswalk_route
from engine.reports.crosswalk.handout import handout
from engine.writers.lookup_layout import TEXT_SIZE


@pytest.mark.parametrize("paper", [QPageSize.PageSizeId.A4, QPageSize.PageSizeId.Letter])
def test_a_printed_crosswalk_keeps_its_one_page_and_9_pt(qapp, library, tmp_path, paper):
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFileName(str(tmp_path / "a.pdf"))
    printer.setPageSize(QPageSize(paper))
    route = crosswalk_route(library, "neuroqol_ue", "promis_physical_function")
    print_document(handout(build_crosswalk(route)), printer)
    with pdfium.PdfDocument(tmp_path / "a.pdf") as printed:
        (page,) = printed
        (picture,) = page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE])
        assert TEXT_SIZE * abs(picture.get_matrix().d) / A4[1] >= 9
