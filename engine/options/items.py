"""The options with which `link`, `diagnose`, `extend` and `short-form` read item answers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias

from engine.options.files import FileOptions
from engine.options.kinds import AnyTexts, Held, Names, Option, Text, TextPairs, Texts

if TYPE_CHECKING:
    import pandas as pd

FileOrFrame: TypeAlias = "str | PathLike[str] | pd.DataFrame"
AnyItemMap: TypeAlias = "FileOrFrame | Mapping[str, Sequence[str]] | None"


class ItemMap(Option[AnyItemMap, AnyItemMap]):
    """A file. Python may also give a DataFrame, or a mapping from each scale to its columns."""


class Assignments(Option[Mapping[str, Any] | AnyTexts, TextPairs]):
    """[NAME=]VALUE, held as pairs. Python gives such texts, or a mapping."""

    repeats = True

    def held(self, given: Any) -> TextPairs:
        each = given.items() if isinstance(given, Mapping) else _several(given)
        pairs = (e if isinstance(e, tuple) else self._split(str(e)) for e in each if e != "")
        return tuple((str(name), str(value)) for name, value in pairs)

    def typed(self, value: Any) -> str:
        return value if isinstance(value, str) else "=".join(value)

    @staticmethod
    def _split(text: str) -> tuple[str, str]:
        name, _, value = text.rpartition("=")
        return name.strip(), value


class NameList(Names[Held]):
    """Names without blanks among them."""

    def held(self, given: Any) -> tuple[str, ...]:
        return tuple(str(name) for each in _several(given) for name in _several(each) if name != "")


class GrowingNames(NameList[Held]):
    """Each repeat of the flag adds to them."""

    repeats = True


class NameSets(Names[tuple[tuple[str, ...], ...]]):
    """A set of names for each repeat of the flag. From Python, a plain list of names is one set."""

    repeats = True

    def held(self, given: Any) -> Any:
        sets = list(_several(given))
        if sets and all(isinstance(each, str) for each in sets):
            sets = [sets]
        return tuple(tuple(str(name) for name in _several(each) if name != "") for each in sets)


def _several(given: Any) -> Iterable[Any]:
    """A lone string or number is one value, not a sequence of letters."""
    return given if isinstance(given, Iterable) and not isinstance(given, str) else [given]


@dataclass(kw_only=True)
class AnswerOptions(FileOptions):
    """How the answers are coded."""

    codes: Assignments = Assignments(
        (),
        "CODES",
        "the codes or words, lowest-scoring first: 0-4; NAME=0-4 for one scale or item",
    )
    answers: Assignments = Assignments(
        (), "TEXT=CODE", "the code of an answer in words", "--answer"
    )
    missing: Texts[tuple[str, ...]] = Texts((), "CODE", "a code that means no answer")
    reverse: GrowingNames[tuple[str, ...]] = GrowingNames(
        (), "NAME,...", "items or scales to reverse"
    )
    merge: Assignments = Assignments(
        (), "[NAME=]4+5", "count neighbouring codes of an item or scale as one answer"
    )


@dataclass
class ItemOptions(AnswerOptions):
    """Which columns are read."""

    item_map: ItemMap = ItemMap(None, "F", "a table of item_id, scale_id and ncat")
    _: KW_ONLY
    group: Texts[tuple[str, ...]] = Texts(
        (), "COLUMN", "compare the subgroups in this column, as for DIF"
    )


@dataclass(kw_only=True)
class ScaleOptions(ItemOptions):
    """Items without a map, and data sets."""

    items: NameList[tuple[str, ...] | None] = NameList(
        None, "C1,C2,...", "the item columns of one scale; default: all that look like items"
    )
    data_set: Text = Text(
        "", "COLUMN", "the study that each row is from; each is checked, and DIF is tested between"
    )
