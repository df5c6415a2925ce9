"""What `diagnose`, `extend` and `short-form` share: each writes a folder, and sums it up."""

from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

from desktop_app.commands.messages import print_problems, without_cells
from engine.library.packs import PACK_SUFFIX
from engine.options.items import ScaleOptions
from engine.problems import Problem

WAYS_TO_NAME_ITEMS = (ScaleOptions.item_map, ScaleOptions.items)
REQUIRED_FOLDER = {"required": True, "type": Path}


class SavedRun(Protocol):
    @property
    def problems(self) -> Sequence[Problem]: ...
    @property
    def discreet_lines(self) -> Sequence[str]:
        """The answer, then remarks on it. They quote no cell, so they name no group."""

    @property
    def file_names(self) -> Sequence[str]: ...


def print_run(run: SavedRun, folder: Path) -> None:
    print_problems(run.problems)
    print(*map(without_cells, run.discreet_lines), sep="\n- ")
    print(f'Saved {", ".join(run.file_names)} in "{folder}".')
    for name in run.file_names:
        if name.endswith(PACK_SUFFIX):
            print(f'To use it: scorebridge library add "{folder / name}"')
