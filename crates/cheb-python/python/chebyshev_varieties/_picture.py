"""Pictures as layers, which matplotlib or the core draws."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Colour = tuple[int, int, int, int]
Path = str | os.PathLike[str]

# Okabe and Ito's palette, as in the command's pictures.
BLUE, ORANGE, GREEN = (0, 114, 178, 255), (230, 159, 0, 255), (0, 158, 115, 255)
RED, PURPLE, SKY = (213, 94, 0, 255), (204, 121, 167, 255), (86, 180, 233, 255)
INK, GREY = (25, 25, 25, 255), (150, 150, 150, 255)
COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY)
UNRESOLVED, UNDEFINED = (*PURPLE[:3], 150), (*GREEN[:3], 150)


class Layer(NamedTuple):
    #: "lines", which break at a NaN; "dots"; or "boxes", each of two intervals.
    kind: str
    points: NDArray[Any]
    colour: Colour
    size: float
    label: str


class Panel(NamedTuple):
    title: str
    #: Two, or three for dots in space.
    ranges: Sequence[Any]
    labels: Sequence[str]
    layers: list[Layer]
    is_wide: bool = False


def dots(points: NDArray[Any], colour: Colour, label: str) -> Layer:
    return Layer("dots", points, colour, max(7.5 / (len(points) + 10) ** 0.23, 0.7), label)


def span(values: Any, margin: float = 0.08, bulk: bool = False) -> tuple[float, float]:
    """A range around the finite values. With ``bulk``, the few far from the rest are left out."""
    values = np.sort(np.ravel(values))
    values = values[abs(values) < 1e300]
    if not len(values):
        return -1.0, 1.0
    lo, hi = values[len(values) // 12], values[-1 - len(values) // 12]
    if bulk and lo < hi:
        values = values[(2 * lo - hi <= values) & (values <= 2 * hi - lo)]
    lo, hi = float(values[0]), float(values[-1])
    room = margin * (hi - lo) if hi - lo > 1e-12 * abs(hi) else max(abs(hi), 1.0)
    return lo - room, hi + room


class Pictured:
    """Something that has a picture."""

    def _panels(self) -> list[Panel]:
        raise NotImplementedError

    def _figure(self) -> _core.Figure:
        figure, *others = map(_drawn, self._panels())
        for other in others:
            figure = figure.beside(other)
        return figure

    def plot(self, ax: "Axes | Sequence[Axes] | None" = None) -> Any:
        """Draws on matplotlib axes, or on new ones, and returns them.

        A picture of several panels takes as many axes. Given fewer, it draws its first panels.
        """
        panels = self._panels()
        if ax is None:
            is_spatial = len(panels[0].ranges) == 3
            style = {"projection": "3d"} if is_spatial else {}
            ax = pyplot().subplots(len(panels), subplot_kw=style, layout="constrained")[1]
        for panel, axes in zip(panels, np.ravel(np.array(ax, dtype=object)), strict=False):
            _draw_on(axes, panel)
        return ax

    def to_svg(self) -> str:
        """The picture as an SVG document. It needs no matplotlib."""
        return self._figure().svg()

    def to_png(self) -> bytes:
        """The picture as the bytes of a PNG file. It needs no matplotlib."""
        return self._figure().png()

    def save_picture(self, path: Path) -> None:
        """Writes the picture to a ``.svg`` or ``.png`` file, whole or not at all."""
        self._figure().save(path)

    def _repr_svg_(self) -> str | None:
        try:
            return self.to_svg()
        except ValueError:
            return None  # there is no picture, and Jupyter shows the text


def pyplot() -> Any:
    try:
        import matplotlib.pyplot
    except ImportError as error:
        raise ImportError(
            "plot needs matplotlib; to_svg, to_png and save_picture do not"
        ) from error
    return matplotlib.pyplot


def _drawn(panel: Panel) -> _core.Figure:
    layers = [(kind, np.ravel(points).tolist(), *rest) for kind, points, *rest in panel.layers]
    if len(panel.ranges) == 3:
        return _core.Figure.spatial(panel.title, panel.ranges, panel.labels, layers)
    return _core.Figure.flat(panel.title, panel.ranges, panel.labels, panel.is_wide, layers)


def _draw_on(ax: Any, panel: Panel) -> None:
    from matplotlib.collections import PolyCollection

    count = min(len(panel.ranges), 3 if ax.name == "3d" else 2)
    for kind, points, colour, size, label in panel.layers:
        style: dict[str, Any] = {"color": [part / 255 for part in colour], "label": label or None}
        if not len(points):
            continue
        if kind == "lines":
            ax.plot(*points.T[:count], linewidth=size, **style)
        elif kind == "dots":
            ax.plot(*points.T[:count], "o", markersize=1.5 * size, markeredgewidth=0, **style)
        else:
            limits = np.array(panel.ranges)
            x, y = np.clip(points, limits[:, :1], limits[:, 1:]).transpose(1, 0, 2)
            corners = np.stack([x[:, [0, 1, 1, 0]], y[:, [0, 0, 1, 1]]], axis=-1)
            ax.add_collection(PolyCollection(list(corners), linewidth=2, **style))
            # A box may be far smaller than a pixel.
            ax.plot(x.mean(axis=1), y.mean(axis=1), "s", markersize=5, color=style["color"])
    for axis, limits, label in zip("xyz"[:count], panel.ranges, panel.labels, strict=False):
        ax.set(**{f"{axis}lim": tuple(limits), f"{axis}label": label})
    ax.set_title(panel.title)
    if ax.get_legend_handles_labels()[0]:
        # Below the axes it hides no solution.
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncol=3, frameon=False)
