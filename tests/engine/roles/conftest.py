import pytest

import scorebridge


@pytest.fixture
def convert(tmp_path):
    """A file's text, converted as a program would."""

    def run(text, **options):
        (tmp_path / "data.csv").write_text(text, encoding="utf-8")
        # Such low totals may be classes, so they are only offered.
        accepted = {} if {"source", "recipe"} & options.keys() else {"accept": "phq9"}
        return scorebridge.convert(tmp_path / "data.csv", **accepted, **options)

    return run


@pytest.fixture
def roles_of(tmp_path):
    def found(text):
        (tmp_path / "data.csv").write_text(text, encoding="utf-8")
        return scorebridge.inspect(tmp_path / "data.csv")["roles"]

    return found
