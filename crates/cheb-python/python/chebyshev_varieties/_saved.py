"""Pickles, which are saved files: each has a version, and opens in every later release."""

from typing import Any

VERSION = 1


class Saved:
    """Pickles as a dictionary of Python's own types and numpy arrays, under its public name."""

    def __init_subclass__(cls) -> None:
        if "_state" in vars(cls):
            cls.__module__ = "chebyshev_varieties"

    def _state(self) -> dict[str, Any]:
        raise NotImplementedError

    def _restore(self, state: dict[str, Any]) -> None:
        raise NotImplementedError

    def __getstate__(self) -> dict[str, Any]:
        return {"version": VERSION, **self._state()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > VERSION:
            raise ValueError(
                f"this {type(self).__name__} was pickled in format {state['version']}, and this "
                f"release reads up to {VERSION}; upgrade chebyshev_varieties"
            )
        self._restore(state)
