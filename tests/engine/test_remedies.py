import json
import pickle
from dataclasses import asdict

from engine.options.converting import ConvertOptions as Options
from engine.problems import Message, Place, Problem
from engine.remedies import NO_REMEDY, all_of, leave_out, run, use

STRAY = Message("stray", '"{text}" is no answer.', use(Options.missing), "warning", "No answer.")


def test_a_remedy_is_worded_as_flags_and_as_keywords():
    remedy = (use(Options.codes, "0-4") & use(Options.already_reversed, False)).labelled("as given")
    remedy |= all_of(use(Options.missing, code) for code in ("9", "not done"))
    remedy |= use(Options.item_codes, ("q1", "5-1")) | use(Options.items, ("a,b", "c"))
    remedy |= use(Options.dictionary) | leave_out(Options.codes) | run("inspect")
    assert remedy.as_flags().split("; or ") == [
        "--codes 0-4 --not-reversed [as given]",
        '--missing 9 --missing "not done"',
        "--item-codes q1=5-1",
        r'--items "\"a,b\",c"',
        "--dictionary FILE",
        "no --codes",
        "scorebridge inspect FILE",
    ]
    assert remedy.as_keywords().split("; or ") == [
        "codes='0-4', already_reversed=False [as given]",
        "missing=['9', 'not done']",
        "item_codes={'q1': '5-1'}",
        "items=('a,b', 'c')",
        "dictionary=...",
        "no codes",
        "inspect(data)",
    ]
    assert remedy.uses(Options.dictionary)
    assert not remedy.uses(Options.sheet)


def test_python_is_sent_to_the_command_for_what_it_cannot_do():
    remedy = run("add_figures") & use(Options.sheet, "A")
    assert remedy.as_keywords() == "the command `scorebridge library add FILE --sheet A`"


def test_a_terminal_gets_the_remedy_without_the_cell():
    remedy = use(Options.answers, ("see Dr A", "Never"), ("TEXT", "Never"))
    assert remedy.as_flags() == '--answer "see Dr A=Never"'
    assert remedy.as_flags(discreet=True) == "--answer TEXT=Never"


def test_a_message_makes_a_problem():
    problem = STRAY(Place(row=3), text="{x}").between("Left out: ")
    assert str(problem) == 'Row 3: Left out: "{x}" is no answer.'
    assert (problem.discreet, problem.option) == ("Left out: No answer.", "--missing CODE")
    assert STRAY(remedy=NO_REMEDY, text="x").option == ""


def test_a_problem_stays_a_plain_value():
    problem = STRAY(text="x")
    assert pickle.loads(pickle.dumps(problem)) == problem
    assert json.loads(json.dumps(asdict(problem)))["option"] == "--missing CODE"
    assert Problem("a", "b", Place(), "info", "--mine").option == "--mine"
