"""The NIMH Data Archive's submission and download files."""

from engine.reading.system_rules import SystemRules, Top

# `src_subject_id` is each laboratory's own, so strangers share it.
_ROLES = {"person": "subjectkey"}


def _is_download(top: Top) -> bool:
    return {"collectionid", "subjectkey"} <= top.plain


def _described(top: Top) -> int:
    return int(any(" " in key or key == "subjectkey" for key in top.under("subjectkey")[:1]))


def _is_submission(top: Top) -> bool:
    """Its first line is the structure's name and version."""
    structure = [text for text in top.above if text]
    has_person = not top.plain.isdisjoint(("subjectkey", "srcsubjectid"))
    return has_person and len(structure) == 2 and structure[1].isdigit()


DOWNLOAD = SystemRules(
    "NIMH Data Archive download",
    matches=_is_download,
    marks_header=_is_download,
    described=_described,
    dated=True,
    role_names=_ROLES,
)
SUBMISSION = SystemRules(
    "NIMH Data Archive submission", matches=_is_submission, dated=True, role_names=_ROLES
)
