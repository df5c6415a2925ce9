"""What a user can do about a problem, as values that each front end words in its own way.

`use(A, "0-4") & use(B)` is one way with two steps, and `use(A) | run("list")` is two ways.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from engine.options.kinds import AnyOption, Pairs, Switch, YesOrNo

# As the option parses it from one flag. None leaves it to the user.
Setting = str | float | bool | tuple[str, ...] | None
Job = Literal["help", "list", "inspect", "add_manual", "add_figures", "list_packs"]

# Job -> its command, and its Python call where it has one.
_JOBS: dict[Job, tuple[str, str]] = {
    "help": ("scorebridge --help", ""),
    "list": ("scorebridge list", "instruments() and metrics()"),
    "inspect": ("scorebridge inspect FILE", "inspect(data)"),
    "add_manual": ("scorebridge library add MANUAL.pdf", ""),
    "add_figures": ("scorebridge library add FILE", ""),
    "list_packs": ("scorebridge library list", ""),
}


@dataclass(frozen=True)
class Use:
    option: AnyOption
    value: Setting = None
    discreet: Setting = None  # stands in on a terminal, where `value` holds a cell's text


@dataclass(frozen=True)
class LeaveOut:
    option: AnyOption


@dataclass(frozen=True)
class Run:
    job: Job


Step = Use | LeaveOut | Run


@dataclass(frozen=True)
class Way:
    steps: tuple[Step, ...]
    label: str = ""  # when it is the right one


@dataclass(frozen=True)
class Remedy:
    """Any one of the `ways` will do."""

    ways: tuple[Way, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.ways)

    def __or__(self, other: "Remedy") -> "Remedy":
        return Remedy(tuple(dict.fromkeys((*self.ways, *other.ways))))

    def __and__(self, other: "Remedy") -> "Remedy":
        both = (
            Way(tuple(dict.fromkeys((*one.steps, *two.steps))), one.label or two.label)
            for one in self.ways
            for two in other.ways
        )
        return Remedy(tuple(both)) or self or other

    def labelled(self, label: str) -> "Remedy":
        return Remedy(tuple(replace(way, label=label) for way in self.ways))

    def uses(self, *options: AnyOption) -> bool:
        steps = (step for way in self.ways for step in way.steps)
        return any(isinstance(step, Use) and step.option in options for step in steps)

    def as_flags(self, *, discreet: bool = False) -> str:
        """For the command line: `--codes 0-4; or --dictionary FILE`."""
        return self._worded(lambda way: " ".join(_flag(step, discreet) for step in way.steps))

    def as_keywords(self) -> str:
        """For Python: `codes='0-4'; or dictionary=...`."""
        return self._worded(_python_words)

    def _worded(self, words: Callable[[Way], str]) -> str:
        return "; or ".join(words(way) + f" [{way.label}]" * bool(way.label) for way in self.ways)


NO_REMEDY = Remedy()


def use(option: AnyOption, value: Setting = None, discreet: Setting = None) -> Remedy:
    return Remedy((Way((Use(option, value, discreet),)),))


def leave_out(option: AnyOption) -> Remedy:
    return Remedy((Way((LeaveOut(option),)),))


def run(job: Job) -> Remedy:
    return Remedy((Way((Run(job),)),))


def all_of(remedies: Iterable[Remedy]) -> Remedy:
    together = NO_REMEDY
    for each in remedies:
        together &= each
    return together


def any_of(remedies: Iterable[Remedy]) -> Remedy:
    return Remedy(tuple(dict.fromkeys(way for each in remedies for way in each.ways)))


def _flag(step: Step, discreet: bool) -> str:
    if isinstance(step, Run):
        return _JOBS[step.job][0]
    option = step.option
    if isinstance(step, LeaveOut):
        return f"no {option.flag}"
    value = step.discreet if discreet and step.discreet else step.value
    if isinstance(option, Switch | YesOrNo):
        return option.no_flag if isinstance(option, YesOrNo) and value is False else option.flag
    if value is None:
        return f"{option.flag} {option.metavar or '|'.join(option.choices)}"
    return f"{option.flag} {_quoted(option.typed(value))}"


def _quoted(text: str) -> str:
    """In the double quotes that Windows and Unix shells both read."""
    return text if re.fullmatch(r"[\w.,:=+/-]+", text) else '"' + text.replace('"', '\\"') + '"'


def _python_words(way: Way) -> str:
    if any(isinstance(step, Run) and not _JOBS[step.job][1] for step in way.steps):
        return f"the command `{' '.join(_flag(step, False) for step in way.steps)}`"
    return ", ".join(_keywords(way))


def _keywords(way: Way) -> Iterator[str]:
    values: dict[AnyOption, list[Setting]] = {}
    for step in way.steps:
        if isinstance(step, Run):
            yield _JOBS[step.job][1]
        elif isinstance(step, LeaveOut):
            yield f"no {step.option.name}"
        else:
            values.setdefault(step.option, []).append(step.value)
    yield from (f"{option.name}={_argument(option, each)}" for option, each in values.items())


def _argument(option: AnyOption, values: list[Setting]) -> str:
    if isinstance(option, Switch | YesOrNo):
        return repr(values[0] is not False)
    if None in values:
        return "..."
    if isinstance(option, Pairs):
        by_name: dict[str, list[str]] = {}
        for name, value in option.held(values):
            by_name.setdefault(name, []).append(value)
        return repr({name: each if each[1:] else each[0] for name, each in by_name.items()})
    return repr(values if option.repeats else values[0])
