"""A system in any form, as plain data that another process can be sent."""

import json
import numbers
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _arguments, _box, _core, _exact, _series, _symbolic
from ._arguments import is_approximation, takes
from ._sampling import Sampler
from ._series import Series


class Value(NamedTuple):
    """The value of a parameter."""

    name: str
    given: Any
    text: str


class System(NamedTuple):
    """Equations, with their box and the values of their parameters."""

    #: "text", "arrays" or "files", which say how the core reads ``data``; "mapped", for the fields
    #: of one ``Series``; or "functions". For those it is a list, in which equations of the other
    #: forms are systems of their own.
    form: str
    data: Any
    #: The names to show, unless the core knows them.
    variables: list[str] | None
    #: What the core is given in place of some names.
    stand_ins: dict[str, str]
    box: _box.Ends | None = None
    parameters: tuple[Value, ...] = ()
    method: str = "auto"
    first: int | None = None
    #: A "system", one "function", or the one equation of a "curve".
    wanted: str = "system"
    #: Whether the user has listed the variables, so that functions take them by name.
    is_named: bool = False

    @property
    def is_sampled(self) -> bool:
        return self.form == "functions"

    def input(self) -> _core.Input:
        if self.form == "text":
            texts, is_whole, variables = self.data
            read = _core.Input.of_text(texts, is_whole, variables, self.wanted)
        elif self.form == "arrays":
            read = _core.Input.of_arrays(self.data[0], self.data[1], self.wanted)
        elif self.form == "files":
            read = _core.Input.of_files(self.data, self.wanted)
        elif self.form == "mapped":
            read = _of_texts([Series.restored(*self.data).text(["t1"])])
        else:
            # Functions have no text, but their box may.
            read = _of_texts([f"x{k}" for k in range(len(self.names()))])
        return read.in_box(self.box) if self.box and isinstance(self.box[0][0], str) else read

    def problem(self, read: _core.Input | None = None) -> _core.Problem:
        """``read`` is the result of ``input``, if that is at hand."""
        values = [(self.stand_ins.get(name, name), text) for name, _, text in self.parameters]
        bounds = self.box if self.box and isinstance(self.box[0][0], float) else None
        problem = (read or self.input()).problem(values, bounds, self.method, self.first)
        if self.variables is not None and len(self.variables) != len(problem.variables):
            count = len(problem.variables)
            raise ValueError(f"{len(self.variables)} name(s) were given for {count} variable(s)")
        return problem

    def names(self, found: Sequence[str] = ()) -> list[str]:
        """The variables as the user calls them, where the core has found these."""
        shown = {stand_in: name for name, stand_in in self.stand_ins.items()}
        return list(self.variables or (shown.get(name, name) for name in found))

    def bounds(self) -> Any:
        """One pair of doubles for each variable, or None without a box."""
        if self.form == "mapped":
            return self._replace(form="functions").problem().bounds
        is_plain = self.box and isinstance(self.box[0][0], float)
        if self.is_sampled and is_plain and len(self.box or ()) == len(self.names()):
            return self.box
        return self.problem().bounds

    def with_values(self, values: Iterable[Value]) -> "System":
        return self._replace(parameters=(*self.parameters, *values))

    def check_used(self, names: Iterable[str]) -> None:
        """A parameter that changes nothing is taken for a slip."""
        for name in names:
            if not self._uses(name):
                raise ValueError(f"the equations do not use the parameter {name!r}")

    def _uses(self, name: str) -> bool:
        parts = self.data if self.is_sampled else ()
        return (
            self.input().mentions(self.stand_ins.get(name, name))
            or any(_of_texts([one.text]).mentions(name) for one in self.parameters)
            or any(f._uses(name) if isinstance(f, System) else takes(f, name) for f in parts)
        )

    def sampler(self) -> Sampler:
        """For a system of functions."""
        return Sampler([self._function(part) for part in self.data], len(self.names()))

    def _function(self, part: Any) -> Callable[..., Any]:
        if isinstance(part, System):
            return first_equation(part._replace(parameters=self.parameters).problem())
        values = {one.name: self._number(one) for one in self.parameters if takes(part, one.name)}
        return _arguments.bound(part, values, self.names(), self.is_named)

    def _number(self, value: Value) -> Any:
        """A parameter as numpy can compute with it."""
        is_plain = isinstance(value.given, (int, float, np.number, np.ndarray))
        return value.given if is_plain else self.input().constant(value.text)


