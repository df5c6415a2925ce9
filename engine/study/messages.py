"""The messages about a study's people and draws, and about forms typed from paper."""

from engine.options.converting import LayoutOptions
from engine.problems import Message
from engine.remedies import use

CAUTION = Message("caution", "{forms}: {remark}", severity="info")
PERSON_NOT_FOUND = Message(
    "person_not_found",
    "No participant with that ID has a score. Give the ID exactly as the file has it.",
)
DRAWS_OUT_OF_RANGE = Message(
    "draws_out_of_range", "Ask for 1 to {most:,} draws of these {scores:,} scores."
)
SEED_NEGATIVE = Message("seed_negative", "The seed cannot be negative.", use(LayoutOptions.seed, 1))

NOT_AN_ANSWER = Message("not_an_answer", "That is not an answer to this item. {allowed}.")
FORM_GONE = Message("unknown_id", 'The library no longer has "{form}". Add it there again.')
ID_NEEDED = Message("id_blank", "Type the participant's ID.")
AGE_INVALID = Message("age_invalid", "Type the age in years as a number, or leave it empty.")
DATE_INVALID = Message(
    "date_invalid",
    "Type the date with the year first, as 2024-01-31, or as 31 Jan 2024. Or leave it empty.",
)
DATE_IN_FUTURE = Message("date_in_future", "That date is in the future. Check it on the paper.")
ANSWERS_NEEDED = Message("no_answers", "Type the answers first.")
