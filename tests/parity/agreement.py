"""What it means for two front ends to agree."""

import csv
import re
from datetime import date, timedelta

import pytest
from pandas.api.types import is_float_dtype

from engine.planning.messages import NOT_ACCEPTED
from engine.planning.plan import as_left_out
from engine.reports.messages import NOTES_FILE
from tests.parity.front_ends import RECIPE
from tests.snapshots.recording import READERS, masked, text_lines

NUMBER = re.compile(r"-?\d+(\.\d+)?")


def named(problem):
    return problem.code, problem.place, problem.message


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def saved(got, but=""):
    """Each file's cells or lines, without the time of saving."""
    days = (date.today(), date.today() - timedelta(days=1))
    files = (each for each in got.output.parent.iterdir() if each.name != but)
    texts = {each.name: "\n".join(READERS.get(each.suffix, text_lines)(each)) for each in files}
    return {name: masked(text, days, fitted=False).splitlines() for name, text in texts.items()}


def numbers(path):
    header, *body = rows(path)
    return header, [[each if NUMBER.fullmatch(each) else "" for each in row] for row in body]


def assert_python_agrees(python, command, layout):
    assert python.refusal == command.refusal
    assert saved(python) == saved(command)
    if command.refusal:
        assert not saved(command)
        return
    # Problems that read alike in a terminal are one line there, which names the other places.
    alike = {}
    for each in python.problems:
        reads = each.code, each.discreet or each.message, each.remedy.as_flags(discreet=True)
        alike.setdefault(reads, each)
    assert [
        (each.code, each.place, each.message.partition(" Also at ")[0]) for each in command.problems
    ] == [named(each) for each in alike.values()]
    # The other layouts have the cautions in their rows, and the command does not print them.
    assert command.cautions == (python.cautions if layout.carries_context else [])
    # A layout without columns can only be saved: Python returns the study's.
    if layout.columns and command.output.suffix == ".csv":
        _assert_frame_is(python.frame, rows(command.output))


def _assert_frame_is(frame, table):
    header, *body = table
    assert (list(frame.columns), len(frame)) == (header, len(body))
    for name, cells in zip(header, zip(*body, strict=True), strict=False):
        if is_float_dtype(frame[name]):
            written = [float(each or "nan") for each in cells]
            # The file has two decimals, and the frame is unrounded.
            assert list(frame[name]) == pytest.approx(written, abs=0.005 + 1e-9, nan_ok=True), name
        else:
            assert tuple(frame[name].fillna("")) == cells, name


def assert_questions_are_named(asked, python):
    """Where nobody can be asked, a question is a warning, a form left out or a refusal."""
    said = {named(each) for each in (*python.refusal, *python.problems)}
    if python.refusal:
        # It has no warnings.
        asked = [each for each in asked if each.severity == "error"]
    assert [each for each in asked if not said & {named(each), named(as_left_out(each))}] == []


def assert_window_agrees(window, python, command, asked):
    assert window.refusal == command.refusal
    if command.refusal:
        return
    said = {named(each) for each in python.problems}
    shown = {_without_whom(each, said) for each in window.problems}
    if not asked:
        assert saved(window) == saved(command, but=RECIPE)
        assert shown == said
        assert sorted(window.cautions) == sorted(python.cautions)
        return
    # A reply takes away the question's warning and puts its own caution in place of the doubt.
    assert numbers(window.output) == numbers(command.output)
    settled = {NOTES_FILE.code, *(each.code for each in asked)}
    assert {each for each in said - shown if each[0] not in settled} == set()
    left_out = {NOT_ACCEPTED.code for each in asked if each.severity == "error"}
    assert {each for each in shown - said if each[0] not in left_out} == set()
    assert len({*window.cautions} - {*python.cautions}) <= len(asked)
    assert len({*python.cautions} - {*window.cautions}) <= len(asked)


def _without_whom(problem, said):
    """The window puts the participant, the visit and the form before a message."""
    tails = [problem.message[each.end() :] for each in re.finditer("^|: ", problem.message)]
    readings = ((problem.code, problem.place, tail) for tail in tails)
    return next((each for each in readings if each in said), named(problem))
