"""Curves and extrema of an approximation: those of its series, as far as its error lets them stand.

The series is searched on its own cube. Nothing here is a proof, and the thresholds are tuned.
"""

import time
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core, _system
from ._approximation import Approximation
from ._report import Record
from ._running import NOT_CONVERGED, Settings, solved

Floats = NDArray[np.float64]

#: An approximation is taken to err by this many times its own estimate.
MARGIN = 4

#: Two curves are the same if their extents in the cube differ by less than this.
SAME_CURVE = 0.04

#: Within the first distance of a minimiser in the cube, no other is looked for. It is less where
#: the curvature takes the function sooner to this many widths of the enclosure, down to the last.
NEIGHBOURHOOD, CLEAR_WIDTHS, LEAST_NEIGHBOURHOOD = 0.01, 64, 1e-7

#: The most searches for further minimisers.
MAX_SEARCHES = 200


def curves(f: Approximation, options: _core.Options) -> Record:
    started = time.perf_counter()
    record, *moved = (
        _core.curves(_on_cube(f + k * MARGIN * f.error if k else f, "curve"), options)
        for k in (0, -1, 1)
    )
    extents = [_extents(one) for one in (record, *moved)]
    # A crossing, or a curve that only touches, is joined or lost at the whim of the error.
    doubts = [
        box for these in extents for other in extents for box in _unmatched(these, other).tolist()
    ]
    if doubts and record["status"] != "incomplete":
        record["unresolved"] = np.unique(doubts, axis=0)
        record["status"] = "incomplete"
        record["notes"].append("some curves change within the error of the approximation")
    record["curves"] = [(_outward(f, points), closed) for points, closed in record["curves"]]
    return _of_function(f, record, started)


def _extents(record: Record) -> Floats:
    ends = [np.stack([t.min(axis=0), t.max(axis=0)], axis=1) for t, _ in record["curves"]]
    return np.reshape(ends, (-1, 2, 2))


def _unmatched(these: Floats, others: Floats) -> Floats:
    """The extents that are more frequent among these than among the others."""

    def count(extent: Floats, among: Floats) -> int:
        return int((abs(among - extent) < SAME_CURVE).all(axis=(1, 2)).sum())

    if len(these) > len(others):
        return these[[count(one, these) > count(one, others) for one in these]]
    return these[[count(one, others) == 0 for one in these]]


def extremum(f: Approximation, is_maximum: bool, options: _core.Options) -> Record:
    started, problem, slack = time.perf_counter(), _on_cube(f, "function"), MARGIN * f.error
    record = _core.extremum(problem, is_maximum, options)
    lo, hi = record["enclosure"]
    record["enclosure"] = (lo - slack, hi + slack)
    if record["status"] != "incomplete" and f.converged:
        if len(f.variables) == 1:
            points, left = _touching(f, 0.5 * lo + 0.5 * hi)
        else:
            points, left = _rivals(f, problem, record, options)
        # The series' own points stand where the error blurs the others.
        points = points if len(points) else record["points"]
        record["points"], record["unresolved"] = points[np.lexsort(points.round(9).T[::-1])], left
        if len(left):
            record["status"] = "incomplete"
            record["notes"].append("more points may come within the error of the value")
    record["points"] = _outward(f, record["points"])
    record["radii"] = np.full(len(record["points"]), np.nan)
    return _of_function(f, record, started)


def _touching(f: Approximation, value: float) -> tuple[Floats, Floats]:
    """Where a function of one variable comes within its error of the value, and what is left."""
    shifted = f - value
    series = _core.Function.of_coefficients(shifted.coefficients, [(-1, 1)], (shifted.error, True))
    record = solved(_system.read(Approximation(series, ["t"])), Settings())
    return record["points"], record["unresolved"]


def _rivals(
    f: Approximation, problem: _core.Problem, best: Record, options: _core.Options
) -> tuple[Floats, Floats]:
    """The best points, and those of the rest of the cube that reach their enclosure."""
    (lo, hi), count = best["enclosure"], len(best["variables"])
    points, left = [best["points"][0]], []
    slopes = [f.derivative(axis=j) for j in range(count)]
    bends = [slope.derivative(axis=j) for slope in slopes for j in range(count)]
    radii = np.ptp(f.box, axis=1) / 2

    def reach(point: Floats) -> float:
        hessian = np.reshape([bend(*_outward(f, point)) for bend in bends], (count, count))
        hessian = np.nan_to_num(hessian * np.outer(radii, radii))
        least = np.linalg.eigvalsh(-hessian if best["is_maximum"] else hessian)[0]
        distance = np.sqrt(2 * CLEAR_WIDTHS * (hi - lo) / least) if least > 0 else np.inf
        return float(np.clip(distance, LEAST_NEIGHBOURHOOD, NEIGHBOURHOOD))

    boxes = _around(np.tile([-1.0, 1.0], (count, 1)), points[0], reach(points[0]))
    for _ in range(MAX_SEARCHES):
        if not boxes:
            break
        box = boxes.pop()
        record = _core.extremum(problem.cut_to(box.tolist()), best["is_maximum"], options)
        if record["enclosure"][0] > hi or record["enclosure"][1] < lo:
            continue
        if record["status"] == "incomplete":
            left.append(box)
            continue
        point = record["points"][0]
        # One on a cut is found from both sides.
        if abs(np.array(points) - point).max(axis=1).min() > reach(point) / 2:
            points.append(point)
        boxes += _around(box, point, reach(point))
    return np.array(points), np.reshape(left + boxes, (-1, count, 2))


def _around(box: Floats, point: Floats, reach: float) -> list[Floats]:
    """Slabs that cover the box, but for the neighbourhood of the point."""
    rest, slabs = box.copy(), []
    for axis, x in enumerate(point):
        for side, cut in enumerate((x - reach, x + reach)):
            if rest[axis, 0] < cut < rest[axis, 1]:
                slabs.append(rest.copy())
                slabs[-1][axis, 1 - side] = rest[axis, side] = cut
    return slabs


def _on_cube(f: Approximation, wanted: str) -> _core.Problem:
    return _system.read(f.coefficients, (-1, 1), wanted=wanted).problem()


def _outward(f: Approximation, t: Floats) -> Any:
    """The last axis has the coordinates."""
    lo, hi = np.transpose(f.box)
    return np.clip(0.5 * (1 - t) * lo + 0.5 * (1 + t) * hi, lo, hi)


def _of_function(f: Approximation, record: Record, started: float) -> Record:
    is_whole = f.converged and record["status"] != "incomplete"
    note = "the function is known only by samples" if f.converged else NOT_CONVERGED
    return record | {
        "status": "numerical" if is_whole else "incomplete",
        "notes": [*record["notes"], note],
        "variables": f.variables,
        "box": f.box,
        "unresolved": _outward(f, record["unresolved"].swapaxes(1, 2)).swapaxes(1, 2),
        "seconds": time.perf_counter() - started,
    }
