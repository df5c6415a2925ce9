"""Why no REDCap import file can be made, and what to do before importing one."""

from engine.problems import Message

KEYS_MISSING = Message(
    "redcap_keys_missing",
    "A REDCap import file needs the record ID and the unique event names of a raw "
    'export. In REDCap, export as "CSV / Microsoft Excel (raw data)" and convert that.',
)
RECORD_ID_UNKNOWN = Message(
    "redcap_record_id_unknown",
    'The first column, "{column}", does not seem to be the project\'s record ID, so the scores '
    "could reach the wrong people. Export from REDCap again with the record ID first, and leave "
    "the columns in their order.",
)
KEYS_AMBIGUOUS = Message(
    "redcap_keys_ambiguous",
    "This row {fault}, so REDCap could store its score in the wrong place. "
    "Export from REDCap again, with the event and repeat columns.",
)
IDS_CHANGED = Message(
    "redcap_ids_changed",
    "A spreadsheet seems to have turned this record ID into {kind}. REDCap would create a new "
    "record for it. Export from REDCap again, and convert that file without saving it in Excel.",
)

_LOST_ZEROS = (
    "If leading zeros were lost, the import would create new records or reach the wrong ones. "
    "Compare the IDs with REDCap's before you import."
)
ID_SHORT = Message(
    "redcap_ids_doubtful",
    f"This ID has fewer digits than others. {_LOST_ZEROS}",
    severity="warning",
)
IDS_FROM_WORKBOOK = Message(
    "redcap_ids_doubtful",
    f"REDCap exports no workbooks, so a spreadsheet saved these IDs. {_LOST_ZEROS}",
    severity="warning",
)

_NEEDS = "Before you import, the project needs {fields}. "
_PASTE = (
    '"{name}" has their rows. Paste each at the end of its form in the project\'s data dictionary, '
    "and upload that. Never upload these rows alone: REDCap would delete every other field. "
)
_THEN = "{designate} If the import's review then shows a new record, stop: an ID is wrong."
DESIGNATE = ' Then designate the form "{form}" for each event in the import file.'
UPLOAD_DICTIONARY = Message(
    "redcap_fields_needed",
    _NEEDS + '"{name}" is the project\'s data dictionary with them added: upload it on the Data '
    "Dictionary page first. It replaces all fields, so it must be made from today's." + _THEN,
    severity="info",
)
PASTE_ROWS = Message(
    "redcap_fields_needed",
    f"{_NEEDS}{_PASTE}Given the project's data dictionary, ScoreBridge does this for you.{_THEN}",
    severity="info",
)
PASTE_ROWS_DICTIONARY_PARTIAL = Message(
    "redcap_fields_needed",
    _NEEDS + _PASTE + "Given the project's whole, current data dictionary, ScoreBridge does this "
    "for you. The dictionary that was given lacks {lacking}." + _THEN,
    severity="info",
    discreet=_NEEDS + _PASTE + "The dictionary that was given lacks part of the project." + _THEN,
)

_REPLACES = "Importing this file replaces the values in {fields}."
VALUES_REPLACED = Message("redcap_values_replaced", _REPLACES, severity="warning")
UNSEEN_VALUES_REPLACED = Message(
    "redcap_values_replaced",
    f"{_REPLACES} The export does not show what is stored there, so an earlier score stays where "
    "its answers have since been deleted. To find those, export these fields too.",
    severity="warning",
)
# Rows are named by number, since a terminal's output holds no IDs.
SCORES_TO_CLEAR = Message(
    "redcap_scores_to_clear",
    "REDCap holds earlier scores that must go, for {rows} {numbers} of the export. The import file "
    "has them as blank cells, which REDCap ignores by default. In the Data Import Tool, set "
    '"Overwrite data with blank values?" to "Yes, blank values in the file will overwrite existing '
    'values".',
    severity="warning",
)
