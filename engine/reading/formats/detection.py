"""Telling a file's format from its content, whatever its name says."""

import io
import re
import zipfile
from pathlib import Path

from engine.reading.formats import known, messages
from engine.reading.limits import MAX_BYTES, too_large

COMPOUND_FILE = b"\xd0\xcf\x11\xe0"

_OTHER_KINDS = (
    (rb"%PDF-", "a PDF document"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture"),
    (rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a", "a compressed archive"),
    (rb"\{\\rtf", "a word-processor document"),
    (rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table|head|meta)", "a web page or XML file"),
    (rb"MIME-Version:", "a web archive"),
    (rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"[^"]*"\s*:', "a JSON file"),
    (rb"\*\*COMPRESSED\*\*|LIB CONTROL ", "a SAS file made by PROC CPORT"),
)
_START = 1_000
_WEB_START = 1_000_000  # styles and scripts may come before the table


def find_format(content: bytes, path: Path) -> known.FileFormat:
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _archive_format(zipfile.ZipFile(io.BytesIO(content)), path)
    if content.startswith(COMPOUND_FILE):
        return _compound_format(content, path)
    if content[8:17] == b"ENCRYPTED" and content.startswith(b"\x1c\0"):  # SPSS
        raise messages.PASSWORD_PROTECTED.refusal(name=path.name)
    for each in known.FORMATS:
        if each.signature and re.match(each.signature, content[:_START], re.DOTALL):
            return each
    if _is_web_table(content):
        return known.WEB_TABLE
    for signature, kind in _OTHER_KINDS:
        if re.match(signature, content[:_START]):
            raise messages.NOT_A_TABLE.refusal(name=path.name, kind=kind)
    return known.TEXT


def _is_web_table(content: bytes) -> bool:
    # Without its zeros, UTF-16 markup reads as ASCII.
    start = content[:_WEB_START].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"<") and all(
        re.search(tag, start, re.IGNORECASE) for tag in (rb"<table[\s>]", rb"<t[dh][\s>]")
    )


def _compound_format(content: bytes, path: Path) -> known.FileFormat:
    """Only the streams at the top count: a workbook may embed a document, and the reverse."""
    from xlrd.compdoc import CompDoc

    try:
        entries = CompDoc(content, logfile=io.StringIO()).dirlist
        streams = {entry.name for entry in entries if entry.parent == 0}
    except Exception:  # the reader may yet make sense of it
        is_encrypted = "EncryptedPackage".encode("utf-16-le") in content
        streams = {"EncryptedPackage" if is_encrypted else "Workbook"}
    if "EncryptedPackage" in streams:
        raise messages.PASSWORD_PROTECTED.refusal(name=path.name)
    if any(name.lower() in ("workbook", "book") for name in streams):
        return known.XLS
    kind = "a Word document" if "WordDocument" in streams else "an Office file"
    raise messages.NOT_A_TABLE.refusal(name=path.name, kind=kind)


def _archive_format(archive: zipfile.ZipFile, path: Path) -> known.FileFormat:
    names = {name.lower().replace("\\", "/") for name in archive.namelist()}
    if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise too_large(f"unpacks to over {MAX_BYTES // 2**30} GB")
    if any(member.flag_bits & 1 for member in archive.infolist()):
        raise messages.PASSWORD_PROTECTED.refusal(name=path.name)
    if "xl/workbook.xml" in names:
        return known.XLSX
    if "xl/workbook.bin" in names:
        return known.XLSB
    if "mimetype" in names and b"spreadsheet" in archive.read("mimetype"):
        manifest = "META-INF/manifest.xml"
        if manifest.lower() in names and b"encryption-data" in archive.read(manifest):
            raise messages.PASSWORD_PROTECTED.refusal(name=path.name)
        return known.ODS
    kind = "a Word document" if "word/document.xml" in names else "a ZIP archive"
    raise messages.NOT_A_TABLE.refusal(name=path.name, kind=kind)
