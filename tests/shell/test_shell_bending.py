"""The Kirchhoff-Love solution against shell elements, a solid and CalculiX."""

import numpy as np
import pytest
from calculix import needs_calculix, run_deck

from closedform.problems.errors import InputError
from closedform.problems.shell import describe_shell
from closedform.studies.shell import solve_bending
from closedform.verify.shell.deck import deck_text, middle_node
from closedform.verify.shell.facets import Case, Facets
from closedform.verify.shell.refinement import SECTION, WEIGHT, catalogue_shell, peak_error, refine
from closedform.verify.shell.solid import solve_solid


@pytest.mark.parametrize(
    ("meridian", "load", "support"),
    [
        ({"coordinate": "r", "z": "sqrt(25 - r^2)", "top": 0, "base": 5}, "self_weight", "clamped"),
        ({"coordinate": "z", "r": "sqrt(-6*z)", "top": 0, "base": -4}, "pressure", "pinned"),
        ({"coordinate": "z", "r": "cosh(z)", "top": 1, "base": -1.5}, "snow", "roller"),
        ({"coordinate": "r", "z": "r^2/2", "top": 4, "base": 1}, "pressure", "guided"),
    ],
)
def test_shell_elements_converge_to_the_solution(meridian, load, support):
    shell = describe_shell("mine", **meridian)
    facets, results = refine(shell, SECTION, support, Case(load))
    exact = solve_bending(
        shell, q=1, load=load, support=support, at=facets.coordinate, **vars(SECTION)
    )
    # At a crown the elements' forces are 0/0, and converge slowly beside it.
    nodes = slice(8 if facets.r[0] == 0 else 0, None)
    for name, study in results.items():
        assert peak_error(study.limit[nodes], getattr(exact, name)[nodes]) < 1e-4, name
    assert results["axial_displacement"].observed_order() == pytest.approx(2, abs=0.15)


def test_a_thin_dome_has_the_membrane_forces_at_its_crown():
    result = solve_bending(catalogue_shell("sphere"), q=1, thickness=1e-3, modulus=1, poisson=0.3)
    assert result.r[0] == 0
    assert (result.meridional_force[0], result.hoop_force[0]) == pytest.approx((-5, -5), rel=1e-6)


def test_the_clamped_tank():
    result = solve_bending(
        catalogue_shell("cylinder", 20, 0, R=27),
        load="liquid",
        support="clamped",
        q=62.5,
        thickness=10 / 12,
        modulus=1,
        poisson=0.25,
        at=0,
    )
    # The long-shell formulas neglect terms of the order of exp(-βd) = 0.4 %.
    assert (result.meridional_moment, result.shear_force) == pytest.approx(
        (-6849.56, -4159.29), rel=4e-3
    )


@needs_calculix
def test_calculix_agrees_on_the_papers_pseudosphere(tmp_path):
    shell, rows = catalogue_shell("pseudosphere"), [0, 128, 232]
    facets = Facets.of(shell, shell.divide(256))
    nodes = [middle_node(row) for row in rows]
    moves = run_deck(deck_text([facets], SECTION, WEIGHT, nodes), tmp_path)
    outside = np.array([moves[node][:2] for node in nodes])
    theory = solve_bending(
        shell, q=WEIGHT, support="clamped", at=facets.coordinate[rows], **vars(SECTION)
    )
    assert peak_error(solve_solid(facets, SECTION, WEIGHT, 2)[rows], outside) < 5e-4
    # Shell theory errs by the order of t/r, most of it in the edge zone.
    moves = np.c_[theory.radial_displacement, theory.axial_displacement]
    assert peak_error(moves, outside) < SECTION.thickness / facets.r[-1]
    assert moves[0] == pytest.approx(outside[0], rel=1e-3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"load": "snoww"}, "Did you mean 'snow'"),
        ({"support": "fixed"}, "unknown support"),
        ({"thickness": 2}, "thin-shell theory"),
        ({"thickness": float("nan")}, "thin-shell theory"),
        ({"poisson": 0.6}, "poisson"),
        ({"at": [3, 5]}, "r = 5, which is not on the shell"),
        ({"at": []}, "from 1 to"),
    ],
)
def test_bad_input_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        solve_bending(catalogue_shell("cone"), q=1, **(vars(SECTION) | change))
