"""Functions as objects: Chebyshev series that stand for them on a box."""

import functools
import numbers
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core, _exact, _graphs, _system
from ._arguments import usual_names
from ._picture import Panel, Pictured
from ._running import NOT_CONVERGED, Settings
from ._sampling import Sampler
from ._saved import Saved
from ._series import Series
from ._solve import IncompleteWarning, solve, warn_if_incomplete

Floats = NDArray[np.float64]

#: numpy's names of the operators that the core computes on coefficients.
OPERATORS = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/", "true_divide": "/"}

#: A point this share of an end's size beyond the box counts as inside. It is a few roundings.
SLACK = 4 * 2.0**-52

#: The highest power that is taken by products, which needs no positive base. A limit.
MAX_POWER = 1 << 20


def _operator(ufunc: np.ufunc, is_reflected: bool = False) -> Callable[..., "Approximation"]:
    def apply(self: "Approximation", other: Any) -> Any:
        operands = (other, self) if is_reflected else (self, other)
        return self.__array_ufunc__(ufunc, "__call__", *operands)

    return apply


class Approximation(Pictured, Saved):
    """A Chebyshev series that stands for a smooth real function on a box.

    It takes ``+ - * / **`` with numbers and with others on the same box, and any ufunc, as in
    ``numpy.exp(f)``. An operation whose result cannot be resolved raises ``ValueError``. An ``axis``
    is a variable's number or name. Nothing is proved of the function that was sampled.
    """

    def __init__(self, series: _core.Function, variables: Sequence[str]) -> None:
        """These are made by ``approximate``, ``from_coefficients`` and ``from_values``."""
        self._series, self._variables = series, list(variables)

    @classmethod
    def from_coefficients(cls, coefficients: ArrayLike, box: Any = (-1, 1)) -> "Approximation":
        """The series in which entry ``[i, j]`` multiplies ``T_i(s) T_j(t)``, where ``s`` and ``t``
        run from -1 to 1 across the box."""
        array = _real(coefficients, "the coefficients", least_axes=1)
        names = usual_names(array.ndim)
        return cls(_core.Function.of_coefficients(array, _bounds(box, names), None), names)

    @classmethod
    def from_values(cls, values: ArrayLike, box: Any = (-1, 1)) -> "Approximation":
        """The polynomial with these values on the grid of ``numpy.polynomial.chebyshev.chebpts2``,
        mapped onto the box."""
        array = _real(values, "the values", least_axes=1)
        names = usual_names(array.ndim)
        return cls(_core.Function.of_values(array, _bounds(box, names)), names)

    @property
    def variables(self) -> list[str]:
        """The names of the arguments."""
        return list(self._variables)

    @property
    def box(self) -> list[tuple[float, float]]:
        """One ``(lo, hi)`` for each variable."""
        return [(lo, hi) for lo, hi in self._series.bounds]

    @property
    def coefficients(self) -> Floats:
        """A copy of the coefficients, as ``from_coefficients`` takes them."""
        return self._series.coefficients

    @property
    def degrees(self) -> tuple[int, ...]:
        """The degree in each variable."""
        return tuple(self._series.degrees)

    @property
    def error(self) -> float:
        """An estimate of the largest absolute error. Samples can miss a narrow feature."""
        return self._series.estimate[0]

    @property
    def converged(self) -> bool:
        """Whether this function was resolved, and each that it was computed from."""
        return self._series.estimate[1]

    def __call__(self, *coordinates: Any) -> Any:
        """The values at arrays that broadcast together, and NaN outside the box.

        If the arguments are approximations, so is the result.
        """
        if len(coordinates) != len(self._variables):
            raise TypeError(f"{len(coordinates)} argument(s) for {', '.join(self._variables)}")
        if inner := [one for one in coordinates if isinstance(one, Approximation)]:
            operands = [inner[0]._operand(one) for one in coordinates]
            return inner[0]._like(self._series.composed(operands))
        columns = np.broadcast_arrays(*(_real(one, "the coordinates") for one in coordinates))
        points = np.stack(columns, axis=-1).reshape(-1, len(columns))
        box = np.array(self._series.bounds)
        nearest = np.clip(np.nan_to_num(points), *box.T)
        values = self._series.evaluate(nearest)
        values[~(abs(points - nearest) <= SLACK * abs(box).max(axis=1)).all(axis=1)] = np.nan
        return values.reshape(columns[0].shape)[()]

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        is_known = all(isinstance(one, Approximation) or _is_number(one) for one in inputs)
        if method != "__call__" or options or ufunc.nout != 1 or not is_known:
            return NotImplemented
        name = ufunc.__name__ if getattr(np, ufunc.__name__, None) is ufunc else ""
        first, *others = operands = [self._operand(one) for one in inputs]
        if name in OPERATORS:
            return self._like(first.arithmetic(OPERATORS[name], *others))
        if name == "negative":
            return self._like(first.negated())
        if name == "power" and _is_number(k := inputs[1]) and k == int(k) and abs(k) <= MAX_POWER:
            power = self._like(first.power(abs(int(k))))
            return power if k >= 0 else 1 / power
        with Sampler.quietly():
            return self._like(_core.Function.combined(ufunc, name, operands))

    __add__, __radd__ = _operator(np.add), _operator(np.add, True)
    __sub__, __rsub__ = _operator(np.subtract), _operator(np.subtract, True)
    __mul__, __rmul__ = _operator(np.multiply), _operator(np.multiply, True)
    __truediv__, __rtruediv__ = _operator(np.divide), _operator(np.divide, True)
    __pow__, __rpow__ = _operator(np.power), _operator(np.power, True)

    def __neg__(self) -> "Approximation":
        return self._like(self._series.negated())

    def __pos__(self) -> "Approximation":
        return self

    def __abs__(self) -> "Approximation":
        return self.__array_ufunc__(np.absolute, "__call__", self)

    def derivative(self, order: int = 1, *, axis: int | str | None = None) -> "Approximation":
        """The derivative of this order. With several variables, ``axis`` is needed."""
        series, place = self._series, self._axis(axis)
        for _ in range(min(_exact.count(order, "order"), self.degrees[place] + 1)):
            series = series.derivative(place)
        return self._like(series)

    def antiderivative(self, *, axis: int | str | None = None) -> "Approximation":
        """The indefinite integral that vanishes at the lower end."""
        return self._like(self._series.antiderivative(self._axis(axis)))

    def integral(self, box: Any = None, *, axis: int | str | None = None) -> Any:
        """The integral over the box, or over this part of it.

        With ``axis`` it is over that variable alone, and is a function of any others.
        """
        series = (self if box is None else self.restrict(box))._series
        place = None if axis is None else self._axis(axis)
        if place is None or len(self._variables) == 1:
            return series.integral()
        return self._without(place, series.integral_along(place))

    def inner(self, other: "Approximation | float") -> float:
        """The integral of the product."""
        return self._series.inner(self._operand(other))

    def norm(self) -> float:
        """The square root of the integral of the square."""
        return self._series.norm()

    def restrict(self, box: Any) -> "Approximation":
        """The same function on a part of its box."""
        return self._like(self._series.restricted(_bounds(box, self._variables)))

    def fix(self, value: float, *, axis: int | str) -> "Approximation":
        """The function of the other variables, where this one has the value."""
        place, x = self._axis(axis), _exact.double(value, "the value")
        return self._without(place, self._series.fixed(place, x))

    def truncate(self, *degrees: int) -> "Approximation":
        """The terms up to these degrees. What is cut off is added to the error."""
        return self._like(self._series.truncated([_exact.count(k, "a degree") for k in degrees]))

    def chop(self, tolerance: float) -> "Approximation":
        """Without the last terms that are below this size, which are added to the error."""
        return self._like(self._series.chopped(_exact.double(tolerance, "tolerance")))

    def roots(self) -> Floats:
        """The real roots in the box, sorted, of a function of one variable.

        A point where it is within its error of zero counts, so a double root is listed once. If any
        may be missing, as where the function has decayed, there is an ``IncompleteWarning``.
        """
        if len(self._variables) > 1:
            raise ValueError("roots are those of one variable; use curves(f), or solve([f, g])")
        report = solve(self)
        warn_if_incomplete(report)
        return report.points[:, 0]

    def min(self) -> float:
        """The least value on the box. ``minimize(f)`` also tells where it is taken."""
        return self._best(False)

    def max(self) -> float:
        """The greatest value on the box. ``maximize(f)`` also tells where it is taken."""
        return self._best(True)

    def to_numpy(self) -> "np.polynomial.Chebyshev":
        """A function of one variable as numpy's series, with its box as the domain."""
        if len(self._variables) > 1:
            raise ValueError("numpy's series have one variable; use `coefficients`")
        return np.polynomial.Chebyshev(self.coefficients, domain=self.box[0])

    def __repr__(self) -> str:
        sides = zip(self._variables, self.box, self.degrees, strict=True)
        shown = "; ".join(f"{x} in [{lo:g}, {hi:g}], degree {k}" for x, (lo, hi), k in sides)
        doubt = "" if self.converged else ", not converged"
        return f"<Approximation: {shown}; error about {self.error:.0e}{doubt}>"

    def _like(self, series: _core.Function) -> "Approximation":
        return Approximation(series, self._variables)

    def _without(self, place: int, series: _core.Function) -> "Approximation":
        return Approximation(series, self._variables[:place] + self._variables[place + 1 :])

    def _ordered(self, variables: Sequence[str]) -> "Approximation":
        """With its axes in this order, if these are its own names."""
        if list(variables) == self._variables or sorted(variables) != sorted(self._variables):
            return self
        axes = [self._variables.index(name) for name in variables]
        array, box = self.coefficients.transpose(axes), [self.box[k] for k in axes]
        series = _core.Function.of_coefficients(array, box, self._series.estimate)
        return Approximation(series, variables)

    def _operand(self, given: Any) -> _core.Function:
        if isinstance(given, Approximation):
            return given._ordered(self._variables)._series
        constant = _exact.double(given, "an operand")
        array = np.full([1] * len(self._variables), constant)
        return _core.Function.of_coefficients(array, self._series.bounds, None)

    def _axis(self, axis: int | str | None) -> int:
        count = len(self._variables)
        if axis is None and count == 1:
            return 0
        if isinstance(axis, (int, np.integer)) and -count <= axis < count:
            return int(axis) % count
        if axis is not None and str(axis) in self._variables:
            return self._variables.index(str(axis))
        raise ValueError(f"axis is {axis!r:.60}; give one of {self._variables}, or its number")

    def _best(self, is_maximum: bool) -> float:
        value, error = _core.optimum(self._series, is_maximum, Settings().options(None))
        if not (self.converged and np.isfinite(error)):
            reason = "the search was not finished" if self.converged else NOT_CONVERGED
            warnings.warn(f"the value is uncertain: {reason}", IncompleteWarning, stacklevel=3)
        return value

    def _panels(self) -> list[Panel]:
        if len(self._variables) > 2:
            raise ValueError("only a function of one or two variables has a picture")
        count = (200 + 4 * max(self.degrees)) ** len(self._variables)
        return [_graphs.landscape(self._on_grid, self.box, self._variables, count)]

    def _on_grid(self, axes: Sequence[Floats]) -> Floats:
        return self._series.on_grid([axis.tolist() for axis in axes])

    def _state(self) -> dict[str, Any]:
        fields = {"coefficients": self.coefficients, "box": self.box, "variables": self.variables}
        return fields | {"error": self.error, "converged": self.converged}

    def _restore(self, state: dict[str, Any]) -> None:
        estimate, self._variables = (state["error"], state["converged"]), state["variables"]
        self._series = _core.Function.of_coefficients(state["coefficients"], state["box"], estimate)


