"""The eigenvalue method of the paper's Section 6.2, written plainly on SciPy, in two variables."""

import numpy as np
import scipy.linalg
from numpy.typing import NDArray
from scipy.spatial import ConvexHull

Integers = NDArray[np.int64]
Reals = NDArray[np.float64]


def lattice_points(corners: Integers) -> Integers:
    """The integer points in the convex hull of points of the positive quadrant."""
    facets = ConvexHull(corners).equations
    grid = np.indices(corners.max(axis=0) + 1).reshape(2, -1).T
    inside: Integers = grid[(grid @ facets[:, :2].T + facets[:, 2] < 1e-9).all(axis=1)]
    return inside


def products(left: Integers, right: Integers, weights: Reals, column: Integers) -> Reals:
    """Row k expands T_left[k] times the series sum_j weights[j] T_right[j]."""
    matrix = np.zeros((len(left), column.max() + 1))
    rows = np.arange(len(left))[:, None]
    for signs in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
        exponents = abs(left[:, None, :] + signs * right[None, :, :])
        np.add.at(matrix, (rows, column[exponents[..., 0], exponents[..., 1]]), weights / 4)
    return matrix


def solve(exponents: Integers, coefficients: Reals) -> NDArray[np.complex128]:
    """All roots of two equations on one dense support, with one exponent in each row."""
    hull = ConvexHull(exponents)
    corners, count = exponents[hull.vertices], round(2 * hull.volume)
    simplex = np.array([[0, 0], [1, 0], [0, 1]])
    extended = lattice_points((2 * corners[:, None] + simplex).reshape(-1, 2))
    multipliers = lattice_points((corners[:, None] + simplex).reshape(-1, 2))
    inner = lattice_points(2 * corners)
    column = np.zeros(extended.max(axis=0) + 1, dtype=np.int64)
    column[extended[:, 0], extended[:, 1]] = np.arange(len(extended))

    matrix = np.vstack([products(multipliers, exponents, row, column) for row in coefficients])
    null = scipy.linalg.svd(matrix)[2][-count:].T
    q, r = scipy.linalg.qr(null[column[inner[:, 0], inner[:, 1]]], mode="economic")
    shifted = [products(inner, unit[None], np.ones(1), column) @ null for unit in simplex[1:]]
    times = [scipy.linalg.solve_triangular(r, q.T @ rows) for rows in shifted]
    vectors = scipy.linalg.eig(0.6 * times[0] + 0.8 * times[1])[1]
    return np.array([np.sum(vectors.conj() * (part @ vectors), axis=0) for part in times]).T
