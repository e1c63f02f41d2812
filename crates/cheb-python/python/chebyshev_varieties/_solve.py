"""``solve``, ``certify`` and ``chebroots``."""

import os
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core, _exact, _system
from ._parts import solve_in_parts
from ._picture import Path
from ._progress import Watcher, listening
from ._report import Report
from ._running import Settings, finished, solved
from ._series import Series

if TYPE_CHECKING:
    from concurrent.futures import Executor

Method = Literal["auto", "eigen", "homotopy", "subdivision", "aberth"]

#: The parts of a box on an executor, unless they are given. Tuned.
PARTS = 16


class IncompleteWarning(RuntimeWarning):
    """A call that returns bare numbers, such as roots, could not account for everything."""

    __module__ = "chebyshev_varieties"


def solve(
    equations: Any,
    box: Any = None,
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
    parts: int | tuple[int, ...] | None = None,
    executor: "Executor | None" = None,
) -> Report:
    """Every isolated complex solution of a system, or every real one in a closed box.

    >>> report = solve(["x^2 + y^2 = 25", "x*y = 12"], box=(0, 10))
    >>> report.status, report.points.round(12).tolist()
    ('certified', [[3.0, 4.0], [4.0, 3.0]])

    Parameters
    ----------
    equations
        One equation or a list. Each is text, a sympy expression or ``Eq``, an array whose entry
        ``[i, j]`` multiplies ``T_i(x) T_j(y)``, a numpy polynomial object, or a Python function
        with one argument for each variable. All but functions are exact, and get proofs. A whole
        system may also be one text, a ``pathlib.Path`` of a file that ``cheb solve`` reads, or a
        dictionary with the keys of its JSON.
    box
        ``(lo, hi)`` for all variables, a list with one such pair for each, or a dictionary of them
        by name. An end may be infinite, or exact as in ``"2*pi"``. Functions need a finite box.
    variables
        Names or symbols, in the order of the columns. By default ``x2`` comes before ``x10``.
        A function's arguments that have these names go by name.
    parameters
        Values by name. A function gets those that it has arguments for.
    basis
        That of coefficient arrays: ``"tensor"``, ``"monomial"`` or ``"cosine"``.
    method
        By default the cheapest, and a second one if that comes up short.
    first
        Only so many of the least roots, of one variable in a box such as ``(0, inf)``.
    digits
        Refines proved solutions to so many digits, which are in ``Report.digits``.
    certify
        With False, no proof is claimed.
    seed
        Of all random choices. The same input and seed give the same answer.
    threads
        By default all cores.
    progress
        True for a line on standard error, or a function that is called with a ``Progress``. If it
        raises ``StopIteration``, the run ends with what it has found.
    parts, executor
        Cuts the box into so many parts, or so many along each axis, and solves them on a
        ``concurrent.futures.Executor``. A part that the executor loses is left unresolved.

    Raises
    ------
    ValueError
        The input is wrong or past a limit. A numerical shortfall is no error: see ``status``.
        An exception of a Python function comes back as it is.
    """
    settings = Settings.checked(seed, certify, digits, threads)
    system = _system.read(
        equations,
        box,
        variables=variables,
        parameters=parameters,
        basis=basis,
        method=method,
        first=first,
    )
    with listening(progress) as listener:
        if parts is None and executor is None:
            return Report(solved(system, settings, listener), system)
        parts = PARTS if parts is None else parts
        return Report(solve_in_parts(system, settings, parts, executor, listener), system)


def certify(
    equations: Any,
    points: ArrayLike | Report | Path,
    box: Any = None,
    *,
    variables: Any = None,
    parameters: Mapping[Any, Any] | None = None,
    basis: str = "tensor",
    digits: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Watcher = None,
) -> Report:
    """Proves which points approximate simple solutions, and whether any solution is missing.

    ``points`` has one row for each, right to about three digits, or names a file that
    ``cheb certify`` reads. The report lists the distinct solutions among them, and its ``given``
    says which point is which. The other arguments and the errors are those of ``solve``, but Python
    functions are refused, as nothing can be proved of them.

    >>> report = certify("x^2 = 2", [1.4142, 7, -1.4142])
    >>> report.status, report.given.tolist()
    ('certified', [1, -1, 0])
    """
    settings = Settings.checked(seed, True, digits, threads)
    system = _system.read(equations, box, variables=variables, parameters=parameters, basis=basis)
    if system.is_sampled:
        raise ValueError("nothing can be proved of a Python function; give it as text or sympy")
    problem = system.problem()
    given = points if isinstance(points, (str, os.PathLike)) else _rows(points, problem.variables)
    with listening(progress) as listener:
        record = _core.certify(problem, given, settings.options(listener))
    return Report(finished(record, system, problem.bounds), system)


def _rows(points: Any, variables: list[str]) -> list[list[complex]]:
    try:
        array = np.asarray(points, dtype=complex)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"the points are no array of numbers: {error}") from None
    count = len(variables)
    is_flat = array.ndim < 2 and (count == 1 or array.size in (0, count))
    if not (is_flat or array.shape[1:] == (count,)):
        raise ValueError(f"the points have shape {array.shape}, for {count} variable(s)")
    return array.reshape(-1, count).tolist()


def warn_if_incomplete(report: Report) -> None:
    """For the caller of a public function that returns no report."""
    if report.status == "incomplete":
        message = f"roots may be missing: {'; '.join(report.notes)}"
        warnings.warn(message, IncompleteWarning, stacklevel=3)


def chebroots(c: ArrayLike) -> NDArray[Any]:
    """The roots of a Chebyshev series, as by ``numpy.polynomial.chebyshev.chebroots``.

    They are sorted, each as often as its multiplicity, and are floats if the coefficients and all
    the roots are real. They are those of the exact coefficients. ``solve([c])`` also returns their
    proofs. If any may be missing, there is an ``IncompleteWarning``.

    >>> chebroots([-1, 1, -1, 1]).round(12).tolist()
    [-0.5, 0.0, 1.0]
    """
    array = np.atleast_1d(np.asarray(c))
    if array.ndim != 1 or not array.size:
        raise ValueError(f"the coefficients have shape {array.shape}; give a list of at least one")
    series = Series(c if np.ndim(c) else array, "tensor")
    if not any(series.array[1:]):
        _exact.complex_fraction(series.array[0], "a coefficient")
        return np.zeros(0, complex if np.iscomplexobj(array) else float)
    report = solve([series])
    warn_if_incomplete(report)
    roots = np.repeat(report.points[:, 0], np.maximum(report.multiplicities, 1))
    if np.iscomplexobj(array):
        return np.sort(roots)
    if report.real.all():
        return np.sort(roots.real)
    # As in numpy, the two of a pair are conjugate to the last bit, and so are sorted alike.
    upper = roots[roots.imag > 0]
    if report.status != "incomplete" and len(upper) == (roots.imag < 0).sum():
        roots = np.concatenate([roots[roots.imag == 0], upper, upper.conj()])
    return np.sort(roots)
