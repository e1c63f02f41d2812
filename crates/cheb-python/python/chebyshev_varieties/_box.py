"""Boxes, as doubles where those say all, and else as exact text."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from . import _exact, _symbolic

#: Either all ends are floats, or all are text.
Ends = list[tuple[Any, Any]]


def read(box: Any, names: _symbolic.Names) -> Ends:
    """One interval for all variables, or one for each."""
    if isinstance(box, Mapping):
        box = list(box.values())
    if _is_row(box) and len(box) == 2 and not any(map(_is_row, box)):
        box = [box]
    if not (_is_row(box) and len(box) and all(_is_row(row) and len(row) == 2 for row in box)):
        raise ValueError(
            f"the box is {box!r:.80}; give (lo, hi), or a list with one such pair for each variable"
        )
    if all(_is_double(end) for row in box for end in row):
        return [(float(lo), float(hi)) for lo, hi in box]
    return [(text(lo, -1, names), text(hi, 1, names)) for lo, hi in box]


def _is_row(value: Any) -> bool:
    return isinstance(value, (list, tuple)) or isinstance(value, np.ndarray) and value.ndim > 0


def _is_double(end: Any) -> bool:
    if isinstance(end, (int, np.integer)):
        return abs(int(end)) < 10**15
    return isinstance(end, (float, np.float32, np.float16))


def text(end: Any, side: int, names: _symbolic.Names) -> str:
    """``side`` is -1 for a lower end, and 1 for an upper one."""
    if isinstance(end, str):
        return end
    if _exact.is_symbolic(end):
        return str(end) if end.is_infinite else _symbolic.expression(end, names)
    if _is_double(end):
        end = float(end)
        if math.isinf(end):
            return str(end)
        # As in a box of doubles, `math.pi` and `0.3` stand for numbers that must be inside.
        if Decimal(repr(end)) != Decimal(end):
            end = math.nextafter(end, side * math.inf)
    return _exact.text(_exact.fraction(end, "an end of the box"))
