"""Python functions, and the calls that stand in for YRoots' and numpy's."""

import math
from fractions import Fraction

import chebyshev_varieties as cv
import numpy as np
import pytest
import scipy.special
import sympy
from chebyshev_varieties import yroots
from numpy.polynomial import chebyshev
from numpy.testing import assert_allclose


def test_many_roots_take_few_calls():
    calls = []

    def wave(x, y):
        calls.append(np.size(x))
        return np.sin(20 * x)

    report = cv.solve([wave, lambda x, y: np.sin(20 * y)], (-1, 1))
    steps = np.pi / 20 * np.arange(-6, 7)
    assert report.status == "numerical" and not report.certified.any()
    found = sorted(report.points.tolist(), key=lambda point: np.round(point, 9).tolist())
    assert_allclose(found, [(a, b) for a in steps for b in steps], atol=1e-15)
    assert len(calls) < 30


@pytest.mark.parametrize(
    "function",
    [
        lambda x: math.exp(x) - 2,
        lambda x: np.exp(x) - 2 if x > -5 else 0.0,
        lambda x: np.sum([np.exp(x), -2 + 0 * x]),
        lambda x: np.exp(np.linalg.norm(x + 1) - 1) - 2 + 0 * x,
        lambda x: np.exp(x[:]) - 2,
        lambda x: np.exp(x, out=x if np.ndim(x) else None) - 2,
        lambda x: np.exp(x + 0j) - 2,
    ],
    ids=["math", "branch", "sum", "norm", "arrays alone", "in place", "complex type"],
)
def test_however_a_function_treats_arrays(function):
    assert_allclose(cv.solve(function, (0, 1)), [[math.log(2)]], rtol=1e-14)


@pytest.mark.parametrize("gap", [1e-3, 1e-4, 1e-5, 1e-6, 0])
@pytest.mark.parametrize("seed", range(4))
def test_roots_that_only_the_functions_can_tell_apart(gap, seed):
    a, b, angle = np.random.default_rng(seed).uniform(-0.8, 0.8, 3)

    def turned(x, y):
        return (x - a + 1j * (y - b)) * np.exp(3j * angle)

    system = [
        lambda x, y: np.cos(turned(x, y).real) - 1 - turned(x, y).imag,
        lambda x, y: turned(x, y).imag + 1 - np.cos(gap),
    ]
    report = cv.solve(system, (-1, 1))
    assert report.multiplicities.tolist() == ([1, 1] if gap else [0])
    along = sorted(turned(*report.points.T).real)
    assert_allclose(along, sorted({-gap, gap}), atol=1e-9 if gap else 1e-7)


@pytest.mark.parametrize("side", [1, 1.01, 1.1, 1.3])
def test_close_pairs_at_the_edge_of_their_cluster(side):
    f, g = "y**4 - y**3 + 2*x**2*y**2 + 3*x**2*y + x**4", "v**10 - 2*u**8*v**2 + 4*u**4*v - 2"
    texts = [f, g.replace("u", "(2*x)").replace("v", "(2*y + 1)")]
    sampled = cv.solve([eval(f"lambda x, y: {text}") for text in texts], (-side, side))
    assert_allclose(sampled, cv.solve(texts, (-side, side)), atol=1e-10)


@pytest.mark.parametrize("power", [2, 3, 4])
def test_noise_does_not_split_a_multiple_root(power):
    report = cv.solve(lambda x: np.polyval(np.poly([0.3] * power), x), (-1, 1))
    assert report.multiplicities.tolist() == [0] and abs(report.points[0, 0] - 0.3) < 1e-3


def test_five_functions_that_each_vary_along_two_axes():
    def wave(k):
        return lambda *x: np.sin(4 * x[k] * (1 + x[k - 1] / 8)) - 0.2

    texts = [f"sin(4*x{k}*(1 + x{(k - 1) % 5}/8)) - 0.2" for k in range(5)]
    sampled, proved = cv.solve([wave(k) for k in range(5)], (-0.5, 1)), cv.solve(texts, (-0.5, 1))
    assert (sampled.status, proved.status, len(sampled)) == ("numerical", "certified", len(proved))
    assert abs(sampled.points[:, None] - proved.points).max(axis=2).min(axis=0).max() < 1e-13


@pytest.mark.parametrize("seed", range(20))
def test_one_equation_pins_its_variable_to_a_face(seed):
    a, b, c = np.random.default_rng(seed).integers(-20, 20, size=(3, 10)).astype(float)
    a = abs(a)
    system = [
        lambda x, y, z, w: np.polyval(a, z) - a.sum(),
        lambda x, y, z, w: 2 * y + np.polyval(b, z) - b.sum() + 1,
        lambda x, y, z, w: 2 * x + np.polyval(c, z) - c.sum() - 1,
        lambda x, y, z, w: x - y - z + w,
    ]
    report = cv.solve(system, (-1, 1))
    assert report.status == "numerical"
    assert_allclose(report, [[0.5, -0.5, 1, 0]], atol=1e-12)


