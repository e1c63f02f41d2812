"""One function in a box: its zero curves and its extrema."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from . import _core, _estimated, _graphs, _system
from ._approximation import Approximation, approximate
from ._picture import COLOURS, INK, RED, Layer, Panel, Path, Pictured, dots
from ._progress import Watcher, listening
from ._report import Entry, Record, Status, listed, restored_system, saved_system, shortened
from ._running import Settings, finished
from ._saved import Saved
from ._system import System
from ._window import Window

Floats = NDArray[np.float64]


class _Summary(Pictured, Saved):
    """What curves and extrema share."""

    status = Entry[Status](
        """``"certified"``: the answer is proved. ``"numerical"``: everything is accounted for,
        without proof. ``"incomplete"``: the rest lies in ``unresolved``."""
    )
    variables = Entry[list[str]]("The names of the coordinates.")
    box = Entry[list[Any]]("One ``(lo, hi)`` for each variable.")
    unresolved = Entry[Floats]("The boxes that hold the rest, of shape ``(count, variables, 2)``.")
    seconds = Entry[float]("The wall time of the search.")

    def __init__(self, record: Record, function: System | Approximation | None) -> None:
        """These are made by ``curves``, ``minimize`` and ``maximize``."""
        self._record, self._function = record, function

    @property
    def notes(self) -> list[str]:
        """Why the status is not certified, and what else may come as a surprise."""
        return [*self._record["notes"], *self._record["remarks"]]

    def to_json(self) -> str:
        """What the command prints with ``--json``."""
        return _core.format_summary(self._listed(), True)

    def save(self, path: Path) -> None:
        """Writes a ``.json``, ``.csv`` or ``.npy`` file as the command does, whole or not at all."""
        _core.save_summary(self._listed(path), path)

    def __str__(self) -> str:
        return _core.format_summary(self._listed(), False).rstrip()

    def __repr__(self) -> str:
        return shortened(str(self))

    def _listed(self, path: Path | None = None) -> Record:
        plain = listed(self._record | {"parameters": []}, path)
        if "curves" in plain:
            plain["curves"] = [(points.tolist(), closed) for points, closed in plain["curves"]]
        return plain

    def _restore(self, state: dict[str, Any]) -> None:
        self._record = state["record"]
        self._function = state.get("approximation") or restored_system(state.get("system"))


@dataclass(frozen=True, eq=False)
class Curve:
    """One connected piece of a zero set."""

    #: Points that lie on it, in order, with shape ``(count, 2)``.
    points: Floats
    #: Whether it is a loop. Otherwise it ends on the boundary, or at an unresolved box.
    closed: bool


Curve.__module__ = "chebyshev_varieties"


class Curves(_Summary, Sequence[Curve]):
    """The zero set of one equation in a rectangle: a ``Curve`` for each connected piece."""

    @overload
    def __getitem__(self, index: int) -> Curve: ...
    @overload
    def __getitem__(self, index: slice) -> list[Curve]: ...
    def __getitem__(self, index: int | slice) -> Curve | list[Curve]:
        found = self._record["curves"][index]
        return [Curve(*pair) for pair in found] if isinstance(index, slice) else Curve(*found)

    def __len__(self) -> int:
        return len(self._record["curves"])

    def _panels(self) -> list[Panel]:
        layers = _graphs.marked(self.unresolved, self.unresolved[:0])
        for k, colour in enumerate(COLOURS):
            paths = [np.zeros((0, 2))]
            for curve in self[k :: len(COLOURS)]:
                paths += [curve.points, curve.points[: int(curve.closed)], np.full((1, 2), np.nan)]
            layers.append(Layer("lines", np.concatenate(paths), colour, 1.5, ""))
        alone = np.reshape([curve.points[0] for curve in self if len(curve.points) == 1], (-1, 2))
        title = f"{len(self)} curve{'' if len(self) == 1 else 's'} ({self.status})"
        return [Panel(title, self.box, self.variables, [*layers, dots(alone, INK, "")])]

    def _state(self) -> dict[str, Any]:
        return {"record": self._record}


class Extremum(_Summary):
    """The least or the greatest value of a function on a box, and every point that takes it."""

    is_maximum = Entry[bool]("Whether it is the greatest value.")
    enclosure = Entry[tuple[float, float]](
        "The value lies between these. That is proved, except of a Python function."
    )
    points = Entry[Floats]("One row for each point that cannot be told from the best by value.")
    radii = Entry[Floats]("How far from each point the value is taken, or NaN without a proof.")

    @property
    def value(self) -> float:
        """The middle of the enclosure."""
        lo, hi = self.enclosure
        return 0.5 * lo + 0.5 * hi

    def _panels(self) -> list[Panel]:
        word = "maximum" if self.is_maximum else "minimum"
        title, names = f"{word} {self.value:.10g} ({self.status})", self.variables
        if len(names) > 2:
            return [Panel(title, self.box[:3], names[:3], [dots(self.points[:, :3], RED, word)])]
        if isinstance(self._function, Approximation):
            panel = self._function._panels()[0]
        else:
            assert self._function is not None
            field = _graphs.Field(self._function)
            count = int(min(_graphs.WORK / field.size, 10_000 * len(names) ** 2))
            panel = _graphs.landscape(lambda axes: field.on_grid(axes)[0], self.box, names, count)
        heights, points = None, self.points
        if len(names) == 1:
            heights = _graphs.including(panel.ranges[1], self.value)
            panel = panel._replace(ranges=[self.box[0], heights])
            points = np.pad(points, [(0, 0), (0, 1)], constant_values=self.value)
        left = _graphs.marked(self.unresolved, self.unresolved[:0], heights)
        return [panel._replace(title=title, layers=[*panel.layers, *left, dots(points, RED, word)])]

    def _state(self) -> dict[str, Any]:
        if isinstance(self._function, Approximation):
            return {"record": self._record, "approximation": self._function}
        return {"record": self._record, "system": saved_system(self._function)}


def curves(
    equation: Any,
    box: Any = None,
    *,
    variables: Any = None,
    parameters: Mapping[Any, Any] | None = None,
    basis: str = "tensor",
    certify: bool = True,
    threads: int | None = None,
    progress: Watcher = None,
) -> Curves:
    """The zero set of one equation in two variables, in a rectangle: each connected piece once.

    Where the curve is smooth its topology is proved. A singular point is left as a small unresolved
    box. A Python function is first approximated, and gets no proof. The arguments and the errors
    are those of ``solve``. An ``Approximation`` brings its own box.

    >>> found = curves("y^2 = x^3 - x", [(-2, 2), (-3, 3)])
    >>> found.status, [curve.closed for curve in found]
    ('certified', [True, False])
    """
    settings = Settings.checked(0, certify, None, threads)
    function = _function(equation, box, "curve", variables, parameters, basis)
    with listening(progress) as listener:
        if isinstance(function, Approximation):
            return Curves(_estimated.curves(function, settings.options(listener)), None)
        problem = function.problem()
        record = _core.curves(problem, settings.options(listener))
    return Curves(finished(record, function, problem.bounds), None)


def minimize(
    function: Any,
    box: Any = None,
    *,
    variables: Any = None,
    parameters: Mapping[Any, Any] | None = None,
    basis: str = "tensor",
    certify: bool = True,
    threads: int | None = None,
    progress: Watcher = None,
) -> Extremum:
    """The global minimum on a box, faces and corners included, with every minimiser.

    A Python function is first approximated, and gets no proof. The arguments and the errors are
    those of ``solve``. An ``Approximation`` brings its own box.

    >>> least = minimize("x^4 - 2*x^2", (-2, 2))
    >>> least.status, round(least.value, 12), least.points.tolist()
    ('certified', -1.0, [[-1.0], [1.0]])
    """
    given = _function(function, box, "function", variables, parameters, basis)
    return _extremum(given, False, Settings.checked(0, certify, None, threads), progress)


def maximize(
    function: Any,
    box: Any = None,
    *,
    variables: Any = None,
    parameters: Mapping[Any, Any] | None = None,
    basis: str = "tensor",
    certify: bool = True,
    threads: int | None = None,
    progress: Watcher = None,
) -> Extremum:
    """As ``minimize``, for the greatest value."""
    given = _function(function, box, "function", variables, parameters, basis)
    return _extremum(given, True, Settings.checked(0, certify, None, threads), progress)


def _function(
    given: Any, box: Any, wanted: str, variables: Any, parameters: Any, basis: str
) -> System | Approximation:
    if isinstance(given, Approximation) and variables is None and not parameters:
        return given if box is None else given.restrict(box)
    options = {"variables": variables, "parameters": parameters}
    system = _system.read(given, box, basis=basis, wanted=wanted, **options)
    if system.is_sampled:
        return approximate(system.data[0], box, variables=system.names(), parameters=parameters)
    if system.bounds() is None:
        raise ValueError("a box is needed; give one, as in box=(-1, 1)")
    return system


def _extremum(
    function: System | Approximation, is_maximum: bool, settings: Settings, progress: Watcher
) -> Extremum:
    with listening(progress) as listener:
        if isinstance(function, Approximation):
            record = _estimated.extremum(function, is_maximum, settings.options(listener))
            return Extremum(record, function)
        window = Window.of(function)
        problem = (window.system if window else function).problem()
        record = _core.extremum(problem, is_maximum, settings.options(listener))
    record = finished(record, function, problem.bounds)
    return Extremum(window.mapped(record, function.bounds()) if window else record, function)
