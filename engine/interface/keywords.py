"""A Python function's keywords, made from its job's options."""

import inspect
import textwrap
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, Protocol, TypeVar

from engine import messages
from engine.options.kinds import AnyOption, declared
from engine.problems import Refusal
from engine.remedies import any_of, use

Keywords = ParamSpec("Keywords")
Options = TypeVar("Options")
Data = TypeVar("Data", contravariant=True)
Result = TypeVar("Result", covariant=True)


class Function(Protocol[Data, Keywords, Result]):
    def __call__(self, data: Data, *args: Keywords.args, **kwargs: Keywords.kwargs) -> Result: ...


def taking(
    options: Callable[Keywords, Options],
) -> Callable[[Callable[[Data, Options], Result]], Function[Data, Keywords, Result]]:
    """Turn `function(data, options)` into `function(data, one, keyword=for_each_option)`.

    The docstring's "{options}" becomes their descriptions.
    """
    by_name = {each.name: each for each in declared(options)}
    keywords = [
        each.replace(default=by_name[name].default, annotation=each.empty)
        for name, each in inspect.signature(options).parameters.items()
    ]

    def decorate(function: Callable[[Data, Options], Result]) -> Any:
        own = inspect.signature(function)
        signature = own.replace(parameters=[next(iter(own.parameters.values())), *keywords])

        @wraps(function)
        def call(*args: Any, **kwargs: Any) -> Result:
            (_, data), *given = signature.bind(*args, **kwargs).arguments.items()
            try:
                checked = {name: _checked(by_name[name], value) for name, value in given}
                return function(data, options(**checked))  # type: ignore[call-arg]
            except Refusal as refused:
                for problem in (each for each in refused.problems if each.remedy):
                    refused.add_note(f"Use: {problem.remedy.as_keywords()}")
                raise

        described = "\n".join(f"{each.name}\n    {each.help}" for each in by_name.values())
        indented = textwrap.indent(described, "    ").lstrip()
        call.__doc__ = (function.__doc__ or "").replace("{options}", indented)
        call.__signature__ = signature  # type: ignore[attr-defined]
        return call

    return decorate


def _checked(option: AnyOption, value: Any) -> Any:
    """Refuse what the command's parser would."""
    try:
        held = None if value is None else option.held(value)
    except (TypeError, ValueError) as error:
        raise messages.OPTION_UNUSABLE.refusal(
            remedy=use(option), option=option.name, value=value
        ) from error
    if option.choices and held and held not in option.choices:
        choices = any_of(use(option, each) for each in option.choices)
        raise messages.OPTION_UNUSABLE.refusal(remedy=choices, option=option.name, value=value)
    return held
