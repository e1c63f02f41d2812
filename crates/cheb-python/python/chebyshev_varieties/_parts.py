"""A box cut into parts that overlap, and their reports merged.

Neighbours share a strip. Once they are solved, a plane is put through the strip where it meets the
enclosure of no solution of any part. The planes cut the box into cells, each inside one part, and
each part keeps what lies in its cell. So a solution is in exactly one cell, whose part has listed
it, and no two solutions are ever compared. The only arithmetic is on the ends of enclosures, which
is rounded outward.
"""

import itertools
import math
import time
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _exact
from ._progress import Listener
from ._report import COLUMNS, STATUSES, Record, unsolved
from ._running import Lost, Settings, gather, solved
from ._system import System

if TYPE_CHECKING:
    from concurrent.futures import Executor

Floats = NDArray[np.float64]

#: The most parts. A limit.
MAX_PARTS = 100_000

#: How far a strip reaches below and above an even division, as shares of a part. Tuned: they are
#: not round, so that roots seldom lie on a face.
OVERLAP = (0.00713, 0.00871)

#: A solution without an enclosure is given these shares of its part and of its coordinate. Proofs
#: rest on the second, for a solution with 17 digits: it must exceed their last place and a rounding.
REACH = (1e-9, 64 * 2.0**-52)

#: The same share of its part for a singular root of functions, which is the widest cluster.
SINGULAR_REACH = 2e-3

#: The notes that leave a report numerical. Any other makes it incomplete.
NUMERICAL = {
    *("Multiple", "CountedModuloPrime", "PathsDiverged", "Vanishing", "Singular", "Undefined"),
    *("OnBoundary", "Sampled", "RoundedConstants", "Unenclosed"),
}

#: A nearest miss is told beside true solutions only below this residual, as in a whole box.
NEAR_MISS = 1e-6


def counts_of(parts: Any, bounds: Floats) -> list[int]:
    """The parts along each axis. One number is spread over the bounded axes by its factors."""
    bounded = np.flatnonzero(np.isfinite(bounds).all(axis=1)).tolist()
    is_total = not np.iterable(parts)
    counts = [_exact.count(count, "parts", 1) for count in ([parts] if is_total else parts)]
    if math.prod(counts) > MAX_PARTS:
        raise ValueError(f"there are {math.prod(counts)} parts, past the limit of {MAX_PARTS}")
    if is_total:
        rest, counts = counts[0], [1] * len(bounds)
        for factor in range(2, rest + 1):
            while rest % factor == 0:
                counts[min(bounded or [0], key=counts.__getitem__)] *= factor
                rest //= factor
    if len(counts) != len(bounds):
        raise ValueError(f"parts has {len(counts)} entries, for {len(bounds)} variable(s)")
    if any(count > 1 and axis not in bounded for axis, count in enumerate(counts)):
        raise ValueError("an unbounded side of the box cannot be cut into parts")
    return counts


def strips_of(ends: Floats, count: int) -> Floats:
    """The intervals that neighbours share along one axis, after and before two infinite ones."""
    strips = np.zeros((0, 2))
    if count > 1:
        shares = (np.arange(1, count)[:, None] + [-OVERLAP[0], OVERLAP[1]]) / count
        strips = ends[0] + (ends[1] - ends[0]) * shares
    if (np.diff([ends[0], *strips.flat, ends[1]]) <= 0).any():
        raise ValueError(f"the interval {ends.tolist()} is too narrow for {count} parts")
    return np.array([[-np.inf] * 2, *strips, [np.inf] * 2])


def solve_part(system: System, settings: Settings, part: Any, listener: Any = None) -> Record:
    record = solved(system, settings, listener, part)
    is_bare = _unenclosed(record) & (record["multiplicities"] == 1)
    if settings.certify and not system.is_sampled and is_bare.any():
        # Two roots that round alike have no radius, but their digits say where they are.
        finer = solved(system, settings._replace(digits=17), listener, part)
        if np.array_equal(finer["points"], record["points"]):
            record["placed"] = [row is not None for row in finer["digits"] or [None] * len(is_bare)]
    return record