def _of_texts(texts: list[str]) -> _core.Input:
    return _core.Input.of_text(texts, False, None, "system")


def first_equation(problem: _core.Problem) -> Callable[..., Any]:
    """As a function of flat arrays."""
    return lambda *x: problem.evaluate(np.stack(x, axis=-1).ravel()).reshape(len(x[0]), -1)[:, 0]


def value(name: str, given: Any, names: _symbolic.Names) -> Value:
    if isinstance(given, str):
        return Value(name, given, given)
    if _exact.is_symbolic(given):
        return Value(name, given, _symbolic.expression(given, names))
    return Value(name, given, _exact.text(_exact.fraction(given, f"the value of {name}")))


def read(
    equations: Any,
    box: Any = None,
    *,
    variables: Any = None,
    parameters: Mapping[Any, Any] | None = None,
    swept: Sequence[str] = (),
    basis: str = "tensor",
    method: str = "auto",
    first: int | None = None,
    wanted: str = "system",
) -> System:
    """The arguments are those of ``solve``. ``swept`` names parameters whose values come later."""
    names = _symbolic.Names()
    if not isinstance(parameters, (Mapping, type(None))):
        raise ValueError("parameters must be a dictionary such as {'L': 4.2}")
    given = {str(name): one for name, one in (parameters or {}).items()}
    listed = listed_names(variables, box)
    is_named = listed is not None
    if isinstance(box, Mapping) and listed:
        sides = {str(name): side for name, side in box.items()}
        if sides.keys() != set(listed):
            raise ValueError(f"the box names {', '.join(sides)}, and not {', '.join(listed)}")
        box = [sides[name] for name in listed]
    basis = "tensor" if basis == "chebyshev" else basis
    if wanted != "system":
        equations = _single(equations)
        if isinstance(equations, list) and _is_function(equations[0]):
            listed = listed or _arguments.of_single(equations[0], box, list(given), wanted)
    system = _equations(equations, listed, [*given, *swept], basis, names, wanted)
    if box is None and system.is_sampled:
        box = next((part.box for part in system.data if is_approximation(part)), None)
    system = system._replace(
        box=None if box is None else _box.read(box, names),
        parameters=tuple(value(name, one, names) for name, one in given.items()),
        method=str(method),
        first=None if first is None else _exact.count(first, "first", 1),
        wanted=wanted,
        is_named=is_named,
    )
    if system.is_sampled and box is None:
        raise ValueError("Python functions can be solved only in a box; give one, as box=(-1, 1)")
    if system.is_sampled and (first is not None or method not in ("auto", "subdivision")):
        raise ValueError("Python functions are solved by subdivision, and do not take `first`")
    system.check_used([*given, *swept])
    return system


def listed_names(variables: Any, box: Any) -> list[str] | None:
    if variables is None:
        return [str(name) for name in box] if isinstance(box, Mapping) else None
    if isinstance(variables, str):
        variables = variables.replace(",", " ").split()
    listed = [str(name) for name in (variables if isinstance(variables, Iterable) else [variables])]
    if not listed or len(set(listed)) < len(listed):
        raise ValueError(f"the variables must be distinct names, and are {listed!r:.80}")
    return listed


