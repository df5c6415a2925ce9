import hashlib
import json
import shutil
from datetime import date
from pathlib import Path

import pytest

from desktop_app.cli import main
from engine import resources
from engine.jobs.selfcheck.running import record_selfcheck, run_selfcheck
from engine.library.bundled import bundled_library
from engine.options.selfcheck import SelfCheckOptions
from engine.problems import Refusal
from engine.writers import xlsx_stream
from tests.programs import pdf_pages


@pytest.fixture
def packs(tmp_path, monkeypatch):
    """A copy of the bundled packs, which the program uses in their place."""
    folder = shutil.copytree(resources.PACKS, tmp_path / "packs")
    monkeypatch.setattr(resources, "PACKS", folder)
    bundled_library.cache_clear()
    yield folder
    bundled_library.cache_clear()


def edit(path, change, *, fix_checksum=False):
    before = hashlib.sha256(path.read_bytes()).hexdigest()
    pack = json.loads(path.read_bytes())
    change(pack)
    path.write_text(json.dumps(pack))
    if fix_checksum:
        sums = path.with_name("SHA256SUMS")
        after = hashlib.sha256(path.read_bytes()).hexdigest()
        sums.write_text(sums.read_text().replace(before, after))


def shift_score(instrument):
    def change(pack):
        (table,) = (each for each in pack["tables"] if each["instrument"] == instrument)
        table["rows"]["score"][5] = round(table["rows"]["score"][5] + 0.1, 1)

    return change


def failures():
    return {check.name: check.finding for check in run_selfcheck().failures}


def test_a_sound_installation_passes_and_gets_a_dated_record(tmp_path, monkeypatch, library):
    monkeypatch.chdir(tmp_path)
    assert main(["selfcheck"]) == 0
    (record,) = tmp_path.iterdir()
    text = " ".join(pdf_pages(record))
    assert date.today().isoformat() in record.name
    assert f"validation record, {date.today()}" in text
    assert "FAILED" not in text
    for words in ("Passed: all", "56.94", "46.2", "81 rows"):
        assert words in text
    entries = (*library.tables.values(), *library.links)
    statuses = [set(entry.provenance.verification) for entry in entries]
    assert text.count("Largest difference") == sum(
        bool(status & {"reproduced", "computed"}) for status in statuses
    )


def test_a_changed_figure_fails_and_the_record_says_so(packs, tmp_path, capsys):
    edit(packs / "promis.pack.json", shift_score("adult_pain_interference_8a"))
    assert main(["selfcheck", "-o", str(tmp_path / "record.pdf")]) == 1
    assert "FAILED  promis.pack.json: It has been changed" in capsys.readouterr().out
    assert "Do not use this installation" in pdf_pages(tmp_path / "record.pdf")[0]


def test_recomputing_catches_a_tenth_of_a_point_without_the_checksum(packs):
    edit(packs / "promis.pack.json", shift_score("adult_fatigue_8a"), fix_checksum=True)
    ((name, finding),) = failures().items()
    assert "Fatigue 8a" in name
    assert finding.startswith("At raw score 13 ")


def test_a_changed_coefficient_fails_the_worked_example(packs):
    def change(pack):
        for link in pack["links"]:
            link["line"]["intercept"] += 0.01

    edit(packs / "pediatric_adult.pack.json", change, fix_checksum=True)
    assert list(failures().values()) == ["The score is 56.95, but 56.94 is published."]


@pytest.mark.parametrize("damage", [lambda p: p.write_bytes(p.read_bytes()[:999]), Path.unlink])
def test_a_broken_or_missing_pack_fails_and_is_named(packs, tmp_path, capsys, damage):
    damage(packs / "legacy.pack.json")
    assert main(["selfcheck", "-o", str(tmp_path / "record.pdf")]) == 1
    printed = capsys.readouterr().out
    assert "FAILED  legacy.pack.json" in printed
    assert "FAILED  The packs load" in printed
    assert (tmp_path / "record.pdf").read_bytes().startswith(b"%PDF")


def test_an_emptied_list_of_checksums_fails(packs):
    (packs / "SHA256SUMS").write_text("")
    assert list(failures().values()) == ["SHA256SUMS does not list it."] * 5


def test_a_workbook_that_loses_leading_zeros_fails(monkeypatch):
    monkeypatch.setattr(xlsx_stream, "cell_text", lambda text: text.lstrip("0"))
    ((name, finding),) = failures().items()
    assert "workbook" in name
    assert "came back as ['123'" in finding


def test_a_record_that_cannot_be_saved_is_refused_before_the_work(tmp_path, capsys):
    assert main(["selfcheck", "-o", str(tmp_path / "record.txt")]) == 2
    assert capsys.readouterr().out == ""
    with pytest.raises(Refusal) as refused:
        record_selfcheck(SelfCheckOptions(output=tmp_path / "record.txt"), pytest.fail)
    assert refused.value.codes == ("output_type",)
    assert list(tmp_path.iterdir()) == []
