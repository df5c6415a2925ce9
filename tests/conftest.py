import os
import sys
from pathlib import Path

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
if sys.platform == "win32":
    # Offscreen, Qt finds no fonts on Windows. These have the sizes that the layout tests expect.
    import matplotlib

    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(matplotlib.get_data_path(), "fonts", "ttf")))

ROOT = Path(__file__).parents[1]


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Every test gets an empty site library and settings."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("SCOREBRIDGE_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def shared():
    """Published figures and peers' results that may not be kept in this repository."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs the folder ../shared")
    return folder


@pytest.fixture(scope="session")
def samples():
    """Twelve simulated people in many file layouts, with their expected scores."""
    return ROOT / "tests" / "data" / "samples"


@pytest.fixture(scope="session")
def library():
    from engine.library.bundled import bundled_library

    return bundled_library()


@pytest.fixture(scope="session")
def cases():
    """Small files of invented people, each in a layout that is easy to misread."""
    return ROOT / "tests" / "data" / "cases"
