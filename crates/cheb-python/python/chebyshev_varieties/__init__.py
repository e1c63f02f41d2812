"""All solutions of polynomial and transcendental equations, with proof.

>>> import chebyshev_varieties as cv
>>> report = cv.solve(["T(3,x)*T(2,y) = 1/2", "x^2 + y^2 = 1"])
>>> report.status, report.points.shape
('certified', (10, 2))

``solve``, ``certify`` and ``sweep`` find and prove solutions. ``curves``, ``minimize`` and
``maximize`` take one function, and ``approximate`` makes it an object to compute with. ``variety``
describes the varieties of the Chebyshev basis. ``chebroots`` and ``yroots`` stand in for numpy's
and YRoots' calls.
"""

import importlib
from typing import TYPE_CHECKING

from ._core import VERSION as __version__

# A name is imported at its first use, so that the `cheb` command starts without numpy.
_HOMES = {
    "_approximation": ["Approximation", "approximate"],
    "_single": ["Curve", "Curves", "Extremum", "curves", "maximize", "minimize"],
    "_progress": ["Progress"],
    "_report": ["Report"],
    "_solve": ["IncompleteWarning", "certify", "chebroots", "solve"],
    "_sweep": ["Sweep", "sweep"],
    "_variety": ["Variety", "variety"],
}

__all__ = [
    "Approximation",
    "Curve",
    "Curves",
    "Extremum",
    "IncompleteWarning",
    "Progress",
    "Report",
    "Sweep",
    "Variety",
    "__version__",
    "approximate",
    "certify",
    "chebroots",
    "curves",
    "maximize",
    "minimize",
    "solve",
    "sweep",
    "variety",
    "yroots",
]

if TYPE_CHECKING:
    from . import yroots
    from ._approximation import Approximation, approximate
    from ._progress import Progress
    from ._report import Report
    from ._single import Curve, Curves, Extremum, curves, maximize, minimize
    from ._solve import IncompleteWarning, certify, chebroots, solve
    from ._sweep import Sweep, sweep
    from ._variety import Variety, variety
else:

    def __getattr__(name: str) -> object:
        if name == "yroots":
            return importlib.import_module(".yroots", __name__)
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f".{home}", __name__), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})