def test_a_ufunc():
    zeros = scipy.special.jn_zeros(0, 32)
    assert_allclose(cv.solve(scipy.special.j0, (0, 100)).points[:, 0], zeros, rtol=1e-14)


def test_functions_mix_with_text_and_take_parameters():
    equations = [lambda x, y, a: x * y - a, "x^2 + y^2 = 25"]
    report = cv.solve(equations, (0, 10), parameters={"a": 12})
    assert report.variables == ["x", "y"]
    assert_allclose(report, [[3, 4], [4, 3]])


def test_a_function_may_itself_solve():
    def cube_root(a):
        return cv.solve([-a, 0, 0, 1], (0, 3), basis="monomial").points[0, 0] - 1.5

    assert_allclose(cv.solve(lambda a: cube_root(float(a)), (3, 4)), [[3.375]])


@pytest.mark.parametrize("kind", [KeyError, TypeError, ValueError, StopIteration, SystemExit])
@pytest.mark.parametrize("good_calls", [0, 4])
def test_an_exception_comes_back_unchanged(kind, good_calls):
    error, calls = kind("mine"), []

    def failing(x):
        calls.append(x)
        if len(calls) > good_calls:
            raise error
        return np.sin(50 * x)

    with pytest.raises(kind) as raised:
        cv.solve(failing, (0, 1))
    assert raised.value is error and raised.traceback[-1].name == "failing"
    assert len(cv.solve(np.sin, (1, 4))) == 1


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: None, "not a number"),
        (lambda x: "1", "not a number"),
        (lambda x: x > 0.5, "not a number"),
        (lambda x: x + 1j, "must be real"),
        (lambda x: [x, x], "one number"),
    ],
)
def test_values_that_are_no_real_number(function, message):
    with pytest.raises(ValueError, match=message):
        cv.solve(function, (0, 1))


def test_a_pole_is_no_root_and_is_not_passed_over():
    report = cv.solve(np.tan, (1, 4))
    assert_allclose(report, [[math.pi]])
    assert report.status == "incomplete"
    assert (abs(report.unresolved - math.pi / 2) < 1e-3).all()


def test_yroots_takes_functions_and_both_kinds_of_polynomial():
    circle = yroots.MultiPower([[-25, 0, 1], [0, 0, 0], [1, 0, 0]])
    hyperbola = yroots.MultiCheb([[-12, 0], [0, 1]])
    for second in (hyperbola, lambda x, y: x * y - 12):
        roots, boxes = yroots.solve([circle, second], [0, 0], 10, returnBoundingBoxes=True)
        assert_allclose(roots, [[3, 4], [4, 3]])
        assert ((boxes[..., 0] <= [[3, 4], [4, 3]]) & ([[3, 4], [4, 3]] <= boxes[..., 1])).all()
    assert yroots.solve([circle, hyperbola]).shape == (0, 2)


def test_yroots_polynomials_agree_with_numpy():
    random = np.random.default_rng(0)
    a, b, points = random.normal(size=(3, 4)), random.normal(size=(2, 5)), random.random((6, 2))
    f, g = yroots.MultiPower(a), yroots.MultiPower(b)
    assert_allclose(yroots.MultiCheb(a)(points), chebyshev.chebval2d(*points.T, a))
    assert_allclose(yroots.MultiCheb(f.to_cheb())(points), f(points))
    assert_allclose((f * g - f)(points), f(points) * (g(points) - 1))
    assert_allclose(f.grad([0, 0]), [a[1, 0], a[0, 1]])


def test_a_bare_array_of_roots_warns_if_it_is_short():
    with pytest.warns(cv.IncompleteWarning):
        yroots.solve(["x - y", "2*x - 2*y"])


@pytest.mark.parametrize("degree", [0, 1, 2, 7, 60])
def test_chebroots_agrees_with_numpy(degree):
    c = np.random.default_rng(degree).normal(size=degree + 1)
    ours, theirs = cv.chebroots([*c, 0]), chebyshev.chebroots(c)
    assert ours.dtype == theirs.dtype
    assert_allclose(ours, theirs, atol=1e-11)


def test_chebroots_repeats_a_multiple_root():
    assert cv.chebroots(chebyshev.chebfromroots([0.5, 0.5, 0.5, 2])).tolist() == [0.5] * 3 + [2]


@pytest.mark.parametrize("end", [1.5e6, 2e6, 5e6, 1e8, 1e9, 1e10, 1e50])
def test_roots_near_the_end_of_a_wide_box(end):
    report = cv.solve(lambda x: (x - 1) * (x - 2) * (x - 3), (0, end))
    assert_allclose(report.points[:, 0], [1, 2, 3], rtol=1e-9)
    assert len(cv.solve(lambda x: x * x + 1, (-end, end))) == 0
    pair = cv.solve([lambda x, y: x * x + y * y - 25, lambda x, y: x * y - 12], (0, end))
    assert_allclose(pair.points, [[3, 4], [4, 3]], rtol=1e-9)


