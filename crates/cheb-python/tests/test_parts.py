"""A box cut into parts: no root is lost or doubled, and no failure is hidden."""

import math
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from multiprocessing import get_context

import chebyshev_varieties as cv
import numpy as np
import pytest
from chebyshev_varieties._parts import strips_of
from numpy.testing import assert_allclose


def product(name, roots):
    return "*".join(f"({name} - ({Fraction(root)}))" for root in roots)


def seams(count):
    """The even divisions of [0, 1], and the faces and middles of the strips around them."""
    strips = strips_of(np.array([0.0, 1.0]), count)[1:-1]
    return sorted(
        [*(np.arange(1, count) / count), 0.125, 0.875, *strips.flat, *strips.mean(axis=1)]
    )


def test_roots_on_every_seam_and_corner_are_listed_once():
    roots = seams(2)
    report = cv.solve([product("x", roots), product("y", roots)], (0, 1), parts=(2, 2))
    assert report.status == "certified" and report.complete
    found = sorted(report.points.round(12).tolist())
    assert_allclose(found, [[a, b] for a in roots for b in roots])


def test_roots_of_a_function_on_the_seams():
    roots = seams(2)
    report = cv.solve(lambda x: math.prod(x - root for root in roots), (0, 1), parts=2)
    assert report.status == "numerical"
    assert_allclose(report.points[:, 0], roots, atol=1e-14)


@pytest.mark.parametrize("gap", [1e-8, 1e-15, 1e-30])
def test_a_close_pair_astride_a_seam(gap):
    for seam in map(Fraction, seams(2)[1:-1]):
        roots = [seam - Fraction(gap), seam + Fraction(gap)]
        report = cv.solve(product("x", roots), (0, 1), parts=2)
        assert (report.status, len(report)) == ("certified", 2)


def test_a_double_root_on_a_seam_is_listed_once_and_is_not_certified():
    for seam in seams(2)[1:-1]:
        report = cv.solve(product("x", [seam, seam, 0.25]), (0, 1), parts=2)
        assert (report.status, report.multiplicities.tolist()) == ("numerical", [1, 2])


@pytest.mark.parametrize("seed", range(12))
def test_parts_agree_with_the_whole(seed):
    random, count = np.random.default_rng(seed), 1 + seed % 3
    arrays = list(random.normal(size=(count, *[(80, 10, 4)[count - 1]] * count)))
    whole = cv.solve(arrays, (-1, 1))
    merged = cv.solve(arrays, (-1, 1), parts=int(random.integers(2, 13)))
    assert whole.status == merged.status == "certified" and len(whole) == len(merged)
    assert (abs(whole.points - merged.points).max(axis=1) <= whole.radii + merged.radii).all()


@pytest.mark.parametrize(
    ("equations", "options"),
    [
        ("sin(9*x)", {"certify": False}),
        ("sin(pi*x)", {}),
        ("(sin(x) - 0.3)^2", {}),
        ("sin(x)^2 + cos(x)^2 = 1", {}),
        ("x*log(x) = 0", {}),
        (["x - y", "2*x - 2*y"], {}),
    ],
)
def test_parts_claim_no_more_than_the_whole(equations, options):
    whole = cv.solve(equations, (0, 1), **options)
    assert cv.solve(equations, (0, 1), parts=3, **options).status == whole.status


class Losing(ThreadPoolExecutor):
    """Loses its second task."""

    submitted = 0

    def submit(self, *task):
        self.submitted += 1
        return super().submit(*((int, "lost") if self.submitted == 2 else task))


def test_a_lost_part_is_left_unresolved():
    with Losing(2) as executor:
        report = cv.solve("sin(x)", (1, 100), parts=4, executor=executor)
    assert (report.status, report.complete) == ("incomplete", False)
    (((lo, hi),),) = report.unresolved
    assert_allclose([lo, hi], [25.75, 50.5], atol=0.3)
    rest = [root for root in np.pi * np.arange(1, 32) if not lo <= root <= hi]
    assert_allclose(report.points[:, 0], rest)
    assert "a part failed" in report.notes[0] and report.certified.all()


def test_a_lost_value_is_incomplete():
    with Losing(2) as executor:
        reports = cv.sweep("x = a", {"a": [1, 2, 3]}, (0, 4), executor)
    assert [report.status for report in reports] == ["certified", "incomplete", "certified"]
    assert reports.status == "incomplete" and reports[1].unresolved.tolist() == [[[0, 4]]]


def test_processes_give_the_same_answer_and_the_functions_exception():
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        report = cv.solve("sin(x)", (1, 100), executor=executor)
        with pytest.raises(ValueError, match="math domain error|expected a"):
            cv.solve(math.sqrt, (-1, 1), executor=executor)
    assert report.status == "certified"
    assert_allclose(report.points[:, 0], np.pi * np.arange(1, 32))


@pytest.mark.parametrize(
    ("box", "options", "message"),
    [
        (None, {"parts": 2}, "only a box"),
        ((0, 1), {"parts": 0}, "parts"),
        ((0, 1), {"parts": 10**9}, "limit"),
        ((0, 1), {"parts": (2, 2)}, "2 entries"),
        ((0, math.inf), {"parts": 2}, "unbounded"),
        ((1, 1 + 1e-15), {"parts": 50}, "narrow"),
        ((0, 1), {"executor": 4}, "Executor"),
    ],
)
def test_bad_parts(box, options, message):
    with pytest.raises(ValueError, match=message):
        cv.solve("x = 1", box, **options)
