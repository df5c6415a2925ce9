"""Converting every data file in a folder by one recipe."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from engine.files import same_file, unwritable
from engine.jobs.opening import read_for_recipe
from engine.library.library import Library
from engine.planning.request import Request, plan_request
from engine.problems import Problem, Refusal, refusal
from engine.progress import Progress, no_progress, part_of
from engine.reading.formats.known import DATA_SUFFIXES
from engine.recipes.recipe import Recipe
from engine.reports.study.layouts import Layout, Results, find_layout
from engine.reports.study.saving import check_conversion_output, save_results
from engine.scoring.running import run_conversion
from engine.writers.folders import check_folder


@dataclass(frozen=True)
class FileOutcome:
    """What became of one file. Without an `output`, `problems` say why it was refused."""

    source: Path
    output: Path | None
    problems: tuple[Problem, ...]
    scored: int = 0  # scores made, over all measures
    not_scored: int = 0


def convert_folder(
    folder: Path,
    request: Request,
    library: Library,
    output_folder: Path,
    suffix: str = ".xlsx",
    progress: Progress = no_progress,
    layout: str = "",
) -> tuple[FileOutcome, ...]:
    """One outcome for each data file, in order of name. A refused file does not stop the rest."""
    sources = _data_files(folder, request.recipe)
    chosen = find_layout(layout, request.recipe)
    _prepare(output_folder, folder)
    outcomes = []
    for number, (source, stem) in enumerate(zip(sources, _stems(sources), strict=True)):
        step = part_of(progress, number / len(sources), (number + 1) / len(sources))
        step(0.0, f"File {number + 1} of {len(sources)}")
        output = output_folder / f"{stem}_scores{suffix}"
        try:
            # A file in the folder may be a shortcut to one among the results.
            check_conversion_output(output, chosen, sources)
            outcomes.append(_convert(source, output, chosen, request, library, step))
        except Refusal as refused:
            outcomes.append(FileOutcome(source, None, refused.problems + _left_over(output)))
    return tuple(outcomes)


def _convert(
    source: Path,
    output: Path,
    layout: Layout,
    request: Request,
    library: Library,
    progress: Progress,
) -> FileOutcome:
    table = read_for_recipe(source, request.recipe, library, part_of(progress, 0, 0.4))
    plan = plan_request(table, request, library)
    conversion = run_conversion(plan, part_of(progress, 0.4, 0.6))
    advice = save_results(Results(conversion), output, layout, part_of(progress, 0.6, 1))
    results = [conversion.followed] if conversion.followed else conversion.measures
    return FileOutcome(
        source,
        output,
        (*advice, *conversion.problems),
        sum(each.summary.ok + each.summary.warning for each in results),
        sum(each.summary.not_scored for each in results),
    )


def _data_files(folder: Path, recipe: Recipe) -> list[Path]:
    dictionary = Path(recipe.reading.dictionary).resolve()
    try:
        files = [
            path
            for path in sorted(folder.iterdir())
            # Excel marks an open workbook with a second file whose name starts with "~$".
            if path.suffix.lower() in DATA_SUFFIXES
            and not path.name.startswith((".", "~$"))
            and not path.is_dir()
            and path.resolve() != dictionary
        ]
    except OSError as error:
        raise refusal(
            "folder_unreadable",
            f'The folder "{folder}" cannot be opened ({error.strerror}). Choose another.',
        ) from error
    if not files:
        raise refusal(
            "folder_empty",
            f'The folder "{folder}" holds no spreadsheets or data files. Choose the one that '
            "does: folders inside it are not searched.",
        )
    return files


def _prepare(output_folder: Path, folder: Path) -> None:
    check_folder(output_folder)
    if same_file(output_folder, folder):
        raise refusal(
            "output_is_input",
            "The results need a folder of their own, so that they never replace an input file or "
            "are taken for one. Choose or create another folder; it may be inside this one.",
        )
    try:
        output_folder.mkdir(exist_ok=True)
    except OSError as error:
        raise unwritable(output_folder, error) from error


def _stems(sources: Sequence[Path]) -> list[str]:
    """A name for each result. "a.csv" and "a.xlsx" must not share one, in any letter case."""
    counts = Counter(path.stem.casefold() for path in sources)
    stems: dict[str, str] = {}
    for path in sources:
        stem = path.stem if counts[path.stem.casefold()] == 1 else f"{path.stem}_{path.suffix[1:]}"
        while stem.casefold() in stems:
            stem += "_2"
        stems[stem.casefold()] = stem
    return list(stems.values())


def _left_over(output: Path) -> tuple[Problem, ...]:
    message = f'"{output.name}" was there before this run, and has not been brought up to date.'
    return (Problem("output_outdated", message, severity="warning"),) if output.exists() else ()
