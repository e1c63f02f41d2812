"""Times the installed package beside YRoots, in one process: package.py FILE_OR_FOLDER...

A file holds one JSON system with a box, or a list of objects that each have one under "system".
Both solvers get the same Python functions, and ours also gets the text. Each time is the median of
up to 21 runs after a first one. Without YRoots, only our times are printed.
Exits with status 1 if a root of YRoots is not among ours.
"""

import importlib
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import chebyshev_varieties as cv
import numpy as np
from peers import System, closure

RUNS = 21
ENOUGH_SECONDS = 0.5

#: Two roots are the same within this share of the box. YRoots places a multiple one no better.
SAME = 1e-4

IMPORT = """
import time, numpy
started = time.perf_counter()
from chebyshev_varieties import *
print(time.perf_counter() - started)
"""


def systems(path: Path) -> Iterator[tuple[str, System]]:
    for file in sorted(path.glob("*.json")) if path.is_dir() else [path]:
        content = json.loads(file.read_text())
        if isinstance(content, dict):
            yield file.stem, content
        else:
            yield from ((case["name"], case["system"]) for case in content)


def timed(job: Callable[[], Any]) -> tuple[float, Any]:
    result, times = job(), list[float]()
    while len(times) < RUNS and sum(times) < ENOUGH_SECONDS:
        started = time.perf_counter()
        job()
        times.append(time.perf_counter() - started)
    return statistics.median(times), result


def peer() -> Any:
    vars(np).setdefault("product", np.prod)  # YRoots uses this name, which numpy 2 dropped
    try:
        return importlib.import_module("yroots")
    except ImportError:
        return None


def compare(name: str, system: System, yroots: Any) -> tuple[list[float], bool]:
    """Prints one row. Returns the three times, and whether we have each root of YRoots."""
    functions = [closure(text, system["variables"]) for text in system["equations"]]
    lo, hi = np.array(system["box"], dtype=float).T
    as_functions, sampled = timed(lambda: cv.yroots.solve(functions, lo, hi))
    options = {"box": system["box"], "variables": system["variables"]}
    as_text, report = timed(lambda: cv.solve(system["equations"], **options))
    seconds, theirs = timed(lambda: yroots.solve(functions, lo, hi)) if yroots else (np.nan, [])
    theirs = np.reshape(theirs, (-1, 1, len(lo)))
    agrees = all(
        (abs(theirs - ours) < SAME * (hi - lo)).all(axis=2).any(axis=1).all()
        for ours in (sampled, report.points)
    )
    counts = f"{len(theirs)}, {len(sampled)}, {len(report)} {report.status}"
    row(name, counts if agrees else f"{counts}, DISAGREE", seconds, as_functions, as_text)
    return [seconds, as_functions, as_text], agrees


def row(name: str, roots: str, theirs: float, *ours: float) -> None:
    cells = [f"{1e3 * seconds:.2f} ms | {theirs / seconds:.0f}×" for seconds in ours]
    print(f"| {name} | {roots} | {1e3 * theirs:.1f} ms | {' | '.join(cells)} |", flush=True)


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    command = [sys.executable, "-c", IMPORT]
    imports = [float(subprocess.check_output(command)) for _ in range(RUNS)]
    print(f"Importing every name adds {1e3 * statistics.median(imports):.1f} ms to numpy's own.\n")
    warnings.simplefilter("ignore")
    print("| system | roots | YRoots | functions | ratio | text | ratio |")
    print("| --- " * 7 + "|")
    cases = [one for name in sys.argv[1:] for one in systems(Path(name))]
    # YRoots leaves files in the working directory.
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        rows = [compare(*one, peer()) for one in cases]
    times = np.array([times for times, _ in rows])
    row(f"all {len(rows)}", "", *times.sum(axis=0))
    row("geometric mean", "", *np.exp(np.log(times).mean(axis=0)))
    sys.exit(not all(agrees for _, agrees in rows))


if __name__ == "__main__":
    main()
