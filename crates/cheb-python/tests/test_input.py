"""Each form of an equation, against closed forms."""

import math
from decimal import Decimal
from fractions import Fraction

import chebyshev_varieties as cv
import numpy as np
import pytest
import sympy
from numpy import polynomial
from numpy.testing import assert_allclose

x, y = sympy.symbols("x y")
CROSSINGS = [[3, 4], [4, 3]]
CIRCLE, HYPERBOLA = [[-24, 0, 0.5], [0, 0, 0], [0.5, 0, 0]], [[-12, 0], [0, 1]]


@pytest.mark.parametrize(
    "equations",
    [
        ["x^2 + y^2 = 25", "x*y = 12"],
        "r := 5; x^2 + y^2 = r^2; x*y = 12",
        [sympy.Eq(x**2 + y**2, 25), sympy.Poly(x * y - 12)],
        sympy.Matrix([x**2 + y**2 - 25, x * y - 12]),
        ["x^2 + y^2 = 25", x * y - 12],
        [np.array(CIRCLE), HYPERBOLA],
        [CIRCLE, x * y - 12],
        {"variables": ["x", "y"], "equations": ["x^2 + y^2 = 25", "x*y = 12"]},
        {"basis": "monomial", "A": [[2, 0, 1], [0, 2, 1]], "C": np.array([[1, 1, 0], [0, 0, 1]])}
        | {"c0": [-25, -12]},
    ],
)
def test_exact_forms_are_proved(equations):
    report = cv.solve(equations, box=(0, 10))
    assert report.status == "certified" and report.points.dtype == float
    assert (abs(report.points - CROSSINGS).max(axis=1) <= report.radii).all()


def test_files_are_read_as_by_the_command(tmp_path):
    (tmp_path / "system.txt").write_text("x^2 + y^2 = 25\nx*y = 12\n")
    np.savez(tmp_path / "system.npz", CIRCLE, HYPERBOLA)
    for name in ("system.txt", "system.npz"):
        assert_allclose(cv.solve(tmp_path / name, (0, 10)), CROSSINGS)


def test_variables_are_in_natural_order_unless_named():
    a, b = sympy.symbols("x10 x2")
    assert cv.solve([a - 1, b - 2]).points.tolist() == [[2, 1]]
    assert cv.solve([a - 1, b - 2], variables=[a, b]).points.tolist() == [[1, 2]]
    assert cv.solve(["a = 1", "b = 2"], {"b": (0, 3), "a": (0, 3)}).points.tolist() == [[2, 1]]


@pytest.mark.parametrize("name", ["pi", "I", "T", "sin", "gamma", "α", "x_{1}", "e", "lambda"])
def test_a_symbol_may_have_any_name(name):
    symbol = sympy.Symbol(name)
    report = cv.solve(sympy.sin(symbol) - sympy.sin(sympy.pi / 7), (0, 1))
    assert report.variables == [name]
    assert_allclose(report, [[math.pi / 7]])


@pytest.mark.parametrize(
    "function",
    [
        *(sympy.tan, sympy.cot, sympy.sec, sympy.coth, sympy.sech, sympy.asinh, sympy.atanh),
        *(sympy.log, sympy.erf, sympy.gamma, sympy.factorial, sympy.airyai, sympy.Abs, sympy.cbrt),
        lambda t: sympy.besselj(1, t),
        lambda t: sympy.asec(1 + t),
        lambda t: t ** sympy.Rational(-3, 2),
        lambda t: 2**t + sympy.log(t, 3) * sympy.E,
        lambda t: sympy.Max(t, 2 * t - 1),
    ],
)
def test_sympys_functions_keep_their_meaning(function):
    level = function(sympy.Rational(3, 10)).evalf(30)
    assert_allclose(cv.solve(function(x) - level, (0.25, 0.35)), [[0.3]], rtol=1e-14)


def test_numbers_are_exact():
    def digits(*arguments, **options):
        return Fraction(cv.solve(*arguments, digits=40, **options).digits[0][0][0])

    near = Fraction(1, 10**39)
    assert abs(digits("x = 0.1") - Fraction(1, 10)) < near
    assert abs(digits(x - sympy.Rational(1, 3)) - Fraction(1, 3)) < near
    assert abs(digits([Fraction(-1, 3), 1]) - Fraction(1, 3)) < near
    assert abs(digits([-0.1, 1]) - Fraction(0.1)) < near
    assert abs(digits("x = a", parameters={"a": Decimal("0.1")}) - Fraction(1, 10)) < near
    assert abs(digits([-(2**70) - 1, 1.0]) - (2**70 + 1)) < 1e-10


