"""One system for many values of its parameters."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import NDArray

from . import _core, _exact, _symbolic, _system
from ._picture import BLUE, UNRESOLVED, Layer, Panel, Path, Pictured, dots, span
from ._progress import Listener, Watcher, listening
from ._report import (
    STATUSES,
    Record,
    Report,
    Status,
    listed,
    restored_system,
    saved_system,
    shortened,
    unsolved,
)
from ._running import Lost, Settings, finished, gather, solved
from ._saved import Saved
from ._solve import Method
from ._system import System, Value

if TYPE_CHECKING:
    from concurrent.futures import Executor

#: The most values. A limit.
MAX_VALUES = 1_000_000

#: So many problems are held at once. It is a multiple of the groups that share their work. Tuned.
BATCH = 256

#: An executor gets at most so many tasks, unless their size is given. Tuned.
TASKS = 64

#: More variables than this are not drawn.
PANELS = 3


class Sweep(Pictured, Saved, Sequence[Report]):
    """The reports of a sweep, one for each value, in order."""

    def __init__(self, reports: list[Report]) -> None:
        """Sweeps are made by ``sweep``."""
        self._reports = reports

    @overload
    def __getitem__(self, index: int) -> Report: ...
    @overload
    def __getitem__(self, index: slice) -> list[Report]: ...
    def __getitem__(self, index: int | slice) -> Report | list[Report]:
        return self._reports[index]

    def __len__(self) -> int:
        return len(self._reports)

    @property
    def status(self) -> Status:
        """The weakest status of any report."""
        return min((report.status for report in self), key=STATUSES.index)

    @property
    def parameters(self) -> dict[str, NDArray[np.float64]]:
        """For each parameter, its value in each report."""
        return {name: np.array([r.parameters[name] for r in self]) for name in self[0].parameters}

    @property
    def counts(self) -> NDArray[np.int64]:
        """The number of distinct solutions in each report."""
        return np.array([len(report) for report in self], np.int64)

    @property
    def points(self) -> NDArray[Any]:
        """The solutions of all reports. ``numpy.repeat(values, counts)`` gives their values."""
        return np.concatenate([report.points for report in self])

    def to_json(self) -> str:
        """What ``cheb solve --sweep --json`` prints: one line for each value."""
        return _core.format_reports([listed(report._record) for report in self], True, True)

    def save(self, path: Path) -> None:
        """Writes a ``.json``, ``.csv`` or ``.npy`` file as the command does, whole or not at all."""
        _core.save_reports([listed(report._record, path) for report in self], path)

    def __str__(self) -> str:
        records = [listed(report._record) for report in self]
        return _core.format_reports(records, True, False).rstrip()

    def __repr__(self) -> str:
        return shortened(str(self))

    def _panels(self) -> list[Panel]:
        (name, values), *_ = self.parameters.items()
        real = np.concatenate([report.real for report in self])
        shown, label = (real, "real solutions") if real.any() else (~real, "real parts")
        across, points = np.repeat(values, self.counts)[shown], self.points[shown].real
        short = values[[report.status == "incomplete" for report in self]]
        title, panels = f"{len(self)} values of {name} ({self.status})", []
        for column, variable in zip(points.T[:PANELS], self[0].variables, strict=False):
            up = span(column)
            marks = np.reshape([[(value, value), up] for value in short], (-1, 2, 2))
            layers = [Layer("boxes", marks, UNRESOLVED, 0, "incomplete")]
            layers.append(dots(np.stack([across, column], axis=1), BLUE, label))
            panels.append(Panel(title, [span(values, 0.03), up], [name, variable], layers, True))
        return panels

    def _state(self) -> dict[str, Any]:
        return {"reports": [(report._record, saved_system(report._system)) for report in self]}

    def _restore(self, state: dict[str, Any]) -> None:
        self._reports = [Report(one, restored_system(system)) for one, system in state["reports"]]


def sweep(
    equations: Any,
    values: Mapping[Any, Any],
    box: Any = None,
    executor: "Executor | None" = None,
    *,
    variables: Any = None,
    parameters: Mapping[Any, Any] | None = None,
    basis: str = "tensor",
    method: Method = "auto",
    first: int | None = None,
    digits: int | None = None,
    certify: bool = True,
    seed: int = 0,
    threads: int | None = None,
    progress: Watcher = None,
    chunksize: int | None = None,
) -> Sweep:
    """Solves for each value of a parameter, with the guarantees of ``solve``.

    >>> sweep("x^3 - x = a", {"a": [-1, 0, 1]}, box=(-2, 2)).counts.tolist()
    [1, 3, 1]

    Parameters
    ----------
    values
        ``{name: values}``. With several names, the lists have one length and advance together. A
        float is that binary number; text, a ``Fraction`` or a ``Decimal`` gives any other exactly.
    executor
        Any ``concurrent.futures.Executor``. A value that it loses gets an incomplete report.
    chunksize
        The values in one task of the executor. Neighbours in a task share their work.

    The other arguments are those of ``solve``.

    Raises
    ------
    ValueError
        As for ``solve``. A value that is refused gets an incomplete report, unless all are.
    """
    settings = Settings.checked(seed, certify, digits, threads)
    columns = _columns(values)
    system = _system.read(
        equations,
        box,
        variables=variables,
        parameters=parameters,
        swept=list(columns),
        basis=basis,
        method=method,
        first=first,
    )
    names = _symbolic.Names()
    names.stand_ins = system.stand_ins
    rows = [
        [_system.value(name, given, names) for name, given in zip(columns, row, strict=True)]
        for row in zip(*columns.values(), strict=True)
    ]
    read = system.input()
    example = _first_problem(system, read, rows)
    labels = [[(one.name, _nearest(one, read)) for one in row] for row in rows]
    with listening(progress) as listener:
        if executor is None:
            outcomes = solve_rows(system, settings, rows, listener)
        else:
            size = -(-len(rows) // TASKS) if chunksize is None else chunksize
            size = _exact.count(size, "chunksize", 1)
            outcomes = _on_executor(executor, system, settings, rows, size, listener)
    if all(isinstance(outcome, ValueError) for outcome in outcomes):
        raise outcomes[0]
    shown, reports = system.names(example.variables), []
    for outcome, row, label in zip(outcomes, rows, labels, strict=True):
        one = system.with_values(row)
        if isinstance(outcome, dict) and outcome["variables"] != shown:
            raise ValueError("the variables change with the parameter; list them in `variables`")
        if isinstance(outcome, dict):
            reports.append(Report(outcome | {"parameters": label}, one))
            continue
        note = f"it failed: {outcome.reason}" if isinstance(outcome, Lost) else f"error: {outcome}"
        bounds = one.bounds() if isinstance(outcome, Lost) and _is_read(one) else example.bounds
        record = unsolved(shown, bounds, settings.seed, note) | {"parameters": label}
        reports.append(Report(record, None))
    return Sweep(reports)


def _columns(values: Any) -> dict[str, list[Any]]:
    if not isinstance(values, Mapping) or not values:
        raise ValueError("give the values to sweep as a dictionary, such as {'a': [1, 2, 3]}")
    columns = {}
    for name, column in values.items():
        if isinstance(column, str) or not np.iterable(column):
            raise ValueError(f"the values of {name} must be a list or an array")
        columns[str(name)] = [one for _, one in zip(range(MAX_VALUES + 1), column, strict=False)]
    lengths = sorted({len(column) for column in columns.values()})
    if len(lengths) > 1:
        raise ValueError(f"the parameters advance together, but their lists have lengths {lengths}")
    if not 1 <= lengths[0] <= MAX_VALUES:
        raise ValueError(f"a sweep takes from 1 to {MAX_VALUES} values")
    return columns


def _nearest(value: Value, read: _core.Input) -> float:
    return float(value.given) if isinstance(value.given, float) else read.constant(value.text)


def _is_read(system: System) -> bool:
    try:
        system.problem()
    except ValueError:
        return False
    return True


def _first_problem(system: System, read: _core.Input, rows: list[list[Value]]) -> _core.Problem:
    """Bad input is refused here, before any work is handed out."""
    errors: list[ValueError] = []
    for row in rows:
        try:
            return system.with_values(row).problem(read)
        except ValueError as error:
            errors = errors or [error]
    raise errors[0]


def solve_rows(
    system: System, settings: Settings, rows: list[list[Value]], listener: Listener | None = None
) -> list[Any]:
    """For each row of values a record, the ``ValueError`` that refuses it, or a ``Lost``."""
    read, found, is_stopped = system.input(), 0, False
    outcomes: list[Any] = []

    def tell(*_: object) -> None:
        nonlocal is_stopped
        if listener and not is_stopped:
            try:
                listener("sweeping", len(outcomes), len(rows), found)
            except StopIteration:
                is_stopped = True
        if is_stopped:
            raise StopIteration

    size = 1 if system.is_sampled else BATCH
    while len(outcomes) < len(rows) and not is_stopped:
        batch = [system.with_values(row) for row in rows[len(outcomes) : len(outcomes) + size]]
        if system.is_sampled:
            done = [solved(batch[0], settings, listener and tell)]
        else:
            done = _solve_together(batch, read, settings.options(listener and tell))
        outcomes += done
        found += sum(len(one["points"]) for one in done if isinstance(one, dict))
        try:
            tell()
        except StopIteration:
            break
    return outcomes + [Lost("the run was stopped")] * (len(rows) - len(outcomes))


def _solve_together(batch: list[System], read: _core.Input, options: _core.Options) -> list[Any]:
    outcomes: list[Any] = []
    for system in batch:
        try:
            outcomes.append(system.problem(read))
        except ValueError as error:
            outcomes.append(error)
    places = [k for k, one in enumerate(outcomes) if isinstance(one, _core.Problem)]
    for k, one in zip(places, _core.sweep([outcomes[k] for k in places], options), strict=True):
        if isinstance(one, OSError):
            raise one
        outcomes[k] = finished(one, batch[k], outcomes[k].bounds) if isinstance(one, dict) else one
    return outcomes


def _on_executor(
    executor: "Executor",
    system: System,
    settings: Settings,
    rows: list[list[Value]],
    size: int,
    listener: Listener | None,
) -> list[Any]:
    chunks = [rows[start : start + size] for start in range(0, len(rows), size)]

    def tell(done: list[list[Record]]) -> None:
        if listener:
            found = sum(len(r["points"]) for chunk in done for r in chunk if isinstance(r, dict))
            listener("sweeping", sum(map(len, done)), len(rows), found)

    results = gather(executor, solve_rows, [(system, settings, chunk) for chunk in chunks], tell)
    return [
        outcome
        for chunk, result in zip(chunks, results, strict=True)
        for outcome in ([result] * len(chunk) if isinstance(result, Lost) else result)
    ]
