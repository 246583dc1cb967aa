"""Rectangles against handbook values, a plain sum of very many terms, and the laws of plates."""

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial import legendre
from scipy.linalg import eigh
from support import cases

from closedform import formulas
from closedform.generated import rectangular_plate as plate

pytestmark = pytest.mark.xdist_group("rectangular_plate")
laws = settings(derandomize=True, deadline=None, max_examples=30)
shares, ratios = st.floats(0, 1), st.floats(-1.69, 1.69).map(lambda power: 10**power)
SQUARE = {"a": 1, "b": 1, "D": 1, "nu": 0.3}
RESULTS = ("deflection", "moment_x", "moment_y", "moment_xy")
HANDBOOK = {
    "ssss": (0.0040623527, 0.0478864, [19.73921, 49.34802, 49.34802]),
    "scsc": (0.0019171380, 0.0243874, [28.95085, 54.74307, 69.32701]),
    "sfsf": (0.0130936813, 0.1225454, [9.63138, 16.13478, 36.72564]),
    "scsf": (0.0056671952, 0.0563034, [12.68736, 33.06509, 41.70193]),
    "cccc": (0.0012653191, 0.0229051, [35.98519, 73.39385, 73.39385]),
}


@pytest.mark.parametrize("edges", cases(HANDBOOK, slow={"cccc"}))
def test_the_square(edges):
    sag, moment, frequencies = HANDBOOK[edges]
    middle = {"x": 0.5, "y": 0.5, "q": 1} | SQUARE
    assert getattr(plate, f"deflection_{edges}_uniform")(**middle) == pytest.approx(sag, abs=5e-11)
    assert getattr(plate, f"moment_x_{edges}_uniform")(**middle) == pytest.approx(moment, abs=5e-8)
    found = getattr(plate, f"frequency_{edges}")([1, 2, 3], mass=1, **SQUARE)
    assert found == pytest.approx(frequencies, abs=1e-5)


def across(load, alpha, y, b, exp):
    """Return Y and its derivatives by αy, for each of four free solutions and then for the load."""

    def wave(distance, side, constant, slope):
        t = alpha * distance
        return [(-side) ** k * (constant + slope * (t - k)) * exp(-t) for k in range(4)]

    free = [wave(d, side, *c) for d, side in ((y, 1), (b - y, -1)) for c in ((1, 0), (0, 1))]
    name, *places = load
    level = {"uniform": 1, "hydrostatic": 1 - y / b}.get(name, 0)
    own = [level + 0 * alpha, -int(name == "hydrostatic") / (b * alpha), 0 * alpha, 0 * alpha]
    for sign, place in zip((1, -1), places, strict=False):
        side = 1 if y > place or y == b else -1
        if name == "point":
            more = wave(abs(y - place), side, alpha / 4, alpha / 4)
        else:
            more = wave(abs(y - place), side, -side / 2, -side / 4)
            more[0] = more[0] + (1 + side) / 2
        own = [old + sign * new for old, new in zip(own, more, strict=True)]
    return [*free, own]


def harmonic(edges, load, alpha, y, b, nu, exp, solve):
    rows = []
    for kind, edge in zip(edges[1::2], (0 * b, b), strict=True):
        held = (
            {"s": (w, curve), "c": (w, slope), "f": (curve - nu * w, third - (2 - nu) * slope)}[
                kind
            ]
            for w, slope, curve, third in across(load, alpha, edge, b, exp)
        )
        rows += zip(*held, strict=True)
    constants = [*solve([row[:4] for row in rows], [-row[4] for row in rows]), 1]
    states = across(load, alpha, y, b, exp)
    w, slope, curve = (
        sum(c * state[k] for c, state in zip(constants, states, strict=True)) for k in range(3)
    )
    return w / alpha**2, w - nu * curve, nu * w - curve, (nu - 1) * slope


