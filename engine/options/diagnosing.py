"""The options of checking items, extending a bank and making a short form."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias

from engine.options.items import (
    AnswerOptions,
    FileOrFrame,
    GrowingNames,
    NameList,
    NameSets,
    ScaleOptions,
)
from engine.options.kinds import Option, Text, Texts, Whole

USUAL_LENGTH = 8
_MaybeAnswers: TypeAlias = "FileOrFrame | None"


class AnswersGiven(Option[_MaybeAnswers, _MaybeAnswers]):
    """A path or a DataFrame."""


class TwoScores(Option[Iterable[float] | None, tuple[float, float] | None]):
    def held(self, given: Any) -> tuple[float, float]:
        low, high = map(float, given)
        return low, high

    def parsed(self, text: str) -> float:
        return float(text)


@dataclass(kw_only=True)
class FolderOptions:
    """The report."""

    output: Text = Text("", "DIR", "the folder to write")


@dataclass(kw_only=True)
class OutsideOptions:
    """Other scores."""

    outside: Texts[tuple[str, ...]] = Texts((), "COLUMN", "another score to correlate with")


@dataclass(kw_only=True)
class DiagnoseOptions(OutsideOptions, ScaleOptions, FolderOptions):
    """The models."""

    anchor_items: NameList[tuple[str, ...]] = NameList(
        (), "NAME,...", "items or scales taken to be free of DIF; default: all items, purified"
    )
    clusters: NameSets = NameSets(
        (), "NAME,...", "items that get a factor of their own in the bifactor model", "--cluster"
    )
    correlate: NameSets = NameSets(
        (), "NAME,...", "items whose residuals may correlate in the factor models"
    )


@dataclass
class BankOptions:
    """The bank."""

    bank: Text = Text("", "ID", "such as adult_depression; its parameters stay fixed")
    _: KW_ONLY
    name: Text = Text("", "NAME", "what the library will call the new bank")


@dataclass(kw_only=True)
class ExtendOptions(ScaleOptions, BankOptions, FolderOptions):
    """The candidates: every item that the bank does not hold."""

    keep: GrowingNames[tuple[str, ...] | None] = GrowingNames(
        None, "NAME,...", "the candidates to add; default: those without concerns"
    )
    set_aside: GrowingNames[tuple[str, ...]] = GrowingNames(
        (), "NAME,...", "candidates to leave out"
    )
    enemies: NameSets = NameSets((), "NAME,...", "items of which a form may hold only one")


@dataclass
class ShortFormOptions(AnswerOptions, OutsideOptions, FolderOptions):
    """The form."""

    items: NameList[tuple[str, ...]] = NameList(
        (), "ID,...", "the form's items; with a length or a range, those to pick from"
    )
    _: KW_ONLY
    length: Whole[int | None] = Whole(
        None, "N", f"pick this many items by information; default {USUAL_LENGTH}"
    )
    score_range: TwoScores = TwoScores(
        None,
        "LOW HIGH",
        "the scores to measure well; default: 2 SD either side of the mean",
        "--range",
    )
    lowest_code: Whole[int] = Whole(
        1, "0|1", "where the library knows the codes of none of the bank's items; default 1"
    )
    name: Text = Text("", "NAME", "what the library will call the form")


@dataclass(kw_only=True)
class FormKeywords(ShortFormOptions):
    """Python takes the answers as a keyword, since a form needs none."""

    data: AnswersGiven = AnswersGiven(
        None, "", "answers on which to try the form beside the bank; only answered items are picked"
    )
