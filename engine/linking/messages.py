"""What stops a link, and what its builder is told."""

from engine.options.linking import LinkOptions
from engine.problems import Message
from engine.remedies import use

# The options.
UNKNOWN_METHOD = Message(
    "setting_unusable", 'There is no method "{method}". Choose among: {methods}.'
)
SCALING_UNUSABLE = Message(
    "setting_unusable", "The origin must be a number, and the points per logit a number above 0."
)
SMOOTHING_UNUSABLE = Message(
    "setting_unusable", "Give a log-linear degree from 0 to {most} and a spline value from 0."
)
FOLDS_UNUSABLE = Message("setting_unusable", "Give 2 to 20 folds, or 0 for no cross-validation.")
SAMPLING_UNUSABLE = Message(
    "setting_unusable", "Give 50 to 100,000 bootstrap samples, and a seed of 0 or more."
)
GRID_IMPOSSIBLE = Message("setting_unusable", "Correct the tables' grid: {fault}.")
GRID_STEP_UNUSABLE = Message(
    "setting_unusable", "Give a grid of at most {most:,} points, in steps of 0.5 or less."
)
GRID_SPAN_UNUSABLE = Message(
    "setting_unusable",
    "Give a grid within 40 of zero that holds the prior's mean, and a prior SD of at least one "
    "step.",
)
SETTING_OF_OTHER_METHOD = Message(
    "setting_unusable", "{subject} with the method {methods} only. Choose it, or drop the setting."
)
RANGE_UNREADABLE = Message("setting_unusable", "Write the source's range as its two ends: 0-27.")
RANGE_BACKWARDS = Message("setting_unusable", "The source's range must run from low to high.")
RANGE_WITHOUT_COLUMN = Message(
    "setting_unusable", "A source's range goes with its score column only."
)
SETTING_NEEDS_ITEMS = Message(
    "setting_unusable",
    "Anchors, DIF and item models need the target's items. With its score alone, name the metric "
    "that the score is on.",
    use(LinkOptions.to),
)
SIDES_UNCLEAR = Message(
    "source_unclear",
    "Give the items of both instruments; or the target's score column, with either the source's "
    "items or its score column.",
    use(LinkOptions.item_map)
    | use(LinkOptions.target_column) & (use(LinkOptions.item_map) | use(LinkOptions.source_column)),
)

# Anchors and the metric.
UNKNOWN_BANK = Message(
    "unknown_bank", 'The library has no item bank "{bank}". Choose among: {banks}.'
)
ANCHORS_TWICE = Message(
    "anchors_twice", "Scale {scale} has anchors in {first} and in {second}. Give one of them."
)
ANCHORS_UNMATCHED = Message(
    "anchors_unmatched",
    "None of the items is among the anchors in {origin}. Those have IDs such as {example}. Name "
    "the items as the anchors do.",
)
ANCHOR_CATEGORIES = Message(
    "anchor_categories",
    "{item} has {found} categories here, but its anchor parameters are for {known}. Declare its "
    "codes, or merge them as was done for the anchor.",
)
ANCHORS_BACKWARDS = Message(
    "anchors_backwards",
    "The answers to scale {scale} fit its anchor parameters far better when they are reversed. "
    "Check which code is the lowest-scoring answer, and declare the codes in that order.",
)
ANCHORS_NEEDED = Message(
    "anchors_needed",
    "This link needs established parameters for items of scale {scale}. Give anchors from a file "
    "or the library, or build a new metric by concurrent calibration.",
    use(LinkOptions.anchors) | use(LinkOptions.bank),
)
ANCHOR_MODEL = Message(
    "anchor_model",
    "The item map says partial credit for items whose anchors were read as graded. If those are "
    'partial-credit parameters, give their file a column "model" with gpcm.',
    severity="warning",
)
SOURCE_ANCHORS_UNUSED = Message(
    "source_anchors_unused",
    "The parameters given for the source's items are used by projection only.",
    severity="info",
)
ANCHORS_ON_OTHER_METRIC = Message(
    "metric_conflict", "The anchors are on {theirs}, not on {metric}. Leave the metric to them."
)
METRIC_RESCALED = Message(
    "metric_conflict", "{metric} has its own origin, unit and direction. Leave those as they are."
)
METRIC_FOUND = Message(
    "metric_found", "The link leads to {metric}, by the anchors in {origin}.", severity="info"
)

