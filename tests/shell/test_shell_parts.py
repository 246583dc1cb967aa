"""Shells in parts: their files, and their closed forms against the full equations."""

from functools import cache

import meshio
import numpy as np
import pytest
from calculix import needs_calculix, run_deck
from hypothesis import given, settings
from hypothesis import strategies as st
from support import compiled

import closedform
from closedform.derivations.shell import derive_problem
from closedform.generated import (
    ellipsoidal_vessel,
    hemispherical_vessel,
    roofed_tank,
    torispherical_vessel,
)
from closedform.problems.errors import InputError
from closedform.problems.files import catalogue_problem
from closedform.problems.shell import describe_shell, from_table
from closedform.studies.shell import solve_bending
from closedform.verify.shell.deck import deck_text, middle_node
from closedform.verify.shell.element import WallSection
from closedform.verify.shell.facets import Facets
from closedform.verify.shell.refinement import peak_error

ROOF = {"name": "roof", "coordinate": "r", "z": "H + 2 - r/2", "top": 0, "base": 4}
WALL = {"name": "wall", "coordinate": "z", "r": 4, "top": "H", "base": 0}
SILO = {"name": "silo", "parameters": {"H": 10}, "parts": [ROOF, WALL]}
TANK = {"R": 4, "H": 10, "f": 2, "k": 0.8}
laws = settings(derandomize=True, deadline=None, max_examples=25)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"parts": []}, "from 1 to 12"),
        ({"parts": [WALL, ROOF]}, "do not meet: wall ends at r = 4, z = 0"),
        ({"parts": [ROOF, WALL | {"r": 4.001}]}, "do not meet"),
        ({"parts": [ROOF, WALL | {"name": "roof"}]}, "two parts are called 'roof'"),
        ({"parts": [ROOF, WALL | {"name": "the wall"}]}, "no identifier"),
        ({"held": {"part": "roof", "edge": "top"}}, "lies on the axis"),
        ({"held": {"part": "wal", "edge": "top"}}, "Did you mean 'wall'"),
        ({"rings": [{"part": "wall", "edge": "top", "area": 0}]}, "must be positive"),
        ({"rings": [{"part": "wall", "edge": "upper", "area": 1}]}, "unknown edge"),
        ({"loads": ["presure"]}, "Did you mean 'pressure'"),
        ({"parts": [ROOF, WALL | {"thickness": "1 + z"}]}, "part wall: .*solve_bending"),
        ({"parts": [ROOF, WALL | {"thickness": -1}]}, "part wall: thickness"),
        ({"parts": [ROOF, WALL | {"thicknes": 2}]}, "Did you mean 'thickness'"),
        ({"top": 0}, "'top' stands beside 'parts'"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(change, message):
    with pytest.raises(InputError, match=message):
        from_table(SILO | change)


@cache
def dome():
    part = {"name": "a", "coordinate": "p", "r": "10*sin(p)", "z": "10*cos(p)", "top": 0}
    shell = describe_shell(
        "dome", parameters={"A": 1}, support="clamped", parts=[part | {"base": "A"}]
    )
    return compiled(derive_problem(shell))


@pytest.mark.slow
def test_the_base_moment_of_a_clamped_dome():
    angles = np.radians([45, 50, 55, 60])
    moments = dome().a_meridional_moment_self_weight(angles, angles, 1000, 0.05, 0.1)
    assert moments == pytest.approx([20.73, 8.32, -5.41, -20.49], abs=0.06)


@pytest.mark.slow
def test_a_dome_so_shallow_that_its_wave_reaches_the_crown_is_refused():
    given = {"A": 0.5591, "q": 1, "poisson": 0.4632}
    assert dome().a_meridional_moment_snow(0.094, thickness=0.1, **given) != 0
    with pytest.raises(ValueError, match=r"shallow.*solve_bending"):
        dome().a_meridional_moment_snow(0.094, thickness=0.1432, **given)


@pytest.mark.slow
def test_a_cooling_tower_in_millimetres_scales_like_one_in_metres():
    part = {"name": "a", "coordinate": "z", "r": "b*sqrt(1 + (z/c)^2)", "top": "c/3", "base": "-c"}
    tower = compiled(
        derive_problem(describe_shell("t", parameters={"b": 25, "c": 60}, parts=[part]))
    )
    small, large = (
        tower.a_shear_force_pressure(-59 * k, 25 * k, 60 * k, 1, 0.2 * k, 0.2) for k in (1, 1000)
    )
    assert large == pytest.approx(1000 * small, rel=1e-10)


def test_a_closed_head_compresses_its_knuckle():
    junction = np.arcsin(0.692 / 1.292)
    force = torispherical_vessel.knuckle_hoop_force_pressure(junction, R=1, H=1.5, q=1)
    assert force == pytest.approx(1.6 * (1 - 1.6 / (2 * 0.308)), rel=1e-12)


def test_nafems_le7():
    force = hemispherical_vessel.wall_meridional_force_pressure(1.4034, 1, 1.5, 1)
    moment = hemispherical_vessel.wall_meridional_moment_pressure(1.4034, 1, 1.5, 1, 0.025, 0.3)
    assert force / 0.025 + 6 * moment / 0.025**2 == pytest.approx(25.86, abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "thickness", "load"),
    [
        *((roofed_tank, 0.08, load) for load in ("self_weight", "snow", "pressure", "liquid")),
        *((ellipsoidal_vessel, 0.008, load) for load in ("self_weight", "snow", "pressure")),
    ],
)
def test_everyday_walls_are_within_five_per_cent(module, thickness, load):
    shell = catalogue_problem(module.__name__.rpartition(".")[2])
    given = {"q": 1, "thickness": thickness, "poisson": 0.3}
    given |= {"level": shell.values["H"] * 1.03} if load == "liquid" else {}
    at = {part.name: part.divide(200) for part in shell.parts}
    full = solve_bending(shell, load=load, modulus=1, at=at, **given)
    moments = [
        getattr(module, f"{name}_meridional_moment_{load}")(places, **shell.values, **given)
        for name, places in at.items()
    ]
    assert peak_error(np.concatenate(moments), full.meridional_moment) < 0.05


