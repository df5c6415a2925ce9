"""The messages about a file's plan as a whole. Those about one form are in the subpackages."""

from dataclasses import replace

from engine.options.converting import ConvertOptions
from engine.problems import Message
from engine.remedies import run, use

SEVERAL_METRICS = Message(
    "follow_target", "To follow people over time, every measure must end on {metric}."
)
COLUMNS_ABSENT = Message(
    "column_not_found", "The file has no column {names}. Rename the columns, or choose them again."
)
NO_ID = Message(
    "no_id_column",
    "No ID column is chosen, so the results can be told apart only by their order.",
    use(ConvertOptions.ids),
    "warning",
)
BIRTH_DATE_NOT_COPIED = Message(
    "birth_date_not_copied",
    "Birth dates identify people, so this column is not copied into the results.",
    severity="warning",
)
KEEPS_OWN_SCALE = Message(
    "keeps_own_scale",
    "No link leads to the {population} T-scores, so these keep their own scale: {forms}.",
    severity="info",
)
FOREIGN_OWN_SCALE = replace(KEEPS_OWN_SCALE, severity="warning")
NO_LINK = Message("no_link", "{form} has no link to {metric}.{other_way}")
NOT_ACCEPTED = Message("form_not_accepted", "Is this {forms}? {reason}")
NOT_ACCEPTED_AT_VISITS = Message(
    "form_not_accepted", "Is this {forms}? {reason} It is at {visits} visits."
)
VISIT_PASSED_OVER = Message("visit_passed_over", "This may be another visit of the form. {reason}")
NO_VARIANT = Message(
    "no_variant", 'None of the links that this file needs has a variant "{variant}".', run("list")
)
PROFILE_NOT_FOUND = Message(
    "items_not_found",
    "The columns of {profile} were not found. Check that this is the file's questionnaire and "
    "version, or name a column for each of its {questions} questions, in the order of the page.",
    run("inspect") | use(ConvertOptions.items),
)
PROFILE_COLUMNS = Message(
    "items_count",
    "{profile} has {questions} questions, but {named} columns are named. Name one for each, in "
    "the order of the page.",
    use(ConvertOptions.items),
)
UNKNOWN_BLOCKS = Message(
    "unknown_blocks",
    "Not recognised, and so not scored ({count:,} in all): {blocks}. Say what each is, or set it "
    "aside.",
    use(ConvertOptions.identify, ("COLUMN", "ID"))
    | use(ConvertOptions.identify, ("COLUMN", "none")),
    "warning",
)
NAME_UNEXPLAINED = Message(
    "name_unexplained",
    'The part "{word}" of the names is not explained. Check that these are the participant\'s own '
    "answers.",
    use(ConvertOptions.accept, "ID") | use(ConvertOptions.identify, ("COLUMN", "none")),
    "warning",
)
BLOCK_DOES_NOT_FIT = Message(
    "items_count",
    "This block has {count} columns, which do not make {form}. Choose another form, or name its "
    "columns.",
    run("inspect") | (use(ConvertOptions.source) & use(ConvertOptions.items)),
)
ROWS_OF_SEVERAL_FORMS = Message(
    "rows_of_other_forms",
    "This column's rows are of {count} forms. Convert one of them at a time, by its rows.",
    use(ConvertOptions.source) & use(ConvertOptions.only),
)
FORM_TWICE = Message(
    "form_twice",
    'The block at "{other}" is {form} too, and their names give no visits. Set one aside.',
    use(ConvertOptions.identify, ("COLUMN", "none")),
)