def solve_in_parts(
    system: System,
    settings: Settings,
    parts: Any,
    executor: "Executor | None",
    listener: Listener | None,
) -> Record:
    started, problem = time.perf_counter(), system.problem()
    if problem.bounds is None or system.first is not None:
        raise ValueError("only a box can be cut into parts, and not with `first`")
    bounds = np.array(problem.bounds)
    counts = counts_of(parts, bounds)
    strips = [strips_of(*pair) for pair in zip(bounds, counts, strict=True)]
    boxes = [
        [(side[k, 0], side[k + 1, 1]) for side, k in zip(strips, index, strict=True)]
        for index in itertools.product(*map(range, counts))
    ]
    jobs = [(system, settings, np.array(box).tolist()) for box in boxes]

    def tell(done: list[Record]) -> None:
        if listener:
            listener("solving the parts", len(done), len(jobs), sum(len(r["points"]) for r in done))

    results = gather(executor, solve_part, jobs, tell) if executor else _in_turn(jobs, tell)
    names = system.names(problem.variables)
    record = merged(results, strips, unsolved(names, bounds, settings.seed, ""), settings.certify)
    box = [tuple(ends) for ends in problem.bounds]
    return record | {"box": box, "seconds": time.perf_counter() - started}


def _in_turn(jobs: list[Any], tell: Any) -> list[Any]:
    results: list[Any] = []
    for job in jobs:
        results.append(solve_part(*job))
        try:
            tell(results)
        except StopIteration:
            break
    return results + [Lost("the run was stopped")] * (len(jobs) - len(results))


def _unenclosed(record: Record) -> NDArray[np.bool_]:
    return np.isnan(record["radii"]) & np.isnan(record["cluster_radii"])


def enclosures_of(record: Record) -> Floats:
    """For each solution and variable, the two ends of an interval that holds it."""
    points, widths = record["points"], np.ptp(record["box"], axis=1)
    shares = np.where(record["multiplicities"] == 1, REACH[0], SINGULAR_REACH)[:, None]
    reach = shares * np.where(np.isfinite(widths), widths, 1) + REACH[1] * abs(points)
    radii = np.fmax(record["radii"], record["cluster_radii"])[:, None]
    reach = np.where(np.isnan(radii), reach, radii)
    return np.nextafter(np.stack([points - reach, points + reach], axis=-1), [-np.inf, np.inf])


def _cut(strip: Floats, intervals: Floats) -> float:
    """The middle of the widest gap that the intervals leave in the strip, or else of the strip."""
    near = intervals[(intervals[:, 1] >= strip[0]) & (intervals[:, 0] <= strip[1])]
    near = near[np.argsort(near[:, 0])]
    starts = np.maximum.accumulate([strip[0], *near[:, 1]])
    ends = np.array([*near[:, 0], strip[1]])
    widest = np.argmax(ends - starts)
    lo, hi = (starts[widest], ends[widest]) if starts[widest] < ends[widest] else strip
    return float(np.clip(0.5 * lo + 0.5 * hi, *strip))


def merged(results: list[Any], strips: list[Floats], whole: Record, certify: bool) -> Record:
    """``results`` are in C order, and ``whole`` is an empty record of the whole box."""
    bounds = np.array(whole["box"])
    records = [result for result in results if not isinstance(result, Lost)]
    enclosures = np.concatenate([whole["undefined"], *map(enclosures_of, records)])
    cuts = [
        [-np.inf, *(_cut(strip, enclosures[:, axis]) for strip in side[1:-1]), np.inf]
        for axis, side in enumerate(strips)
    ]
    cells = itertools.product(*map(itertools.pairwise, cuts))
    kept = []
    for result, cell in zip(results, map(np.array, cells), strict=True):
        if isinstance(result, Lost):
            box = np.clip(cell, bounds[:, :1], bounds[:, 1:])
            kept.append(unsolved(whole["variables"], box, 0, f"a part failed: {result.reason}"))
        else:
            kept.append(_within(result, cell, strips, bounds, certify))

    record = whole | {key: np.concatenate([part[key] for part in kept]) for key in COLUMNS}
    order = np.lexsort(record["points"].T[::-1])
    record |= {key: record[key][order] for key in COLUMNS}
    digits = [row for part in kept for row in part["digits"] or [None] * len(part["points"])]
    record["digits"] = [digits[k] for k in order] if any(digits) else None
    for key in ("unresolved", "undefined"):
        record[key] = np.concatenate([part[key] for part in kept])

    notes = {text: kind for part in kept for kind, text in _notes(part)}
    is_only_multiple = certify and set(notes.values()) == {"Multiple"}
    # That note claims the whole list, which any other puts in doubt.
    texts = [text for text, kind in notes.items() if kind != "Multiple" or is_only_multiple]
    texts.sort(key=lambda text: notes[text] in NUMERICAL)
    record |= {"notes": texts, "note_kinds": [notes[text] for text in texts]}
    record["status"] = min((part["status"] for part in kept), key=STATUSES.index)
    record["complete"] = record["status"] == "certified" or is_only_multiple
    methods = {part["method"] for part in records}
    record["method"] = methods.pop() if len(methods) == 1 else "subdivision"
    remarks = [part["remarks"] for part in records] or [[]]
    record["remarks"] = [text for text in remarks[0] if all(text in other for other in remarks)]
    misses = [part["nearest_miss"] for part in records if part["nearest_miss"]]
    misses = [miss for miss in misses if not len(order) or miss[1] < NEAR_MISS]
    return record | {"nearest_miss": min(misses, key=lambda miss: miss[1], default=None)}