# Scales, items and groups.
UNKNOWN_SCALE = Message("unknown_scale", 'There is no scale "{scale}". Choose among: {scales}.')
ONE_SCALE = Message(
    "one_scale", "A link needs two different instruments. Give the items two scales."
)
SEVERAL_SOURCES = Message(
    "source_unclear",
    "Several scales could be linked to scale {target}: {scales}. Choose one, or put them all on "
    "one metric by concurrent calibration.",
    use(LinkOptions.source),
)
ROLES = Message(
    "roles", 'The target is the scale "{target}", and the source "{source}".', severity="info"
)
PAIR_ONLY = Message(
    "pair_only", "The comparison of methods covers only those two.", severity="info"
)
ITEM_REPEATS = Message(
    "item_repeats",
    "{item} has the same answers as {twin} from everyone, which makes scores look more precise "
    "than they are. Check the columns, and leave one out.",
    severity="warning",
)
ITEM_UNUSABLE = Message(
    "item_unusable",
    "An item needs codes under 1000, and a name whose letters and digits differ from every other "
    "item's. Rename or recode the column.",
)
ITEM_NOT_CHOSEN = Message(
    "item_not_chosen", '"{item}" is not one of the items. Check its spelling.'
)
ITEMS_SHARED = Message(
    "items_shared",
    "Source and target share {count} items, which raises their agreement.",
    severity="warning",
)
GROUP_NEEDED = Message(
    "group_needed",
    "These settings need groups. Choose the column that tells the samples apart.",
    use(LinkOptions.group),
)
UNKNOWN_GROUP = Message(
    "unknown_group",
    'There is no group "{name}". Choose among: {groups}.',
    discreet='There is no group "{name}". Choose among the values of the column "{column}".',
)
JOINED_BY_OTHER_METHOD = Message(
    "no_common_items",
    "{overlap}. {method} can join them, through their anchors or the other scales.",
)
NOT_JOINED = Message(
    "no_common_items",
    "{overlap}. A link takes {least} people who answered both, a third scale that was given with "
    "each, or anchors on one metric for items of both.",
)
NEVER_TOGETHER = Message(
    "never_together",
    "Fewer than {least} people were given both the source and the target, so the link rests on "
    "anchors or on other scales, and the two cannot be compared.",
    severity="warning",
)
NEVER_TOGETHER_AS_ONE_POPULATION = Message(
    "never_together",
    NEVER_TOGETHER.template
    + " Everyone is taken to be from one population: name the data sets if not.",
    severity="warning",
)

# The library's instruments.
INSTRUMENT_NEEDED = Message(
    "instrument_needed",
    "The library does not list items for {name}, so answers cannot be scored by its rule. Choose a "
    "form that has items, or let the link define a new instrument.",
)
ITEMS_UNMATCHED = Message(
    "instrument_unmatched",
    "{name} has {count} items, and the scale has {found}. {lacking}Give the scale exactly that "
    "form's items.",
)
ANSWERS_UNMATCHED = Message(
    "instrument_unmatched",
    "{item} is read with {found} answers, but {own} of {name} has {count}. Declare its codes.",
)
DIRECTION_UNKNOWN = Message(
    "direction_unknown",
    "The codes do not show which way the answers to {name} run. Say whether a higher score on the "
    "metric is better or worse.",
    use(LinkOptions.higher_is, "better") | use(LinkOptions.higher_is, "worse"),
)
ITEMS_BY_ORDER = Message(
    "items_by_order",
    "No item is named as in {name}, so they are taken in the form's order: {item} is {own}, and so "
    "on. Check that order.",
    severity="warning",
)
CODES_TURNED = Message(
    "codes_turned",
    "On {name} a higher score is {higher_is}, and these answers run the other way, so they are "
    "taken to be reversed already. Check that they are.",
    severity="warning",
)