@pytest.mark.parametrize(
    "kind", ["Chebyshev", "Polynomial", "Legendre", "Laguerre", "Hermite", "HermiteE"]
)
def test_numpys_series_keep_their_basis_domain_and_window(kind):
    series = getattr(polynomial, kind).fromroots([2, 3, 7], domain=[0, 10], window=[-2, 1])
    report = cv.solve(series, (0, 5))
    assert report.status == "certified"
    assert_allclose(report, [[2], [3]], rtol=1e-12)
    assert_allclose(cv.solve(series), [[2], [3], [7]], rtol=1e-12)


def test_a_long_series_on_its_own_domain():
    series = polynomial.Chebyshev.interpolate(np.sin, 1200, domain=[0.5, 2000])
    report = cv.solve(series, (0.5, 2000))
    assert report.status == "certified"
    assert_allclose(report.points[:, 0], np.pi * np.arange(1, 637), rtol=1e-9)


@pytest.mark.parametrize("domain", [[0.125, 0.875], [1e9, 1e9 + 3], [5, -2]])
def test_the_radii_of_a_long_series_hold_on_any_domain(domain):
    series = polynomial.Chebyshev.basis(17, domain=domain)
    lo, hi = map(sympy.Rational, sorted(domain))
    roots = [(lo + hi - (hi - lo) * sympy.cos(sympy.pi * k / 34)) / 2 for k in range(1, 34, 2)]
    for options in ({}, {"box": sorted(domain)}, {"box": sorted(domain), "parts": 3}):
        report = cv.solve(series, **options)
        assert report.status == "certified" and report.certified.all()
        for root, (point,), radius in zip(roots, report.real_points, report.radii, strict=True):
            assert abs(root.evalf(40) - sympy.Rational(point)) <= radius < 1e-13 * max(domain)
    assert len(cv.solve(series, (-math.inf, math.inf))) == 17
    assert len(cv.maximize(series, sorted(domain)).points) == 9


def test_roots_that_a_domain_rounds_alike_get_no_radius():
    report = cv.solve(polynomial.Chebyshev.basis(40, domain=[2.0**50, 2.0**50 + 1]))
    assert len(report) == 40 and not report.certified.any()


def test_poly1d_has_its_highest_power_first():
    assert_allclose(cv.solve(np.poly1d([1, -3, 2])), [[1], [2]])


def test_the_ends_of_a_box():
    assert len(cv.solve("sin(x)", (0, "2*pi"))) == 3
    assert len(cv.solve(sympy.sin(x), (0, 2 * sympy.pi))) == 3
    assert len(cv.solve("sin(x)", (0, 2 * math.pi))) == 3
    assert_allclose(cv.solve("cos(x)", (0, math.inf), first=2), [[math.pi / 2], [3 * math.pi / 2]])


@pytest.mark.parametrize(
    ("equations", "options", "message"),
    [
        (["x", "y*(y+1"], {}, "column"),
        ([], {}, "no equations"),
        (None, {}, "equation 1"),
        (["x", object()], {}, "equation 2"),
        ([[1, math.nan]], {}, "finite"),
        ([[[1, 2], [3]]], {}, "equation 1"),
        ("x + y", {}, "variable"),
        ("exp(x) = x", {}, "box"),
        (np.sin, {}, "box"),
        ("x", {"box": (1, 0)}, "lower end"),
        ("x", {"box": (0, math.nan)}, "interval 1"),
        ("x", {"box": [(0, 1)] * 2}, "2 intervals"),
        ("x", {"box": 3}, "the box is 3"),
        ("x", {"box": (0, 1j)}, "not a real number"),
        (np.sin, {"box": (0, math.inf)}, "finite"),
        ("x", {"method": "newton"}, "unknown method"),
        ([1, 2], {"basis": "legendre"}, "legendre"),
        ("x", {"seed": -1}, "seed"),
        ("x", {"threads": 10**6}, "threads"),
        ("x", {"digits": 10**9}, "digits"),
        ("x", {"parameters": {"a": 1}}, "parameter 'a'"),
        ("x^100000000000 = 1", {}, "."),
        ("(" * 10**5 + "x" + ")" * 10**5, {}, "deep"),
        (sympy.zeta(x), {"box": (2, 3)}, "zeta"),
        (x > 1, {}, "StrictGreaterThan"),
        (sympy.Eq(x, x), {}, "decided"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_input_is_a_value_error_that_names_the_cause(equations, options, message):
    with pytest.raises(ValueError, match=message):
        cv.solve(equations, **options)
