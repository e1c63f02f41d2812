"""Zero curves and extrema."""

import math

import chebyshev_varieties as cv
import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose

x, y = sympy.symbols("x y")


@pytest.mark.parametrize(
    ("circle", "status"),
    [
        ("x^2 + y^2 = 1", "certified"),
        (sympy.Eq(x**2 + y**2, 1), "certified"),
        (np.array([[0, 0, 0.5], [0, 0, 0], [0.5, 0, 0]]), "certified"),
        ({"equations": ["x^2 + y^2 = 1"]}, "certified"),
        (lambda x, y: x * x + y * y - 1, "numerical"),
    ],
)
def test_a_circle_in_each_form(circle, status):
    found = cv.curves(circle, [(-2, 3), (-1.5, 1.25)])
    (curve,) = found
    points = curve.points
    assert found.status == status and curve.closed
    assert_allclose(np.hypot(*points.T), 1, rtol=1e-12)
    turns = np.diff(np.unwrap(np.arctan2(*points.T)))
    assert abs(turns.sum()) > 6 and len(set(np.sign(turns[turns != 0]))) == 1


def test_a_tiny_oval_and_a_crossing():
    found = cv.curves("((x - 0.3)^2 + y^2 - 1e-12)*(x + 1/2)", (-1, 1))
    assert (found.status, sorted(curve.closed for curve in found)) == ("certified", [False, True])
    for cross in ("(x - 2)*(y - 3)", lambda x, y: (x - 2) * (y - 3)):
        crossing = cv.curves(cross, (1, 5.5))
        assert crossing.status == "incomplete"
        lo, hi = crossing.unresolved.transpose(2, 0, 1)
        assert ((lo - 1e-6 <= [2, 3]) & ([2, 3] <= hi + 1e-6)).all(axis=1).any()
    assert cv.curves(lambda x, y: (x - 0.3) ** 2 + y * y, (-1, 1)).status == "incomplete"
    assert (
        cv.curves(lambda x, y: np.sin(9 * x) + np.cos(7 * y) - 0.3, (0.1, 3)).status == "numerical"
    )


def test_a_curve_in_one_of_the_two_variables():
    for line in ("y = 1/2", y - 0.5):
        assert set(cv.curves(line, (0, 1))[0].points[:, 1]) == {0.5}


@pytest.mark.parametrize(
    "well", ["(x^2 - 1)^2 + y", (x**2 - 1) ** 2 + y, lambda x, y: (x * x - 1) ** 2 + y]
)
def test_minimisers_on_a_face_and_a_maximiser_at_a_corner(well):
    box = [(-2, 3), (0.5, 1)]
    least, greatest = cv.minimize(well, box), cv.maximize(well, box)
    assert least.status == ("numerical" if type(well).__name__ == "function" else "certified")
    assert least.enclosure[0] <= 0.5 <= least.enclosure[1] < least.enclosure[0] + 1e-11
    assert_allclose(least.points, [[-1, 0.5], [1, 0.5]])
    assert_allclose([greatest.value, *greatest.points[0]], [65, 3, 1])


def test_the_error_of_samples_does_not_choose_among_equal_minima():
    least = cv.minimize(np.cos, (0, 100))
    assert_allclose(least.points[:, 0], np.pi * np.arange(1, 32, 2))
    least = cv.minimize(lambda x, y: np.cos(x) + np.cos(y), (0, 17))
    assert least.status == "numerical"
    assert_allclose(least.points / np.pi, [(a, b) for a in (1, 3, 5) for b in (1, 3, 5)])
    assert cv.minimize(lambda x, y: np.cos(x), (0, 4)).status == "incomplete"


def test_extrema_of_series_and_with_parameters():
    series = np.polynomial.Chebyshev.fromroots([2, 4], domain=[0, 10])
    assert_allclose(cv.minimize(series, (0, 10)).points, [[3]])
    assert len(cv.maximize([0] * 8 + [1], (-1, 1)).points) == 5
    for function in ("x*exp(-a*x)", lambda x, a: x * np.exp(-a * x)):
        assert_allclose(cv.maximize(function, (0, 3), parameters={"a": 2}).value, 0.5 / math.e)


def test_they_are_the_commands(same_json, cheb, tmp_path):
    for name, text in (("curves", "y^2 = x^3 - x"), ("minimize", "x^4 - x^2")):
        found, command = getattr(cv, name)(text, (-2, 2)), [name, "-e", text, "--box", "-2:2"]
        assert same_json(found.to_json(), *command)
        cheb(*command, "-o", tmp_path / "theirs.csv")
        found.save(tmp_path / "ours.csv")
        assert (tmp_path / "ours.csv").read_text() == (tmp_path / "theirs.csv").read_text()


@pytest.mark.parametrize(
    ("call", "function", "box", "message"),
    [
        (cv.curves, "x + y", None, "box"),
        (cv.curves, "x + y + z", (0, 1), "variables"),
        (cv.curves, np.sin, (0, 1), "variables"),
        (cv.curves, ["x", "y"], (0, 1), "one"),
        (cv.minimize, [np.sin, np.cos], (0, 1), "one"),
        (cv.minimize, "x^2", (0, math.inf), "finite"),
        (cv.minimize, "x^(2", (0, 1), "column"),
        (cv.maximize, [1j, 1], (0, 1), "real"),
    ],
)
def test_bad_input(call, function, box, message):
    with pytest.raises(ValueError, match=message):
        call(function, box)
