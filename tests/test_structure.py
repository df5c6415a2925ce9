"""The rules of docs/architecture.md that the import contracts cannot see."""

import ast
import importlib
import re
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path
from string import Formatter

import grimp
import pytest

from engine.problems import Message

ROOT = Path(__file__).parents[1]
PACKAGES = ("engine", "desktop_app")


@pytest.fixture(scope="module")
def trees():
    """Each module's syntax, by its name."""
    paths = (path for package in PACKAGES for path in (ROOT / package).rglob("*.py"))
    return {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): ast.parse(path.read_bytes())
        for path in paths
    }


@pytest.fixture(scope="module")
def declared(trees):
    """Each message, by its module and name."""
    return {
        (name, key): value
        for name in trees
        if name.endswith(".messages")
        for key, value in vars(importlib.import_module(name)).items()
        if isinstance(value, Message) and key.isupper()
    }


def nodes(trees, kind):
    return [
        (name, n) for name, tree in trees.items() for n in ast.walk(tree) if isinstance(n, kind)
    ]


def references(trees, declared):
    """Each node that names a message, with that message's key."""
    for tree in trees.values():
        imported = {
            alias.asname or alias.name: f"{node.module}.{alias.name}"
            for node in ast.walk(tree)
            if isinstance(node, ast.ImportFrom)
            for alias in node.names
        }
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
                key = (imported.get(node.value.id), node.attr)
            elif isinstance(node, ast.Name):
                key = tuple(imported.get(node.id, "").rsplit(".", 1))
            else:
                continue
            if key in declared:
                yield node, key


def fields(template):
    return {re.split(r"\W", name)[0] for _, name, _, _ in Formatter().parse(template) if name}


def test_problems_are_made_only_from_declared_messages(trees):
    calls = [(name, node.func) for name, node in nodes(trees, ast.Call)]
    made = {(name, func.id) for name, func in calls if isinstance(func, ast.Name)}
    assert {name for name, kind in made if kind == "Problem"} == {
        "engine.problems",
        "engine.library.provenance",  # a pack declares its cautions itself
    }
    assert [name for name, kind in made if kind == "Message" and "messages" not in name] == []


def test_a_message_is_given_the_values_of_its_template(trees, declared):
    keys = dict(references(trees, declared))
    checked = 0
    for name, call in nodes(trees, ast.Call):
        is_refusal = isinstance(call.func, ast.Attribute) and call.func.attr == "refusal"
        given = {each.arg for each in call.keywords} - {"remedy"}
        if (key := keys.get(call.func.value if is_refusal else call.func)) and None not in given:
            message, checked = declared[key], checked + 1
            assert given == fields(message.template) | fields(message.discreet), (name, key)
    assert checked > len(declared) / 2


def test_every_message_is_used(trees, declared):
    used = {key for _, key in references(trees, declared)}
    loaded = ((name, n.id) for name, n in nodes(trees, ast.Name) if isinstance(n.ctx, ast.Load))
    used_messages = [declared[key] for key in used.union(loaded) if key in declared]
    assert [key for key, message in declared.items() if message not in used_messages] == []


def test_every_code_is_named_in_a_test(declared):
    tests = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    assert {each.code for each in declared.values() if f'"{each.code}"' not in tests} == set()


def test_no_flag_stands_in_the_engines_sentences(trees):
    wording = ("engine.options.", "engine.remedies")
    docstrings = {node.value for _, node in nodes(trees, ast.Expr)}
    assert [
        (name, node.value)
        for name, node in nodes(trees, ast.Constant)
        if name.startswith("engine") and not name.startswith(wording) and node not in docstrings
        if isinstance(node.value, str) and re.search(r"(?<![\w!-])--[a-z]", node.value)
    ] == []


def test_a_class_name_means_one_thing(trees):
    names = Counter(node.name for _, node in nodes(trees, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1 and name[0] != "_"] == []


def test_no_modules_import_each_other_even_for_types():
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    imports = {each: graph.find_modules_directly_imported_by(each) for each in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports)
