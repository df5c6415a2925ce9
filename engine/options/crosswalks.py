"""The options of a crosswalk."""

from dataclasses import KW_ONLY, dataclass

from engine.options.kinds import Switch, Text, Texts


@dataclass
class DirectionOptions:
    """Where a crosswalk leads."""

    target: Text = Text(
        "", "TARGET", "a metric; default: the source's own score or only link", "--to"
    )
    _: KW_ONLY
    variant: Text = Text("", "NAME", "another version of the link")


@dataclass(kw_only=True)
class CrosswalkOptions(DirectionOptions):
    """What to save."""

    source: Text = Text("", "A", "an instrument or a metric", "--from")
    binder: Texts[tuple[str, ...] | None] = Texts(
        None,
        "ID",
        "the crosswalks of these instruments or metrics in one .xlsx or .pdf; "
        "default: all pediatric-adult ones",
    )
    side_by_side: Switch = Switch(False, "", "add the metric's other instruments (.xlsx)")
    output: Text = Text("", "OUT", ".xlsx, .csv or .pdf")
    both_ways: Switch = Switch(False, "", "add the crosswalk that leads back (.xlsx or .pdf)")
    study_name: Text = Text("", "NAME", "the study that a binder is for")
    towards: Text = Text(
        "",
        "AGE",
        "of a binder's pediatric-adult crosswalks, only those to adult or to pediatric scores",
        choices=("adult", "pediatric"),
    )
