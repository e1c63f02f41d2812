"""The calls of YRoots, so that ``from chebyshev_varieties import yroots`` replaces its import."""

import functools
from collections.abc import Sequence
from types import FunctionType
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev, polynomial
from numpy.typing import ArrayLike, NDArray

from . import _solve
from ._parts import enclosures_of
from ._series import Series

__all__ = ["MultiCheb", "MultiPower", "solve"]


class _Polynomial:
    """What the two bases share."""

    _basis: str
    _evaluate: Any
    _differentiate: Any

    def __init__(self, coeff: ArrayLike, clean_zeros: bool = True) -> None:
        array = Series(coeff, self._basis).array
        if clean_zeros:
            array = array[tuple(slice(k.max(initial=0) + 1) for k in np.nonzero(array))]
        self.coeff: NDArray[Any] = array

    @property
    def dim(self) -> int:
        """The number of variables."""
        return self.coeff.ndim

    @property
    def shape(self) -> tuple[int, ...]:
        """That of the coefficients."""
        return self.coeff.shape

    def __call__(self, points: ArrayLike) -> Any:
        """The value at one point, or the values at the rows of an array."""
        rows = np.asarray(points)
        if rows.ndim < 2:
            rows = rows.reshape((-1, 1) if self.dim == 1 else (1, -1))
        if rows.shape[1:] != (self.dim,):
            raise ValueError(f"the points have shape {rows.shape}, for {self.dim} variable(s)")
        values = self.coeff[..., None]
        for column in rows.T:
            values = type(self)._evaluate(column, values, tensor=False)
        return values[0] if len(values) == 1 else values

    def evaluate_grid(self, xyz: ArrayLike) -> NDArray[Any]:
        """The values on the grid whose axes are the columns of ``xyz``."""
        values = self.coeff
        for column in np.reshape(xyz, (-1, self.dim)).T:
            values = type(self)._evaluate(column, values)
        return values

    def grad(self, point: ArrayLike) -> NDArray[Any]:
        """The gradient at one point."""
        slopes = (type(self)._differentiate(self.coeff, axis=axis) for axis in range(self.dim))
        return np.array([type(self)(slope)(point) for slope in slopes])

    def _plus(self, other: Any, sign: int) -> Any:
        if type(other) is not type(self) or other.dim != self.dim:
            return NotImplemented
        total = np.zeros(
            np.maximum(self.shape, other.shape), np.result_type(self.coeff, other.coeff)
        )
        total[tuple(map(slice, self.shape))] += self.coeff
        total[tuple(map(slice, other.shape))] += sign * other.coeff
        return type(self)(total)

    def __add__(self, other: Any) -> Any:
        return self._plus(other, 1)

    def __sub__(self, other: Any) -> Any:
        return self._plus(other, -1)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and np.array_equal(self.coeff, other.coeff)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.coeff!r})"


class MultiCheb(_Polynomial):
    """The polynomial in which ``coeff[i, j, …]`` multiplies ``T_i(x) T_j(y) ⋯``."""

    _basis, _evaluate, _differentiate = "tensor", chebyshev.chebval, chebyshev.chebder


class MultiPower(_Polynomial):
    """The polynomial in which ``coeff[i, j, …]`` multiplies ``x^i y^j ⋯``."""

    _basis, _evaluate, _differentiate = "monomial", polynomial.polyval, polynomial.polyder

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, MultiPower) or other.dim != self.dim:
            return NotImplemented
        shape = np.add(self.shape, other.shape) - 1
        product = np.zeros(shape, np.result_type(self.coeff, other.coeff))
        for start, factor in np.ndenumerate(self.coeff):
            product[tuple(map(slice, start, np.add(start, other.shape)))] += factor * other.coeff
        return MultiPower(product)

    def to_cheb(self) -> NDArray[Any]:
        """The coefficients in the Chebyshev basis."""

        def convert(array: NDArray[Any], axis: int) -> NDArray[Any]:
            size = array.shape[axis]
            rows = [
                np.pad(chebyshev.poly2cheb([0] * k + [1]), (0, size - k - 1)) for k in range(size)
            ]
            return np.moveaxis(np.tensordot(array, rows, (axis, 0)), -1, axis)

        return functools.reduce(convert, range(self.dim), self.coeff)


def solve(
    funcs: Any,
    a: ArrayLike = -1,
    b: ArrayLike = 1,
    verbose: bool = False,
    returnBoundingBoxes: bool = False,
    exact: bool = False,
    minBoundingIntervalSize: float = 1e-5,
) -> Any:
    """The real roots of a system between the corners ``a`` and ``b``, one in each row.

    ``funcs`` are Python functions, ``MultiCheb`` or ``MultiPower`` objects, or anything else that
    ``chebyshev_varieties.solve`` takes. A multiple root is listed once. If any root may be missing,
    there is an ``IncompleteWarning``. ``verbose`` shows progress.

    With ``returnBoundingBoxes``, the result is the roots and an array of shape
    ``(roots, variables, 2)``. These boxes are proved for polynomials, and are estimates for
    functions. ``exact`` and ``minBoundingIntervalSize`` have no effect, since each root is refined
    on the equations themselves.

    >>> solve([lambda x, y: x - y, lambda x, y: x + y - 1], [0, 0], [1, 1]).round(12).tolist()
    [[0.5, 0.5]]
    """
    is_list = isinstance(funcs, (Sequence, np.ndarray)) and not isinstance(funcs, str)
    equations = [_equation(one) for one in (funcs if is_list else [funcs])]
    corners = [np.ravel(np.array(corner, dtype=object)) for corner in (a, b)]
    if len(corners[0]) != len(corners[1]) and 1 not in map(len, corners):
        raise ValueError(
            f"there are {len(corners[0])} lower bounds and {len(corners[1])} upper ones"
        )
    box = list(zip(*np.broadcast_arrays(*corners), strict=True))
    # YRoots passes arguments by position, whatever their names.
    is_plain = all(isinstance(one, FunctionType) for one in equations)
    variables = [f"axis{k}_" for k in range(len(equations))] if is_plain else None
    report = _solve.solve(equations, box, variables=variables, progress=bool(verbose))
    _solve.warn_if_incomplete(report)
    return (report.points, enclosures_of(report._record)) if returnBoundingBoxes else report.points


def _equation(given: Any) -> Any:
    # YRoots' own classes are known by their names, so that it need not be imported.
    names = [kind.__name__ for kind in type(given).__mro__]
    for kind in (MultiCheb, MultiPower):
        if kind.__name__ in names:
            return Series(given.coeff, kind._basis)
    return given
