from collections import deque

import pytest


class ScriptedPrompts:
    """Stands in for the user at file dialogs and message boxes."""

    def __init__(self):
        self.replies = deque()
        self.asked = []  # (title, suggested name or question)
        self.problems = []
        self.folders_shown = []

    def will_answer(self, *replies):
        """Queue a path (None cancels) for each file dialog, or a bool for each confirmation."""
        self.replies.extend(replies)

    @property
    def codes(self):
        return [problem.code for problem in self.problems]

    def _reply(self, title, detail=""):
        self.asked.append((title, detail))
        assert self.replies, f'no reply was queued for "{title}"'
        return self.replies.popleft()

    def file_to_open(self, title, kinds=""):
        return self._reply(title)

    def file_to_save(self, title, suggested_name, kinds=""):
        return self._reply(title, suggested_name)

    def folder(self, title):
        return self._reply(title)

    def confirm(self, title, question, action):
        return self._reply(title, question)

    def show_problems(self, title, problems):
        self.problems.extend(problems)

    def show_folder(self, folder):
        self.folders_shown.append(folder)


@pytest.fixture
def prompts():
    return ScriptedPrompts()


@pytest.fixture
def window(qtbot, home, prompts):
    """The real main window, sized for a 1366 x 768 screen. `show_page(key)` returns a page."""
    from PySide6.QtCore import QEvent
    from PySide6.QtWidgets import QApplication

    from desktop_app.launch import new_window
    from desktop_app.main_window import USUAL_SIZE

    window = new_window()
    window.context.prompts = prompts
    window.resize(USUAL_SIZE)
    window.show()
    yield window
    window.context.jobs.cancel()
    qtbot.waitUntil(lambda: not window.context.jobs.busy, timeout=60_000)
    prompts.confirm = lambda *_: True
    window.close()
    window.deleteLater()
    # Otherwise the garbage collector destroys it later, often on another test's job thread.
    window.context.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def context(window):
    return window.context


@pytest.fixture
def finish(qtbot, context):
    """Wait until no job runs."""

    def wait():
        qtbot.waitUntil(lambda: not context.jobs.busy, timeout=120_000)
        qtbot.wait(1)

    return wait


@pytest.fixture
def click(qtbot, finish):
    """`click(button)` or `click(parent, "Caption")`, also in a menu; then wait for its job."""
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtWidgets import QAbstractButton, QPushButton

    def press(button, text=None):
        qtbot.wait(1)
        if text is not None:
            shown = [each for each in button.findChildren(QAbstractButton) if each.isVisible()]
            matches = [each for each in shown if each.text() == text]
            menus = (e.menu() for e in shown if isinstance(e, QPushButton) and e.isEnabled())
            offered = [e for menu in menus if menu for e in menu.actions() if e.text() == text]
            if offered and not matches:
                offered[0].trigger()
                finish()
                return
            assert matches, f'no button "{text}" among {[each.text() for each in shown]}'
            button = matches[0]
        assert button.isVisible(), f'"{button.text()}" is hidden'
        assert button.isEnabled(), f'"{button.text()}" is disabled'
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton, pos=QPoint(8, button.height() // 2))
        finish()

    return press


@pytest.fixture
def check_screen(qtbot):
    """Assert that a page or dialog, as it stands, is named, reachable by Tab, and fits."""
    from PySide6 import QtWidgets as widgets
    from PySide6.QtCore import Qt

    from desktop_app.main_window import USUAL_SIZE

    composites = (widgets.QComboBox, widgets.QAbstractSpinBox, widgets.QLineEdit, widgets.QTabBar)
    kinds = (
        *composites,
        widgets.QAbstractButton,
        widgets.QAbstractItemView,
        widgets.QTextEdit,
        widgets.QPlainTextEdit,
        widgets.QSlider,
    )

    def is_control(widget):
        parent = widget.parentWidget()
        is_part = isinstance(parent, (*composites, widgets.QAbstractItemView))
        return isinstance(widget, kinds) and not is_part

    def name_of(control):
        if isinstance(control, widgets.QTabBar):
            return control.tabText(0)
        is_button = isinstance(control, widgets.QAbstractButton)
        return control.accessibleName() or (control.text() if is_button else "")

    def reached_by_tab(top):
        top.activateWindow()
        qtbot.waitUntil(top.isActiveWindow)
        reached = []
        while not reached or reached[-1] not in reached[:-1]:
            start = top.focusWidget()
            # In a document, Tab visits each link before it moves on.
            for _ in range(100 if isinstance(start, widgets.QTextBrowser) else 1):
                if top.focusWidget() is start:
                    qtbot.keyClick(start or top, Qt.Key.Key_Tab)
            reached.append(top.focusWidget())
        # Only the cycle counts: what comes before it can never be returned to.
        return reached[reached.index(reached[-1]) :]

    def check(screen):
        qtbot.wait(10)
        top = screen.window()
        assert screen.isVisible()
        shown = [w for w in screen.findChildren(widgets.QWidget) if w.isVisible()]
        shown = [each for each in shown if each.window() is top]
        controls = [each for each in shown if is_control(each)]
        assert [type(each).__name__ for each in controls if not name_of(each)] == [], "unnamed"

        reached = reached_by_tab(top)
        # Arrow keys move within a group of radio buttons.
        groups = [w.parentWidget() for w in reached if isinstance(w, widgets.QRadioButton)]
        assert [
            name_of(each)
            for each in controls
            if each.isEnabled()
            and each not in reached
            and not (isinstance(each, widgets.QRadioButton) and each.parentWidget() in groups)
        ] == [], "out of the keyboard's reach"

        assert [
            each.text()
            for each in shown
            if isinstance(each, widgets.QLabel)
            and each.text()
            and each.textFormat() == Qt.TextFormat.AutoText
        ] == [], "text could be taken for markup: use widgets.text.Label"

        needed = top.minimumSizeHint().expandedTo(top.size())
        assert needed.width() <= USUAL_SIZE.width(), "too wide"
        assert needed.height() <= USUAL_SIZE.height(), "too tall"
        for area in shown:
            if isinstance(area, widgets.QScrollArea):
                assert area.horizontalScrollBar().maximum() == 0, "scrolls sideways"
        top.grab()

    return check