def _notes(record: Record) -> list[tuple[str, str]]:
    return list(zip(record["note_kinds"], record["notes"], strict=True))


def _within(
    record: Record, cell: Floats, strips: list[Floats], bounds: Floats, certify: bool
) -> Record:
    """What a part's report says of its cell, with the notes that still apply there."""
    lo, hi = cell[:, :1], cell[:, 1:]

    def meets(boxes: Floats) -> Any:
        return ((boxes[:, :, 1:] >= lo) & (boxes[:, :, :1] <= hi)).all(axis=(1, 2))

    enclosures = enclosures_of(record)
    is_inside = (((lo < enclosures) | (lo == -np.inf)) & ((enclosures < hi) | (hi == np.inf))).all(
        axis=(1, 2)
    )
    # Where enclosures cover a whole strip, a solution on the cut has no owner.
    astride = enclosures[meets(enclosures) & ~is_inside]
    astride = np.clip(astride, bounds[:, :1], bounds[:, 1:])
    part = record | {key: record[key][is_inside] for key in COLUMNS}
    part["digits"] = record["digits"] and list(itertools.compress(record["digits"], is_inside))
    for key, more in (("unresolved", astride), ("undefined", astride[:0])):
        part[key] = np.clip(np.concatenate([record[key][meets(record[key])], more]), lo, hi)

    inner = enclosures[is_inside]
    # Only a note whose places are known can be shown not to concern the cell.
    applies = {
        "Unresolved": len(part["unresolved"]) > 0,
        "Undefined": len(part["undefined"]) > 0,
        "OnBoundary": bool(((inner <= bounds[:, :1]) | (inner >= bounds[:, 1:])).any()),
    }
    notes = [(kind, text) for kind, text in _notes(record) if applies.get(kind, True)]
    if not notes and (part["multiplicities"] != 1).any():
        notes.append(("Singular", "a solution is not simple"))
    if len(astride):
        notes.append(("Astride", "solutions could not be assigned to one side of a cut"))
    is_bare = _unenclosed(record) & ~np.array(record.get("placed", False))
    if (
        certify
        and "Sampled" not in record["note_kinds"]
        and _in_strips(enclosures[is_bare], strips)
    ):
        notes.append(("Unenclosed", "a solution near a cut was assigned to its side without proof"))
    part["note_kinds"], part["notes"] = [kind for kind, _ in notes], [text for _, text in notes]
    is_explained = record["status"] == "certified" or bool(record["notes"])
    part["status"] = "certified" if certify and is_explained and not notes else "numerical"
    if not NUMERICAL.issuperset(part["note_kinds"]):
        part["status"] = "incomplete"
    return part


def _in_strips(enclosures: Floats, strips: list[Floats]) -> bool:
    return any(
        ((enclosures[:, axis, 1:] >= side[:, 0]) & (enclosures[:, axis, :1] <= side[:, 1])).any()
        for axis, side in enumerate(strips)
    )
