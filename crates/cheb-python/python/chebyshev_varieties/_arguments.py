"""The arguments of Python's functions: which are variables, and which parameters."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from . import _box, _symbolic


def is_approximation(item: Any) -> bool:
    return type(item).__name__ == "Approximation" and hasattr(item, "box")


def usual_names(count: int) -> list[str]:
    return ["x"] if count == 1 else [f"x{k + 1}" for k in range(count)]


def takes(function: Callable[..., Any], name: str) -> bool:
    try:
        inspect.signature(function).bind_partial(**{name: None})
    except (TypeError, ValueError):
        return False
    return True


def _own(function: Callable[..., Any]) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return []


def of_system(parts: list[Any], parameters: list[str]) -> list[str]:
    """The names that the first plain function has for its arguments."""
    for part in parts:
        if is_approximation(part):
            return part.variables
        if inspect.isfunction(part):
            own = part.__code__.co_varnames[: part.__code__.co_argcount]
            free = [name for name in own if name not in parameters]
            if len(free) >= len(parts):
                return free[: len(parts)]
    return usual_names(len(parts))


def of_single(function: Any, box: Any, parameters: list[str], wanted: str) -> list[str]:
    """The arguments that a function needs. If it does not say, the box does."""
    if is_approximation(function):
        return function.variables
    if isinstance(function, np.ufunc):
        return usual_names(function.nin)
    own = _own(function)
    places = [one for one in own if one.kind <= one.POSITIONAL_OR_KEYWORD]
    places = [one for one in places if one.name not in parameters]
    needed = [one.name for one in places if one.default is one.empty]
    sides = 1 if box is None else len(_box.read(box, _symbolic.Names()))
    count = max(sides, 2 if wanted == "curve" else 1)
    if len(places) >= count:
        return [one.name for one in places[: max(count, len(needed))]]
    if places and all(one.kind != one.VAR_POSITIONAL for one in own):
        raise ValueError(f"the function takes {len(places)} argument(s), for {count} variables")
    return usual_names(count)


def bound(
    function: Callable[..., Any],
    values: Mapping[str, Any],
    variables: Sequence[str],
    is_named: bool,
) -> Callable[..., Any]:
    """As a function of the variables alone.

    Arguments go by name if they have just the variables' names, or if the user has listed those.
    """
    if is_approximation(function) or not (values or len(variables) > 1):
        return function
    places = [one.name for one in _own(function) if one.kind <= one.POSITIONAL_OR_KEYWORD]
    free = [name for name in places if name not in values][: len(variables)]
    order = _order(free, variables) if is_named or set(free) == set(variables) else None
    if not values and order is None:
        return function

    def call(*columns: Any) -> Any:
        rest = list(columns if order is None else (columns[k] for k in order))
        given, named = [], dict(values)
        for name in places:
            if rest:
                given.append(named.pop(name) if name in named else rest.pop(0))
        return function(*given, *rest, **named)

    return call


def _order(own: list[str], listed: Sequence[str]) -> list[int] | None:
    """The variable of each argument: that of its name, or else the first that is left."""
    left = [k for k, name in enumerate(listed) if name not in own]
    order = [listed.index(name) if name in listed else left.pop(0) for name in own] + left
    return None if order == sorted(order) else order
