"""The result of a solve."""

from collections.abc import Iterator, Sequence
from typing import Any, Generic, Literal, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from . import _core, _graphs
from ._picture import Panel, Path, Pictured
from ._saved import Saved
from ._system import System, Value

#: What the core says of a run, under the keys of ``record.rs``, and the box under "box".
Record = dict[str, Any]
Status = Literal["incomplete", "numerical", "certified"]
STATUSES: tuple[Status, ...] = ("incomplete", "numerical", "certified")

#: The keys that have one entry for each solution, if they are not None.
COLUMNS = (
    *("points", "real", "realness_proved", "paired", "multiplicities"),
    *("residuals", "radii", "cluster_radii"),
)

#: ``repr`` shows so many lines of a table.
SHOWN_LINES = 24

T = TypeVar("T")


class Entry(Generic[T]):
    """A read-only attribute that is the record's entry of the same name."""

    def __init__(self, doc: str) -> None:
        self.__doc__ = doc

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, instance: None, owner: type) -> "Entry[T]": ...
    @overload
    def __get__(self, instance: object, owner: type) -> T: ...
    def __get__(self, instance: Any, owner: type) -> Any:
        return self if instance is None else instance._record[self.name]

    def __set__(self, instance: object, value: T) -> None:
        raise AttributeError(f"{self.name} cannot be changed")


class Report(Pictured, Saved):
    """The solutions of a system, and how far they can be trusted.

    Each array has one row or entry for each distinct solution, sorted. ``len``, iteration, indexing
    and ``numpy.asarray`` are those of ``points``.
    """

    points = Entry[NDArray[Any]]("One row for each solution: real in a box, and else complex.")
    status = Entry[Status](
        """``"certified"``: it is proved that these are all the solutions, and each is simple.
        ``"numerical"``: everything is accounted for, without that proof.
        ``"incomplete"``: solutions may be missing, or the set is not finite."""
    )
    complete = Entry[bool]("Whether the list is proved whole, with its multiplicities.")
    variables = Entry[list[str]]("The names of the columns of ``points``.")
    box = Entry[list[Any] | None]("One ``(lo, hi)`` for each variable, or None.")
    method = Entry[str]("The method that found the solutions.")
    real = Entry[NDArray[np.bool_]]("Whether each solution is real.")
    realness_proved = Entry[NDArray[np.bool_]]("Whether that answer, either way, is proved.")
    paired = Entry[NDArray[np.bool_]]("Whether each stands for the pair of angles ``±u``.")
    multiplicities = Entry[NDArray[np.int64]]("The multiplicities, and 0 where one is not known.")
    residuals = Entry[NDArray[np.float64]]("The relative backward errors.")
    radii = Entry[NDArray[np.float64]](
        """It is proved that exactly one solution lies within this distance of the point in every
        coordinate, and that it is simple. It is NaN where there is no such proof."""
    )
    cluster_radii = Entry[NDArray[np.float64]](
        "Any real solution that a singular one hides lies within this distance. NaN for others."
    )
    digits = Entry[list[Any] | None](
        """If ``digits`` was asked for: for each solution None, or the real and the imaginary part
        of each coordinate as decimal text."""
    )
    torus_points = Entry[NDArray[np.complex128] | None](
        "For angles ``u`` that were solved without a box, the points ``exp(iu)``."
    )
    unresolved = Entry[NDArray[np.float64]](
        "Boxes that could be neither emptied nor solved, with shape ``(count, variables, 2)``."
    )
    undefined = Entry[NDArray[np.float64]](
        "Tiny boxes where an equation is undefined, and no root could be ruled out."
    )
    expected = Entry[int | None]("The root count or bound that the run worked from.")
    dimension = Entry[int | None]("That of the complex solution set, and -1 if it is empty.")
    seed = Entry[int]("The seed of the run.")
    seconds = Entry[float]("The wall time of the solve.")

    def __init__(self, record: Record, system: System | None) -> None:
        """Reports are made by ``solve``, ``certify`` and ``sweep``."""
        self._record, self._system = record, system

    @property
    def notes(self) -> list[str]:
        """Why the status is not certified, and what else may come as a surprise."""
        return [*self._record["notes"], *self._record["remarks"]]

    @property
    def real_points(self) -> NDArray[np.float64]:
        """The real solutions alone, as floats."""
        return self.points[self.real].real.copy()

    @property
    def certified(self) -> NDArray[np.bool_]:
        """Whether each solution has a radius."""
        return ~np.isnan(self.radii)

    @property
    def parameters(self) -> dict[str, float]:
        """The values that a sweep gave its parameters."""
        return dict(self._record["parameters"])

    @property
    def given(self) -> NDArray[np.int64] | None:
        """From ``certify``: for each point that was given, the row of the solution that it is
        proved to approximate, or -1 if that is undecided."""
        rows = self._record["given"]
        return None if rows is None else np.array([-1 if k is None else k for k in rows], np.int64)

    @property
    def nearest_miss(self) -> tuple[NDArray[np.complex128], float] | None:
        """With more equations than variables, a point that nearly solves them, and its residual."""
        miss = self._record["nearest_miss"]
        return None if miss is None else (np.array(miss[0]), miss[1])

    @property
    def paths(self) -> dict[str, int] | None:
        """How many paths ended in each way, if any were tracked."""
        counts, kinds = self._record["paths"], ("regular", "singular", "diverged", "lost")
        return None if counts is None else dict(zip(kinds, counts, strict=True))

    def to_json(self) -> str:
        """What ``cheb solve --json`` prints."""
        return _core.format_reports([listed(self._record)], False, True)

    def save(self, path: Path) -> None:
        """Writes a ``.json``, ``.csv`` or ``.npy`` file as the command does, whole or not at all."""
        _core.save_reports([listed(self._record, path)], path)

    def __len__(self) -> int:
        return len(self.points)

    def __iter__(self) -> Iterator[NDArray[Any]]:
        return iter(self.points)

    def __getitem__(self, index: Any) -> Any:
        return self.points[index]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.points, dtype) if copy else np.asarray(self.points, dtype)

    def __str__(self) -> str:
        return _core.format_reports([listed(self._record)], False, False).rstrip()

    def __repr__(self) -> str:
        return shortened(str(self))

    def _panels(self) -> list[Panel]:
        return [_graphs.solutions(self._record, self._system)]

    def _state(self) -> dict[str, Any]:
        return {"record": self._record, "system": saved_system(self._system)}

    def _restore(self, state: dict[str, Any]) -> None:
        self._record, self._system = state["record"], restored_system(state["system"])


