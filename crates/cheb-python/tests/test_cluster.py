"""A real Dask cluster on loopback, whose workers are processes."""

import contextlib
import os
import signal

import chebyshev_varieties as cv
import dask
import numpy as np
import pytest
from dask.distributed import Client
from numpy.testing import assert_allclose

ROOTS = np.pi * np.arange(1, 64)


@contextlib.contextmanager
def cluster(retries):
    """Two workers. A task is tried again so often after its worker has died."""
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": retries}),
        Client(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def client():
    with cluster(retries=3) as client:
        yield client


def dying_once(mark):
    """A sine that kills the first worker to sample it beyond 100, and leaves that mark."""

    def sine(x, shift=0):
        if np.max(x + shift) > 100:
            with contextlib.suppress(FileExistsError):
                mark.touch(exist_ok=False)
                os.kill(os.getpid(), signal.SIGKILL)
        return np.sin(x + shift)

    return sine


def test_parts_keep_their_proof(client):
    system = ["sin(30*x - y/30) + y", "cos(x/30 - 30*y) - x"]
    whole = cv.solve(system, (-1, 1))
    merged = cv.solve(system, (-1, 1), executor=client.get_executor())
    assert (merged.status, len(merged)) == ("certified", 363)
    assert_allclose(merged, whole, atol=1e-14)


def test_a_sweep(client):
    values = np.linspace(-1, 1, 21)
    reports = cv.sweep("x^3 - x = a", {"a": values}, (-2, 2), client.get_executor())
    assert reports.status == "certified"
    assert reports.counts.tolist() == [3 if abs(a) < 2 / 27**0.5 else 1 for a in values]


def test_exceptions_come_back(client):
    with pytest.raises(ZeroDivisionError):
        cv.solve(lambda x: 1 // 0, (0, 1), executor=client.get_executor())
    with pytest.raises(ValueError, match="get_executor"):
        cv.solve("x", (0, 1), executor=client)


def test_a_worker_that_is_killed_midway_costs_no_root_and_no_proof(client):
    workers, done_at_death = list(client.run(os.getpid).values()), []
    # Holding one worker keeps the job from ending before the kill.
    os.kill(workers[0], signal.SIGSTOP)

    def kill(progress):
        if progress.done and not done_at_death:
            done_at_death.append(progress.done)
            os.kill(workers[0], signal.SIGKILL)

    try:
        report = cv.solve("sin(x)", (1, 200), executor=client.get_executor(), progress=kill)
    finally:
        if not done_at_death:
            os.kill(workers[0], signal.SIGCONT)
    assert 0 < done_at_death[0] < 16 and report.status == "certified"
    assert_allclose(report.points[:, 0], ROOTS)


def test_what_the_cluster_gives_up_is_incomplete(tmp_path):
    with cluster(retries=0) as client:
        report = cv.solve(dying_once(tmp_path / "a"), (1, 200), executor=client.get_executor())
        shifts = np.arange(0, 200, 20)
        sine = dying_once(tmp_path / "b")
        reports = cv.sweep(sine, {"shift": shifts}, (0.1, 0.1 + np.pi), client.get_executor())
    assert report.status == "incomplete" and "KilledWorker" in report.notes[0]
    lo, hi = report.unresolved[:, 0].T
    is_lost = ((lo <= ROOTS[:, None]) & (ROOTS[:, None] <= hi)).any(axis=1)
    assert 0 < is_lost.sum() < len(ROOTS)
    assert_allclose(report.points[:, 0], ROOTS[~is_lost])
    assert {(one.status, len(one)) for one in reports} == {("numerical", 1), ("incomplete", 0)}
