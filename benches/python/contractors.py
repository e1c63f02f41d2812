"""Branch and prune on IBEX's contractors, through the bindings of codac 1."""

import math
from collections.abc import Callable
from typing import Any

# A box is taken for a root once its sides are below this, and roots are one within the second.
PRECISION = 1e-8
SAME = 1e-6

# Off the middle, as in IBEX's own solver.
CUT = 0.45


def axis_to_cut(function: Any, box: Any) -> int:
    """The widest side, or the one that the equations vary along most if slopes are at hand."""
    return max(range(box.size()), key=lambda j: box[j].diam())


def solver(codac: Any, system: dict[str, Any], ends: Any, shaves: bool) -> Callable[[float], Any]:
    """Propagation to a fixed point, shaving if it is asked for, and interval Newton steps."""
    names = system["variables"]
    sides = [text.split("=") for text in system["equations"]]
    texts = ["-".join(f"({side})" for side in pair) for pair in sides]
    function = codac.Function(*names, f"({';'.join(texts)})")
    each = [codac.Function(*names, text) for text in texts]
    singles = [codac.CtcFwdBwd(one) for one in each]
    propagation = codac.CtcPropag(singles, 0.01, True)
    shaving = codac.Ctc3BCid(propagation)
    newton = codac.CtcNewton(function, 5e8, PRECISION, 1e-4)
    steps = [propagation, shaving, newton] if shaves else [propagation, newton]

    def solve(deadline: Callable[[], bool]) -> Any:
        roots: list[list[float]] = []
        boxes = [codac.IntervalVector(ends)]
        solve.cells = 0
        while boxes:
            if deadline():
                return None
            solve.cells += 1
            box = boxes.pop()
            for step in steps:
                if not box.is_empty():
                    step.contract(box)
            if box.is_empty():
                continue
            if box.max_diam() > PRECISION:
                boxes.extend(box.bisect(box.extr_diam_index(False), CUT))
                continue
            point = list(box.mid())
            if all(math.dist(point, known) > SAME for known in roots):
                roots.append(point)
        return roots

    # The contractors hold only references to these.
    solve.kept = (function, each, singles, shaving)
    return solve
