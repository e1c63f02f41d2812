"""Python's numbers as exact text of the equation language."""

import numbers
import operator
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np


def is_symbolic(value: object) -> bool:
    """Whether this is an object of sympy's, which is never imported for the question."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic)


def fraction(value: Any, what: str) -> Fraction:
    """A real number exactly. A float is that binary number."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if is_symbolic(value) and (value.is_Float or value.is_Rational):
        value = sys.modules["sympy"].Rational(value)
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if not hasattr(value, "as_integer_ratio"):
        raise ValueError(f"{what} is {value!r:.60}, which is not a real number")
    try:
        return Fraction(*value.as_integer_ratio())
    except (OverflowError, ValueError):
        raise ValueError(f"{what} is {value}, which is not a finite number") from None


def double(value: Any, what: str) -> float:
    """The nearest double to a real number."""
    try:
        return float(fraction(value, what))
    except OverflowError:
        raise ValueError(f"{what} is beyond the range of doubles") from None


def complex_fraction(value: Any, what: str) -> tuple[Fraction, Fraction]:
    """The real and the imaginary part exactly."""
    if isinstance(value, (complex, np.complexfloating)):
        return fraction(value.real, what), fraction(value.imag, what)
    return fraction(value, what), Fraction(0)


def text(value: Fraction) -> str:
    """In brackets unless it is a natural number. ``Decimal`` has no limit on its digits."""
    if value.denominator == 1:
        return str(Decimal(value.numerator)) if value >= 0 else f"({Decimal(value.numerator)})"
    return f"({Decimal(value.numerator)}/{Decimal(value.denominator)})"


def count(value: Any, what: str, least: int = 0, bits: int = 31) -> int:
    """A whole number that an option takes."""
    try:
        whole = operator.index(value)
    except TypeError:
        raise ValueError(f"{what} must be a whole number, not {value!r:.60}") from None
    if not least <= whole < 1 << bits:
        raise ValueError(f"{what} is out of range: it must be at least {least} and below 2^{bits}")
    return whole
