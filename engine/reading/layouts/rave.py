"""Medidata Rave's clinical views, whose `subjectId` and `instanceId` are the database's own."""

from engine.reading.system_rules import SystemRules

EXPORT = SystemRules(
    "Medidata Rave export",
    matches=lambda top: {"subject", "instancename"} <= top.plain,
    role_names={"person": "subject", "visit": "instancename"},
)
