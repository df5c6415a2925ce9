from unittest.mock import patch

import pytest

from engine.linking.evidence import comparison


@pytest.fixture(scope="module")
def without_item_checks():
    """They take most of the time, and have tests of their own."""
    with patch("engine.linking.study._checks", return_value=(None, ())):
        yield


@pytest.fixture
def own_method_only(monkeypatch):
    every = comparison._variants
    monkeypatch.setattr(
        comparison,
        "_variants",
        lambda linker: [each for each in every(linker) if each.method is linker.method],
    )
