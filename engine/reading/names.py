"""Column names, compared as people would."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

_WHO = "subject|subj|sub|participant|part|patient|pat|pt|person|respondent|child|client|case"
NUMBER_WORDS = "id|identifier|no|nr|num|number|code"
# These name a person, whatever the column holds. Best first.
SURE_PERSON = (
    re.compile(rf"(src|study|unique)?({_WHO})({NUMBER_WORDS})|usubjid"),
    re.compile(r"id|idno|idnumber|pid|pin|subjectkey|guid|seqn"),
)
# "study_id" may name the study, and "respondent" may say "parent" or "child".
NUMBERED_RECORD = re.compile(rf"(record|study|response|research|screening)({NUMBER_WORDS})")
BARE_PERSON = re.compile(r"subject|participant|patient|person|respondent|record")
PERSON = (*SURE_PERSON, NUMBERED_RECORD, BARE_PERSON)


@lru_cache(maxsize=32_768)
def squashed(name: str) -> str:
    """A header without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold().replace("#", "no"))


def name_words(name: str) -> list[str]:
    """The words of "ageAtVisit", "age_at_visit" or "Age at visit 2", in lower case."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def names_person(name: str) -> bool:
    plain = squashed(name)
    return any(pattern.fullmatch(plain) for pattern in PERSON)


def distinct_names(names: Sequence[str]) -> list[str]:
    """A repeated name becomes "name (2)"."""
    taken, repeats, distinct = set(names), Counter[str](), []
    for name in names:
        repeats[name] += 1
        if repeats[name] > 1:
            while f"{name} ({repeats[name]})" in taken:
                repeats[name] += 1
            name = f"{name} ({repeats[name]})"
            taken.add(name)
        distinct.append(name)
    return distinct
