"""Every bundled crosswalk is found by its everyday name, and saved in at most four clicks."""

import re
from collections import Counter

import openpyxl
from PySide6.QtCore import Qt

from desktop_app.widgets.direction_picker import route_choice
from desktop_app.widgets.plot import PlotView
from engine.arithmetic.crosswalk import default_routes
from engine.jobs import crosswalks
from engine.reports.crosswalk.names import column_headers

NAMES = {
    "haq_di": "HAQ-DI",
    "haq_adi": "HAQ",
    "sf36_pf": "SF36",
    "neuroqol_ue": "NeuroQoL upper extremity",
    "factg_pwb5": "FACT-G",
    "facit_fatigue": "FACIT-F",
    "cesd": "CESD",
    "phq9": "PHQ9",
    "phq2": "PHQ 2",
    "bsi_depression": "BSI",
    "asr_depression": "ASR",
    "masq": "MASQ",
    "bdi": "Beck",
    "bdi2": "BDI-II",
    "hads_depression": "HADS-D",
    "adult_cognitive_abilities_2": "PROMIS-29+2 cognitive",
    "neuroqol_adult_dyscontrol_sf": "neuroqol dyscontrol",
}
SPOKEN = {"ped": "child", "proxy": "parent", "neuroqol_adult": "neuroqol", "promis_ped": "child"}


def everyday_name(route, needs_version):
    """Who answers, what about, and the form's length: "child fatigue 10a"."""
    source = route.source
    if source.id in NAMES:
        return NAMES[source.id]
    name = re.sub(r"_(v\d.*|sf|4)$|_4_v1_1", "", source.id)
    name = re.sub(rf"^({'|'.join(SPOKEN)})(?=_)", lambda found: SPOKEN[found[0]], name)
    name = name.replace("promis", "adult").replace("_", " ")
    return f"{name} v{source.version.removesuffix('.0')}" if needs_version else name


def test_every_crosswalk_is_saved_in_four_clicks(
    window, library, prompts, qtbot, finish, monkeypatch, tmp_path, record_property
):
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    page = window.show_page("crosswalks")
    # Drawing every curve and writing every file would take a minute.
    monkeypatch.setattr(PlotView, "render_now", lambda _: None)
    written, saved = {"haq_di", "ped_fatigue_10a_v2"}, []
    workbook, save = crosswalks.crosswalk_workbook, crosswalks.save

    def note_workbook(crosswalk, *others):
        saved.append(route_choice(crosswalk.route))
        return workbook(crosswalk, *others) if crosswalk.route.source.id in written else None

    monkeypatch.setattr(crosswalks, "crosswalk_workbook", note_workbook)
    monkeypatch.setattr(crosswalks, "save", lambda d, *a, **k: save(d, *a, **k) if d else ())

    def click_row(view, wanted):
        """1 if it took a click. The row must be in view without scrolling."""
        rows = (view.item(position) for position in range(view.count()))
        item = next(each for each in rows if each.data(Qt.ItemDataRole.UserRole) == wanted)
        if item.isSelected():
            return 0
        middle = view.visualItemRect(item).center()
        assert not item.isHidden() and view.viewport().rect().contains(middle), wanted
        qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=middle)
        return 1

    def clicks_to_save(route, name):
        window.show_page("convert")
        clicks = click_row(window.navigation, "crosswalks")
        assert window.focusWidget() is page.picker.search
        page.picker.search.insert(name)  # replaces the last search, as typing does
        clicks += click_row(page.picker.list, route.source.id)
        qtbot.wait(1)
        clicks += click_row(page.direction.targets, route.target_metric.id)
        path = tmp_path / f"{len(saved)}.xlsx"
        prompts.asked.clear()
        prompts.will_answer(path)
        qtbot.mouseClick(page.buttons[-1], Qt.MouseButton.LeftButton)
        finish()
        assert saved[-1] == route_choice(route) and page.saved.isVisible()
        if route.source.id in written:
            cells = {cell for s in openpyxl.load_workbook(path) for row in s.values for cell in row}
            assert column_headers(route)["score"] in cells
        return clicks + 1 + len(prompts.asked)

    clicks = {}
    for source in map(library.find, {**library.instruments, **library.metrics}):
        routes = default_routes(library, source)
        for route in routes:
            # With several versions and several targets, one of the two choices is typed.
            has_versions = route.instrument and len(library.versions(source)) > 1
            name = everyday_name(route, has_versions and len(routes) > 1)
            clicks[name, *route_choice(route)] = clicks_to_save(route, name)
    record_property("crosswalks_by_clicks", sorted(Counter(clicks.values()).items()))
    assert len(clicks) > 100 and prompts.problems == []
    assert {key: count for key, count in clicks.items() if count > 4} == {}
