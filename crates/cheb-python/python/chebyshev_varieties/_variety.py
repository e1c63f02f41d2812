"""The varieties of the paper."""

import io
import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core, _exact
from ._picture import Pictured, pyplot
from ._saved import Saved

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Variety(Pictured, Saved):
    """The closure of the image of the map that a family of functions gives to a matrix's columns.

    Each figure is computed when it is first asked for. One that is past a limit raises
    ``ValueError``, and does not hold back the others.
    """

    def __init__(self, matrix: str, family: str, seed: int) -> None:
        """Varieties are made by ``variety``."""
        self._restore({"matrix": matrix, "family": family, "seed": seed})

    @property
    def family(self) -> str:
        """The name of the family."""
        return self._variety.family

    @property
    def matrix(self) -> NDArray[np.int64]:
        """The matrix, with the denominators of each row cleared."""
        return np.array(self._variety.matrix, np.int64)

    @property
    def dimension(self) -> int:
        """The complex dimension."""
        return self._variety.dimension()

    @property
    def degree(self) -> int:
        """The number of points on a generic linear space of the complementary dimension."""
        return self._variety.degree()

    @property
    def map_degree(self) -> int | None:
        """The parameters over a generic point, or None if they are infinitely many.

        For cosines, it is the degree of the map in ``v = exp(iu)``.
        """
        return self._variety.map_degree()

    def equations(self, *, sympy: bool = False) -> list[Any]:
        """Generators of the ideal, with integer coefficients, in ``x1, …, xn``.

        They are text, or with ``sympy=True`` sympy expressions.
        """
        found = self._variety.equations()
        if not sympy:
            return [text for text, _ in found]
        from sympy import Poly, symbols

        x = symbols(f"x1:{self.matrix.shape[1] + 1}")
        padded = [{(*a, *[0] * (len(x) - len(a))): c for a, c in terms} for _, terms in found]
        return [Poly.from_dict(terms, *x).as_expr() for terms in padded]

    def singular_locus(self) -> dict[str, Any]:
        """The points, pieces and ideal of the singular locus, as in the command's JSON."""
        return self.describe(singular=True)["singular_locus"]

    def describe(
        self,
        *,
        equations: bool = False,
        singular: bool = False,
        hyperplane: ArrayLike | None = None,
        discriminant: bool = False,
        inverse: bool = False,
    ) -> dict[str, Any]:
        """What ``cheb variety --json`` prints with these flags, as a dictionary.

        It has the polytopes and the bounds on the degree, and under ``"methods"`` whether each
        figure is proved. The last three arguments are for curves: the real points on the
        hyperplane through the origin with this normal, the discriminant of such hyperplanes, and a
        polynomial that recovers the parameter.
        """
        wanted = [bool(flag) for flag in (equations, singular, discriminant, inverse)]
        normal = None if hyperplane is None else _matrix_text(hyperplane, "hyperplane")
        text, refused = self._variety.describe(True, wanted, normal)
        if refused:
            raise ValueError(refused)
        return json.loads(text)

    def export(
        self, language: Literal["macaulay2", "singular", "latex"], *, singular: bool = False
    ) -> str:
        """The ideal for another program, and with ``singular`` that of the singular locus too."""
        return self._variety.export(str(language), bool(singular))

    def __call__(self, parameters: ArrayLike) -> NDArray[np.float64]:
        """The points with these real parameters, of which the last axis has one for each row."""
        (rows, columns), array = self.matrix.shape, np.asarray(parameters, dtype=float)
        if rows == 1 and (array.ndim < 2 or array.shape[-1] != 1):
            array = array[..., None]
        if array.shape[-1:] != (rows,):
            raise ValueError(f"the parameters have shape {array.shape}, but A has {rows} rows")
        points = self._variety.evaluate(array.reshape(-1, rows).tolist())
        return np.reshape(points, (*array.shape[:-1], columns))

    def plot(self, ax: "Axes | Sequence[Axes] | None" = None) -> Any:
        """Shows the picture as an image on matplotlib axes, or on new ones, and returns them."""
        image = pyplot().imread(io.BytesIO(self.to_png()))
        axes: Any = pyplot().subplots()[1] if ax is None else ax
        axes.imshow(image)
        axes.set_axis_off()
        return axes

    def __str__(self) -> str:
        return self._variety.describe(False, [False] * 4, None)[0].rstrip()

    def __repr__(self) -> str:
        return f"variety({self._variety.matrix}, family={self.family!r})"

    def _figure(self) -> _core.Figure:
        return self._variety.figure()

    def _state(self) -> dict[str, Any]:
        return self._given

    def _restore(self, state: dict[str, Any]) -> None:
        self._given = {key: state[key] for key in ("matrix", "family", "seed")}
        self._variety = _core.Variety(*self._given.values())


def variety(A: ArrayLike | str, family: str = "tensor", *, seed: int = 0) -> Variety:
    """The variety of a matrix with one exponent in each column.

    ``A`` is an array, or text such as ``"1 1 2; 2 1 3"``. ``family`` is ``"toric"``, ``"tensor"``
    (with one row, a T-curve), ``"U"``, ``"cosine"``, or a root system such as ``"A2"``. Only cosines
    take negative entries and fractions. A matrix that does not fit raises ``ValueError``.

    >>> variety([[1, 1, 2], [2, 1, 3]], family="tensor").degree
    7
    """
    return Variety(_matrix_text(A, "A"), str(family), _exact.count(seed, "seed", bits=64))


def _matrix_text(matrix: Any, name: str) -> str:
    if isinstance(matrix, str):
        return matrix
    array = np.atleast_2d(np.array(matrix, dtype=object))
    if array.ndim != 2 or not array.size:
        raise ValueError(f"{name} must be a matrix with entries, and has shape {array.shape}")
    rows = ([_exact.fraction(entry, f"an entry of {name}") for entry in row] for row in array)
    return "; ".join(" ".join(_exact.text(entry).strip("()") for entry in row) for row in rows)