def _equations(
    equations: Any,
    variables: list[str] | None,
    parameters: list[str],
    basis: str,
    names: _symbolic.Names,
    wanted: str,
) -> System:
    if isinstance(equations, str):
        return System("text", ([equations], True, variables), None, {})
    if isinstance(equations, Mapping):
        return _files([("the dictionary.json", _json(equations))], variables)
    items = _items(equations)
    if all(isinstance(item, os.PathLike) for item in items):
        return _files([(os.fspath(path), _core.Input.load(path)) for path in items], variables)
    parts = [_in_equation(k, _part, item, basis, names) for k, item in enumerate(items)]
    parts = [
        names.within(part) if part is item and isinstance(part, str) else part
        for part, item in zip(parts, items, strict=True)
    ]
    if any(map(callable, parts)):
        variables = variables or _arguments.of_system(parts, parameters)
        if len(variables) != len(parts) and wanted == "system":
            raise ValueError(f"there are {len(parts)} function(s) of {len(variables)} variable(s)")
        # The core takes only square systems, so each other equation stands before the variables.
        inner = [names.of(name) if name in names.symbols else name for name in variables]
        for k, part in enumerate(parts):
            if is_approximation(part):
                parts[k] = part._ordered(variables)
            elif not callable(part):
                text = part if isinstance(part, str) else _in_equation(k, part.text, inner)
                difference = re.sub("==?", ")-(", re.sub("#.*", "", text).strip())
                data = ([f"({difference})", *inner[1:]], False, inner)
                parts[k] = System("text", data, None, names.stand_ins)
        return System("functions", parts, variables, names.stand_ins)
    series = [part for part in parts if isinstance(part, Series)]
    if len(series) == len(parts) and all(
        (part.basis, part.is_mapped) == (series[0].basis, False) for part in series
    ):
        arrays = [_in_equation(k, part.for_core) for k, part in enumerate(series)]
        return System("arrays", (series[0].basis, arrays), variables, {})
    if len(series) == len(parts) == 1:
        fields = (series[0].array, series[0].basis, series[0].shift, series[0].scale)
        return System("mapped", fields, variables or ["t1"], {})
    has_text = any(isinstance(item, str) for item in items)
    if variables is None and not has_text:
        variables = names.free(parameters) or None
        if series and variables is None:
            variables = [f"t{k + 1}" for k in range(series[0].array.ndim)]
    if series and variables is None:
        raise ValueError("arrays beside text need `variables`, which names their axes")
    known = variables and [names.known(name) if has_text else names.of(name) for name in variables]
    texts = [
        part if isinstance(part, str) else _in_equation(k, part.text, known)
        for k, part in enumerate(parts)
    ]
    return System("text", (texts, False, known), None, names.stand_ins)


def _items(equations: Any) -> list[Any]:
    """The equations one by one, where one may be given without a list."""
    if isinstance(equations, np.ndarray) and equations.dtype.kind in "biufc":
        is_stack = equations.ndim > 2 and len(equations) == equations.ndim - 1
        return list(equations) if is_stack else [equations]
    if callable(equations) and not _exact.is_symbolic(equations):
        return [equations]
    try:
        items = list(equations) if not getattr(equations, "is_Poly", False) else [equations]
    except TypeError:
        return [equations]
    if not items:
        raise ValueError("there are no equations")
    is_number = [np.isscalar(item) and not isinstance(item, (str, bytes)) for item in items]
    return [items] if all(is_number) and not any(map(_exact.is_symbolic, items)) else items


def _single(given: Any) -> Any:
    """One function, in a list unless it is a whole input. A list of rows is one array."""
    if isinstance(given, (str, Mapping)):
        return given
    if not isinstance(given, (list, tuple)) or not given:
        return [given]
    if all(isinstance(item, (list, tuple, numbers.Number)) for item in given):
        return [given] if not any(map(_exact.is_symbolic, given)) else list(given)
    if len(given) > 1 and not all(isinstance(item, str) for item in given):
        raise ValueError(f"one function or equation is needed, and there are {len(given)}")
    return list(given)


def _is_function(item: Any) -> bool:
    return callable(item) and not _exact.is_symbolic(item) and not _series.kind_of(item)


def _part(item: Any, basis: str, names: _symbolic.Names) -> Any:
    """Text, a series or a function."""
    if isinstance(item, str):
        return item
    if _exact.is_symbolic(item):
        return _symbolic.equation(item, names)
    if isinstance(item, Series):
        return item
    if kind := _series.kind_of(item):
        return Series.of_polynomial(item, kind)
    return item if callable(item) else Series(item, basis)


def _in_equation(index: int, action: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return action(*arguments)
    except ValueError as error:
        raise ValueError(f"equation {index + 1}: {error}") from None


def _files(files: list[tuple[str, bytes]], variables: list[str] | None) -> System:
    if variables is not None:
        raise ValueError("a file or a dictionary names its own variables, in its own order")
    return System("files", files, None, {})


def _json(system: Mapping[Any, Any]) -> bytes:
    def plain(item: Any) -> Any:
        if isinstance(item, (np.ndarray, np.generic)):
            return item.tolist()
        if _exact.is_symbolic(item):
            return _symbolic.equation(item, _symbolic.Names())
        return _exact.text(_exact.fraction(item, "an entry of the dictionary"))

    fields = {str(key): item for key, item in system.items()}
    for key in fields.keys() & {"C", "c0"}:
        if np.iscomplexobj(array := np.asarray(fields[key])):
            array = np.atleast_2d(array) if key == "C" else np.atleast_1d(array)
            fields[key] = np.stack([array.real, array.imag], axis=-1)
    return (
        json.dumps(fields, default=plain)
        .replace("-Infinity", '"-inf"')
        .replace("Infinity", '"inf"')
        .encode()
    )
