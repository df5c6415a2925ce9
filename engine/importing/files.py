"""A file for the library, told by its content to be a pack, a score table or item parameters."""

import re
from pathlib import Path
from typing import Literal

from engine.importing.bank_drafts import draft_parameters
from engine.importing.drafts import PackDraft, draft_pack, draft_table, table_from_text
from engine.importing.manuals.pdf_text import is_pdf
from engine.importing.parameter_files import names_parameter, read_parameters
from engine.importing.shared_scores import Scores
from engine.library.instruments import Instrument
from engine.library.packs import read_pack
from engine.library.site.store import Site
from engine.problems import refusal
from engine.reading.formats.encodings import decode
from engine.reading.formats.opening import open_book, read_content
from engine.reading.options import ReadOptions

Content = Literal["manual", "pack", "parameters", "table"]

_LINES_SEARCHED = 500


def content_of(path: Path, sheet: str = "") -> Content:
    if is_pdf(path):
        return "manual"
    start = read_content(path)[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if path.suffix.lower() == ".json" or start.startswith(b"{"):
        return "pack"
    lines = file_text(path, sheet).splitlines()[:_LINES_SEARCHED]
    headers = (sum(map(names_parameter, re.split(r"[\s,;|]", line))) for line in lines)
    return "parameters" if max(headers, default=0) > 2 else "table"


def draft_file(
    path: Path,
    site: Site,
    subject: str = "",
    source: str = "",
    target: str = "",
    sheet: str = "",
    scores: Scores | None = None,
) -> PackDraft:
    """`subject` is what the figures are for, and `target` the metric of a linking table."""
    content = content_of(path, sheet)
    if content == "pack":
        if subject or source or target:
            raise refusal(
                "pack_needs_nothing",
                f'"{path.name}" is a pack, which says itself what it is for and where its figures '
                "come from. Give only the file.",
            )
        return draft_pack(read_pack(path), site)
    if not subject:
        raise refusal(
            "subject_needed",
            f'"{path.name}" is not a pack. Say which instrument its table is for, or which '
            "instrument, metric or bank its item parameters are for.",
            option="--for ID",
        )
    source = source or path.name
    if content == "parameters":
        if target:
            raise refusal("target_unused", "Item parameters are on their bank's metric. Name none.")
        return draft_parameters(read_parameters(path, sheet), subject, source, site)
    instrument = site.library.find(subject)
    if not isinstance(instrument, Instrument):
        raise refusal(
            "instrument_needed",
            f'"{path.name}" has no columns item_id, a, b1, ..., so it was taken for a score table, '
            f"and a table belongs to one form, not to the {instrument.name}. Choose the form.",
            option="--for INSTRUMENT",
        )
    text = table_from_text(file_text(path, sheet), instrument)
    return draft_table(text, instrument, source, site, target, scores)


def file_text(path: Path, sheet: str = "") -> str:
    """A file's cells as they would be pasted."""
    content = read_content(path)
    book = open_book(content, path, ReadOptions(sheet=sheet))
    if book.sheets and book.sheets[0].line_lengths is not None:
        return decode(content)[0]
    return "\n".join(
        "\t".join(" ".join(cell.split()) for cell in each.row(row))
        for each in book.sheets
        for row in range(len(each))
    )
