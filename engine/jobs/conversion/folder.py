"""Converting every data file in a folder by one recipe."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from engine.files import same_file, unwritable
from engine.jobs.conversion import messages
from engine.jobs.conversion.converting import convert
from engine.jobs.conversion.options import choices_of, layout_of
from engine.library.library import Library
from engine.options.converting import ConvertOptions
from engine.problems import Problem, Refusal
from engine.progress import Progress, no_progress, part_of
from engine.reading.formats.known import DATA_SUFFIXES
from engine.recipes.recipe import Recipe
from engine.reports.study.saving import check_conversion_output
from engine.study.tally import file_counts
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
    options: ConvertOptions,
    library: Library,
    suffix: str = ".xlsx",
    progress: Progress = no_progress,
) -> tuple[FileOutcome, ...]:
    """One outcome for each data file, in order of name. A refused file does not stop the rest.

    `options.output` is the folder for the results.
    """
    recipe = choices_of(options, library).recipe
    layout, output_folder = layout_of(options, recipe), Path(options.output)
    if options.save_recipe or layout.name not in ("study", "results"):
        raise messages.NEEDS_ONE_FILE.refusal()
    sources = _data_files(folder, recipe)
    _prepare(output_folder, folder)
    outcomes = []
    for number, (source, stem) in enumerate(zip(sources, _stems(sources), strict=True)):
        step = part_of(progress, number / len(sources), (number + 1) / len(sources))
        step(0.0, f"File {number + 1} of {len(sources)}")
        output = output_folder / f"{stem}_scores{suffix}"
        try:
            # A file in the folder may be a shortcut to one among the results.
            check_conversion_output(output, layout, sources)
            study, _, advice = convert(source, replace(options, output=output), library, step)
        except Refusal as refused:
            outdated = [messages.OUTPUT_OUTDATED(name=output.name)] * output.exists()
            outcomes.append(FileOutcome(source, None, (*refused.problems, *outdated)))
            continue
        counts, problems = file_counts(study), (*advice, *study.problems)
        outcomes.append(FileOutcome(source, output, problems, counts.scored, counts.not_scored))
    return tuple(outcomes)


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
        raise messages.FOLDER_UNREADABLE.refusal(folder=folder, reason=error.strerror) from error
    if not files:
        raise messages.FOLDER_EMPTY.refusal(folder=folder)
    return files


def _prepare(output_folder: Path, folder: Path) -> None:
    check_folder(output_folder)
    if same_file(output_folder, folder):
        raise messages.SAME_FOLDER.refusal()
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
