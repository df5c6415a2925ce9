import errno
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from engine.files import same_file, whole_file
from engine.problems import Refusal
from engine.progress import Cancelled


@pytest.fixture
def earlier(tmp_path):
    (tmp_path / "out.csv").write_text("earlier")
    return tmp_path / "out.csv"


def test_the_earlier_file_stands_until_the_new_one_is_whole(earlier):
    with whole_file(earlier) as temporary:
        temporary.write_text("new")
        assert earlier.read_text() == "earlier"
    assert [path.read_text() for path in earlier.parent.iterdir()] == ["new"]


@pytest.mark.parametrize(
    ("error", "code"),
    [
        (OSError(errno.ENOSPC, "No space"), "disk_full"),
        (PermissionError(errno.EACCES, "Denied"), "output_locked"),
        (OSError(errno.EROFS, "Read-only"), "output_unwritable"),
    ],
)
def test_a_failed_write_is_explained_and_loses_nothing(earlier, error, code):
    with pytest.raises(Refusal) as refused, whole_file(earlier) as temporary:
        temporary.write_text("half")
        raise error
    assert refused.value.codes == (code,)
    assert [path.read_text() for path in earlier.parent.iterdir()] == ["earlier"]


def test_cancelling_leaves_nothing(tmp_path):
    with pytest.raises(Cancelled), whole_file(tmp_path / "out.csv") as temporary:
        temporary.write_text("half")
        raise Cancelled
    assert list(tmp_path.iterdir()) == []


def test_another_name_for_the_input_is_still_the_input(earlier):
    os.link(earlier, earlier.with_name("alias.csv"))
    with (
        pytest.raises(Refusal, match="overwrite"),
        whole_file(earlier.with_name("alias.csv"), [earlier]),
    ):
        pytest.fail("the write must not begin")


def save(path, inputs=()):
    with whole_file(path, inputs) as temporary:
        temporary.write_text("new")
    return temporary


def hold(monkeypatch, method, seconds):
    """Deny `method` on new files until so much time has been slept away."""
    real, slept = getattr(Path, method), []

    def held(self, *arguments, **options):
        if self.suffix == ".partial" and "w" not in options.values() and sum(slept) < seconds:
            raise PermissionError(errno.EACCES, "Denied")
        return real(self, *arguments, **options)

    monkeypatch.setattr(Path, method, held)
    monkeypatch.setattr(time, "sleep", slept.append)


@pytest.mark.parametrize("method", ["replace", "open"])
def test_a_file_that_a_virus_scanner_holds_for_seconds_is_saved(earlier, monkeypatch, method):
    hold(monkeypatch, method, 4)
    save(earlier)
    assert [path.read_text() for path in earlier.parent.iterdir()] == ["new"]


def test_a_file_held_for_good_does_not_blame_the_folder(tmp_path, monkeypatch):
    hold(monkeypatch, "replace", 60)
    with pytest.raises(Refusal, match="virus scanner"):
        save(tmp_path / "out.csv")
    assert list(tmp_path.iterdir()) == []


def test_a_drive_that_numbers_every_file_0_still_tells_files_apart(earlier, monkeypatch):
    source, below = earlier.with_name("in.csv"), earlier.parent / "below"
    source.write_text("earlier")
    below.mkdir()
    stat = os.stat

    def unnumbered(*arguments, **options):
        mode, _, *others = stat(*arguments, **options)
        return os.stat_result((mode, 0, *others))

    monkeypatch.setattr(os, "stat", unnumbered)
    assert source.samefile(earlier)
    assert not same_file(below, earlier.parent)
    save(earlier, [source])
    assert earlier.read_text() == "new"
    with pytest.raises(Refusal, match="overwrite"):
        save(below / ".." / "in.csv", [source])


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has access lists instead")
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_has_its_permissions_from_the_first_byte(earlier, mode):
    earlier.chmod(mode)
    with whole_file(earlier) as temporary:
        assert temporary.stat().st_mode & 0o777 == mode
        temporary.write_text("new")
    assert earlier.stat().st_mode & 0o777 == mode


@pytest.mark.parametrize(
    ("name", "minutes_old", "stays"),
    [
        (".a.csv.0badc0de-12-0123abcd.partial", 61, False),  # another computer's
        (".a.csv.0badc0de-12-0123abcd.partial", 5, True),
        (".a.csv.0123abcd.partial", 61, False),  # an earlier version's
        (".a.csv.0123abcd.partial", 5, True),
        ("thesis.partial", 10**6, True),
        (".notes.20240131.partial", 10**6, True),
        ("a.csv.0123abcd.partial", 10**6, True),
    ],
)
def test_only_our_own_abandoned_partial_files_are_removed(earlier, name, minutes_old, stays):
    left = earlier.with_name(name)
    left.write_text("half")
    os.utime(left, (time.time() - 60 * minutes_old,) * 2)
    save(earlier)
    assert left.exists() == stays


def test_a_partial_file_stays_as_long_as_its_writer_runs_however_old(earlier):
    with subprocess.Popen([sys.executable, "-S", "-c", "input()"], stdin=subprocess.PIPE) as other:
        name = save(earlier).name.replace(f"-{os.getpid()}-", f"-{other.pid}-")
        theirs = earlier.with_name(name)
        theirs.mkdir()
        (theirs / "report.pdf").touch()
        with whole_file(earlier.with_name("ours.csv")) as ours:
            for path in (ours, theirs / "report.pdf", theirs):
                os.utime(path, (0, 0))
            save(earlier)
            assert (ours.exists(), theirs.exists()) == (True, True)
        other.communicate(b"\n")
    save(earlier)
    assert not theirs.exists()


def test_a_folder_is_no_output(tmp_path):
    with pytest.raises(Refusal) as refused:
        save(tmp_path)
    assert refused.value.codes == ("output_is_folder",)


def test_a_new_file_that_is_never_let_go_is_explained(tmp_path, monkeypatch):
    hold(monkeypatch, "replace", seconds=60)
    with pytest.raises(Refusal) as refused:
        save(tmp_path / "out.csv")
    assert (refused.value.codes, list(tmp_path.iterdir())) == (("output_held",), [])
