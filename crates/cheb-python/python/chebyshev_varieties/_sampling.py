"""Samples Python's functions: on whole arrays if they take those, and else point by point."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

#: An array's values must match those of single points to this share of their size. Tuned: it
#: tells a function that mixes the entries of its arguments, as a norm or a mean does.
AGREEMENT = 1e-6


class Function:
    """A real function, whose first call finds out whether it takes arrays."""

    def __init__(self, function: Callable[..., Any], name: str) -> None:
        self.function, self.name = function, name
        self.takes_arrays: bool | None = True if isinstance(function, np.ufunc) else None

    def __call__(self, columns: Sequence[Floats]) -> Floats:
        """The values at the points that have one coordinate in each flat array."""
        if self.takes_arrays is None:
            return self._first(columns)
        return self._together(columns) if self.takes_arrays else self._one_by_one(columns)

    def _first(self, columns: Sequence[Floats]) -> Floats:
        try:
            values = self._together(columns)
        except Exception as error:
            failure = error
        else:
            self.takes_arrays = self._agrees(columns, values)
            return values if self.takes_arrays else self._one_by_one(columns)
        try:
            values = self._one_by_one(columns)
        except (TypeError, IndexError, AttributeError):
            # These may only say that it takes nothing but arrays, and then the first is its own.
            if isinstance(failure, (TypeError, ValueError)):
                raise
        else:
            self.takes_arrays = False
            return values
        raise failure

    def _agrees(self, columns: Sequence[Floats], values: Floats) -> bool:
        places = [len(values) // 7, 5 * len(values) // 6]
        try:
            alone = self._one_by_one([column[places] for column in columns])
        except (TypeError, IndexError, AttributeError, ValueError):
            return True  # it takes nothing but arrays
        together = values[places]
        if (alone == together).all():
            return True
        slack = AGREEMENT * abs(values[np.isfinite(values)]).max(initial=0)
        return bool(np.isclose(alone, together, rtol=0, atol=slack, equal_nan=True).all())

    def _together(self, columns: Sequence[Floats]) -> Floats:
        # The function may write into its arguments.
        values = self._real(self.function(*[column.copy() for column in columns]))
        if values.shape != columns[0].shape:
            raise ValueError(
                f"{self.name} gave the shape {values.shape} for arrays of shape {columns[0].shape}"
            )
        return values

    def _one_by_one(self, columns: Sequence[Floats]) -> Floats:
        values = self._real([self.function(*point) for point in zip(*columns, strict=True)])
        if values.size != len(columns[0]):
            raise ValueError(f"{self.name} must give one number, and gave shape {values.shape[1:]}")
        return values.reshape(-1)

    def _real(self, result: Any) -> Floats:
        if type(result) is np.ndarray and result.dtype == np.float64:
            return result
        if isinstance(result, np.ndarray) and hasattr(result, "filled"):
            result = np.ma.filled(result + 0.0, np.nan)
        values = np.asarray(result)
        if values.dtype.kind == "O" and not any(value is None for value in values.flat):
            values = values.astype(complex)
        if values.dtype.kind not in "iufc":
            raise ValueError(f"{self.name} gave {values.flat[0]!r:.60}, which is not a number")
        if values.dtype.kind == "c" and (abs(values.imag) > 0).any():
            value = values[abs(values.imag) > 0].flat[0]
            raise ValueError(f"{self.name} gave {value}; it must be real, or NaN where undefined")
        return values.real.astype(float)


class Sampler:
    """What the solvers sample. NaN marks a point outside a domain, so numpy need not warn of it."""

    def __init__(self, functions: Sequence[Callable[..., Any]], variables: int) -> None:
        self.functions = [
            Function(function, f"function {number}" if len(functions) > 1 else "the function")
            for number, function in enumerate(functions, 1)
        ]
        self.variables = variables

    @staticmethod
    def quietly() -> Any:
        """The context in which to sample. What the user has asked numpy to raise is raised."""
        quiet: Any = {kind: "ignore" for kind, action in np.geterr().items() if action == "warn"}
        return np.errstate(**quiet)

    def on_grid(self, function: int, axes: Sequence[Floats]) -> Floats:
        shape = tuple(map(len, axes))
        columns = np.empty((len(axes), *shape))
        for k, axis in enumerate(axes):
            columns[k] = axis.reshape((-1,) + (1,) * (len(axes) - k - 1))
        return self.functions[function](list(columns.reshape(len(axes), -1))).reshape(shape)

    def at_points(self, coordinates: Floats) -> Floats:
        """The values of all functions at one point after another."""
        columns = list(coordinates.reshape(-1, self.variables).T)
        values = np.empty((len(columns[0]), len(self.functions)))
        for k, function in enumerate(self.functions):
            values[:, k] = function(columns)
        return values.reshape(-1)
