import json

import pytest

from engine.problems import Refusal
from engine.records import Record, read_record


class Nothing(Record, frozen=True):
    pass


@pytest.mark.parametrize(
    ("kind", "codes"),
    [
        ("recipe", ("recipe_unreadable", "recipe_too_new", "recipe_damaged")),
        ("pack", ("pack_unreadable", "pack_too_new", "pack_damaged")),
        ("check", ("check_unreadable", "check_too_new", "check_damaged")),
        ("settings", ("settings_unreadable", "settings_too_new", "settings_damaged")),
    ],
)
def test_each_kind_of_file_has_its_own_codes(tmp_path, kind, codes):
    newer = {"format": f"scorebridge-{kind}", "format_version": 2}
    (tmp_path / "newer.json").write_text(json.dumps(newer))
    (tmp_path / "cut.json").write_text("{")
    for name, code in zip(("absent.json", "newer.json", "cut.json"), codes, strict=True):
        with pytest.raises(Refusal, match=name) as refused:
            read_record(tmp_path / name, Nothing, kind, 1)
        assert refused.value.codes == (code,)