@pytest.mark.slow
@pytest.mark.parametrize("level", [1.545, 1.75])
def test_with_next_to_no_bending_the_error_is_a_share_of_the_membrane_stress(level):
    """The error is 6 to 9 % of the peak here. The stated least error is many times this bound."""
    given = {"q": 1, "thickness": 0.008, "poisson": 0.3, "level": level}
    shell, at = catalogue_problem("ellipsoidal_vessel"), np.linspace(1.5, 1.2, 31)
    full = solve_bending(shell, load="liquid", modulus=1, at={"wall": at}, **given)
    moments = ellipsoidal_vessel.wall_meridional_moment_liquid(at, **shell.values, **given)
    stress_error = 6 * abs(moments - full.meridional_moment).max() / 0.008**2
    assert stress_error < 0.01 * given["level"] / 0.008


@laws
@given(st.floats(0, 10), st.floats(0.1, 30))
def test_the_wall_bears_the_roof_and_scales_with_the_shell(z, size):
    force = roofed_tank.wall_meridional_force_self_weight(z, q=1, **TANK)
    assert force == pytest.approx(-(0.8 * np.sqrt(20) / 2 + 10 - z), rel=1e-12)
    larger = {name: size * TANK[name] for name in "RHf"} | {"k": 0.8}
    scaled = roofed_tank.wall_meridional_force_self_weight(size * z, q=2, **larger)
    assert scaled == pytest.approx(2 * size * force, rel=1e-12)


def test_a_thickness_and_a_load_that_vary():
    wall = describe_shell("tank", coordinate="z", r=5, top=8, base=0, support="clamped")
    given = {"modulus": 1, "poisson": 0.2, "at": [4, 0]}
    tapered = solve_bending(wall, q=1, thickness=lambda z: 0.1 - z / 160, load="liquid", **given)
    as_pressure = solve_bending(
        wall, q=lambda z: 8 - z, thickness=lambda z: 0.1 - z / 160, load="pressure", **given
    )
    assert tapered.radial_displacement[0] == pytest.approx(4 * 25 / 0.075, rel=1e-3)
    assert as_pressure.meridional_moment == pytest.approx(tapered.meridional_moment, rel=1e-6)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"at": [1]}, "at must name its parts"),
        ({"at": {"wal": 1}}, "Did you mean 'wall'"),
        ({"thickness": lambda u: 0.1}, "different coordinates"),
        ({"thickness": {"roof": 0.1}}, "no entry for the part 'wall'"),
        ({"thickness": {"roof": 0.1, "wall": lambda r, z: 0.1}}, "function of z alone"),
        ({"thickness": [0.1, 0.2]}, "one real number"),
        ({"level": 3}, "level belongs to"),
    ],
)
def test_bad_input_to_solve_bending_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        solve_bending(from_table(SILO), q=1, modulus=1, poisson=0, **({"thickness": 0.1} | change))


@needs_calculix
def test_calculix_agrees_through_a_kink_and_a_step(tmp_path):
    cone = ROOF | {"top": 1, "thickness": 0.8}
    shell, section = from_table(SILO | {"parts": [cone, WALL]}), WallSection(0.02, 3e10, 0.2)
    parts, rows = [Facets.of(part, part.divide(400)) for part in shell.parts], [0, 4, 8, 200]
    nodes = [middle_node(400 + row) for row in rows]
    moves = run_deck(deck_text(parts, section, 1000, nodes), tmp_path)
    at = {"wall": parts[1].coordinate[rows]}
    theory = solve_bending(shell, q=1000, support="clamped", at=at, **vars(section))
    # The solid's corner is stiffer than a line, by the order of βt = 9 %.
    assert peak_error(theory.radial_displacement, np.array([moves[n][0] for n in nodes])) < 0.05


def test_a_mesh_has_a_parallel_at_each_junction(tmp_path):
    points = meshio.read(
        closedform.mesh("roofed_tank", tmp_path / "a.vtk", along=9, around=8)
    ).points
    assert len(points) == 9 * 8 + 1
    assert np.isclose(points[:, 2], 10).sum() == 8


def test_draw_takes_other_parameters_and_refuses_an_unsound_shell(tmp_path):
    assert closedform.draw("roofed_tank", lengths={"f": 5}, out=tmp_path).stat().st_size > 5000
    with pytest.raises(InputError, match="Did you mean 'R'"):
        closedform.draw("roofed_tank", lengths={"r": 5}, out=tmp_path)
    apart = from_table(SILO | {"parts": [ROOF | {"z": "12 - r/2"}, WALL]})
    with pytest.raises(InputError, match="do not meet"):
        closedform.draw(apart, lengths={"H": 5}, out=tmp_path)
