"""Long series on their own domain, which are solved in their window and mapped back.

As text in ``x`` such a series is exact too, but loses the speed of its basis.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _box, _exact, _symbolic
from ._report import Record
from ._series import Series
from ._system import System

Floats = NDArray[np.float64]

#: A series with no more terms is solved as text, which keeps the last digits. Tuned.
SHORT = 16

#: Proofs rest on it. Rounding moves ``centre + scale * t`` by less than half this share of
#: ``|centre| + |scale * t|``, and a product or sum of radii by less than this share of itself.
ROUNDING = 2.0**-50

#: Proofs rest on it: between its inverse and it, a scale leaves no underflow that matters.
LARGEST = 10**100

#: What the command reads as an infinite end.
INFINITIES = ("inf", "infinity", "oo", "∞", "np.inf", "math.inf")


class Window(NamedTuple):
    """``x = centre + scale * t``, with a positive scale, and the system in ``t``."""

    centre: Fraction
    scale: Fraction
    system: System

    @classmethod
    def of(cls, system: System) -> "Window | None":
        if system.form != "mapped":
            return None
        series = Series.restored(*system.data)
        centre, scale = -series.shift / series.scale, abs(1 / series.scale)
        is_moderate = Fraction(1, LARGEST) < scale < LARGEST and abs(centre) < LARGEST
        if series.array.size <= SHORT or not is_moderate:
            return None

        if series.scale < 0:
            # Each basis function is even or odd, as its degree is.
            entries = enumerate(series.entries())
            mirrored = ((-re, -im) if k % 2 else (re, im) for k, (re, im) in entries)
            series.array = np.fromiter(mirrored, dtype=object)

        def inward(end: Any, side: int) -> str:
            text = _box.text(end, side, _symbolic.Names())
            if text.strip("+- ").lower() in INFINITIES:
                return text
            return f"(({text}) - {_exact.text(centre)})/{_exact.text(scale)}"

        box = system.box and [(inward(lo, -1), inward(hi, 1)) for lo, hi in system.box]
        data = (series.basis, [series.for_core()])
        return cls(centre, scale, system._replace(form="arrays", data=data, box=box))

    def around(self, part: Any) -> list[list[float]]:
        """An interval of ``t`` that holds this one of ``x``."""

        def inward(end: float, side: float) -> float:
            if math.isinf(end):
                return end
            return math.nextafter(float((Fraction(end) - self.centre) / self.scale), side)

        return [[inward(lo, -math.inf), inward(hi, math.inf)] for lo, hi in part]

    def outward(self, t: NDArray[Any]) -> tuple[NDArray[Any], Floats]:
        """The points, and bounds of their rounding errors."""
        centre, offsets = float(self.centre), float(self.scale) * t
        return centre + offsets, ROUNDING * (abs(centre) + abs(offsets)) + 1e-300

    def mapped(self, record: Record, bounds: Any) -> Record:
        """A record of solutions or of an extremum, in ``x``."""
        points, errors = self.outward(record["points"])
        record = record | {"points": np.clip(points, *bounds[0]) if bounds else points}
        errors += abs(record["points"] - points)
        for key in record.keys() & {"radii", "cluster_radii"}:
            record[key] = (float(self.scale) * record[key] + errors[:, 0]) * (1 + ROUNDING)
        for key in record.keys() & {"unresolved", "undefined"}:
            ends, errors = self.outward(record[key])
            record[key] = ends + errors * [-1, 1]
        if "complete" in record:
            record["radii"][~_are_alone(record, bounds)] = np.nan
        return record | {"box": bounds and [tuple(ends) for ends in bounds]}


def _are_alone(record: Record, bounds: Any) -> NDArray[np.bool_]:
    """Whether each ball, which has grown, still holds no other solution."""
    points, radii = record["points"][:, 0], np.fmax(record["radii"], record["cluster_radii"])
    is_whole = record["complete"] or record["note_kinds"] == ["OnBoundary"]
    if not is_whole or np.isnan(radii).any():
        return np.zeros(len(points), bool)
    # Twice the radii leave room for the rounding of these tests, and for either norm.
    reach, order = 2 * radii, np.argsort(points.real, kind="stable")
    are_alone = np.ones(len(points), bool)
    for shift in range(1, len(points)):
        first, second = order[:-shift], order[shift:]
        gaps = points[second] - points[first]
        if (gaps.real > 2 * reach.max()).all():
            break
        meet = np.maximum(gaps.real, abs(gaps.imag)) <= reach[first] + reach[second]
        are_alone[first[meet]] = are_alone[second[meet]] = False
    if bounds:
        are_alone &= (points - bounds[0][0] > reach) & (bounds[0][1] - points > reach)
    return are_alone
