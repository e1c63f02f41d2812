"""Times a peer on systems as JSON or stacked arrays: peers.py PEER FILE...

Prints one JSON line for each file, with the median seconds of the solve alone and its points.
IBEX, with or without shaving, gets no time if it gives up.
Exits with status 3 if the peer cannot be imported.
"""

import importlib
import json
import re
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

try:
    import numpy as np
except ImportError:
    sys.exit(3)

System = dict[str, Any]
Job = Callable[[], Any]

RUNS = 5
ENOUGH_SECONDS = 2.0
IBEX_SECONDS = 4.0

FUNCTIONS = ("sin", "cos", "tan", "exp", "log", "sqrt", "sinh", "cosh", "tanh", "abs", "pi")


def arrays(system: System) -> Any:
    """One dense array of coefficients for each equation."""
    if "arrays" in system:
        return system["arrays"]
    exponents = np.array(system["A"])
    dense = np.zeros((len(exponents), *(exponents.max(axis=1) + 1)))
    dense[(slice(None), *exponents)] = system["C"]
    return dense


def scipy_job(system: System) -> Job:
    baseline = importlib.import_module("eigen_baseline")
    return lambda: baseline.solve(np.array(system["A"]).T, np.array(system["C"]))


def numpy_job(system: System) -> Job:
    coefficients = arrays(system)[0]
    return lambda: np.polynomial.chebyshev.chebroots(coefficients)[:, None]


def chebpy_job(system: System) -> Job:
    series = importlib.import_module("chebpy.chebtech").Chebtech(arrays(system)[0])
    series.roots()  # the first call is not timed
    return lambda: series.roots()[:, None]


def closure(equation: str, variables: list[str]) -> Any:
    """The equation as a numpy function. Only arithmetic on known names is let through."""
    unknown = set(re.findall(r"\b[A-Za-z_]\w*", equation)) - {*FUNCTIONS, *variables}
    if unknown or not re.fullmatch(r"[\w\s.+\-*/^()]*", equation + "".join(variables)):
        raise ValueError(f"cannot give this equation to the peer: {equation}")
    names = {name: getattr(np, name) for name in FUNCTIONS}
    return eval(f"lambda {', '.join(variables)}: {equation.replace('^', '**')}", names)


def yroots_job(system: System) -> Job:
    vars(np).setdefault("product", np.prod)  # YRoots uses this name, which numpy 2 dropped
    yroots = importlib.import_module("yroots")
    lo, hi = np.array(system["box"], dtype=float).T
    if "equations" in system:
        functions = [closure(text, system["variables"]) for text in system["equations"]]
    else:
        functions = [yroots.MultiCheb(array) for array in arrays(system)]
    # YRoots compiles on its first call in each dimension, which is not timed.
    rng = np.random.default_rng(0)
    warm = [yroots.MultiCheb(rng.standard_normal((4,) * len(lo))) for _ in lo]
    yroots.solve(warm, -np.ones(len(lo)), np.ones(len(lo)))
    if "equations" in system:
        yroots.solve(functions, lo, hi)
    return lambda: np.reshape(yroots.solve(functions, lo, hi), (-1, len(lo)))


def ibex_job(system: System, shaves: bool) -> Job:
    codac, contractors = map(importlib.import_module, ("codac", "contractors"))

    def end(value: Any) -> float:
        return float(closure(value.replace(".e", "e"), [])() if "pi" in str(value) else value)

    system = system | {"box": [[end(value) for value in side] for side in system["box"]]}
    return lambda: contractors.solve(codac, system, shaves, IBEX_SECONDS)


def read(path: Path) -> System:
    if path.suffix == ".npy":
        stacked = np.load(path)
        return {"arrays": stacked, "box": [[-1, 1]] * len(stacked)}
    return dict(json.loads(path.read_text()))


def main() -> None:
    jobs: dict[str, Callable[[System], Job]] = {
        "chebpy": chebpy_job,
        "scipy": scipy_job,
        "numpy": numpy_job,
        "yroots": yroots_job,
        "ibex": lambda system: ibex_job(system, False),
        "ibex with shaving": lambda system: ibex_job(system, True),
    }
    make_job = jobs[sys.argv[1]]
    for name in sys.argv[2:]:
        try:
            job = make_job(read(Path(name)))
        except ImportError:
            sys.exit(3)
        times: list[float] = []
        try:
            while len(times) < RUNS and sum(times) < ENOUGH_SECONDS:
                started = time.perf_counter()
                points = np.asarray(job(), dtype=complex)
                times.append(time.perf_counter() - started)
        except TimeoutError:
            print(json.dumps({"seconds": None, "solutions": []}))
            continue
        seconds = statistics.median(times)
        solutions = [{"re": point.real.tolist(), "im": point.imag.tolist()} for point in points]
        print(json.dumps({"seconds": seconds, "solutions": solutions}))


if __name__ == "__main__":
    main()
