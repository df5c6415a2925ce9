"""What may be wrong with answers, and with what is said of their coding."""

from engine.options.items import AnswerOptions, ScaleOptions
from engine.problems import Message
from engine.remedies import use

ANSWER_WITHOUT_TEXT = Message(
    "answer_invalid",
    "An answer is set without its cell text. Write the text, = and its code.",
    use(AnswerOptions.answers),
)
ITEMS_INFERRED = Message(
    "items_inferred",
    "Taken as items: {taken}. Not taken: {others}.",
    use(ScaleOptions.items),
    "warning",
)
