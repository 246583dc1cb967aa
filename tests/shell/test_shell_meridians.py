"""Meridians beyond the catalogue, against the textbook definitions in many digits."""

from itertools import pairwise

import mpmath
import numpy as np
import pytest
import sympy as sp
from support import ROOT, cases, compiled

from closedform import derive
from closedform.derivations.shell import Surface, call_limit, derive_problem
from closedform.derivations.shell.antiderivative import antiderivative
from closedform.problems.files import read_problem
from closedform.problems.shell import describe_shell
from closedform.verify.shell import verify_problem
from closedform.workbench.judging.judge import judge


def shell(coordinate, r, z, top, base, **parameters):
    return describe_shell(
        "mine", coordinate=coordinate, r=r, z=z, top=top, base=base, parameters=parameters
    )


def textbook_forces(shell, load, u, u_top, *values):
    """Return the meridional and hoop force for q = 1, straight from the meridian."""
    x = shell.coordinate
    parts = [part.diff(x, order) for part in (shell.r, shell.z) for order in range(3)]
    meridian = sp.lambdify([x, *shell.parameters], parts, "mpmath", dummify=True)
    with mpmath.workdps(60):
        u, u_top, *values = map(mpmath.mpf, (u, u_top, *values))

        def at(share):
            return meridian(u_top + (u - u_top) * share, *values)

        def weight(t):
            r, dr, _, _, dz, _ = at(mpmath.sin(t) ** 2)
            return r * mpmath.hypot(dr, dz) * abs(u - u_top) * mpmath.sin(2 * t)

        r, dr, ddr, _, dz, ddz = at(1)
        stretch = shell.direction * mpmath.hypot(dr, dz)
        sin, cos = -dz / stretch, dr / stretch
        if load == "self_weight":
            panels = mpmath.linspace(0, mpmath.pi / 2, 5)
            upward, normal = (
                -mpmath.quad(weight, panels, method="gauss-legendre", maxdegree=4),
                -cos,
            )
        else:
            turns = [
                mpmath.findroot(lambda share: at(share)[1], pair, solver="anderson")
                for pair in pairwise(mpmath.linspace(1e-3, 1, 40))
                if at(pair[0])[1] * at(pair[1])[1] < 0
            ]
            rings = np.diff([at(share)[0] ** 2 / 2 for share in (1e-45, *turns, 1)])
            upward, normal = (
                (-abs(rings).sum(), -cos * abs(cos)) if load == "snow" else (rings.sum(), 1)
            )
        meridional = upward / (r * sin)
        return meridional, (normal + (sin * ddr + cos * ddz) / stretch**2 * meridional) * r / sin


