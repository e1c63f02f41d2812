"""What the pictures of solutions show: graphs, zero curves and the complex plane."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._picture import (
    BLUE,
    COLOURS,
    GREY,
    INK,
    ORANGE,
    UNDEFINED,
    UNRESOLVED,
    Layer,
    Panel,
    dots,
    span,
)
from ._series import Series
from ._system import System

Floats = NDArray[np.float64]

#: The operations that the samples of one picture may take: about a second. Tuned.
WORK = 3e7

#: The samples along a side of a picture of curves, at least and at most.
SIDE = (60, 400)

#: The level lines of a function of two variables.
LEVELS = 9


class Field:
    """The values of a system's equations, for drawing."""

    def __init__(self, system: System) -> None:
        self.series: list[Floats] | None = None
        self.evaluate: Callable[[Floats], Floats]
        if system.is_sampled:
            sampler = system.sampler()

            def evaluate(coordinates: Floats) -> Floats:
                with sampler.quietly():
                    return sampler.at_points(coordinates)

            self.evaluate, self.size = evaluate, 100
        elif system.form == "mapped":
            series = Series.restored(*system.data)
            self.evaluate, self.size = series.as_function(), series.array.size
        else:
            problem = system.problem()
            self.evaluate, self.size = problem.evaluate, problem.size()
            if system.form != "text" and self.size * SIDE[1] ** 2 > WORK:
                self.series = problem.series()

    def at(self, points: Floats) -> Floats:
        """One row for each equation."""
        return self.evaluate(points.ravel()).reshape(len(points), -1).T

    def on_grid(self, axes: Sequence[Floats]) -> Sequence[Floats]:
        if self.series is None:
            points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
            return list(self.at(points.reshape(-1, len(axes))).reshape(-1, *points.shape[:-1]))
        from numpy.polynomial.chebyshev import chebval

        values: list[Any] = self.series
        with np.errstate(all="ignore"):
            for axis in axes:
                values = [chebval(axis, array) for array in values]
        return values


def samples(ends: Sequence[float], count: int) -> Floats:
    """They crowd towards the ends, as the zeros of Chebyshev polynomials do."""
    return np.interp(-np.cos(np.linspace(0, np.pi, count)), [-1, 1], ends)


def window(bounds: Sequence[Any], points: Floats) -> list[tuple[float, float]]:
    """The box, with each infinite end brought in to a little past the points."""
    spans = [span([*column, *ends], 0.25) for column, ends in zip(points.T, bounds, strict=True)]
    return [(lo, hi) for lo, hi in np.where(np.isfinite(bounds), bounds, spans).tolist()]


def graph(x: Floats, y: Floats) -> tuple[list[Layer], tuple[float, float]]:
    """The layers of a graph and the range of its heights."""
    heights = span([*span(y, 0, bulk=True), 0], 0.06)
    # A jump from above the frame to below it is a pole.
    poles = (np.fmax(y[1:], y[:-1]) > heights[1]) & (np.fmin(y[1:], y[:-1]) < heights[0])
    line = np.insert(np.stack([x, y], axis=1), np.flatnonzero(poles) + 1, np.nan, axis=0)
    axis = np.array([[x[0], 0], [x[-1], 0]])
    return [Layer("lines", axis, GREY, 0.6, ""), Layer("lines", line, BLUE, 1.3, "")], heights


def level_lines(
    axes: Sequence[Floats], values: Floats, at: Callable[[Floats], Floats] | None = None
) -> Floats:
    """Where the values change sign, by marching squares, as segments that each end with a NaN.

    ``at`` evaluates the function, to tell a pole from a zero.
    """
    corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
    rows, columns = values.shape
    signs = np.array([values[i : rows - 1 + i, j : columns - 1 + j] < 0 for i, j in corners])
    i, j = np.nonzero(signs.any(axis=0) & ~signs.all(axis=0))
    heights = np.stack([values[i + a, j + b] for a, b in corners], axis=1)
    places = np.stack([np.stack([axes[0][i + a], axes[1][j + b]], 1) for a, b in corners], axis=1)
    is_finite = (abs(heights) < 1e300).all(axis=1, keepdims=True)
    # Each square has two or four such edges, which follow each other here.
    cell, edge = np.nonzero(((heights[:, 1:] < 0) != (heights[:, :-1] < 0)) & is_finite)
    start, end = heights[cell, edge], heights[cell, edge + 1]
    share = (start / (start - end))[:, None]
    points = (1 - share) * places[cell, edge] + share * places[cell, edge + 1]
    points = np.clip(points, [axis[0] for axis in axes], [axis[-1] for axis in axes])
    if at is not None and len(points):
        points[~(abs(at(points)) <= np.maximum(abs(start), abs(end)))] = np.nan
    segments = np.pad(points.reshape(-1, 2, 2), [(0, 0), (0, 1), (0, 0)], constant_values=np.nan)
    return segments.reshape(-1, 2)


