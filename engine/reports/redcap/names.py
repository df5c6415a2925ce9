"""How the names of a score's fields begin. REDCap loses a field's values when it is renamed."""

import hashlib
import re
import string
import unicodedata
from collections.abc import Collection, Iterable, Sequence

from engine.planning.measure_plan import MeasurePlan

# "sb_" + words + "_" + code + "_status" is at most the 26 characters that REDCap recommends.
_WORDS_LENGTH = 11
_CODE_LENGTH = 4
_ALPHABET = string.digits + string.ascii_lowercase


def released_prefix(plan: MeasurePlan, taken: Collection[str]) -> str:
    """The measure's name and its target, of any length, as projects have had since version 1.0."""
    route = plan.route
    name = re.sub(r"[^a-z0-9]+", "_", plan.measure.name.lower()).strip("_")
    name = name if name[:1].isalpha() else f"score_{name or route.source.id}"
    name += f"_to_{route.target_metric.id}" if route.link else ""
    while name in taken:
        name += "_2"
    return name


def short_prefix(
    words: str, identity: Sequence[str], existing: Iterable[str], taken: Collection[str]
) -> str:
    """Such as "sb_ped_fatigue_k3x9". The code stands for `identity`; the words are for people.

    A field with this code among `existing` keeps its name, whatever the words are now.
    """
    code = _code(identity)
    if any(prefix.endswith(f"_{code}") for prefix in taken):
        return short_prefix(words, [*identity, "again"], existing, taken)
    return existing_prefix(identity, existing) or f"sb_{_shortened(words)}_{code}"


def existing_prefix(identity: Sequence[str], fields: Iterable[str]) -> str:
    """The short prefix under which these fields hold that score, or ""."""
    pattern = re.compile(rf"(sb_\w+_{_code(identity)})_score")
    return next((found[1] for name in fields if (found := pattern.fullmatch(name))), "")


def _code(identity: Sequence[str]) -> str:
    digest = hashlib.sha256("\n".join(identity).lower().encode(errors="replace")).digest()
    return "".join(_ALPHABET[byte % len(_ALPHABET)] for byte in digest[:_CODE_LENGTH])


def _shortened(text: str) -> str:
    """The longest word loses a letter until all fit: "pain interference" becomes "pain_interf"."""
    plain = unicodedata.normalize("NFKD", text.lower()).encode("ascii", "ignore").decode()
    words = re.findall(r"[a-z0-9]+", plain)[:4] or ["score"]
    while len("_".join(words)) > _WORDS_LENGTH:
        longest = words.index(max(words, key=len))
        words[longest] = words[longest][:-1]
    return "_".join(words)