def approximate(
    f: Any,
    box: Any = None,
    *,
    variables: Any = None,
    parameters: Mapping[Any, Any] | None = None,
    tolerance: float = 1e-15,
    max_degree: int | None = None,
    strict: bool = True,
) -> Approximation:
    """A function as an object with arithmetic, calculus, roots and extrema, as in Chebfun.

    >>> f = approximate(np.exp, (0, 1))
    >>> round(f.integral(), 12), (f - 2).roots().round(12).tolist()
    (1.718281828459, [0.69314718056])

    Parameters
    ----------
    f
        A Python function, a number, or one equation in any form that ``solve`` takes. It is sampled
        until its Chebyshev coefficients have decayed.
    box
        As for ``solve``, and finite. By default it is the domain of a numpy series, or ``(-1, 1)``.
    variables, parameters
        As for ``solve``. A function has one variable for each argument that has no default.
    tolerance
        Coefficients below this share of the largest sample are negligible.
    max_degree
        The highest degree to try in any variable, by default 100,000.
    strict
        With False, a function that is not resolved is kept, and its ``converged`` is False.

    Raises
    ------
    ValueError
        The input is wrong, a sample is not finite, or the function is not resolved, as at a kink.
        An exception of the function comes back as it is.
    """
    if not (_is_number(tolerance) and 0 <= tolerance < 1):
        raise ValueError(f"tolerance is {tolerance!r:.60}, and must be at least 0 and below 1")
    limit = None if max_degree is None else _exact.count(max_degree, "max_degree")
    if box is None:
        box = f.box if isinstance(f, Approximation) else getattr(f, "domain", None)
        box = np.sort(box) if isinstance(box, (list, np.ndarray)) else (-1, 1)
        if isinstance(f, Approximation) and variables is not None:
            box = f._ordered(_system.listed_names(variables, None) or []).box
    if _is_number(f):
        f = functools.partial(_constant, _exact.double(f, "the function"))
    system = _system.read(f, box, variables=variables, parameters=parameters, wanted="function")
    if system.is_sampled:
        sampler, names, bounds = system.sampler(), system.names(), system.bounds()
    elif system.form == "mapped":
        names, bounds = system.names(), system.bounds()
        sampler = Sampler([Series.restored(*system.data).as_function()], 1)
    else:
        problem = system.problem()
        names, bounds = system.names(problem.variables), problem.bounds
        sampler = Sampler([_system.first_equation(problem)], len(names))
    with sampler.quietly():
        series = _core.Function.of_sampler(sampler, bounds, float(tolerance), limit, bool(strict))
    return Approximation(series, names)


def _constant(value: float, *coordinates: Floats) -> Floats:
    return np.full_like(coordinates[0], value)


def _is_number(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 0 and value.dtype.kind in "iuf"
    return isinstance(value, numbers.Real)


def _real(given: Any, what: str, least_axes: int = 0) -> Floats:
    array = np.asarray(given)
    try:
        if array.dtype.kind in "biufO" and array.ndim >= least_axes:
            return array.astype(float, copy=False)
    except TypeError:
        pass
    raise ValueError(f"{what} are {given!r:.60}, which is no array of real numbers")


def _bounds(box: Any, names: list[str]) -> Any:
    return _system.read(_constant, box, variables=names, wanted="function").bounds()
