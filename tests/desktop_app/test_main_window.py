import os
import re
import subprocess
import sys
import threading
import time

import pytest
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication, QMessageBox

from desktop_app import launch, qt_libraries, theme
from desktop_app.pages.registry import PAGES
from desktop_app.prompts import CSV_FILES, DATA_FILES, WORKBOOKS, Prompts
from desktop_app.unexpected import ErrorCatcher
from engine.files import whole_file
from engine.problems import Message, Refusal
from engine.reading.formats.known import DATA_SUFFIXES

ON_LINUX = pytest.mark.skipif(sys.platform != "linux", reason="concerns Linux desktops")


def run_python(code, **variables):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, env=environment | variables, capture_output=True, text=True, timeout=120
    )


def endless_save(path, started):
    def work(progress):
        with whole_file(path) as temporary:
            temporary.write_text("half")
            started.set()
            while True:
                progress(0.5, "Writing")
                time.sleep(0.005)

    return work


def test_the_window_opens_without_heavy_imports_and_then_loads_the_example():
    done = run_python(
        """
import sys
from PySide6.QtCore import QTimer
from desktop_app.cli import main
from desktop_app.main_window import MainWindow

def report(window):
    print(bool(window.convert_page().check.map.scored))
    window.close()

def show(window, show=MainWindow.show):
    show(window)
    print(sorted({"numpy", "pandas", "scipy", "matplotlib", "openpyxl"} & set(sys.modules)))
    window.context.jobs.ended.connect(lambda: QTimer.singleShot(0, lambda: report(window)))

MainWindow.show = show
sys.exit(main(["--example"]))
""",
        QT_QPA_PLATFORM="offscreen",
    )
    assert (done.returncode, done.stdout.split()) == (0, ["[]", "True"]), done.stderr


@ON_LINUX
def test_a_missing_display_is_explained():
    done = run_python(
        "from desktop_app import cli, qt_libraries\n"
        "qt_libraries.X11_LIBRARIES.clear()\n"
        "raise SystemExit(cli.main([]))"
    )
    assert done.returncode == 2
    assert "no display" in done.stderr


@ON_LINUX
def test_a_missing_system_library_is_named_with_its_package():
    done = run_python(
        "from desktop_app import cli, qt_libraries\n"
        "qt_libraries.WIDGET_LIBRARIES['libabsent.so.1'] = 'libabsent1'\n"
        "raise SystemExit(cli.main([]))"
    )
    assert done.returncode == 2
    assert "libabsent1" in done.stderr


@pytest.mark.parametrize("key", PAGES)
def test_every_page_is_accessible_and_fits_a_strongly_scaled_screen(window, check_screen, key):
    page = window.show_page(key)
    assert page.accessibleName() == PAGES[key].title
    check_screen(page)
    # What a 1920 x 1080 screen leaves at 200%.
    window.resize(950, 470)
    QApplication.processEvents()
    assert (window.width(), window.height()) == (950, 470)
    assert page.action_bar.layout().minimumSize().width() <= page.width()


def test_cancel_stops_a_job_and_leaves_no_file(window, context, qtbot, click, tmp_path):
    page, results = window.show_page("convert"), []
    context.run("Saving", endless_save(tmp_path / "out.csv", threading.Event()), results.append)
    qtbot.waitUntil(window.job_bar.isVisible)
    assert not page.start.isEnabled()
    click(window.job_bar.cancel_button)
    assert page.start.isEnabled()
    assert not window.job_bar.isVisible()
    assert (results, list(tmp_path.iterdir())) == ([], [])


def test_closing_during_a_job_asks_and_keeps_the_earlier_file(
    window, context, prompts, finish, tmp_path
):
    path, started = tmp_path / "out.csv", threading.Event()
    path.write_text("earlier")
    context.run("Saving", endless_save(path, started), print)
    assert started.wait(30)
    prompts.will_answer(False, True)
    window.close()
    assert window.isVisible()
    assert context.jobs.busy
    window.close()
    finish()
    assert not window.isVisible()
    assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]


def test_the_window_closes_if_the_job_ended_while_it_asked(window, context, prompts, finish):
    context.run("Saving", lambda progress: None, lambda _: None)
    prompts.confirm = lambda *_: finish() or True
    window.close()
    assert not window.isVisible()


def test_jobs_run_in_order_off_the_window_thread(context, prompts, finish):
    def refuse(progress):
        raise Message("bad_input", "Mend it.").refusal()

    results = []
    context.run("First", lambda progress: threading.current_thread(), results.append)
    context.run("Second", refuse, results.append)
    context.run("Third", lambda progress: ({1: 2},), results.append)
    finish()
    assert results[0] is not threading.main_thread()
    assert results[1:] == [({1: 2},)]
    assert prompts.codes == ["bad_input"]


