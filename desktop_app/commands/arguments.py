"""A command's flags, made from its job's options."""

import argparse
from collections.abc import Callable, Collection
from typing import Any, TypeVar

from engine.options.kinds import AnyOption, Switch, YesOrNo, declared

Options = TypeVar("Options")


def add_options(
    parser: argparse.ArgumentParser,
    options: type,
    exclusive: Collection[AnyOption] = (),
    /,
    **changes: dict[str, Any],
) -> None:
    """A group of flags for each class that `options` is made of, under its docstring.

    `changes` holds what the command alone says of an option, as `add_argument` takes it. Of the
    `exclusive` options, which share a class, it takes only one.
    """
    for part in options.__mro__:
        if own := [each for each in declared(options) if vars(part).get(each.name) is each]:
            group = parser.add_argument_group((part.__doc__ or "").partition("\n")[0].rstrip("."))
            one_of = (
                group.add_mutually_exclusive_group()
                if any(each in exclusive for each in own)
                else group
            )
            for option in own:
                _add(
                    (one_of if option in exclusive else group).add_argument,
                    option,
                    changes.get(option.name, {}),
                )


def options_from(arguments: argparse.Namespace, options: type[Options]) -> Options:
    return options(**{each.name: getattr(arguments, each.name) for each in declared(options)})


def _add(add: Callable[..., object], option: AnyOption, changes: dict[str, Any]) -> None:
    # Only the output has a short flag.
    flags = ["-o"] * (option.flag == "--output") + [option.flag]
    said = {"dest": option.name, "help": option.help + "; repeatable" * option.repeats}
    if isinstance(option, Switch | YesOrNo):
        add(*flags, action="store_const", const=True, **said | changes)
        if isinstance(option, YesOrNo):
            add(
                option.no_flag, action="store_const", const=False, **said | {"help": option.no_help}
            )
        return

    def parsed(text: str) -> object:
        try:
            return option.parsed(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from error

    valued = {
        "action": "append" if option.repeats else "store",
        "type": parsed,
        "metavar": option.metavar or None,
        "choices": option.choices or None,
    }
    add(*flags, **said | valued | changes)
