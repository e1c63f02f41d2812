"""One run of a solver, here or on an executor."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import _core, _exact
from ._arguments import is_approximation
from ._progress import Listener
from ._report import Record
from ._system import System
from ._window import Window

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

#: The seconds between two looks at an executor's tasks.
TICK = 0.05

NOT_CONVERGED = "an approximation has not converged"


class Settings(NamedTuple):
    seed: int = 0
    certify: bool = True
    digits: int | None = None
    threads: int = 0

    @classmethod
    def checked(cls, seed: Any, certify: Any, digits: Any, threads: Any) -> "Settings":
        return cls(
            _exact.count(seed, "seed", bits=64),
            bool(certify),
            None if digits is None else _exact.count(digits, "digits", 1),
            0 if threads is None else _exact.count(threads, "threads"),
        )

    def options(self, listener: Listener | None) -> _core.Options:
        return _core.Options(*self, listener)


def finished(record: Record, system: System, bounds: Any) -> Record:
    """With the user's names, and the box."""
    record["variables"] = system.names(record["variables"])
    record["box"] = bounds and [tuple(ends) for ends in bounds]
    return record


def solved(
    system: System, settings: Settings, listener: Listener | None = None, part: Any = None
) -> Record:
    """``part`` has intervals to which the box is cut."""
    options = settings.options(listener)
    if settings.digits is None and (window := Window.of(system)):
        bounds = _cut(system.bounds(), part)
        record = solved(window.system, settings, listener, part and window.around(part))
        return window.mapped(record, bounds)
    if system.is_sampled:
        bounds = _cut(system.bounds(), part)
        known = [one for one in system.data if is_approximation(one)]
        if len(known) == len(system.data) and all(_covers(f.box, bounds) for f in known):
            series = [
                f._series if np.array_equal(f.box, bounds) else f.restrict(bounds)._series
                for f in known
            ]
            record = _core.solve_approximations(series, system.names(), options)
        else:
            sampler = system.sampler()
            with sampler.quietly():
                record = _core.solve_functions(sampler, system.names(), bounds, options)
        if not all(f.converged for f in known):
            record["status"] = "incomplete"
            record["notes"].insert(0, NOT_CONVERGED)
            record["note_kinds"].insert(0, "NotConverged")
        return finished(record, system, bounds)
    problem = system.problem() if part is None else system.problem().cut_to(part)
    return finished(_core.solve(problem, options), system, problem.bounds)


def _covers(box: Any, bounds: Any) -> bool:
    return len(box) == len(bounds) and np.array_equal(_cut(box, bounds), bounds)


def _cut(bounds: Any, part: Any) -> Any:
    return bounds if part is None else np.clip(part, *np.array(bounds).T[:, :, None]).tolist()


class Lost(NamedTuple):
    """Stands for the result of a task that the executor did not finish."""

    reason: str


def _attempt(task: Callable[..., Any], *arguments: Any) -> tuple[Any, Exception | None]:
    """The task's own exception is returned, so that one from the future is the executor's."""
    try:
        return task(*arguments), None
    except MemoryError:
        raise
    except Exception as error:
        return None, error


def gather(
    executor: "Executor",
    task: Callable[..., Any],
    jobs: Sequence[tuple[Any, ...]],
    tell: Callable[[list[Any]], object],
) -> list[Any]:
    """The task's result or a ``Lost`` for each job. ``tell`` is shown the results so far.

    An exception of the task itself is raised again here. What has not started is then cancelled.
    """
    from concurrent import futures

    if not hasattr(executor, "submit"):
        raise ValueError(f"executor must be a concurrent.futures.Executor, not {executor!r:.60}")
    results: dict[int, Any] = {}
    pending: dict[Future[Any], int] = {}
    try:
        for index, job in enumerate(jobs):
            try:
                future = executor.submit(_attempt, task, *job)
            except Exception as error:
                results[index] = _lost(error)
                continue
            if not isinstance(future, futures.Future):
                raise ValueError("executor must be an Executor; Dask's is client.get_executor()")
            pending[future] = index
        while pending:
            futures.wait(pending, TICK)
            for future in [future for future in pending if future.done()]:
                if future.cancelled():
                    result, raised = Lost("it was cancelled"), None
                elif failure := future.exception():
                    result, raised = _lost(failure), None
                else:
                    result, raised = future.result()
                if raised is not None:
                    raise raised
                results[pending.pop(future)] = result
            try:
                tell([result for result in results.values() if not isinstance(result, Lost)])
            except StopIteration:
                break
    finally:
        for future in pending:
            future.cancel()
    return [results.get(index, Lost("the run was stopped")) for index in range(len(jobs))]


def _lost(error: BaseException) -> Lost:
    return Lost(f"{type(error).__name__}: {' '.join(str(error).split()):.200}")
