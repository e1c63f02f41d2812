"""What results hold, and how they print, draw and pickle."""

import copy
import json
import pickle
from xml.etree import ElementTree

import chebyshev_varieties as cv
import numpy as np
import pytest
import sympy
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

RESULTS = {
    "complex": lambda: cv.solve(["T(3,x)*T(2,y) = 1/2", "x^2 + y^2 = 1"], digits=20),
    "one variable": lambda: cv.solve(np.arange(1.0, 40)),
    "graph": lambda: cv.solve("tan(x) = x", (0, 10)),
    "no roots": lambda: cv.solve("x^2 + 1", (-1, 1)),
    "functions": lambda: cv.solve([lambda x, y: np.sin(4 * x) - y, lambda x, y: x - y], (-1, 1)),
    "space": lambda: cv.solve(["x^2 = 1", "y^2 = 2", "z^2 = 3"], (-2, 2)),
    "cosines": lambda: cv.solve(["cos(u) + cos(2*v) = 1/3", "cos(u + v) = 1/5"]),
    "incomplete": lambda: cv.solve(["x - y", "2*x - 2*y"], (0, 1)),
    "parts": lambda: cv.solve(["T(5,x) = y", "T(4,y) = x"], (-1, 1), parts=4),
    "certify": lambda: cv.certify("x^2 = 2", [1.414]),
    "sweep": lambda: cv.sweep("x^3 - x = a", {"a": np.linspace(-1, 1, 9)}, (-2, 2)),
    "domain": lambda: cv.solve(np.polynomial.Chebyshev.basis(30, domain=[2, 5]), (2, 5)),
    "curves": lambda: cv.curves("y^2 = x^3 - x", (-2, 2)),
    "no curves": lambda: cv.curves("x^2 + y^2 + 1", (-2, 2)),
    "minimum": lambda: cv.minimize("x^4 - x^2", (-2, 2)),
    "levels": lambda: cv.maximize(lambda x, y: np.sin(3 * x) * np.cos(x * y), (0, 2)),
    "approximation": lambda: cv.approximate(np.sin, (0, 30)),
    "variety": lambda: cv.variety([[2, 3]]),
}


@pytest.fixture(scope="module", params=RESULTS)
def result(request):
    return RESULTS[request.param]()


def test_results_pickle_under_their_public_names(result):
    saved = pickle.dumps(result)
    assert b"chebyshev_varieties._" not in saved
    assert str(pickle.loads(saved)) == str(result) == str(copy.deepcopy(result))
    assert pickle.loads(saved).to_svg().startswith("<svg")


def test_results_draw_with_and_without_matplotlib(result, tmp_path):
    assert ElementTree.fromstring(result._repr_svg_()).tag.endswith("svg")
    result.save_picture(tmp_path / "picture.png")
    assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")
    axes = Figure().subplots()
    assert result.plot(axes) is axes and (axes.has_data() or len(result) == 0)
    axes.figure.savefig(tmp_path / "axes.png", dpi=30)


def test_the_picture_shows_the_solutions_on_their_curves():
    report = cv.solve(["x^2 + y^2 = 25", "x*y = 12"], (0, 6))
    lines = {line.get_label(): line.get_xydata() for line in report.plot(Figure().subplots()).lines}
    assert_allclose(lines["real solutions"], [[3, 4], [4, 3]])
    assert np.nanmax(abs(np.hypot(*lines["equation 1"].T) - 5)) < 1e-3


def test_a_later_pickle_is_refused():
    report = cv.solve("x")
    with pytest.raises(ValueError, match="upgrade"):
        report.__setstate__(report.__getstate__() | {"version": 2})


def test_a_report_is_the_commands(same_json, cheb, tmp_path):
    report = cv.solve(["x^3 = 1", "y^2 = x"], seed=3)
    command = ["solve", "-e", "x^3 = 1", "-e", "y^2 = x", "--seed", 3]
    assert same_json(report.to_json(), *command)
    table = cheb(*command, "-o", tmp_path / "theirs.csv").stdout
    assert str(report).splitlines()[1:] == table.splitlines()[1:]
    report.save(tmp_path / "ours.csv")
    assert (tmp_path / "ours.csv").read_text() == (tmp_path / "theirs.csv").read_text()
    with pytest.raises(ValueError, match="json"):
        report.save(tmp_path / "ours.doc")


