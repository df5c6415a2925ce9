"""After an intended change, run `python -m tests.snapshots NAME-PART` and read the diff."""

import difflib

import pytest

from tests.snapshots.recording import STORED, agree, copy_inputs, load, record
from tests.snapshots.runs import RUNS

LINES_SHOWN = 40


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return copy_inputs(tmp_path_factory.mktemp("runs"))


@pytest.mark.parametrize("run", RUNS, ids=lambda run: run.name)
def test_output(run, folder):
    stored, written = load(run.name), record(run, folder)
    if not agree(run, stored, written):
        old, new = stored.splitlines(), written.splitlines()
        diff = list(difflib.unified_diff(old, new, "stored", "written", n=1, lineterm=""))
        shown = [line[:400] for line in diff[:LINES_SHOWN]]
        if len(diff) > LINES_SHOWN:
            shown.append(f"... and {len(diff) - LINES_SHOWN} more lines")
        pytest.fail("\n".join([f"scorebridge {' '.join(run.words)}", *shown]), pytrace=False)


def test_each_run_has_one_snapshot():
    assert sorted(run.name for run in RUNS) == sorted(path.stem for path in STORED.glob("*.txt"))
