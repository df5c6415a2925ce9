"""Saving documents, whole or not at all. A name's ending picks the kind of file."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from engine.files import check_output, output_suffix, whole_file
from engine.library.packs import Pack, write_pack
from engine.problems import Problem
from engine.progress import Progress, no_progress, part_of
from engine.writers.csv_files import write_csv
from engine.writers.document import Document, LongTable, ResultTable
from engine.writers.folders import whole_folder


def save(
    document: Document, path: Path, inputs: Sequence[Path] = (), progress: Progress = no_progress
) -> tuple[Problem, ...]:
    """Write a workbook, a PDF, or a CSV file of the first table. Return what to warn of."""
    check_output(path, inputs)
    suffix = output_suffix(path, (".xlsx", ".csv", ".pdf"))
    if suffix == ".csv":
        blocks = (block for section in document.sections for block in section.blocks)
        table = next(block for block in blocks if isinstance(block, ResultTable | LongTable))
        long = table if isinstance(table, LongTable) else table.as_shown()
        return write_csv(path, long.fields, inputs, progress)
    if suffix == ".xlsx":
        from engine.writers.workbook import write_workbook

        write_workbook(document, path, inputs, progress)
    else:
        from engine.writers.pdf import pdf_bytes

        content = pdf_bytes(document, progress)
        with whole_file(path, inputs) as temporary:
            temporary.write_bytes(content)
    return ()


def save_folder(
    files: Mapping[str, Document | Pack | bytes],
    folder: Path,
    inputs: Sequence[Path] = (),
    progress: Progress = no_progress,
) -> tuple[Problem, ...]:
    """Write all files or none, each under its name. Return what to warn of."""
    warnings: list[Problem] = []
    with whole_folder(folder, inputs) as staging:
        for done, (name, content) in enumerate(files.items()):
            if isinstance(content, Document):
                step = part_of(progress, done / len(files), (done + 1) / len(files))
                warnings += save(content, staging / name, progress=step)
            elif isinstance(content, bytes):
                (staging / name).write_bytes(content)
            else:
                write_pack(content, staging / name)
        progress(1.0, "Saving")
    return tuple(warnings)
