"""The options of `scorebridge convert`, and the recipe that they amount to."""

import argparse
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from desktop_app.commands.reading_options import add_reading_arguments, listed_names, reading_from
from engine.library.library import Library
from engine.planning.request import Request, make_request
from engine.problems import refusal
from engine.recipes.recipe import Coding, Measure, Recipe, RowFilter, read_recipe
from engine.reports.study.layouts import LAYOUTS, LayoutOptions

# Options that a recipe holds itself, by the attribute that argparse gives them.
_MEASURE_OPTIONS = (
    "source",
    "target",
    "variant",
    "method",
    "column",
    "se_column",
    "items",
    "aid",
    "no_aids",
    "only",
    "codes",
    "item_codes",
    "missing",
    "answer",
    "accept",
    "to_for",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="the data; with --recipe, also a folder of files")
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=".xlsx or .csv")
    add("--recipe", type=Path, metavar="R", help="repeat saved choices")
    add("--save-recipe", type=Path, metavar="R", help="save this run's choices")
    add("--confirm", **_many("CODE", "go on despite a doubt that a refusal named"))

    add = parser.add_argument_group("what to convert").add_argument
    add("--from", dest="source", metavar="A", help="a form or a metric; default: the whole file")
    add("--to", dest="target", metavar="B", help="adult, pediatric or a metric; default: own scale")
    add("--to-for", type=_pair, **_many("DOMAIN=B", "another target for one domain, or own"))
    add("--accept", **_many("ID", "score a form that is only offered"))
    add("--variant", metavar="NAME", help="another version of the link (see `list`)")
    add("--method", choices=("pattern", "table"), help="default: pattern, given item parameters")

    add = parser.add_argument_group("what to write").add_argument
    add("--layout", choices=LAYOUTS, default="", help="default: study; with --from, results")
    add("--by", **_many("COLUMN", "form groups by this column"))
    add("--draws", type=int, metavar="N", help="plausible values for each score")
    add("--seed", type=int, metavar="N", help="of the plausible values")
    add("--person", **_many("ID", "report on this participant only"))

    add = parser.add_argument_group("columns").add_argument
    add("--column", metavar="NAME", help="totals (A is an instrument) or scores (A is a metric)")
    add("--se-column", metavar="NAME", help="the SEs of those scores")
    add("--items", metavar="C1,C2,...", help="item columns in the instrument's order")
    add("--id", **_many("NAME", "a column to carry along"))
    add("--age-column", metavar="NAME", help="ages in years; warns outside those studied")
    add("--aid", type=_pair, **_many("CATEGORY=COLUMN", "an aid or help column (HAQ-DI, CHAQ)"))
    add("--no-aids", action="store_true", help="count no aids or help")
    add("--only", type=_pair, **_many("COLUMN=VALUE", "score only these rows"))

    add = parser.add_argument_group("coding").add_argument
    add("--codes", help="lowest-scoring answer to highest: 0-4, 5-1, 9,2,4,5,6; form; page")
    add("--item-codes", type=_pair, **_many("ITEM=CODES", "the same for one item"))
    add("--answer", type=_text_pair, **_many("TEXT=ANSWER", "the answer that a text stands for"))
    add("--missing", **_many("CODE", "a code for no answer"))
    add(
        "--already-reversed",
        action="store_const",
        const=True,
        help="reverse-keyed and recoded items hold their scores",
    )
    add(
        "--not-reversed",
        action="store_const",
        const=False,
        dest="already_reversed",
        help="they hold the answers as given",
    )

    add_reading_arguments(parser)


def _many(metavar: str, text: str) -> dict[str, Any]:
    return {"action": "append", "default": [], "metavar": metavar, "help": f"{text}; repeatable"}


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f'"{text}" has no "="')
    return name.strip(), value.strip()


def _text_pair(text: str) -> tuple[str, str]:
    """The user's own text may hold an "=", so this one splits at the last."""
    _pair(text)
    name, _, value = text.rpartition("=")
    return name.strip(), value.strip()


def request_from(arguments: argparse.Namespace, library: Library) -> Request:
    try:
        recipe = _with_file_options(
            _saved(arguments) if arguments.recipe else Recipe(()), arguments
        )
        if arguments.recipe:
            return Request(recipe)
        measure = _measure(arguments)
    except ValueError as error:
        raise refusal("options_conflict", f"These options do not fit: {error}.") from error
    return make_request(library, measure, recipe, tuple(arguments.accept), dict(arguments.to_for))


def layout_options(arguments: argparse.Namespace) -> LayoutOptions:
    given = {"by": tuple(arguments.by) or None, "draws": arguments.draws, "seed": arguments.seed}
    given["person"] = tuple(arguments.person) or None
    return LayoutOptions(**{name: value for name, value in given.items() if value is not None})


def _with_file_options(recipe: Recipe, arguments: argparse.Namespace) -> Recipe:
    # One that a recipe names may be absent; one that is named here may not.
    if arguments.recipe and arguments.dictionary and not Path(arguments.dictionary).is_file():
        raise ValueError(f'there is no dictionary "{arguments.dictionary}"')
    return replace(
        recipe,
        measures=tuple(
            replace(each, confirmed=(*each.confirmed, *arguments.confirm))
            for each in recipe.measures
        ),
        reading=reading_from(arguments, recipe.reading),
        id_columns=tuple(arguments.id) or recipe.id_columns,
        age_column=arguments.age_column or recipe.age_column,
    )


def _saved(arguments: argparse.Namespace) -> Recipe:
    given = any(getattr(arguments, name) for name in _MEASURE_OPTIONS)
    if given or arguments.already_reversed is not None:
        raise ValueError("a recipe holds its own instruments, columns and coding")
    return read_recipe(arguments.recipe)


def _measure(arguments: argparse.Namespace) -> Measure:
    if len({column for column, _ in arguments.only}) > 1:
        raise ValueError("every --only must name the same column")
    aids: dict[str, tuple[str, ...]] = {}
    for group, column in arguments.aid:
        aids[group.casefold()] = (*aids.get(group.casefold(), ()), column)
    if aids and arguments.no_aids:
        raise ValueError("give --aid or --no-aids, not both")
    values = tuple(value for _, value in arguments.only)
    return Measure(
        arguments.source or "",
        arguments.target or "",
        arguments.variant or "",
        arguments.method,
        items=listed_names(arguments.items or ""),
        aids=aids if aids or arguments.no_aids else None,
        column=arguments.column or "",
        se_column=arguments.se_column or "",
        coding=Coding(
            arguments.codes or "",
            dict(arguments.item_codes),
            arguments.already_reversed,
            tuple(arguments.missing),
            words=dict(arguments.answer),
        ),
        confirmed=tuple(arguments.confirm),
        only_rows=RowFilter(arguments.only[0][0], values) if values else None,
    )
