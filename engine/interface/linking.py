"""Building a link, on DataFrames."""

import json
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from engine.interface.keywords import taking
from engine.jobs import linking
from engine.library.loading import load_library
from engine.linking.built import BuiltLink
from engine.options.items import FileOrFrame
from engine.options.linking import LinkKeywords
from engine.problems import Problem
from engine.reports.link.answer import verdict
from engine.reports.link.summary import summary_bytes
from engine.reports.link.tables import item_columns, table_columns


@dataclass(frozen=True, eq=False)
class LinkResult:
    """A built link. Its frames have the columns of the command's files, unrounded."""

    table: pd.DataFrame  # raw, t, se, total_se
    items: pd.DataFrame  # item_id, model, a, b1, ...
    comparison: pd.DataFrame  # each method's agreement with the observed scores
    summary: dict[str, Any]  # as in summary.json
    problems: tuple[Problem, ...]
    _link: BuiltLink

    def save(self, folder: str | PathLike[str]) -> tuple[Problem, ...]:
        """Write the files of `scorebridge link` into `folder`, and return warnings about them."""
        return linking.save(self._link, Path(folder))

    def add_to_library(self, replace: bool = False) -> None:
        """Add the link to the site's library; with `replace`, in place of one of the same name."""
        linking.add_to_library(self._link, replace)

    def __repr__(self) -> str:
        return f"{self._link.title}\n{verdict(self._link)}\n{self._link.recommendation}"


@taking(LinkKeywords)
def link(data: FileOrFrame, options: LinkKeywords) -> LinkResult:
    """Build a link from people who answered two instruments, as `scorebridge link` does.

    `data` has one row for each person. It, `item_map` and `anchors` may be DataFrames or paths.
    `item_map` may also be each scale's columns, `{"phq": ["q1", ...]}`, and an option that pairs
    names with values takes a mapping. `method` is required.

    Parameters
    ----------
    {options}

    Returns
    -------
    LinkResult
        With `.table`, `.items`, `.comparison`, `.summary`, `.save()` and `.add_to_library()`.

    Raises
    ------
    Refusal
        Where the command would exit with 2.
    """
    problems: list[Problem] = []
    built = linking.make_link(data, options, load_library(), tell=problems.extend)
    summary = json.loads(summary_bytes(built))
    return LinkResult(
        pd.DataFrame(table_columns(built)),
        pd.DataFrame(item_columns(built)),
        pd.json_normalize(summary.get("comparison", []), sep="_").drop(
            columns="resampled", errors="ignore"
        ),
        summary,
        tuple(problems),
        built,
    )
