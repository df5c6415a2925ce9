"""Why a crosswalk, or one score in it, cannot be given."""

from engine.options.crosswalks import CrosswalkOptions
from engine.problems import Message
from engine.remedies import run, use

NO_CROSSWALK = Message(
    "no_crosswalk",
    "{name} needs a target: without a link, its score stays as it is.",
    use(CrosswalkOptions.target) | run("list"),
)
LOOK_UP_OUT_OF_RANGE = Message("score_out_of_range", "Type {kind} from {low:g} to {high:g}.")
LOOK_UP_SE_INVALID = Message(
    "se_invalid", "An SE cannot be negative. Leave it empty if it is unknown."
)
