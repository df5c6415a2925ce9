import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QTextDocumentFragment
from PySide6.QtWidgets import QLabel, QLineEdit, QPushButton

from desktop_app import theme
from desktop_app.dialogs.dialog import Dialog
from desktop_app.widgets.column_picker import ColumnPicker
from desktop_app.widgets.plot import PlotView
from desktop_app.widgets.problem_list import ProblemList
from desktop_app.widgets.table_view import ColumnsModel, TableView
from desktop_app.widgets.text import tooltip
from engine.problems import Problem

RISING, FALLING = Qt.SortOrder.AscendingOrder, Qt.SortOrder.DescendingOrder


@pytest.fixture
def table(qtbot):
    view = TableView("Table")
    qtbot.addWidget(view)
    view.set_columns({"id": ["10", "", "9", "b", "A"], "n": np.array([1.5, 2, np.nan, -0.001, 7])})
    view.show()
    return view


def test_sorting_is_numeric_keeps_rows_together_and_puts_blanks_last(table):
    table.sortByColumn(0, RISING)
    assert table.cells("id") == ["9", "10", "A", "b", ""]
    assert table.cells("n") == ["", "1.50", "7.00", "0.00", "2.00"]
    table.sortByColumn(1, FALLING)
    assert table.cells("id") == ["A", "", "10", "b", "9"]
    table.sortByColumn(-1, RISING)
    assert table.cells("id") == ["10", "", "9", "b", "A"]


def test_sorting_copying_and_going_to_a_row_by_keyboard(table, qtbot):
    rows = []
    table.row_selected.connect(rows.append)
    table.go_to(0, 1)
    qtbot.keyClick(table, Qt.Key.Key_Space)
    table.go_to(4, 0)
    assert (table.currentIndex().row(), rows[-1]) == (3, 4)
    qtbot.keyClick(table, Qt.Key.Key_Right, Qt.KeyboardModifier.ShiftModifier)
    qtbot.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QGuiApplication.clipboard().text() == "A\t7.00"


def test_a_long_table_touches_only_the_rows_in_view(table, monkeypatch):
    table.set_columns({"n": np.arange(100_000)}, row_labels=np.arange(100_000))
    table.go_to(50_000)
    table.selectAll()
    touched, text = set(), ColumnsModel.text
    monkeypatch.setattr(
        ColumnsModel,
        "text",
        lambda model, row, column: touched.add(row) or text(model, row, column),
    )
    table.grab()
    assert 50_000 in touched
    assert len(touched) < 100


def test_a_long_problem_list_loads_as_it_is_scrolled(qtbot):
    view = ProblemList()
    qtbot.addWidget(view)
    view.set_problems([Problem("x", f"Problem {number}") for number in range(100_000)])
    view.show()
    first = view.model().rowCount()
    view.scrollToBottom()
    qtbot.waitUntil(lambda: first < view.model().rowCount() < 2000)


def test_a_tooltip_shows_markup_as_text(qapp):
    text = '<img src="x"> & <b>bold</b>'
    assert QTextDocumentFragment.fromHtml(tooltip(text)).toPlainText() == text


def test_all_and_none_act_on_the_columns_that_the_search_shows(qtbot):
    picker = ColumnPicker("Columns")
    qtbot.addWidget(picker)
    picker.set_columns(["id", "pf1", "pf2", "age"], ["age"])
    picker.search.setText("PF")
    picker.all_button.click()
    assert picker.checked == ("pf1", "pf2", "age")
    picker.none_button.click()
    assert picker.checked == ("age",)


def test_a_plot_follows_the_theme(context, qtbot):
    plot = PlotView("Plot")
    qtbot.addWidget(plot)
    plot.show_plot(lambda figure, palette: None)
    plot.show()
    for appearance, colours in (("dark", theme.DARK), ("light", theme.LIGHT)):
        context.settings.change(appearance=appearance)
        theme.apply_theme(appearance)
        qtbot.waitUntil(lambda c=colours: plot.grab().toImage().pixelColor(9, 9).name() == c.card)


def unreachable_button():
    button = QPushButton("Go")
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return button


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (QLineEdit, "unnamed"),
        (unreachable_button, "reach"),
        (lambda: QLabel("text"), "markup"),
        (lambda: QPushButton("wide " * 90), "too wide"),
    ],
)
def test_the_screen_check_finds_faults(window, check_screen, make, complaint):
    dialog = Dialog(window, "Title")
    dialog.body.addWidget(make())
    dialog.offer("Go on")
    dialog.open()
    with pytest.raises(AssertionError, match=complaint):
        check_screen(dialog)


def test_a_heading_fits_when_its_font_is_larger_than_the_cells(table):
    header, heading = table.horizontalHeader(), "95% interval, from"
    font = header.font()
    font.setPointSize(2 * font.pointSize())
    header.setFont(font)
    table.set_columns({heading: np.array([1.0]), "last": np.array([1.0])})
    assert table.columnWidth(0) > header.fontMetrics().horizontalAdvance(heading)