def plain_sum(edges, load, band, x, y, b, nu):
    """Return the results for a = 1, by smooth cuts of very many terms and Richardson's limit."""
    last = 500_000 if np.ptp(band) and np.ptp(band) < 1e-3 else 100_000  # a small patch needs more
    numbers = np.arange(1, 1.6 * last).astype(int)
    alpha = np.pi * numbers

    def solve(matrix, right):
        return np.linalg.solve(np.moveaxis(matrix, -1, 0), np.transpose(right)[..., None])[..., 0].T

    terms = np.array(harmonic(edges, load, alpha, y, b, nu, np.exp, solve))
    with mpmath.workdps(40):  # the first harmonics of a narrow plate cancel
        given = (load[0], *map(mpmath.mpf, load[1:]))
        for m in numbers[alpha * b < 3].tolist():
            places = map(mpmath.mpf, (y, b, nu))
            own = harmonic(edges, given, m * mpmath.pi, *places, mpmath.exp, mpmath.lu_solve)
            terms[:, m - 1] = own
    start, end = band[0] * alpha, band[-1] * alpha
    size = np.sin(start) if len(band) == 1 else (np.cos(start) - np.cos(end)) / alpha
    terms *= 2 * size / alpha**2 * np.array([*[np.sin(alpha * x)] * 3, np.cos(alpha * x)])
    coarse, fine = (terms @ np.exp(-((numbers / cut) ** 8)) for cut in (last / 2, last))
    return (4 * fine - coarse) / 3


@pytest.mark.slow
@pytest.mark.parametrize("b", [1 / 50, 0.7, 50])
@pytest.mark.parametrize(
    ("edges", "name"),
    [("scsf", "uniform"), ("sfsc", "hydrostatic"), ("sssf", "patch"), ("sfsf", "point")],
)
def test_ten_digits_on_edges_and_corners_and_beside_a_load(edges, name, b):
    short = min(b, 1)
    x1, y1, x2, y2 = 0.3, 0.4 * short, 0.3 + short / 100, 0.41 * short
    load, band, given = {
        "patch": ((name, y1, y2), (x1, x2), {"q": 1, "x1": x1, "y1": y1, "x2": x2, "y2": y2}),
        "point": ((name, y1), (x1,), {"P": 1, "xi": x1, "eta": y1}),
    }.get(name, ((name,), (0, 1), {"q": 1}))
    points = [(0, 0), (1, b), (0.3, 0), (0.31, b), (0.5, b / 2), (0.3 + short / 20, y1), (0.3, y2)]
    true = np.array([plain_sum(edges, load, band, x, y, b, 0.3) for x, y in points])
    found = np.transpose(
        [
            getattr(plate, f"{own}_{edges}_{name}")(
                *np.transpose(points), 1, b, D=1, nu=0.3, **given
            )
            for own in RESULTS
        ]
    )
    assert abs(found - true)[:, 0].max() < 1e-10 * abs(true[:, 0]).max()
    assert abs(found - true)[:, 1:].max() < 1e-10 * abs(true[:, 1:]).max()


@pytest.mark.slow
@pytest.mark.parametrize("b", [1, 1.5, 13, 50])
def test_a_clamped_edge_is_level_right_into_its_corner(b):
    """So it is not twisted, and its moment along the edge is ν times that across."""
    near, given = np.append(0.5 * 10.0 ** -np.arange(10), 0), (1, b, 1, 1, 0.3)
    for x, y, along, normal in ((near, 0, "x", "y"), (0, b * near, "y", "x")):
        twist, first, second = (
            getattr(plate, f"moment_{own}_cccc_uniform")(x, y, *given)
            for own in ("xy", along, normal)
        )
        assert abs(np.array([twist, first - 0.3 * second])).max() < 1e-10 * 0.05
        assert abs(plate.deflection_cccc_uniform(x, y, *given)).max() < 1e-10 * 0.001


