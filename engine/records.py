"""Frozen values that are stored as versioned JSON files: packs, recipes and settings."""

import hashlib
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from engine import messages
from engine.files import whole_file

MAX_FILE_BYTES = 64 * 2**20


class Record(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """A stored value. Defaults are left out of files, so changing one changes the format."""


class _Stamp(msgspec.Struct):
    format: str
    format_version: int


R = TypeVar("R", bound=Record)
Fields = dict[str, Any]
# A field's name -> None for any value, the set of its values, or the shape of its records.
Shape = Mapping[str, "Shape | frozenset[str] | None"]


def shape(plain: str, **others: "Shape | frozenset[str]") -> Shape:
    """The fields of a record: those named in `plain`, between spaces, take any value."""
    return dict.fromkeys(plain.split()) | others


@dataclass(frozen=True)
class Earlier:
    """A released version of a format, and the step from it to the next.

    `shape` lists what it could hold and never changes, so any field added later counts as new.
    `misreads` says whether its release would open such content and get it wrong.
    """

    shape: Shape
    upgrade: Callable[[Fields], Fields] = dict
    misreads: Callable[[Any], bool] = lambda _: False


# The present version's number, or else all earlier versions, from version 1 on.
Versions = int | Sequence[Earlier]


def require(condition: object, message: str) -> None:
    """Validation for `__post_init__`; the file reader adds the place in the file."""
    if not condition:
        raise ValueError(message)


def digest(value: object) -> str:
    """A checksum of nested records and lists that stays when a record gains an optional field."""

    def plain(part: object) -> object:
        if isinstance(part, msgspec.Struct):
            given = (
                (f.name, getattr(part, f.name), f.default) for f in msgspec.structs.fields(part)
            )
            return {name: plain(each) for name, each, default in given if each not in (default, {})}
        if isinstance(part, dict):
            return {key: plain(each) for key, each in part.items()}
        if isinstance(part, list | tuple):
            return [plain(each) for each in part]
        # Computed figures differ in their last digits from one machine to the next.
        return round(float(part), 6) + 0.0 if isinstance(part, int | float) else part

    return hashlib.sha256(msgspec.json.encode(plain(value), order="sorted")).hexdigest()[:16]


def encode_record(record: Record, kind: str, versions: Versions) -> bytes:
    """The file's content, in the lowest version that gives the same record back."""
    version, fields = _lowest_version(record, versions)
    stamp = {"format": f"scorebridge-{kind}", "format_version": version}
    text = msgspec.json.format(msgspec.json.encode(stamp | fields))
    # A list of numbers reads best on one line. No JSON string holds a line break.
    return re.sub(rb"\[\n[-+.,\de\s]+\]", lambda found: b" ".join(found[0].split()), text) + b"\n"


def write_record(record: Record, path: Path, kind: str, versions: Versions) -> None:
    with whole_file(path) as temporary:
        temporary.write_bytes(encode_record(record, kind, versions))


def read_record(path: Path, record_type: type[R], kind: str, versions: Versions) -> R:
    """Read a file of this `kind`, in any of its `versions`, or refuse and name it."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        unreadable = messages.RECORD_FAULTS[kind].unreadable
        raise unreadable.refusal(kind=kind, name=path.name, reason=error.strerror) from error
    try:
        require(len(content) <= MAX_FILE_BYTES, "it is far too large")
        # Notepad adds a byte-order mark, and can save as UTF-16.
        is_utf16 = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        fields = msgspec.json.decode(content.decode("utf-16" if is_utf16 else "utf-8-sig"))
        stamp = msgspec.convert(fields, _Stamp)
        require(stamp.format == f"scorebridge-{kind}", "it is another kind of file")
        require(stamp.format_version >= 1, "its format version is not valid")
        if stamp.format_version > _present(versions):
            raise messages.RECORD_FAULTS[kind].too_new.refusal(kind=kind, name=path.name)
        del fields["format"], fields["format_version"]
        return _upgraded(fields, stamp.format_version, record_type, versions)
    except (ValueError, OverflowError, RecursionError, msgspec.MsgspecError) as error:
        damaged = messages.RECORD_FAULTS[kind].damaged
        raise damaged.refusal(kind=kind, name=path.name, reason=error) from error


def _present(versions: Versions) -> int:
    return versions if isinstance(versions, int) else len(versions) + 1


def _upgraded(fields: Fields, version: int, record_type: type[R], versions: Versions) -> R:
    for earlier in () if isinstance(versions, int) else versions[version - 1 :]:
        try:
            fields = earlier.upgrade(fields)
        except (TypeError, LookupError, AttributeError) as error:
            raise ValueError("a part of it has the wrong form") from error
    return msgspec.convert(fields, record_type, str_keys=True)


def _lowest_version(record: Record, versions: Versions) -> tuple[int, Fields]:
    fields: Fields = msgspec.json.decode(msgspec.json.encode(record))
    for version, earlier in enumerate(() if isinstance(versions, int) else versions, start=1):
        held = _cut_to(earlier.shape, fields)
        with suppress(ValueError, msgspec.MsgspecError):
            reopened = _upgraded(_cut_to(earlier.shape, fields), version, type(record), versions)
            if reopened == record and not earlier.misreads(record):
                return version, held
    return _present(versions), fields


def _cut_to(allowed: "Shape | frozenset[str] | None", value: Any) -> Any:
    """A copy of `value` without what the shape has no place for."""
    if isinstance(value, list):
        return [_cut_to(allowed, each) for each in value]
    if isinstance(allowed, frozenset):
        return value if value in allowed else None
    if isinstance(value, dict):
        inner = dict.fromkeys(value) if allowed is None else allowed
        return {key: _cut_to(inner[key], each) for key, each in value.items() if key in inner}
    return value
