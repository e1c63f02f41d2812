import json
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest


@pytest.fixture
def cheb():
    """Runs the installed command."""

    def run(*arguments):
        command = [Path(sys.executable).with_name("cheb"), *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)

    return run


@pytest.fixture
def same_json(cheb):
    """Compares JSON lines with those of the command, but for the time."""

    def timeless(text):
        return [json.loads(line) | {"seconds": 0} for line in text.splitlines()]

    return lambda text, *arguments: timeless(text) == timeless(cheb(*arguments, "--json").stdout)


@pytest.fixture
def script():
    """Runs code in a new interpreter, which must end well, and returns its lines."""

    def run(code):
        command = [sys.executable, "-c", textwrap.dedent(code)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()

    return run