def marked(unresolved: Floats, undefined: Floats, heights: Any = None) -> list[Layer]:
    """The boxes that are left over. In one variable they span these heights."""
    kinds = [(unresolved, UNRESOLVED, "unresolved"), (undefined, UNDEFINED, "undefined")]
    layers = []
    for cells, colour, label in kinds:
        if heights is not None:
            cells = np.concatenate([cells, np.broadcast_to(heights, cells.shape)], axis=1)
        layers.append(Layer("boxes", cells, colour, 0, label))
    return layers


def solutions(record: dict[str, Any], system: System | None) -> Panel:
    """The picture that suits a report. Without its system, only its points can be shown."""
    points, names = record["points"], record["variables"]
    noun = "pair" if record["paired"].any() else "solution"
    title = f"{len(points)} {noun}{'' if len(points) == 1 else 's'} ({record['status']})"
    real = points[record["real"]].real
    boxes = record["unresolved"], record["undefined"]
    if record["box"] is not None:
        ranges = window(record["box"], real)
    elif len(names) != 2 or not len(real):
        return complex_plane(title, points, names)
    elif record["torus_points"] is not None:
        ranges = [(-np.pi, np.pi)] * 2
        real = np.concatenate([real, -real[record["paired"][record["real"]]]])
    else:
        ranges = [span(column, 0.25 if len(real) < 40 else 0.02, bulk=True) for column in real.T]
    if len(names) > 2:
        label = "solutions" if len(names) == 3 else "solutions, projected"
        return Panel(title, ranges[:3], names[:3], [dots(real[:, :3], COLOURS[3], label)])
    try:
        field = None if system is None else Field(system)
    except ValueError:  # the coefficients are complex
        return complex_plane(title, points, names)
    if len(names) == 1:
        count = int(min(4000 + 16 * len(real), 10 * WORK / field.size)) if field else 0
        x = samples(ranges[0], max(count, 100))
        layers, heights = graph(x, field.on_grid([x])[0] if field else np.full_like(x, np.nan))
        layers += [*marked(*boxes, heights), dots(np.pad(real, [(0, 0), (0, 1)]), INK, "roots")]
        return Panel(title, [ranges[0], heights], [names[0], f"f({names[0]})"], layers, True)
    layers = [*marked(*boxes), *(zero_curves(field, ranges) if field else ())]
    return Panel(title, ranges, names, [*layers, dots(real, INK, "real solutions")])


def including(ends: Sequence[float], value: float) -> tuple[float, float]:
    """The range, grown until the value is well inside."""
    return span([*ends, value], 0.03)


def landscape(
    on_grid: Callable[[Sequence[Floats]], Floats], box: Any, names: Sequence[str], count: int
) -> Panel:
    """The graph of a function of one variable, or level lines in two, from so many samples."""
    if len(names) == 1:
        x = samples(box[0], int(np.clip(count, 100, 100_000)))
        layers, heights = graph(x, y := on_grid([x]))
        if np.isfinite(y).all():
            line = np.stack([x, y], axis=1)
            layers[1], heights = layers[1]._replace(points=line), span([*y, 0], 0.06)
        return Panel("", [box[0], heights], [names[0], f"f({names[0]})"], layers, True)
    axes = [samples(ends, int(np.clip(count**0.5, *SIDE))) for ends in box]
    values, layers = on_grid(axes), []
    finite = values[np.isfinite(values)]
    levels = np.quantile(finite, np.linspace(0.03, 0.97, LEVELS)) if finite.size else ()
    for k, level in enumerate(levels):
        share = k / (LEVELS - 1)
        r, g, b, a = (round(lo + share * (hi - lo)) for lo, hi in zip(BLUE, ORANGE, strict=True))
        label = f"f = {level:.3g}" if k in (0, LEVELS - 1) else ""
        layers.append(Layer("lines", level_lines(axes, values - level), (r, g, b, a), 0.9, label))
    return Panel("", box, names, layers)


def zero_curves(field: Field, ranges: Sequence[Any]) -> list[Layer]:
    side = SIDE[1] if field.series else int(np.clip((WORK / field.size) ** 0.5, *SIDE))
    axes, layers = [samples(ends, side) for ends in ranges], []
    for k, (values, colour) in enumerate(zip(field.on_grid(axes), COLOURS, strict=False)):

        def at(points: Floats, k: int = k) -> Floats:
            return field.at(points)[k]

        lines = level_lines(axes, values, None if field.series else at)
        layers.append(Layer("lines", lines, colour, 1.3, f"equation {k + 1}"))
    return layers


def complex_plane(title: str, points: NDArray[Any], names: Sequence[str]) -> Panel:
    shown = points[:, : len(COLOURS)]
    across = span(shown.real, bulk=True)
    up = span([*shown.imag[shown.imag != 0], 0], bulk=True)
    layers = [
        dots(np.stack([column.real, column.imag], axis=1), colour, name)
        for column, colour, name in zip(shown.T, COLOURS, names, strict=False)
    ]
    is_wide = up[1] - up[0] < 0.4 * (across[1] - across[0])
    return Panel(title, [across, up], ["real part", "imaginary part"], layers, is_wide)
