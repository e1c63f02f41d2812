"""Times one function of numpy.polynomial.chebyshev: series.py FILE

The file holds a JSON list of the function's name and its arguments. Prints a JSON list of the
median seconds and the answer. A fit answers with its values at the points, since the data may
leave its coefficients open. Exits with status 3 if numpy cannot be imported.
"""

import json
import statistics
import sys
import time
import warnings
from pathlib import Path

try:
    import numpy as np
except ImportError:
    sys.exit(3)

FEWEST_RUNS = 3
MOST_RUNS = 101
ENOUGH_SECONDS = 2.0


def main() -> None:
    name, *given = json.loads(Path(sys.argv[1]).read_text())
    function = getattr(np.polynomial.chebyshev, name)
    arguments = [np.array(entry) if isinstance(entry, list) else entry for entry in given]
    warnings.filterwarnings("ignore", message="The fit may be poorly conditioned")
    times: list[float] = []
    while len(times) < FEWEST_RUNS or (len(times) < MOST_RUNS and sum(times) < ENOUGH_SECONDS):
        started = time.perf_counter()
        answer = function(*arguments)
        times.append(time.perf_counter() - started)
    if name == "chebfit":
        answer = np.polynomial.chebyshev.chebval(arguments[0], answer)
    print(json.dumps([statistics.median(times), answer.tolist()]))


if __name__ == "__main__":
    main()
