"""The kinds of option. Each is a field of a dataclass of options.

`ConvertOptions.codes` is the declaration, from which the command's flag, Python's keyword and a
message's remedy are made. `ConvertOptions(codes=[0, 1, 2]).codes` is the value, in one form
however it was given. Such a dataclass is not frozen: mypy would lose the types that it inherits.
"""

import csv
import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar, Generic, Self, TypeVar, overload

Given = TypeVar("Given")
Held = TypeVar("Held")
AnyTexts = Iterable[object] | float | None
AnyPairs = Mapping[str, Any] | Iterable[tuple[str, str]] | None
TextPairs = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Option(Generic[Given, Held]):
    """`flag` is needed only where it does not follow from the field's name."""

    default: Held
    metavar: str
    help: str
    flag: str = ""
    choices: tuple[str, ...] = ()
    name: str = ""  # the field's, and Python's keyword

    repeats: ClassVar[bool] = False  # its flag is given once for each value

    def __set_name__(self, _: type, name: str) -> None:
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "flag", self.flag or f"--{name.replace('_', '-')}")

    @overload
    def __get__(self, options: None, _: type) -> Self: ...
    @overload
    def __get__(self, options: object, _: type) -> Held: ...
    def __get__(self, options: object, _: type) -> Any:
        return self if options is None else vars(options)[self.name]

    def __set__(self, options: object, given: Given) -> None:
        # A dataclass passes the declaration itself for a field that was left out.
        is_absent = given is None or given is self
        vars(options)[self.name] = self.default if is_absent else self.held(given)

    def held(self, given: Any) -> Any:
        """The one form of whatever Python may give."""
        return given

    def parsed(self, text: str) -> Any:
        """What follows the flag once. Raises `ValueError` where it makes no sense."""
        return text

    def typed(self, value: Any) -> str:
        """The reverse of `parsed`."""
        return str(value)


class Text(Option[str | int | PathLike[str] | None, str]):
    def held(self, given: Any) -> str:
        return str(given)


class FileName(Text):
    """An empty one after the flag, as from a script's unset variable, still counts as given."""

    def parsed(self, text: str) -> Path:
        return Path(text)


class Codes(Option[AnyTexts, str]):
    """One text, which Python may give in pieces."""

    def held(self, given: Any) -> str:
        return ",".join(_texts(given))


class Whole(Option[int | None, Held]):
    def held(self, given: Any) -> int:
        return operator.index(given)

    def parsed(self, text: str) -> int:
        return int(text)


class Real(Option[float | None, Held]):
    def held(self, given: Any) -> float:
        return float(given)

    def parsed(self, text: str) -> float:
        return float(text)


class Switch(Option[bool | None, bool]):
    """A flag with nothing after it."""


@dataclass(frozen=True)
class YesOrNo(Option[bool | None, bool | None]):
    """A flag for yes, another for no, and neither to leave it open."""

    no_flag: str = ""
    no_help: str = ""


class Texts(Option[AnyTexts, Held]):
    repeats = True

    def held(self, given: Any) -> tuple[str, ...]:
        return _texts(given)


class Names(Option[AnyTexts, Held]):
    """On the command line a CSV line, so that a name with a comma in it can be quoted."""

    def held(self, given: Any) -> tuple[str, ...]:
        return _texts(given)

    def parsed(self, text: str) -> tuple[str, ...]:
        return tuple(name.strip() for name in next(csv.reader([text])))

    def typed(self, value: Any) -> str:
        return ",".join('"' + n.replace('"', '""') + '"' if "," in n else n for n in _texts(value))


@dataclass(frozen=True)
class Pairs(Option[AnyPairs, Held]):
    """NAME=VALUE. Python gives a mapping, in which a name may have several values."""

    name_may_hold_equals: bool = False

    repeats = True

    def held(self, given: Any) -> TextPairs:
        pairs = given.items() if isinstance(given, Mapping) else given
        return tuple((str(name), each) for name, values in pairs for each in _texts(values))

    def parsed(self, text: str) -> tuple[str, str]:
        name, equals, value = (str.rpartition if self.name_may_hold_equals else str.partition)(
            text, "="
        )
        if not equals:
            raise ValueError(f'"{text}" has no "="')
        return name.strip(), value.strip()

    def typed(self, value: Any) -> str:
        return "=".join(value)


AnyOption = Option[Any, Any]


def declared(options: Any) -> list[AnyOption]:
    """The options of a dataclass of them."""
    return [field.default for field in fields(options) if isinstance(field.default, Option)]


def given(options: object, among: type) -> list[AnyOption]:
    """Those of `among`'s options that `options` does not leave at their defaults."""
    return [each for each in declared(among) if getattr(options, each.name) != each.default]


def _texts(values: Any) -> tuple[str, ...]:
    """A lone string or number is one value, not a sequence of letters."""
    is_one = isinstance(values, str) or not isinstance(values, Iterable)
    return (str(values),) if is_one else tuple(map(str, values))
