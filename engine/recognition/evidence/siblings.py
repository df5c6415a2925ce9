"""What a file's other columns say of one column's name."""

from collections import defaultdict
from dataclasses import replace

from engine.answers.identity import column_title
from engine.library.instruments import Metric
from engine.reading.table import Column
from engine.recognition.evidence.gathering import Evidence
from engine.recognition.evidence.lexicon import OTHER, words
from engine.recognition.evidence.subjects import metrics_named
from engine.recognition.evidence.titles import ColumnTitle

_FEWEST_SHORT, _FEWEST_SCALES = 3, 6  # under two letters, and under any name
_LONGEST_NAME = 5  # words


def usual_system(evidence: Evidence) -> str:
    """The one system that the file's columns speak of: beside "ped_fatigue_t", which only PROMIS
    has, "adult_fatigue_t" is not Neuro-QoL's."""
    systems = {evidence.file_title.system}
    for title in map(evidence.column_title, evidence.telling):
        systems.add(title.system)
        if title.population and title.domains and title.role == "t_score":
            named = {each.system for each in metrics_named(evidence, title)}
            systems |= named if len(named) == 1 else set()
    systems -= {"", OTHER}
    return systems.pop() if len(systems) == 1 else ""


def scale_titles(evidence: Evidence) -> dict[Column, ColumnTitle]:
    """Columns such as "pf", "rp" and "bp", each read as that scale of their questionnaire.

    It takes several of them, unless their names give the questionnaire too.
    """
    found: dict[tuple[object, ...], dict[Column, ColumnTitle]] = defaultdict(dict)
    for column in evidence.columns:
        own = evidence.title(column_title(column))
        if own.system or own.look_alike or own.role not in ("", "score", "total"):
            continue
        for size, at in ((n, at) for n in (3, 2, 1) for at in range(len(own.words) - n + 1)):
            phrase = own.words[at : at + size]
            questionnaire, scale = evidence.lexicon.scale_words.get(phrase, ("", ""))
            if questionnaire and len(own.words) <= _LONGEST_NAME + size:
                rest = evidence.title(" ".join((*own.words[:at], "x", *own.words[at + size :])))
                marks = tuple(e for e in evidence.column_title(column).marks if e.visit)
                is_item = any(each.text.isdigit() for each in marks) and not rest.role
                if {*rest.forms} <= {questionnaire} and not (rest.unknown or is_item):
                    title = ColumnTitle(own.role or "score", forms=(scale,), marks=marks)
                    found[questionnaire, title.visit, bool(rest.forms)][column] = replace(
                        title, scale_of=questionnaire
                    )
                break
    return {
        column: title
        for (*_, is_named), titles in found.items()
        if is_named or _are_a_set(titles)
        for column, title in titles.items()
        if not any(evidence.library.instruments.get(e) for e in evidence.column_title(column).forms)
    }


def _are_a_set(titles: dict[Column, ColumnTitle]) -> bool:
    """Other questionnaires have scales called "pain" and "social functioning" too."""
    short = {e.forms for c, e in titles.items() if 2 in map(len, words(column_title(c)))}
    scales = {each.forms for each in titles.values()}
    return len(short) >= _FEWEST_SHORT or len(scales) >= _FEWEST_SCALES


def item_holders(evidence: Evidence) -> dict[Column, set[str]]:
    """For columns that are named by an item's ID, the forms and adaptive tests with that item."""
    found: dict[Column, set[str]] = {}
    for form, mentions in evidence.mentions.items():
        for each in (mention for mention in mentions if mention.exact):
            found.setdefault(each.column, set()).add(form)
    return found


def item_metrics(evidence: Evidence) -> dict[Column, set[Metric]]:
    """Of those holders, the metrics that belong to a system."""
    library = evidence.library
    metrics = {form: library.metric_of(library.forms_and_tests[form]) for form in evidence.mentions}
    return {
        column: {metrics[form] for form in forms if metrics[form].system}
        for column, forms in evidence.once(item_holders).items()
    }
