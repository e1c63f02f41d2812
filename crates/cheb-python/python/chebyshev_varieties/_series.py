"""Coefficient arrays and numpy's polynomial objects, exactly."""

import sys
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _exact

#: The most entries of an array, as for the command. A limit.
MAX_ENTRIES = 4_000_000

#: The highest degree of a series whose basis is changed exactly. A limit.
MAX_CONVERTED = 1000

#: For each other basis of numpy's, the basis that it is solved in, and the ``a, b, c`` of
#: ``p[k + 1] = (a x + b) p[k] - c p[k - 1]``.
Recurrence = Callable[[int], tuple[Any, Any, Any]]
RECURRENCES: dict[str, tuple[str, Recurrence]] = {
    "Legendre": ("tensor", lambda k: (Fraction(2 * k + 1, k + 1), 0, Fraction(k, k + 1))),
    "Laguerre": (
        "monomial",
        lambda k: (Fraction(-1, k + 1), Fraction(2 * k + 1, k + 1), Fraction(k, k + 1)),
    ),
    "Hermite": ("monomial", lambda k: (2, 0, 2 * k)),
    "HermiteE": ("monomial", lambda k: (1, 0, k)),
}


def kind_of(value: object) -> str | None:
    """The name of numpy's class of this polynomial object, if it is one."""
    if isinstance(value, np.poly1d):
        return "poly1d"
    module = sys.modules.get("numpy.polynomial")
    names = ("Chebyshev", "Polynomial", *RECURRENCES) if module else ()
    return next((name for name in names if isinstance(value, getattr(module, name))), None)


class Series:
    """An array whose entry ``[i, j, …]`` multiplies basis functions of those degrees.

    In one variable, their argument is ``shift + scale * x``.
    """

    def __init__(self, coefficients: Any, basis: str) -> None:
        if isinstance(coefficients, np.ndarray) and hasattr(coefficients, "filled"):
            coefficients = np.ma.filled(coefficients.astype(complex), np.nan)
        array = np.asarray(coefficients)
        if array.dtype.kind not in "biufcO" or array.ndim == 0 or array.size == 0:
            raise ValueError(
                f"{coefficients!r:.60} is no text, sympy expression, array of coefficients, "
                "numpy polynomial or function"
            )
        if array.size > MAX_ENTRIES:
            raise ValueError(f"it has {array.size} entries, past the limit of {MAX_ENTRIES}")
        # numpy rounds the integers of a list that also holds floats.
        is_list = isinstance(coefficients, (list, tuple))
        if is_list and array.dtype.kind in "fc" and (abs(array) >= 2.0**53).any():
            array = np.array(coefficients, dtype=object)
        self.array: NDArray[Any] = np.array(array, int if array.dtype.kind == "b" else None)
        self.basis = basis
        self.shift, self.scale = Fraction(0), Fraction(1)

    @classmethod
    def of_polynomial(cls, given: Any, kind: str) -> "Series":
        if kind == "poly1d":
            return cls(given.coeffs[::-1], "monomial")
        series = cls(given.coef, "tensor" if kind == "Chebyshev" else "monomial")
        if kind in RECURRENCES:
            series.basis, recurrence = RECURRENCES[kind]
            series.array = _converted(series.entries(), series.basis, recurrence)
        a, b = (_exact.fraction(end, "an end of the domain") for end in given.domain)
        c, d = (_exact.fraction(end, "an end of the window") for end in given.window)
        if a == b or c == d:
            raise ValueError("its domain or its window is one point")
        series.scale = (d - c) / (b - a)
        series.shift = c - series.scale * a
        return series

    @classmethod
    def restored(cls, array: Any, basis: str, shift: Fraction, scale: Fraction) -> "Series":
        series = cls(array, basis)
        series.shift, series.scale = shift, scale
        return series

    @property
    def is_mapped(self) -> bool:
        return (self.shift, self.scale) != (0, 1)

    def entries(self) -> list[tuple[Fraction, Fraction]]:
        """The real and imaginary parts, in C order."""
        return [
            entry if isinstance(entry, tuple) else _exact.complex_fraction(entry, "a coefficient")
            for entry in self.array.flat
        ]

    def for_core(self) -> Any:
        """A complex array if that holds the entries, and else their shape and their fractions."""
        array = self.array
        is_double = array.dtype.kind in "fc" and np.can_cast(array.dtype, complex)
        if is_double or array.dtype.kind in "iu" and (abs(array.astype(float)) < 2.0**53).all():
            return array.astype(complex)
        pairs = [[part.as_integer_ratio() for part in entry] for entry in self.entries()]
        return array.shape, pairs

    def as_function(self) -> Callable[[NDArray[Any]], NDArray[Any]]:
        """Of one variable, in doubles. The coefficients must be real."""
        entries, shift, scale = self.entries(), float(self.shift), float(self.scale)
        if any(im for _, im in entries):
            raise ValueError("a coefficient is not real")
        kind = np.polynomial.Chebyshev if self.basis == "tensor" else np.polynomial.Polynomial
        series = kind([float(re) for re, _ in entries])

        def evaluate(x: NDArray[Any]) -> NDArray[Any]:
            with np.errstate(all="ignore"):
                return np.asarray(series(shift + scale * x))

        return evaluate

    def text(self, variables: Sequence[str]) -> str:
        if self.array.ndim != len(variables):
            raise ValueError(f"it needs one axis for each of {', '.join(variables)}")
        if self.is_mapped:
            variables = [f"({_exact.text(self.shift)} + {_exact.text(self.scale)}*{variables[0]})"]
        terms = []
        for degrees, (re, im) in zip(np.ndindex(self.array.shape), self.entries(), strict=True):
            if re or im:
                number = f"({_exact.text(re)} + {_exact.text(im)}*I)" if im else _exact.text(re)
                terms.append(f"{number}*{self._function(degrees, variables)}")
        return " + ".join(terms) or f"0*{variables[0]}"

    def _function(self, degrees: Sequence[int], variables: Sequence[str]) -> str:
        pairs = list(zip(degrees, variables, strict=True))
        if self.basis == "cosine":
            return f"cos({' + '.join(f'{k}*{x}' for k, x in pairs)})"
        return "*".join(f"T({k},{x})" if self.basis == "tensor" else f"{x}^{k}" for k, x in pairs)


def _converted(
    entries: list[tuple[Fraction, Fraction]], basis: str, recurrence: Recurrence
) -> NDArray[Any]:
    """Clenshaw's sum, on exact series in the new basis."""
    if len(entries) > MAX_CONVERTED + 1:
        raise ValueError(
            f"its degree is past the limit of {MAX_CONVERTED} for an exact change of basis; "
            "convert it to a Chebyshev series"
        )

    def part(coefficients: Sequence[Fraction]) -> NDArray[Any]:
        last = before = np.zeros(len(coefficients) + 1, dtype=object)
        for k in reversed(range(len(coefficients) if any(coefficients) else 0)):
            a, b, _ = recurrence(k)
            times_x = np.concatenate([[0], last[:-1]])
            if basis == "tensor":
                times_x[:-1] += last[1:]
                times_x[1] += last[0]
                a = Fraction(a, 2)
            last, before = a * times_x + b * last - recurrence(k + 1)[2] * before, last
            last[0] += coefficients[k]
        return last[:-1]

    parts = zip(*(part(column) for column in zip(*entries, strict=True)), strict=True)
    return np.fromiter(((Fraction(re), Fraction(im)) for re, im in parts), dtype=object)