# Columns of scores.
ITEMS_NEEDED = Message(
    "items_needed", "{method} needs the target's items. With its score alone, choose {methods}."
)
SCALE_NEEDED = Message(
    "source_unclear", "Choose the scale to link to the score: {scales}.", use(LinkOptions.source)
)
COLUMN_CHOSEN_TWICE = Message(
    "column_chosen_twice", "The target's column cannot be the source's too."
)
SAME_METRIC = Message("same_metric", "Source and target are both {metric}. Change one.")
SCORE_OUT_OF_RANGE = Message(
    "score_out_of_range",
    "{count:,} of this column's cells {fault}. If they mean no answer, declare them as missing "
    "codes. If not, check {suspect}.",
    use(LinkOptions.missing),
)
RAW_RANGE_UNKNOWN = Message(
    "raw_range_unknown", "The library does not know the range of {name}. Leave it unnamed."
)
RANGE_OBSERVED = Message(
    "range_observed",
    "The source is taken to run from {low:g} to {high:g}, as in the data, so other totals cannot "
    "be converted. Give its possible range, or say which of the library's instruments it is.",
    use(LinkOptions.source_range) | use(LinkOptions.instrument),
    "warning",
)
SCORES_BACKWARDS = Message(
    "scale_backwards",
    "On {source} a higher score is {source_way}, and on {metric} it is {metric_way}, but in this "
    "file the two run the other way. Check what each column holds.",
)
TOO_FEW_PAIRS = Message(
    "too_few_people",
    "{sources:,} rows have a source score and {targets:,} a target score, but {both} have both. A "
    "link needs {least}, each with both scores on one row.",
)
CONSTANT_SCORE = Message("constant_score", "Everyone has the same score. Check the columns.")
SCORES_UNRELATED = Message(
    "scores_unrelated", "The two scores do not vary together. Check the columns."
)
ONE_SCORE = Message(
    "one_score", "Rows left out for want of both scores: {count:,}.", severity="info"
)
REPEATED_PEOPLE = Message(
    "repeated_people",
    "Rows that repeat an earlier row's ID: {count:,}. Each row counts as another person, which "
    "makes the link look surer than it is. Keep one row for each person.",
    severity="warning",
)

# Single methods.
TOO_FEW_COMPARED = Message(
    "too_few_people",
    "This method needs {least} people who answered every item of the source and have a score on "
    "the target, and there are {count}. Add people, or choose an IRT method.",
)
TOO_FEW_RAW_SCORES = Message(
    "too_few_people",
    "Too few people answered every item of the target for its raw score to be matched. Choose the "
    "direct route, which matches its pattern scores.",
    use(LinkOptions.direct),
)
SAMPLE_TOO_SMALL = Message(
    "too_few_people",
    'Sample "{name}" has {count} of the {least} people with both instruments that a line of its '
    "own needs. Add people, or pool the samples.",
    discreet='A sample in the column "{column}" has {count} of the {least} people with both '
    "instruments that a line of its own needs. Add people, or pool the samples.",
)
PROJECTION_SHARES_ITEMS = Message(
    "items_shared",
    "Projection needs two instruments with no item in common. Give each item to one of them, or "
    "choose another method.",
)
TOO_FEW_ANCHORS = Message(
    "too_few_anchors",
    "Mean/sigma needs anchor thresholds that differ. Add anchor items, or choose another method.",
)
CURVES_UNMATCHED = Message(
    "not_converged",
    "No constants make the anchor items' curves match. Check that the anchor parameters belong to "
    "these items.",
)
SPLINE_FAILED = Message(
    "smoothing_failed", "There are too few different scores for a spline. Use no smoothing."
)
LOGLINEAR_FAILED = Message(
    "smoothing_failed",
    "The scores are too few or too bunched for log-linear smoothing of degree {degree}. Choose a "
    "lower degree, or no smoothing.",
)

# The built link.
OTHER_METHOD_RECOMMENDED = Message(
    "other_method_recommended",
    "This link uses {chosen}, but {better} is recommended for these data.",
    severity="warning",
)
GRID_EDGE = Message(
    "grid_edge",
    "The grid's edge moves {count} of the table's scores. On theta {low:g} to {high:g}, raw score "
    "{raw:g} would give {there:.1f} instead of {here:.1f}.",
    severity="info",
)
TABLE_LEVELLED = Message(
    "table_levelled",
    "The table would dip by up to {depth:.2f} points; it is held level there.",
    severity="warning",
)
SLOPE_STEEP = Message(
    "slope_steep",
    "The slope of {items} is above {limit:g}, which makes scores look more precise than they are. "
    "Check whether an item repeats another.",
    severity="warning",
)
PRIOR_UNSUITED = Message(
    "prior_unsuited",
    "The reference group's SD is {sd:.2f} logits, but the tables' prior has SD {prior_sd:g}. Give "
    "the prior that SD, and a grid wide enough for it.",
    severity="warning",
)
NOT_CHECKED = Message(
    "not_checked",
    "The assumptions could not be checked. {cause}",
    severity="warning",
    discreet="The assumptions could not be checked. {discreet_cause}",
)
CHECKS_FLAGGED = Message(
    "checks_flagged", "Flagged among the checks of the items: {checks}.", severity="info"
)
DATA_SETS_FLAGGED = Message(
    "checks_flagged",
    CHECKS_FLAGGED.template,
    severity="info",
    discreet='Some checks of the items, or of the data sets in the column "{column}", are flagged: '
    "see the report.",
)
