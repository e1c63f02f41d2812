"""The ``cheb`` command, which is also ``python -m chebyshev_varieties``."""

import signal
import sys

from . import _core


def main() -> int:
    """Runs the command, and returns its exit status."""
    # The command has its own way with Ctrl-C: it prints what it has found.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.command(["cheb", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
