"""What can go wrong in making a report, and what to say about its files."""

from engine.options.crosswalks import CrosswalkOptions
from engine.problems import Message
from engine.remedies import use

BINDER_EMPTY = Message(
    "binder_empty",
    "There is no pediatric-adult crosswalk of that kind. Name the ones that you want.",
    use(CrosswalkOptions.binder),
)
STUDY_NAME_TOO_LONG = Message(
    "study_name_too_long",
    "The study's name has {count} characters, and a binder has room for {limit}. Shorten it.",
)
LETTERS_LACKING = Message(
    "letters_lacking",
    "A PDF cannot show some letters of the study's name ({letters}), and prints codes such as "
    "{code} for them. The binder as a workbook (.xlsx) shows them.",
    severity="warning",
)
EARLIER_PACK = Message(
    "earlier_pack",
    "{name} in this folder is from an earlier run. Do not use it with this report.",
    severity="warning",
)
NOBODY_SCORED = Message("nobody_scored", "Nobody has a score, so there is no report to save.")
NOT_A_T_SCORE = Message(
    "not_a_t_score",
    "The Scoring Service's layout holds PROMIS and Neuro-QoL T-scores, and {metric} is not one. "
    "Save the usual results instead.",
)
NOTES_FILE = Message(
    "notes_file",
    'What concerns every row is in "{name}". Keep it with the CSV file.',
    severity="info",
)
MORE_PROBLEMS = Message("more_problems", "{more} do not fit. See each row's note.")
FORM_CHANGE = Message(
    "change_of_form",
    "Converted scores are predictions, so they lie closer to the middle than measured scores "
    "(regression to the mean). That can make {effect}. No score has been adjusted.",
    severity="info",
)
FORM_CHANGE_SIZE = Message("change_of_form", "{directions}: {findings}", severity="info")
