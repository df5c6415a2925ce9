"""Where a figure comes from, how well it is verified, and what its user must be told."""

from collections.abc import Iterable
from typing import Literal

from engine.problems import Problem
from engine.records import Record, require

Verification = Literal[
    "official",
    "two-sources",
    "reproduced",
    "reproduces-tables",
    "secondary",
    "single-source",
    "computed",
    "derived",
    "not-found",
    "site-entered",
    "site-built",
]

_MEANINGS: dict[Verification, str] = {
    "official": "official: read in the original publication",
    "two-sources": "two unrelated copies agree",
    "reproduced": "reproduced from the item parameters",
    "reproduces-tables": "verified against published tables",
    "secondary": "from secondary sources, not the instrument's manual",
    "single-source": "single source",
    "not-found": "figures not available",
    "computed": "computed from item parameters, no published copy seen",
    "derived": "derived from the table of another version, no published copy seen",
    "site-entered": "entered by a site",
    "site-built": "built from a site's own data",
}

Level = Literal["confirmed", "unconfirmed", "site"]

LEVEL_WORDS: dict[Level, str] = {
    "confirmed": "Confirmed",
    "unconfirmed": "Not confirmed",
    "site": "Added by a site",
}
_WEAKEST_FIRST: tuple[Level, ...] = ("unconfirmed", "site", "confirmed")
_WEAK = frozenset({"single-source", "computed", "derived", "site-entered"})


class ManualPage(Record, frozen=True):
    """Where a scoring manual prints the same figures."""

    title: str
    date: str = ""  # as the manual prints it
    page: int | None = None

    def __str__(self) -> str:
        page = f"page {self.page}" if self.page else ""
        return ", ".join(filter(None, (self.title, self.date, page)))


class Provenance(Record, frozen=True):
    citation: str
    verification: tuple[Verification, ...]
    short: str = ""  # "Tulsky 2019", for places with little room
    note: str = ""  # discrepancies, corrections and where the figures were read
    # The loader sets these two; what a pack file says of them is ignored.
    site_pack: str = ""  # the name of the site's pack, or empty for a bundled entry
    site_check: str = ""  # when and against what the site checked the figures
    manual: ManualPage | None = None  # the figures were read in it, or agree with it
    healthmeasures: bool = False  # HealthMeasures' figures, which a build can leave out

    def __post_init__(self) -> None:
        require(self.citation.strip(), "a source must be given")
        require(self.verification, "a verification status must be given")

    @property
    def checked_against(self) -> str:
        """The manual that the figures were compared with, or nothing."""
        return self.site_check or str(self.manual or "")

    @property
    def needs_check(self) -> bool:
        return not _WEAK.isdisjoint(self.verification) and not self.checked_against

    @property
    def level(self) -> Level:
        """All that a coordinator needs to know of the verification."""
        if self.checked_against:
            return "confirmed"
        if not {"site-entered", "site-built"}.isdisjoint(self.verification):
            return "site"
        is_weak = self.needs_check or "not-found" in self.verification
        return "unconfirmed" if is_weak else "confirmed"

    @property
    def status(self) -> str:
        """The level in words, with the site's pack and what to do."""
        return self._qualified(LEVEL_WORDS[self.level].lower())

    @property
    def details(self) -> str:
        """How the figures were verified, for the Library."""
        return self._qualified("; ".join(_MEANINGS[status] for status in self.verification))

    def _qualified(self, words: str) -> str:
        if self.site_pack and not self.manual:
            words = f'site library, pack "{self.site_pack}"; {words}'
        if self.site_check:
            return f"{words}; checked by this site: {self.site_check}"
        if self.manual:
            return f"{words}; as in {self.manual}"
        return f"{words}: compare with your scoring manual" if self.needs_check else words

    @property
    def line(self) -> str:
        """Source and status, short enough for a row's note."""
        return f"Source: {self.short or self.citation} ({self.status})."


def weakest_level(sources: Iterable[Provenance]) -> Level:
    """A result is no better verified than the weakest of the figures behind it."""
    return min((each.level for each in sources), key=_WEAKEST_FIRST.index, default="confirmed")


class Caution(Record, frozen=True):
    """A sentence for the note of every row it concerns. A "warning" also sets the row's status."""

    code: str
    text: str
    severity: Literal["info", "warning"] = "info"

    @property
    def problem(self) -> Problem:
        return Problem(self.code, self.text, severity=self.severity)
