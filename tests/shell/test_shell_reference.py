"""Figures from the paper, the textbooks and an independent collocation solution."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from closedform.derivations.shell import call_limit
from closedform.derivations.shell.problem import derive_problem
from closedform.generated import (
    astroid,
    cone,
    edge_zone,
    hyperbola,
    hyperboloid,
    pseudosphere,
    shell_fit,
    sphere,
    tank,
)
from closedform.problems.files import CATALOGUE, catalogue_problem, kind_of
from closedform.studies.shell import solve_bending

RINGS, Q = (4, 2, 5.15), 981
SECTION = {"thickness": 0.05, "modulus": 35e9, "poisson": 0.1}
laws = settings(derandomize=True, deadline=None, max_examples=60)


def fitted(name):
    """Return the module, its parameters, and its coordinate at r = 2, 3 and 4."""
    radii = np.array([2.0, 3.0, 4.0])
    if name == "hyperboloid":
        c = shell_fit.hyperboloid_c(*RINGS, 1.35)
        return hyperboloid, (1.35, c), -c * np.sqrt(radii**2 - 1.35**2)
    module, fit = {
        "pseudosphere": (pseudosphere, shell_fit.pseudosphere_a),
        "cone": (cone, shell_fit.cone_k),
        "hyperbola": (hyperbola, shell_fit.hyperbola_b),
        "astroid": (astroid, shell_fit.astroid_b),
    }[name]
    return module, (fit(*RINGS),), radii


@pytest.mark.parametrize(
    ("name", "area", "forces"),
    [
        ("pseudosphere", 100.4625, (-2820.3227, -1653.6872, -4528.9871, -3779.9930)),
        ("cone", 104.1385, (-2422.5382, -1142.9126, -4360.5688, -1523.8835)),
        ("hyperbola", 98.2501, (-3117.5537, -2285.1508, -4855.8411, -6701.9951)),
        ("astroid", 102.8507, (-2552.5893, -1284.6069, -4383.8743, -2002.7002)),
        ("hyperboloid", 103.0869, (-2525.0128, -1255.7846, -4361.9343, -1725.8021)),
    ],
)
def test_areas_and_membrane_forces_of_the_five_shells(name, area, forces):
    module, parameters, (top, *places) = fitted(name)
    functions = module.meridional_force_self_weight, module.hoop_force_self_weight
    computed = [force(place, top, *parameters, Q) for place in places for force in functions]
    assert computed == pytest.approx(forces, abs=5e-5)
    assert module.area(top, places[-1], *parameters) == pytest.approx(area, abs=5e-5)


@pytest.mark.parametrize(
    ("name", "forces", "peak", "drop"),
    [
        ("pseudosphere", (-4453.49, -445.35), (15.642, 3.859), 8.7724e-6),
        ("cone", (-4343.10, -434.31), (5.228, 3.898), 7.9088e-6),
        ("hyperbola", (-4677.08, -467.71), (28.770, 3.824), 1.0681e-5),
        ("astroid", (-4355.80, -435.58), (7.500, 3.887), 8.0372e-6),
        ("hyperboloid", (-4339.73, -433.97), (6.202, 3.891), 7.9613e-6),
    ],
)
def test_bending_of_the_five_shells(name, forces, peak, drop):
    shell = catalogue_problem(name)
    result = solve_bending(shell, q=Q, at=np.linspace(*shell.span, 2001), **SECTION)
    largest = np.argmax(np.abs(result.meridional_moment))
    assert (result.meridional_force[-1], result.hoop_force[-1]) == pytest.approx(forces, abs=5e-3)
    assert (-result.meridional_moment[largest], result.r[largest]) == pytest.approx(peak, abs=6e-4)
    assert -result.axial_displacement[0] == pytest.approx(drop, rel=1e-5)


def test_fitted_parameters():
    assert shell_fit.pseudosphere_a(*RINGS) == pytest.approx(7.994548157, abs=5e-10)
    assert shell_fit.astroid_b(*RINGS) == pytest.approx(61.69065266, abs=5e-9)
    assert shell_fit.catenoid_greatest_rise(4, 2) == pytest.approx(3.652338, abs=5e-7)
    assert shell_fit.catenoid_least_a(4, 2) == pytest.approx(1.447960, abs=5e-7)


@pytest.mark.parametrize(
    ("fit", "rings", "cause"),
    [
        (shell_fit.catenoid_a, RINGS, "no catenoid spans"),
        (shell_fit.pseudosphere_a, (4, 2, 1), "no pseudosphere spans"),
        (shell_fit.astroid_b, (4, 2, 0.5), "no astroid spans"),
        (shell_fit.cylinder_R, RINGS, "equal rings"),
        (shell_fit.cone_k, (2, 4, 1), "r2"),
    ],
)
def test_a_fit_that_does_not_exist_is_refused(fit, rings, cause):
    with pytest.raises(ValueError, match=cause):
        fit(*rings)


@laws
@given(st.floats(-20, 20), st.floats(1e-9, 1))
def test_the_pseudospheres_radius_inverts_its_height(exponent, share):
    a = 10**exponent
    for r in (a * share, a * (1 - share / 2), a * share**20):
        assert pseudosphere.radius(pseudosphere.height(r, a), a) == pytest.approx(
            r, rel=1e-12, abs=0
        )


def test_the_pseudosphere_at_its_rim_and_cusp():
    assert pseudosphere.height(2, 2) == 0
    assert pseudosphere.radius(0, 2) == 2
    assert pseudosphere.height(1 - 2**-52, 1) == pytest.approx(2**-76.5 / 3, rel=1e-13, abs=0)
    assert pseudosphere.volume(0, 2, 2) == pytest.approx(8 * np.pi / 3, rel=1e-15)
    with pytest.raises(ValueError, match="flat"):
        pseudosphere.hoop_force_self_weight(2, 1, 2, 1)
    with pytest.raises(ValueError, match="r_top"):
        pseudosphere.hoop_force_self_weight(0.5, 1, 2, 1)


@laws
@given(st.floats(0, 3))
def test_a_closed_dome_has_the_textbook_forces_right_up_to_its_crown(phi):
    assert sphere.meridional_force_self_weight(phi, 0, 7, 3) == pytest.approx(
        -21 / (1 + np.cos(phi)), rel=1e-12
    )
    assert sphere.hoop_force_pressure(phi, 0, 7, 3) == pytest.approx(10.5, rel=1e-12)


def test_the_edge_zone_mends_the_hoop_force_at_the_base():
    base = {"s": 0, "r": 4, "phi": np.arccos(4 / 7.994548157), "nu": 0.1}
    base |= {"N_s": -4528.9871, "N_theta": -3779.9930}
    assert -3779.9930 + edge_zone.hoop_correction_pinned(t=0.05, **base) == pytest.approx(
        -445.35, rel=0.02
    )
    with pytest.raises(ValueError, match="solve_bending"):
        edge_zone.hoop_correction_pinned(t=0.3, **base)


@pytest.mark.parametrize(
    ("degrees", "moment"), [(45, 20.73), (50, 8.32), (55, -5.41), (60, -20.49)]
)
def test_a_clamped_dome_needs_the_rotation_of_its_membrane_state(degrees, moment):
    phi, step = np.radians(degrees), 1e-2
    base = {"s": 0, "r": 10 * np.sin(phi), "phi": phi, "t": 0.05, "nu": 0.1}
    slopes = {"k1": -0.1}
    for name, force in (
        ("N_s", sphere.meridional_force_self_weight),
        ("N_theta", sphere.hoop_force_self_weight),
    ):
        above, base[name], below = force(phi + np.array([-step, 0, step]) / 10, 0, 10, 1000)
        slopes[f"d{name}"] = (above - below) / (2 * step)
        slopes[f"d2{name}"] = (above - 2 * base[name] + below) / step**2
    assert edge_zone.meridional_moment_clamped(**base, **slopes) == pytest.approx(moment, abs=0.06)
    with pytest.raises(ValueError, match="give dN_s and dN_theta"):
        edge_zone.meridional_moment_clamped(**base)


@laws
@given(st.floats(0.01, 3), st.floats(-12, 12))
def test_a_sphere_bears_the_weight_of_its_liquid(phi, level):
    r, z, surface = 7 * np.sin(phi), 7 * np.cos(phi), min(level, 7)
    volume = np.pi * (49 * (surface - z) - (surface**3 - z**3) / 3)
    lift = (level - z) * np.pi * r**2 - volume if level > z else 0
    force = sphere.meridional_force_liquid(phi, 0, 7, 1, level)
    assert force == pytest.approx(lift / (2 * np.pi * r * np.sin(phi)), abs=1e-7)


def test_a_lantern_on_a_dome():
    force = -2 * np.sin(0.3) / np.sin(1) ** 2
    assert sphere.meridional_force_ring(1, 0.3, 7, 2) == pytest.approx(force, rel=1e-14)
    assert sphere.hoop_force_ring(1, 0.3, 7, 2) == pytest.approx(-force, rel=1e-14)


def test_a_low_tank_is_refused():
    with pytest.raises(ValueError, match="must be high"):
        tank.base_moment(d=5, R=27, t=10 / 12, nu=0.25, gamma=62.5)


@pytest.mark.slow
@pytest.mark.thorough
def test_the_time_limit_decides_nothing_in_the_catalogue(monkeypatch):
    def unhurried(work):
        result = within_limit(lambda: [work()])
        assert result is not None
        return result[0]

    within_limit = call_limit.within_limit
    monkeypatch.setattr(call_limit, "MOST_CALLS", call_limit.MOST_CALLS // 2)
    for module in ("antiderivative", "stable_forms", "surface"):
        monkeypatch.setattr(f"closedform.derivations.shell.{module}.within_limit", unhurried)
    for path in CATALOGUE.glob("*.toml"):
        if kind_of(path) == "shell":
            derive_problem(catalogue_problem(path.stem))
