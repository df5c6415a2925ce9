"""A stand-in for a REDCap project, which enforces the rules listed in docs/redcap.md.

It shares no code with the product.
"""

import csv
import re

HEADER = [
    "Variable / Field Name",
    "Form Name",
    "Section Header",
    "Field Type",
    "Field Label",
    "Choices, Calculations, OR Slider Labels",
    "Field Note",
    "Text Validation Type OR Show Slider Number",
    "Text Validation Min",
    "Text Validation Max",
    "Identifier?",
    "Branching Logic (Show field only if...)",
    "Required Field?",
    "Custom Alignment",
    "Question Number (surveys only)",
    "Matrix Group Name",
    "Matrix Ranking?",
    "Field Annotation",
]
FORM, TYPE, LABEL, VALIDATION = 1, 3, 4, 7
PLACE = ("redcap_event_name", "redcap_repeat_instrument", "redcap_repeat_instance")
TYPES = ("text", "notes", "dropdown", "radio", "checkbox", "calc", "file", "slider", "yesno")


class Rejected(Exception):
    pass


def require(condition, rule):
    if not condition:
        raise Rejected(rule)


def read(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def write(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


class RedcapProject:
    def __init__(self, export, events=None):
        """Made from a full export's rows. `events` gives each event's forms."""
        header, *rows = export
        self.events, self.keys = events, [header[0], *(name for name in PLACE if name in header)]
        self.fields, waiting = {}, []
        for name in (name for name in header if name not in PLACE):
            if not name.endswith("_complete"):
                waiting.append(name)
                continue
            for field in waiting:
                self.fields[field] = [field, name[:-9], "", "text", "A label", *[""] * 13]
            waiting = []
        self.data = {}
        for row in rows:
            cells = dict(zip(header, row, strict=True))
            self.data[self._place(cells)] = cells
        self.repeating = {(event, form) for _, event, form, _ in self.data if form}

    def _place(self, cells):
        return (cells[self.keys[0]], *(cells.get(name, "") for name in PLACE))

    def dictionary(self):
        return [HEADER, *self.fields.values()]

    def export(self):
        header = list(self.keys)
        for form in dict.fromkeys(row[FORM] for row in self.fields.values()):
            header += [n for n, row in self.fields.items() if row[FORM] == form and n not in header]
            header.append(f"{form}_complete")
        return [header, *([row.get(name, "") for name in header] for row in self.data.values())]

    def upload_dictionary(self, rows):
        header, *rows = rows
        require(header == HEADER and {len(row) for row in rows} == {18}, "the 18 columns")
        names, forms = [row[0] for row in rows], [row[FORM] for row in rows]
        require(names[0] == self.keys[0], "the record ID comes first")
        require(len(set(names)) == len(names), "names are unique")
        require(all(re.fullmatch(r"[a-z][a-z0-9_]+", n) for n in names + forms), "valid names")
        require(forms == sorted(forms, key=forms.index), "a form's rows lie together")
        require(all(row[TYPE] in TYPES and row[LABEL] for row in rows), "a type and a label")
        require(all(row[TYPE] == "text" for row in rows if row[VALIDATION]), "text is validated")
        require(set(self.fields) <= set(names), "a field that is left out is deleted")
        self.fields = dict(zip(names, rows, strict=True))

    def paste_rows(self, rows):
        """As a user would, each at the end of its form."""
        every = [*self.fields.values(), *rows[1:]]
        forms = [row[FORM] for row in every]
        self.upload_dictionary([rows[0], *sorted(every, key=lambda row: forms.index(row[FORM]))])

    def import_data(self, rows, overwrite_with_blanks=False):
        header, *rows = rows
        require(header[0] == self.keys[0], "the record ID comes first")
        require(set(self.keys) <= set(header), "the event and repeat columns are there")
        names = [name for name in header if name not in self.keys]
        require(set(names) <= set(self.fields), "each field exists")
        rows = [dict(zip(header, row, strict=True)) for row in rows]
        places = list(map(self._place, rows))
        require(len(set(places)) == len(places), "one row for each place")
        for place, cells in zip(places, rows, strict=True):
            require(place in self.data, "an unknown ID or instance would be created")
            for name in names:
                if cells[name]:
                    self._check(self.fields[name], cells[name], *place[1:3])
                if cells[name] or overwrite_with_blanks:
                    self.data[place][name] = cells[name]

    def _check(self, field, value, event, repeated):
        form = field[FORM]
        require(not self.events or form in self.events[event], "the event has the field's form")
        own = form if (event, form) in self.repeating else ""
        require(repeated == own, "a repeating form's fields go on its own rows, and no others do")
        require(field[TYPE] != "calc", "a calculated field is not imported")
        require(field[VALIDATION] != "number" or re.fullmatch(r"-?\d+(\.\d+)?", value), "a number")
