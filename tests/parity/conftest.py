from functools import cache

import pytest

from engine.library.loading import load_library
from tests.desktop_app.conftest import click, context, finish, prompts, window
from tests.desktop_app.convert.conftest import user
from tests.snapshots.recording import DATA

__all__ = ["click", "context", "finish", "prompts", "user", "window"]

pytest.register_assert_rewrite("tests.parity.agreement", "tests.parity.front_ends")


@pytest.fixture(autouse=True)
def among_the_data(monkeypatch):
    """The runs' paths start there. What they write goes to the test's own folder."""
    monkeypatch.chdir(DATA)


_load_once = cache(load_library)


@pytest.fixture(autouse=True)
def one_library(home, monkeypatch):
    """The site is always empty, and indexing a new library's names takes longer than a run."""
    for module in ("engine.jobs.library", "engine.interface.converting"):
        monkeypatch.setattr(f"{module}.load_library", _load_once)


@pytest.fixture(autouse=True)
def no_theme(monkeypatch):
    """Styling each new widget takes time, and nothing here looks at it."""
    monkeypatch.setattr("desktop_app.theme.apply_theme", lambda _: None)