def test_an_unexpected_error_keeps_the_work_and_records_no_values(
    window, context, samples, finish, qtbot, home, check_screen
):
    page = window.show_page("convert")
    window.open_file(samples / "clean.csv")
    finish()

    def fail(progress):
        try:
            return {}["patient 00138"]
        except KeyError as error:
            raise ValueError("could not read 00583") from error

    with ErrorCatcher(window) as catcher:
        context.run("Converting", fail, print)
        qtbot.waitUntil(lambda: catcher.dialog is not None)
    check_screen(catcher.dialog)
    report = catcher.dialog.report.toPlainText()
    assert report in (home / "errors.log").read_text()
    assert "ValueError" in report
    assert "Caused by KeyError" in report
    assert "  desktop_app/jobs.py, line" in report
    assert "00138" not in report
    assert "00583" not in report
    catcher.dialog.accept()
    assert page.convert_button.isEnabled()


def test_a_damaged_pack_is_named(window, home):
    (home / "library").mkdir()
    (home / "library" / "broken.pack.json").write_text("{")
    window.report_library_problems()
    assert window.library_notice.isVisible()
    assert "broken.pack.json" in window.library_notice.text()
    assert window.show_page("library").skipped.isVisible()
    assert not window.library_notice.isVisible()


def test_the_open_dialog_offers_what_the_reader_reads():
    offered = re.findall(r"\*(\.\w+)", DATA_FILES)
    assert set(offered) == set(DATA_SUFFIXES)


def test_message_boxes_show_markup_as_text(context, monkeypatch):
    seen = []
    monkeypatch.setattr(QMessageBox, "exec", lambda box: seen.append(box.textFormat().name))
    real = Prompts(context.settings)
    real.show_problems("Title", [Message("x", "<b>cell</b>")()])
    assert not real.confirm("Title", "<b>cell</b>", "Go")
    assert seen == ["PlainText", "PlainText"]


def test_a_suggested_name_is_one_that_a_file_can_have(context, monkeypatch):
    monkeypatch.setattr(
        "desktop_app.prompts.QFileDialog.getSaveFileName", lambda _, __, start, kind: (start, kind)
    )
    path = Prompts(context.settings).file_to_save("Save", '<b> "Q"/a:b.xlsx')
    assert path.name == "-b- -Q--a-b.xlsx"


def test_a_name_without_an_ending_gets_one_and_never_replaces_unasked(
    context, monkeypatch, tmp_path
):
    reply = (str(tmp_path / "visit 1.2"), CSV_FILES)
    monkeypatch.setattr("desktop_app.prompts.QFileDialog.getSaveFileName", lambda *_: reply)
    monkeypatch.setattr(QMessageBox, "exec", lambda box: 0)
    real, kinds = Prompts(context.settings), f"{WORKBOOKS};;{CSV_FILES}"
    assert real.file_to_save("Save", "x.xlsx", kinds) == tmp_path / "visit 1.2.csv"
    (tmp_path / "visit 1.2.csv").touch()
    assert real.file_to_save("Save", "x.xlsx", kinds) is None


@pytest.mark.parametrize("colours", [theme.LIGHT, theme.DARK], ids=["light", "dark"])
def test_text_meets_the_wcag_contrast_of_4_5(colours):
    def luminance(colour):
        parts = [int(colour[at : at + 2], 16) / 255 for at in (1, 3, 5)]
        linear = [p / 12.92 if p <= 0.04045 else ((p + 0.055) / 1.055) ** 2.4 for p in parts]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05

    fills = [value for name, value in vars(colours).items() if name.endswith("_fill")]
    grounds = [colours.window, colours.card, colours.stripe, *fills]
    pairs = [
        (ink, each) for ink in (colours.text, colours.muted, colours.accent) for each in grounds
    ]
    for pair in (*pairs, (colours.on_accent, colours.accent)):
        darker, lighter = sorted(map(luminance, pair))
        assert lighter / darker >= 4.5, pair


@ON_LINUX
def test_the_window_is_refused_before_qt_would_abort(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(launch, "_x11_display_answers", lambda: False)
    for needed, code in [
        ({}, "no_display"),
        ({"libabsent.so.1": "absent"}, "qt_libraries_missing"),
    ]:
        monkeypatch.setattr(qt_libraries, "X11_LIBRARIES", needed)
        with pytest.raises(Refusal) as refused:
            launch.open_window(None)
        assert refused.value.codes == (code,)


def test_a_folder_that_cannot_be_shown_is_named(context, monkeypatch, tmp_path):
    prompts, shown = Prompts(context.settings), []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: False)
    monkeypatch.setattr(prompts, "show_problems", lambda title, problems: shown.extend(problems))
    prompts.show_folder(tmp_path)
    assert [(each.code, str(tmp_path) in each.message) for each in shown] == [
        ("no_file_manager", True)
    ]
