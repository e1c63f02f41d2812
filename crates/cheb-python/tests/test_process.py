"""Signals, threads, forks and imports."""

import threading
from concurrent.futures import ThreadPoolExecutor

import chebyshev_varieties as cv
import numpy as np
import pytest

#: Its complex roots take minutes.
LONG = "list(np.random.default_rng(0).normal(size=(2, 140, 140)))"


@pytest.mark.parametrize(
    "call",
    [
        f"cv.solve({LONG})",
        f"cv.solve({LONG}, certify=False, threads=1)",
        "cv.solve(lambda x: time.sleep(1000), (0, 1))",
        "cv.solve(['sin(3000*x - y) + y', 'cos(x - 3000*y) - x'], (-1, 1), parts=64)",
        "cv.sweep(['T(40,x) + a*y', 'T(40,y) - x'], {'a': range(1, 10**4)})",
        "[cv.variety([[5, 1, 6], [1, 5, 3]]).equations() for _ in range(99)]",
    ],
    ids=lambda call: call[3:30],
)
def test_ctrl_c_ends_a_long_call_and_the_next_one_works(script, call):
    lines = script(f"""
        import os, signal, threading, time
        import chebyshev_varieties as cv, numpy as np

        signal.signal(signal.SIGINT, signal.default_int_handler)
        # The timer runs only if the GIL is free.
        threading.Timer(0.7, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            {call}
        except KeyboardInterrupt:
            print(len(cv.solve("T(5,x)")))
    """)
    assert lines == ["5"]


def test_a_forked_child_solves_after_its_parent_has(script):
    lines = script("""
        import multiprocessing
        import chebyshev_varieties as cv, numpy as np

        def counts(_=None):
            system = ["T(12,x) = y", "T(12,y) = x/2"]
            reports = cv.solve(system), cv.solve(system, (-1, 1)), cv.solve(np.sin, (1, 100))
            return [len(report) for report in reports]

        print(counts())
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(*pool.map(counts, range(3)), sep="\\n")
        print(counts())
    """)
    assert lines == ["[144, 144, 31]"] * 5


def test_threads_solve_side_by_side():
    barrier, seen = threading.Barrier(3, timeout=60), threading.local()

    def sine(x):
        # No solve can go on until all three have begun.
        if not hasattr(seen, "once"):
            seen.once = barrier.wait()
        return np.sin(x)

    with ThreadPoolExecutor(3) as pool:
        counts = pool.map(lambda end: len(cv.solve(sine, (1, end))), [10, 20, 30])
    assert list(counts) == [3, 6, 9]


def test_progress_can_stop_a_run_or_raise():
    seen = []

    def stop(progress):
        seen.append(progress)
        raise StopIteration

    system = ["sin(1000*x - y) + y", "cos(x - 1000*y) - x"]
    report = cv.solve(system, (-1, 1), progress=stop)
    assert report.status == "incomplete" and len(report.unresolved)
    assert len(seen) == 1 and str(seen[0]).startswith(seen[0].stage)
    with pytest.raises(ZeroDivisionError):
        cv.solve(system, (-1, 1), progress=lambda _: 1 / 0)


def test_progress_as_a_line(capsys, monkeypatch):
    monkeypatch.setattr("chebyshev_varieties._progress.QUIET", -1)
    cv.sweep("x = a", {"a": range(5)}, progress=True)
    printed = capsys.readouterr()
    assert "sweeping: 5 of 5" in printed.err and not printed.out


def test_the_answer_does_not_depend_on_threads():
    arrays = list(np.random.default_rng(1).normal(size=(2, 7, 7)))
    assert np.array_equal(cv.solve(arrays, threads=1), cv.solve(arrays, threads=3))


def test_nothing_optional_is_imported(script):
    lines = script("""
        import sys
        from chebyshev_varieties import *

        solve("T(3,x)").to_svg()
        print(sorted({"sympy", "scipy", "matplotlib", "dask"} & sys.modules.keys()))
    """)
    assert lines == ["[]"]
