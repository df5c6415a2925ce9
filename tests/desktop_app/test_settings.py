import shutil
from pathlib import Path

from desktop_app import theme
from desktop_app.settings import MAX_RECENT_FILES, BinderSettings, Settings, SettingsFile

VERSION_1 = Path(__file__).parents[1] / "data" / "formats" / "settings_v1.json"


def test_version_1_is_still_read_and_applied(home, request):
    shutil.copy(VERSION_1, home / "settings.json")
    values = request.getfixturevalue("window").context.settings.values
    assert values.recent_files == (r"C:\Study\march.xlsx", r"C:\Study\february.csv")
    assert theme.colours() is theme.DARK


def test_version_2_is_written_only_for_a_binder(home):
    shutil.copy(VERSION_1.with_name("settings_v2.json"), home / "settings.json")
    settings = SettingsFile()
    binder = settings.values.binder
    assert (binder.study, binder.towards) == ("Transition study", "adult")
    assert binder.chosen[1] == ("phq9", "promis_depression", "default")
    for each, version in ((binder, 2), (BinderSettings(), 1)):
        settings.change(binder=each)
        assert f'"format_version": {version}' in (home / "settings.json").read_text()
        assert SettingsFile().values == Settings("dark", binder=each)


def test_recent_files_are_few_distinct_and_latest_first(tmp_path):
    settings = SettingsFile()
    for number in (*range(20), 15):
        settings.remember_file(tmp_path / f"{number}.csv")
    names = [Path(each).stem for each in SettingsFile().values.recent_files]
    assert names[:3] == ["15", "19", "18"]
    assert len(names) == len(set(names)) == MAX_RECENT_FILES


def test_damaged_settings_are_replaced(home):
    (home / "settings.json").write_bytes(b"\x00{")
    settings = SettingsFile()
    assert settings.values == Settings()
    settings.change(appearance="light")
    assert SettingsFile().values.appearance == "light"


def test_a_newer_versions_settings_are_left_alone(home):
    newer = VERSION_1.read_text().replace('"format_version": 1', '"format_version": 3')
    (home / "settings.json").write_text(newer)
    SettingsFile().change(appearance="light")
    assert (home / "settings.json").read_text() == newer


def test_settings_that_cannot_be_stored_last_for_the_session(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SCOREBRIDGE_HOME", str(tmp_path / "file" / "home"))
    settings = SettingsFile()
    settings.change(appearance="dark")
    assert settings.values.appearance == "dark"
