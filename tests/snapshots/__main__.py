"""`python -m tests.snapshots [NAME-PART...]` rewrites the snapshots whose names hold a part."""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

# As in the tests. It must be set before numpy is imported, which openpyxl does.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from tests.snapshots.recording import STORED, agree, copy_inputs, load, record, store
from tests.snapshots.runs import RUNS


def rewrite(parts):
    chosen = [run for run in RUNS if not parts or any(part in run.name for part in parts)]
    if not chosen:
        sys.exit("No run has such a name.")
    snapshots = {run.name: load(run.name) for run in RUNS if (STORED / f"{run.name}.txt").exists()}
    with TemporaryDirectory() as temporary:
        folder = copy_inputs(Path(temporary))
        for run in chosen:
            written = record(run, folder)
            if not agree(run, snapshots.get(run.name, ""), written):
                snapshots[run.name] = written
                sys.stdout.write(f"Rewrote {run.name}\n")
    store(snapshots)


if __name__ == "__main__":
    rewrite(sys.argv[1:])