def test_a_root_that_the_function_refutes_shows_a_missed_feature():
    def bump(x):
        return x + 2.3 + 3 * np.exp(-((x + 1.3) ** 2)) * x**3 * np.tanh(11 * (x - 0.5))

    exact = cv.solve("x + 2.3 + 3*exp(-(x + 1.3)^2)*x^3*tanh(11*(x - 0.5))", (-100, 100))
    assert_allclose(cv.solve(bump, (-100, 100)).points, exact.points)


def test_roots_on_the_boundary_are_told_from_those_outside():
    assert len(cv.solve(lambda x: x + 1e-3, (0, 1e15))) == 0
    assert len(cv.solve(np.sin, (1e-12, 1000))) == 318
    assert len(cv.solve([lambda x, y: x + y - 3, lambda x, y: x - y - 5], (0, 1e16))) == 0
    near = [
        lambda x, y: y - np.sin(x) - 1000,
        lambda x, y: y - np.sin(x) - 1e-7 * (x - 1.0001) - 1000,
    ]
    assert len(cv.solve(near, [(-1, 1), (1000, 1001)])) == 0
    assert len(cv.solve(lambda x: np.cos(x + np.pi / 2), (0, np.pi))) == 2
    assert len(cv.solve(lambda x: x / 1e14 + 0.1 + 0.2 - 0.3, (0, 1e14))) == 1


def test_steep_growth_and_far_boxes():
    assert_allclose(
        cv.solve(lambda x: np.exp(x) * np.sin(x), (1, 500)).points[:, 0], np.pi * np.arange(1, 160)
    )
    far = cv.solve(np.sin, (1e7, 1e7 + 20)).points[:, 0]
    assert_allclose(far, np.pi * np.arange(3183099, 3183106), rtol=1e-15)


def test_listed_variables_reach_functions_by_name():
    functions, box = [lambda x, y: x - 1, lambda x, y: y - 20], {"y": (10, 30), "x": (0, 2)}
    assert_allclose(cv.solve(functions, box).points, [[20, 1]])
    bowl = cv.minimize(lambda x, y: (x - 1) ** 2 + (y - 20) ** 2, box)
    assert_allclose(bowl.points, [[20, 1]], atol=1e-6)
    series = [cv.approximate(f, [(0, 2), (10, 30)]) for f in functions]
    assert_allclose(cv.solve(series, box).points, [[20, 1]])
    crossed = [lambda x, y: x - 1, lambda y, x: y - 2]
    assert_allclose(cv.solve(crossed, (0, 3)).points, [[1, 2]])
    assert len(yroots.solve(crossed, [0, 0], [3, 3])) == 0
    turned = cv.approximate(functions[1], box)
    assert (series[0] + turned)(2, 30) == pytest.approx(11)


@pytest.mark.parametrize("value", [0.5, "1/2", Fraction(1, 2)])
def test_parameters_of_functions_are_numbers_in_any_place(value):
    report = cv.solve(lambda a, x: np.sin(a * x - 0.5), (0, 2), parameters={"a": value})
    assert_allclose(report.points, [[1]])


def test_parts_keep_the_error_of_an_approximation():
    f = cv.approximate(lambda x: np.sin(300 * x) ** 2, (0, 1))
    assert len(cv.solve(f, parts=7)) == 96


def test_close_minimisers_of_a_steep_function():
    least = cv.minimize(lambda x, y: (x * x - 1) ** 2 + y * y, (-250, 250))
    assert_allclose(least.points, [[-1, 0], [1, 0]], atol=1e-3)


@pytest.mark.parametrize(("function", "box"), [(np.exp, (0, 31)), (np.cosh, (-35, 35))])
def test_a_function_that_sinks_into_its_error_has_no_believable_root(function, box):
    with pytest.warns(cv.IncompleteWarning):
        assert len(cv.approximate(function, box).roots()) == 0


def test_text_beside_other_forms():
    assert_allclose(cv.solve([lambda x, y: x - 1, "y == 2 # height"], (0, 3)).points, [[1, 2]])
    assert_allclose(cv.solve([sympy.Symbol("T") * sympy.Symbol("x") - 6, "T = 2"]).points, [[2, 3]])


@pytest.mark.parametrize(
    "call",
    [
        lambda: cv.chebroots([np.nan, 0]),
        lambda: cv.solve(sympy.Poly([1, 0, 1], sympy.Symbol("x"), modulus=5)),
        lambda: cv.approximate("t", (0, 1)) * 10**400,
    ],
)
def test_input_without_a_meaning_here_is_refused(call):
    with pytest.raises(ValueError):
        call()
