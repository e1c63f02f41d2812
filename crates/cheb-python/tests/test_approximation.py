"""Function objects, against closed forms."""

import math
import pickle

import chebyshev_varieties as cv
import numpy as np
import pytest
import scipy.special
import sympy
from numpy.polynomial import Chebyshev, chebyshev
from numpy.testing import assert_allclose

T = np.linspace(1, 3, 41)


@pytest.mark.parametrize(
    "given",
    [np.exp, math.exp, "exp(t)", sympy.exp(sympy.Symbol("t")), lambda t, a=1: np.exp(a * t)],
)
def test_each_form_is_resolved_within_its_estimate(given):
    f = cv.approximate(given, (1, 3))
    assert f.converged and f.box == [(1, 3)] and 10 < f.degrees[0] < 20
    assert abs(f(T) - np.exp(T)).max() <= f.error < 1e-12


@pytest.mark.parametrize(
    "formula",
    [
        lambda t: 2 - (t * t + 1) / 3 * -t,
        lambda t: np.float64(2) * t + 1 / t**2 - t**-3,
        lambda t: t**0.5 + 2**t + t**t + abs(-t),
        lambda t: np.sin(20 * t) * np.exp(t) / np.sqrt(np.log(1 + t)),
        lambda t: np.hypot(t, 2) + np.arctan2(t, t * t) + scipy.special.j0(9 * t),
    ],
)
def test_a_formula_of_objects_is_that_of_numbers(formula):
    f = formula(cv.approximate("t", (1, 3)))
    assert abs(f(T) - formula(T)).max() <= f.error < 1e-10


def test_calculus_in_one_variable():
    f = cv.approximate(np.sin, (0, "pi"))
    assert_allclose([f.integral(), f.integral((0, 1))], [2, 1 - math.cos(1)])
    assert_allclose([f.norm() ** 2, f.inner(f), f.max(), f.min() + 1], [math.pi / 2] * 2 + [1, 1])
    assert_allclose(f.derivative(2)(T), -np.sin(T), atol=1e-12)
    assert_allclose(f.antiderivative()(T), 1 - np.cos(T))
    assert_allclose(f(cv.approximate(np.sqrt, (1, 3)))(T), np.sin(T**0.5))
    assert f.derivative(10**9).coefficients.tolist() == [0]


def test_calculus_in_two_variables():
    f = cv.approximate(lambda u, v: np.exp(u) * np.cos(v), [(0, 1), (0, 2)])
    assert f.variables == ["u", "v"] and f([[0], [1]], [0, 1, 2]).shape == (2, 3)
    assert_allclose(f.integral(), (math.e - 1) * math.sin(2))
    assert_allclose(f.integral(axis="u")(0.5), (math.e - 1) * math.cos(0.5))
    assert_allclose(f.derivative(axis=-1)(1, 1), -math.e * math.sin(1))
    assert_allclose(f.fix(0.5, axis=0).roots(), [math.pi / 2])
    assert_allclose(cv.minimize(f).points, [[1, 2]])
    assert_allclose(cv.curves(f)[0].points[:, 1], math.pi / 2)
    assert_allclose(cv.solve([f, f.derivative(axis="v") + 2]), [[math.log(2), math.pi / 2]])


def test_roots():
    assert_allclose(
        cv.approximate(scipy.special.j0, (0, 1000)).roots(), scipy.special.jn_zeros(0, 318)
    )
    assert cv.approximate(np.exp).roots().shape == (0,)
    with pytest.warns(cv.IncompleteWarning):
        cv.approximate(0).roots()


@pytest.mark.parametrize("end", range(1, 9))
def test_roots_at_the_ends_are_kept(end):
    roots = cv.approximate(lambda t: np.sin(np.pi * t), (0, end)).roots()
    assert_allclose(roots, range(end + 1), atol=1e-13)


@pytest.mark.parametrize("place", [0.1, 0.3, 0.5, 0.77])
def test_a_double_root_is_not_lost_to_rounding(place):
    roots = cv.approximate(lambda t: np.sin(t - place) ** 2, (0, 1)).roots()
    assert len(roots) and abs(roots - place).max() < 1e-6


def test_coefficients_values_and_numpys_series():
    series = Chebyshev([1, 2, 3, 4], domain=[1, 3])
    values = series(2 + chebyshev.chebpts2(4))
    for f in (
        cv.approximate(series),
        cv.Approximation.from_coefficients(series.coef, (1, 3)),
        cv.Approximation.from_values(values, (1, 3)),
    ):
        assert_allclose(f.to_numpy().coef, series.coef)
        assert_allclose(f(T), series(T), atol=1e-13)
    assert f.truncate(2).degrees == (2,) and f.truncate(2).error >= 4
    assert cv.approximate(np.exp).chop(1e-3).degrees == (4,)


def test_outside_the_box_there_is_no_value():
    f = cv.approximate(np.exp, (0, 0.3))
    assert np.isnan(f([-1e-9, 0, 0.1 + 0.2, 1, np.nan, np.inf])).tolist() == [1, 0, 0, 1, 1, 1]


def test_a_kink_is_refused_or_marked():
    with pytest.raises(ValueError, match="resolved"):
        cv.approximate(abs, max_degree=200)
    f = pickle.loads(pickle.dumps(cv.approximate(abs, max_degree=200, strict=False)))
    assert not (2 * f).converged and "not converged" in repr(f) and f.error > 1e-4
    assert cv.minimize(f).status == "incomplete"
    with pytest.warns(cv.IncompleteWarning):
        (f - 0.5).roots()


def test_errors():
    f, g = cv.approximate("x"), cv.approximate("x*y")
    for refused in (
        lambda: 1 / f,
        lambda: np.log(f),
        lambda: f + math.nan,
        lambda: f + cv.approximate("x", (0, 1)),
        lambda: f(2 * f),
        lambda: f(1j),
        lambda: f.restrict((0, 2)),
        lambda: g.derivative(),
        lambda: g.roots(),
        lambda: cv.approximate(np.exp, (0, math.inf)),
        lambda: cv.approximate(np.exp, tolerance=-1),
        lambda: cv.Approximation.from_coefficients([]),
    ):
        with pytest.raises(ValueError):
            refused()
    for refused in (lambda: f + "x", lambda: f * np.ones(2), lambda: f(1, 2)):
        with pytest.raises(TypeError):
            refused()
    with pytest.raises(ZeroDivisionError):
        cv.approximate(lambda x: 1 // 0)
