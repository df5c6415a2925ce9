"""From bytes to text, in the encoding that the user or the file names, or else the likeliest."""

import codecs
import re

from engine.problems import Place, Problem
from engine.reading.formats import messages

# Other alphabets come out as long runs of accented letters and signs.
_OTHER_ALPHABET = re.compile(rb"[\x80-\xff]{4}")
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(content: bytes, chosen: str = "") -> tuple[str, str, tuple[Problem, ...]]:
    """The text, its encoding, and a note if that had to be assumed."""
    require_encoding(chosen)
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), "")
    encoding = marked or chosen or _unmarked_utf16(content[:2000]) or "utf-8"
    problems: tuple[Problem, ...] = ()
    try:
        text = content.decode(encoding)
    except ValueError as error:
        if marked or chosen:
            raise messages.ENCODING_WRONG.refusal(encoding=encoding.upper()) from error
        text, encoding = _decode_unnamed(content)
        looks_wrong = encoding != "utf-8" and _OTHER_ALPHABET.search(content)
        problems = (messages.ENCODING_SUSPECT() if looks_wrong else messages.ENCODING_ASSUMED(),)
    # Old programs end a file with Ctrl+Z.
    text = text.removeprefix("\ufeff").removesuffix("\x1a")
    if "\0" in text:
        raise messages.NUL_CHARACTER.refusal(Place(row=text.count("\n", 0, text.index("\0")) + 1))
    return text, encoding, problems


def _decode_unnamed(content: bytes) -> tuple[str, str]:
    """Windows-1252, or UTF-8 with a few such bytes in it, as after an edit in an old program."""
    valid = content.decode(errors="ignore")
    invalid = len(content) - len(valid.encode())
    if len(valid) - len(valid.encode("ascii", errors="ignore")) < invalid:
        return content.removeprefix(codecs.BOM_UTF8).decode(
            "cp1252", errors="replace"
        ), "windows-1252"
    letters = bytes(range(128, 256)).decode("cp1252", errors="replace")
    escapes = dict(enumerate(letters, start=0xDC80))
    return content.decode(errors="surrogateescape").translate(escapes), "utf-8"


def _unmarked_utf16(start: bytes) -> str:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


class Recoder:
    """Decodes the many short texts of a binary file, and remembers if it had to assume."""

    def __init__(self, chosen: str, declared: str = "") -> None:
        require_encoding(chosen)
        self._chosen = chosen
        self._encoding = chosen or (declared if is_encoding(declared) else "utf-8")
        self._doubtful: set[bytes] = set()

    def decode(self, content: bytes) -> str:
        try:
            return content.decode(self._encoding)
        except ValueError:
            if self._chosen:
                raise messages.ENCODING_WRONG.refusal(encoding=self._chosen.upper()) from None
        self._doubtful.add(content)
        if codecs.lookup(self._encoding).name in ("utf-8", "ascii"):
            return _decode_unnamed(content)[0]
        return content.decode(self._encoding, errors="replace")

    def problems(self) -> tuple[Problem, ...]:
        if not self._doubtful:
            return ()
        looks_wrong = any(map(_OTHER_ALPHABET.search, self._doubtful))
        return (messages.LETTERS_SUSPECT() if looks_wrong else messages.LETTERS_ASSUMED(),)


def is_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return True


def require_encoding(chosen: str) -> None:
    if chosen and not is_encoding(chosen):
        raise messages.ENCODING_UNKNOWN.refusal(name=chosen)
