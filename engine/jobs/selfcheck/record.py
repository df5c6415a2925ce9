"""The validation record: a dated PDF that a site can file."""

import importlib.metadata
import platform
from datetime import date
from itertools import groupby
from pathlib import Path

from engine import resources
from engine.files import check_output
from engine.jobs.selfcheck import messages
from engine.jobs.selfcheck.outcome import SelfCheck
from engine.version import VERSION
from engine.writers.document import (
    AnyBlock,
    Bullets,
    Facts,
    Heading,
    Paragraph,
    ResultTable,
    Title,
    document_of,
)
from engine.writers.saving import save

_COMPONENTS = ("numpy", "scipy", "openpyxl", "python-calamine", "pypdfium2")
_SCOPE = (
    "This record shows that this installation computes the published figures listed below, and "
    "that its bundled library matches the checksums it was released with. It does not cover "
    "packs that the site has added, or the building of new links. Bundled tables that have no "
    "item parameters cannot be recomputed: they are covered by the checksums alone, and those "
    'marked "compare with your scoring manual" still need that comparison. No patient data '
    "were used."
)


def record_name(day: date) -> str:
    return f"ScoreBridge-self-check-{day:%Y-%m-%d}.pdf"


def check_record_output(path: Path) -> None:
    check_output(path)
    if path.suffix.lower() != ".pdf":
        raise messages.RECORD_NOT_PDF.refusal(file=path.name)


def save_record(selfcheck: SelfCheck, path: Path) -> None:
    check_record_output(path)
    made = selfcheck.made_at
    title = f"ScoreBridge validation record, {made:%Y-%m-%d}"
    facts = [
        ("Checked on", f"{made:%Y-%m-%d %H:%M} UTC{made:%z}"),
        ("Program", f"ScoreBridge {VERSION}"),
        ("Installed in", str(resources.PROGRAM)),
        ("Computer", f"{platform.node()}, {platform.system()} {platform.release()}"),
        ("Components", ", ".join([f"Python {platform.python_version()}", *_versions()])),
    ]
    blocks: list[AnyBlock] = [
        Title(title),
        Paragraph(selfcheck.verdict, "bold"),
        Bullets([f"{check.name}: {check.finding}" for check in selfcheck.failures]),
        Facts(facts),
        Paragraph(_SCOPE),
    ]
    columns = dict.fromkeys(("Check", "Result", "Finding"), 0)
    for group, checks in groupby(selfcheck.checks, key=lambda check: check.group):
        rows = [(check.name, check.verdict, check.finding) for check in checks]
        blocks += [Heading(group), ResultTable("", columns, rows)]
    signature = Paragraph(f"\nReviewed by {'_' * 34}    Date {'_' * 20}")
    save(document_of(title, *blocks, Heading("For the site's files"), signature), path)


def _versions() -> list[str]:
    versions = []
    for name in _COMPONENTS:
        try:
            versions.append(f"{name} {importlib.metadata.version(name)}")
        except importlib.metadata.PackageNotFoundError:
            versions.append(f"{name} (version not recorded)")
    return versions