def test_a_thousand_frequencies_with_none_missed():
    m, n = np.meshgrid(np.arange(1, 100), np.arange(1, 100))
    true = np.sort(np.pi**2 * ((m / 2) ** 2 + n**2), axis=None)[:1000]
    assert plate.frequency_ssss(np.arange(1, 1001), 2, 1, 1, 0.3, 1) == pytest.approx(true, 1e-11)


def clamped_polynomials(count, length):
    """Return the products of the values, slopes and curvatures of twice integrated Legendre's."""
    x, weights = legendre.leggauss(count + 6)
    shapes = legendre.legint(np.eye(count + 2)[:, 2:], 2, lbnd=-1)
    values = (legendre.legval(x, legendre.legder(shapes, k, 2 / length)) for k in range(3))
    return [(own * weights) @ own.T for own in values]


@pytest.mark.slow
@pytest.mark.parametrize(("a", "counts"), [(1, (50, 50)), (50, (200, 24))])
def test_the_clamped_frequencies_keep_their_stated_error(a, counts):
    """By Ritz's method, for each kind of symmetry."""
    along, across, squares = *map(clamped_polynomials, counts, (a, 1)), []
    for i, k in np.ndindex(2, 2):
        x, y = [own[i::2, i::2] for own in along], [own[k::2, k::2] for own in across]
        stiffness = np.kron(x[2], y[0]) + 2 * np.kron(x[1], y[1]) + np.kron(x[0], y[2])
        squares += list(1 / eigh(np.kron(x[0], y[0]), stiffness, eigvals_only=True)[-30:])
    found = plate.frequency_cccc(np.arange(1, 31), a, 1, 1, 0.3, 1)
    assert found == pytest.approx(np.sqrt(sorted(squares)[:30]), rel=1e-7)


@laws
@given(ratios)
def test_the_buckling_coefficient_of_simple_edges(a):
    m = np.arange(1, 60)
    true = np.pi**2 * ((m / a + a / m) ** 2).min()
    assert plate.buckling_load_ssss(a, 1, 1, 0.3) == pytest.approx(true, rel=1e-10)


@laws
@given(shares, shares, shares, shares, ratios)
def test_reciprocity(x, y, xi, eta, b):
    there, back = (
        plate.deflection_scsf_point(u, b * v, 1, b, 1, s, b * t, 1, 0.3)
        for u, v, s, t in ((x, y, xi, eta), (xi, eta, x, y))
    )
    assert there == pytest.approx(back, abs=1e-12 * min(b, 1) ** 2)


@laws
@given(shares, shares, ratios, st.floats(0.01, 1000))
def test_turning_scaling_and_adding_loads(x, y, b, size):
    moment = plate.moment_x_ssss_uniform(x, b * y, 1, b, 1, 1, 0.3)
    close = pytest.approx(moment, abs=1e-11 * min(b, 1) ** 2)
    turned = plate.moment_y_ssss_uniform(size * b * y, size * x, size * b, size, 3, 7, 0.3)
    assert turned / (3 * size**2) == close
    assert plate.moment_x_ssss_hydrostatic(x, [b * y, b - b * y], 1, b, 1, 1, 0.3).sum() == close


def test_the_printed_series_can_be_cut_short():
    formula, given = formulas("rectangular_plate")["deflection_scsc_uniform"], SQUARE | {"q": 1}
    assert float(formula.written_out(x=0.5, y=0.5, N=9, **given)) == pytest.approx(0.001917138)


@pytest.mark.slow
@pytest.mark.parametrize("result", RESULTS)
def test_the_printed_clamped_plate_converges_to_the_function(result):
    """The build cannot compare these, since their equations are infinitely many."""
    name = f"{result}_cccc_uniform"
    given = {"x": 0.3, "y": 0.4, "a": 1, "b": 1.5, "q": 1, "D": 1, "nu": 0.3}
    printed = formulas("rectangular_plate")[name].written_out(N=10, **given)
    assert float(printed) == pytest.approx(getattr(plate, name)(**given), rel=2e-6)