# The tutorial takes the paraboloid down the same path.
@pytest.mark.parametrize(
    "name",
    cases(
        ["horn", "ellipsoid", "cooling_tower"],
        slow={"ellipsoid", "horn"},
        thorough={"cooling_tower"},
    ),
)
def test_an_example_goes_from_file_to_verified_module(name, monkeypatch):
    monkeypatch.setattr(call_limit, "MOST_CALLS", call_limit.MOST_CALLS // 2)
    problem = read_problem(ROOT / "examples" / f"{name}.toml")
    derivation = derive_problem(problem)
    functions = compiled(derivation)
    verdict = judge(derivation, functions, list(verify_problem(problem, functions)))
    assert verdict.failures == []
    weight = derivation["hoop_force_self_weight"]
    assert weight.evidence.kind == ("numerical" if name == "horn" else "symbolic")
    checks = {check.model: check for check in verdict.checks_of(weight.name)}
    inside, edges = checks["membrane elements"], checks["membrane elements, at the edges"]
    assert inside.order == pytest.approx(2, abs=0.1)
    assert {0, np.pi / 2} <= set(edges.inputs.get("t", [])) or name != "ellipsoid"


# A meridian, a load, and the points (u, u_top, parameters...) at which it is hardest.
HARD = {
    "crown in r": (
        ("r", None, "-r^2/(2*p)", 0.5, 4, {"p": 3}),
        "self_weight",
        [(1e-9, 0, 3), (2 + 1e-12, 2, 3), (1e3, 0, 100), (1, 0.5, 1e9)],
    ),
    "crown in z": (
        ("z", "sqrt(R^2 - z^2)", None, 5, -2, {"R": 5}),
        "snow",
        [(5 - 1e-12, 5, 5), (-0.29, 0.3, 0.3), (-2, -1, 5)],
    ),
    "crown that floats miss": (
        ("t", "a*cos(t)", "b*sin(t)", "pi/2", 0, {"a": 3, "b": 5}),
        "self_weight",
        [(np.pi / 2 - 1e-7, np.pi / 2, 3, 5), (-1, 1, 5, 3), (0, 1, 4, 4), (0, 1, 4, 4 + 1e-9)],
    ),
    "ellipsoid that is verified as a sphere": (
        ("r", None, "b*sqrt(1 - r^2/a^2)", 0, 5, {"a": 5, "b": 5}),
        "self_weight",
        [(4, 0, 5, 2), (4, 1, 5, 9), (5 - 1e-10, 5 - 1e-8, 5, 3)],
    ),
    "throat far from the origin": (
        ("z", "a*sqrt(1 + ((z - h)/b)^2)", None, 70, 0, {"a": 25, "b": 60, "h": 80}),
        "snow",
        [(0, 105, 25, 60, 80), (1e6 - 1, 1e6 + 2, 1, 1, 1e6)],
    ),
    "waves": (
        ("z", "a + b*sin(z/c)", None, 10, 0, {"a": 3, "b": 0.5, "c": 1}),
        "snow",
        [(0.3, 10, 3, 0.5, 1), (-np.pi / 2 - 1e-3, 9, 2, 1, 1)],
    ),
    "funnel": (
        ("r", None, "k*r^3", 4, 1, {"k": 2}),
        "pressure",
        [(1, 4, 2), (4 - 1e-12, 4, 0.1)],
    ),
    "names that SymPy and the derivation use": (
        ("S", "E + w*S^2 + gamma*S", "-tau*S", 0, 2, {"E": 1, "w": 0.2, "gamma": 0.1, "tau": 2}),
        "self_weight",
        [(2, 0, 1, 0.2, 0.1, 2), (1, -1, 3, 0.1, 0.5, 1)],
    ),
}


@pytest.mark.parametrize(
    "case", cases(HARD, slow={"waves", "names that SymPy and the derivation use"})
)
def test_forces_keep_their_digits_for_any_parameters(case):
    (*meridian, parameters), load, points = HARD[case]
    problem = shell(*meridian, **parameters)
    functions = compiled(derive_problem(problem))
    columns = [*np.array(points, dtype=float).T.copy(), np.ones(len(points))]
    expected = np.array([textbook_forces(problem, load, *point) for point in points], dtype=float).T
    meridional, hoop = (
        getattr(functions, f"{d}_force_{load}")(*columns) for d in ("meridional", "hoop")
    )
    assert meridional == pytest.approx(expected[0], rel=1e-12, abs=0)
    assert np.all(np.abs(hoop - expected[1]) <= 1e-12 * np.abs(expected).sum(axis=0))


@pytest.mark.slow
def test_limits_at_a_crown_and_at_a_vertical_tangent():
    hemisphere = compiled(derive_problem(shell("r", None, "sqrt(R^2 - r^2)", 1, 4, R=5)))
    assert hemisphere.hoop_force_self_weight([0, 5], 0, 5, 2) == pytest.approx([-5, 10])
    assert hemisphere.arc_length(0, 5, 5) == pytest.approx(2.5 * np.pi, rel=1e-14)
    dome = compiled(derive_problem(shell("r", None, "-a*cosh(r/a)", 0, 3, a=2)))
    assert dome.gaussian_curvature(0, 4) == 1 / 16
    assert dome.hoop_force_pressure(0, 0, 4, 1) == 2


@pytest.mark.thorough
@pytest.mark.slow
def test_a_nose_whose_radius_cancels_at_its_tip(tmp_path):
    r, z = "R*sqrt((theta - sin(2*theta)/2)/pi)", "L*(1 + cos(theta))/2"
    problem = shell("theta", r, z, 0, "pi", R=1, L=3)
    force = derive(problem, tmp_path).functions.meridional_force_self_weight
    assert force(np.pi / 2, 0, 1, 3, 1) == pytest.approx(-1.002245, abs=5e-7)
    near_tip = float(textbook_forces(problem, "self_weight", 1e-5, 0, 1, 3)[0])
    assert force(1e-5, 0, 1, 3, 1) == pytest.approx(near_tip, rel=1e-11, abs=0)


@pytest.mark.slow
def test_fractional_powers_up_to_a_vertical_tangent():
    problem = shell("r", None, "b*(1 - (r/a)^2.5)^(1/2.5)", 0.2, "a", a=2, b=3)
    volume = compiled(derive_problem(problem)).volume
    assert volume(0.2, 2, 2, 3) == pytest.approx(28.275138, abs=5e-7)


@pytest.mark.slow
def test_an_apex_whose_radius_rounds_below_zero():
    ogive = shell("z", "sqrt(R^2 - z^2) - e", None, "sqrt(R^2 - e^2)", 0, R=8, e=1)
    force = compiled(derive_problem(ogive)).meridional_force_self_weight
    assert force(1, np.sqrt(63), 8, 1, 1) == pytest.approx(-6.528829, abs=5e-7)
    with pytest.raises(ValueError, match="clear of the axis"):
        force(1, np.sqrt(63) + 1e-12, 8, 1, 1)


def test_a_hopeless_integral_is_declined_by_its_form_and_not_by_the_time_limit(monkeypatch):
    surface = Surface.of(shell("r", None, "H*exp(-r/c)", 0.5, 4, H=6, c=2))
    asked = []
    monkeypatch.setattr(sp, "integrate", lambda *given, **_: asked.append(given))
    assert antiderivative(surface.algebra, surface.r * surface.length_element) is None
    assert not asked


def test_a_zone_that_crosses_the_axis_between_its_edges_is_refused():
    functions = compiled(derive_problem(shell("z", "a - b*cos(z)", None, 2, -2, a=3, b=1)))
    assert functions.volume(2, 1, 1, 1.5) > 0
    with pytest.raises(ValueError, match="all the way"):
        functions.volume(2, -2, 1, 1.5)


def test_parameters_that_turn_the_shell_over_are_refused():
    functions = compiled(derive_problem(shell("r", None, "(b - a)*r", 1, 2, a=3, b=1)))
    with pytest.raises(ValueError, match="a - b > 0"):
        functions.hoop_force_snow(2, 1, 1, 3, 1)


def test_the_time_limit_leaves_quadrature_in_place_of_a_closed_form(monkeypatch):
    surface = Surface.of(shell("z", "a*exp(-z/c)", None, 5, 0, a=4, c=3))
    weight = surface.r * surface.length_element
    assert antiderivative(surface.algebra, weight) is not None
    monkeypatch.setattr(call_limit, "MOST_CALLS", 1000)
    assert antiderivative(surface.algebra, weight) is None


def test_a_power_with_millions_of_terms_is_not_multiplied_out():
    algebra = Surface.of(shell("r", None, "-r", 1, 2)).algebra
    long = sp.Add(*sp.symbols("a:f", positive=True), algebra.x) ** 60 + 1
    assert algebra.tidy(long) == long
    assert antiderivative(algebra, long) is None
