"""Branch and prune on IBEX's contractors, through the bindings of codac 1."""

import math
import time
from typing import Any

# A box is taken for a root once its sides are below this, and roots are one within the second.
PRECISION = 1e-8
SAME = 1e-6

# Off the middle, as in IBEX's own solver.
CUT = 0.45


def solve(codac: Any, system: dict[str, Any], shaves: bool, seconds: float) -> list[list[float]]:
    """Propagation to a fixed point, shaving if it is asked for, and interval Newton steps.

    The widest side is cut. Raises TimeoutError after so many seconds.
    """
    started, names = time.perf_counter(), system["variables"]
    texts = ["-".join(f"({side})" for side in text.split("=")) for text in system["equations"]]
    function = codac.Function(*names, f"({';'.join(texts)})")
    each = [codac.Function(*names, text) for text in texts]
    singles = [codac.CtcFwdBwd(one) for one in each]
    propagation = codac.CtcPropag(singles, 0.01, True)
    shaving = [codac.Ctc3BCid(propagation)] if shaves else []
    steps = [propagation, *shaving, codac.CtcNewton(function, 5e8, PRECISION, 1e-4)]

    roots: list[list[float]] = []
    boxes = [codac.IntervalVector(system["box"])]
    while boxes:
        if time.perf_counter() > started + seconds:
            raise TimeoutError
        box = boxes.pop()
        for step in steps:
            if not box.is_empty():
                step.contract(box)
        if box.is_empty():
            continue
        if box.max_diam() > PRECISION:
            boxes.extend(box.bisect(box.extr_diam_index(False), CUT))
        elif all(math.dist(list(box.mid()), known) > SAME for known in roots):
            roots.append(list(box.mid()))
    return roots