def test_the_command_keeps_its_exit_statuses(cheb):
    assert cheb("solve", "-e", "x*(").returncode == 2
    assert cheb("solve", "-e", "x - y", "-e", "2*x - 2*y").returncode == 3


def test_multiple_and_complex_solutions():
    report = cv.solve("(x - 1)^3 * (x^2 + 4)")
    assert (report.status, report.complete, report.dimension) == ("numerical", True, 0)
    rows = zip(report.points[:, 0], report.multiplicities, report.certified, strict=True)
    assert set(rows) == {(1, 3, False), (2j, 1, True), (-2j, 1, True)}
    assert report.real_points.tolist() == [[1]]


def test_a_long_table_is_shortened_only_by_repr():
    report = cv.solve("T(100,x)", (-1, 1))
    assert len(repr(report).splitlines()) < 30 and len(str(report).splitlines()) > 100


def test_certify_tells_what_is_missing():
    assert cv.certify("x^3 = x", [-1.0001, 1e-5, 0.9999]).status == "certified"
    assert cv.certify("x^3 = x", [1, 1.0001]).status == "incomplete"
    assert cv.certify("sin(x)", cv.solve(np.sin, (1, 10)), (1, 10)).status == "certified"
    with pytest.raises(ValueError, match="shape"):
        cv.certify(["x", "y"], [[0, 0, 0]])
    with pytest.raises(ValueError, match="Python function"):
        cv.certify(np.sin, [0], (-1, 1))


def test_a_sweep_has_a_report_for_each_value(same_json):
    reports = cv.sweep("x^2 = a", {"a": [-1, 2, 5]}, (-3, 3))
    assert reports.counts.tolist() == [0, 2, 2] and reports[1].parameters == {"a": 2}
    assert_allclose(reports.points[:, 0] ** 2, np.repeat(reports.parameters["a"], reports.counts))
    command = ["solve", "-e", "x^2 = a", "--box", "-3:3", "--sweep", "a=-1:5:3"]
    assert same_json(reports.to_json(), *command)


def test_sweeps_of_functions_symbols_and_boxes():
    x, a = sympy.symbols("x lambda")
    values = np.arange(1, 300)
    assert_allclose(cv.sweep(x**2 - a, {a: values}, (0, 20)).points[:, 0], values**0.5)
    assert_allclose(cv.sweep(lambda x, a: x * x - a, {"a": [1, 4]}, (0, 3)).points, [[1], [2]])
    assert cv.sweep("sin(x)", {"L": [4, 7]}, (1, "L")).counts.tolist() == [1, 2]


def test_a_refused_value_does_not_end_a_sweep():
    reports = cv.sweep("x = 1/a", {"a": [2, 0]})
    assert [report.status for report in reports] == ["certified", "incomplete"]
    for values in ({"b": [1]}, {"a": []}, {"a": 1}, {"a": [0]}, {"a": [np.nan]}, [1, 2]):
        with pytest.raises(ValueError):
            cv.sweep("x = 1/a", values)


def test_the_equations_of_a_variety_vanish_on_it(cheb):
    surface = cv.variety([[1, 1, 2], [2, 1, 3]], family="tensor")
    assert (surface.dimension, surface.degree, surface.map_degree) == (2, 7, 1)
    (equation,) = surface.equations(sympy=True)
    s, t, T = sympy.Rational(2, 3), sympy.Rational(-1, 5), sympy.chebyshevt
    point = [T(a, s) * T(b, t) for a, b in surface.matrix.T]
    assert equation.subs(zip(sympy.symbols("x1:4"), point, strict=True)) == 0
    assert sympy.Poly(equation).total_degree() == 7
    assert_allclose(surface([2 / 3, -1 / 5]), np.array(point, float))
    printed = cheb("variety", "--family", "tensor", "-A", "1 1 2; 2 1 3", "--equations", "--json")
    assert surface.equations() == json.loads(printed.stdout)["equations"]
    assert "ideal" in surface.export("macaulay2")


def test_a_curve_has_its_nodes():
    assert len(cv.variety("3 4").singular_locus()["points"]) == (3 - 1) * (4 - 1) // 2


@pytest.mark.parametrize(
    ("matrix", "family"), [([[1, -2]], "tensor"), ([[1, 2]], "Z9"), ([], "toric"), ("1 x", "U")]
)
def test_a_bad_variety(matrix, family):
    with pytest.raises(ValueError):
        cv.variety(matrix, family)