def saved_system(system: System | None) -> dict[str, Any] | None:
    """The equations go with a report for its picture, unless they are functions."""
    if system is None or system.is_sampled:
        return None
    return system._asdict() | {"parameters": [(name, text) for name, _, text in system.parameters]}


def restored_system(fields: dict[str, Any] | None) -> System | None:
    if fields is None:
        return None
    values = tuple(Value(name, text, text) for name, text in fields["parameters"])
    return System(**fields)._replace(parameters=values)


def shortened(table: str) -> str:
    lines = table.split("\n")
    if len(lines) <= SHOWN_LINES + 1:
        return table
    return "\n".join(
        [*lines[:SHOWN_LINES], f"… {len(lines) - SHOWN_LINES} more lines with print()"]
    )


def listed(record: Record, path: Path | None = None) -> Record:
    """The record as the core's writers take it."""
    plain = {key: x.tolist() if isinstance(x, np.ndarray) else x for key, x in record.items()}
    if str(path).lower().endswith(".csv"):
        # Its headings are not quoted, and a symbol may have any name.
        plain["variables"] = _headings(record["variables"], "x")
        names = _headings([name for name, _ in record["parameters"]], "p")
        plain["parameters"] = [
            (a, b) for a, (_, b) in zip(names, record["parameters"], strict=True)
        ]
    return plain


def _headings(names: Sequence[str], letter: str) -> Sequence[str]:
    are_plain = all(name.isidentifier() for name in names)
    return names if are_plain else [f"{letter}{k + 1}" for k in range(len(names))]


def unsolved(variables: list[str], box: Any, seed: int, note: str) -> Record:
    """The record of a run that did not happen."""
    empty, count = np.zeros(0), len(variables)
    return {
        **dict.fromkeys(("first", "dimension", "expected", "digits", "torus_points")),
        **dict.fromkeys(("nearest_miss", "paths", "exponents", "given")),
        **dict.fromkeys(("real", "realness_proved", "paired"), empty.astype(bool)),
        **dict.fromkeys(("residuals", "radii", "cluster_radii"), empty),
        "variables": variables,
        "box": box,
        "in_box": box is not None,
        "method": "none",
        "status": "incomplete",
        "complete": False,
        "seed": seed,
        "seconds": 0.0,
        "notes": [note],
        "note_kinds": ["Failed"],
        "remarks": [],
        "points": np.zeros((0, count), complex if box is None else float),
        "multiplicities": empty.astype(np.int64),
        "unresolved": np.reshape([] if box is None else box, (-1, count, 2)).astype(float),
        "undefined": np.zeros((0, count, 2)),
        "parameters": [],
    }
