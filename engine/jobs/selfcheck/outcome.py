"""What a self-check finds."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from engine.problems import Refusal
from engine.writers.text import counted


class Mismatch(Exception):
    """A figure or a file is not what it must be."""


@dataclass(frozen=True)
class InstallationCheck:
    group: str
    name: str
    passed: bool
    finding: str

    @property
    def verdict(self) -> str:
        return "Passed" if self.passed else "FAILED"


@dataclass(frozen=True)
class Trial:
    """A check that is still to be made. `run` returns what it found, or raises `Mismatch`."""

    group: str
    name: str
    run: Callable[[], str]

    def check(self) -> InstallationCheck:
        try:
            return InstallationCheck(self.group, self.name, True, self.run())
        except (Mismatch, Refusal) as error:
            return InstallationCheck(self.group, self.name, False, str(error))
        except Exception as error:  # a damaged installation can fail in any way
            return InstallationCheck(
                self.group, self.name, False, f"{type(error).__name__}: {error}"
            )


@dataclass(frozen=True)
class SelfCheck:
    made_at: datetime
    checks: tuple[InstallationCheck, ...]

    @property
    def failures(self) -> tuple[InstallationCheck, ...]:
        return tuple(check for check in self.checks if not check.passed)

    @property
    def verdict(self) -> str:
        total = counted(len(self.checks), "check")
        if not self.failures:
            return f"Passed: all {total} gave the expected result."
        return (
            f"FAILED: {len(self.failures)} of {total} did not give the expected result. "
            "Do not use this installation for scoring. Install ScoreBridge again, and repeat "
            "the self-check."
        )
