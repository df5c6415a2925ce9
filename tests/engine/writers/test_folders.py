import sys
import time
from pathlib import Path

import pytest

from engine.problems import Refusal
from engine.writers.folders import check_folder, whole_folder


def fill(folder, inputs=(), fault=None):
    with whole_folder(folder, inputs) as staging:
        for name in "abc":
            (staging / name).write_text("new")
        if fault:
            raise fault


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.fixture
def used(tmp_path):
    for name in "acz":
        (tmp_path / name).write_text("old")
    return tmp_path


def test_a_new_folder_appears_complete_or_not_at_all(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        fill(tmp_path / "out", fault=KeyboardInterrupt())
    assert contents(tmp_path) == {}
    fill(tmp_path / "out")
    assert contents(tmp_path / "out") == dict.fromkeys("abc", "new")


def test_other_files_are_kept(used):
    fill(used)
    assert contents(used) == dict.fromkeys("abc", "new") | {"z": "old"}


def test_one_locked_file_undoes_the_others(used, monkeypatch):
    replace = Path.replace

    def locked(self, target):
        if target.name == "c":
            raise PermissionError(13, "Permission denied")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", locked)
    monkeypatch.setattr(time, "sleep", lambda _: None)
    with pytest.raises(Refusal, match='"c" is open in another program'):
        fill(used)
    assert contents(used) == dict.fromkeys("acz", "old")


@pytest.mark.parametrize("name", [".", "new"])
def test_each_rename_waits_for_a_virus_scanner(used, monkeypatch, name):
    replace, scanned = Path.replace, set()

    def held_at_first(self, target):
        if self not in scanned:
            scanned.add(self)
            raise PermissionError(13, "Permission denied")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", held_at_first)
    fill(used / name)
    assert scanned
    assert dict.fromkeys("abc", "new").items() <= contents(used / name).items()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has access lists instead")
def test_replaced_files_keep_their_permissions(used):
    (used / "a").chmod(0o600)
    fill(used)
    assert (used / "a").stat().st_mode & 0o777 == 0o600


def test_an_input_is_never_replaced(used):
    with pytest.raises(Refusal, match="overwrite your input"):
        fill(used, [used / "c"])
    assert contents(used) == dict.fromkeys("acz", "old")


@pytest.mark.parametrize(
    ("name", "code"), [("a", "output_is_file"), ("missing/out", "output_folder_missing")]
)
def test_an_impossible_folder_is_refused_beforehand(used, name, code):
    with pytest.raises(Refusal) as refused:
        check_folder(used / name)
    assert refused.value.codes == (code,)
