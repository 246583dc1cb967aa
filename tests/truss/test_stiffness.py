"""The stiffness model, against a classic example and an outside solver."""

import numpy as np
import pytest

from closedform.problems.files import catalogue_problem
from closedform.verify.truss.model import TrussModel
from closedform.verify.truss.stiffness import Structure


def test_the_ten_bar_cantilever():
    joints = [(720, 360), (720, 0), (360, 360), (360, 0), (0, 360), (0, 0)]
    bars = [(5, 3), (3, 1), (6, 4), (4, 2), (3, 4), (1, 2), (5, 4), (6, 3), (3, 2), (4, 1)]
    structure = Structure(
        np.array(joints), np.array(bars) - 1, np.full(10, 1e5), {4: [*np.eye(2)], 5: [*np.eye(2)]}
    )
    loads = np.zeros((6, 2))
    loads[[1, 3], 1] = -100
    moved = structure.solve(loads).moved
    assert moved[1].astype(float) == pytest.approx([-0.952237371, -3.939574985], abs=1e-9)


@pytest.mark.parametrize(("name", "case"), [("boom", "wind"), ("two_span", "bottom")])
def test_pynite_agrees(name, case):
    ours = TrussModel(catalogue_problem(name), (3,), {"a": 1.3, "b": 0.7, "h": 1.9})
    structure, loads = ours.structure, ours.actions(case).loads
    model = pytest.importorskip("Pynite").FEModel3D()
    dimension = loads.shape[1]
    model.add_material("unit", 1, 1, 0.3, 0)
    model.add_section("unit", 1, 1, 1, 1)
    for joint, point in enumerate(structure.coordinates.astype(float)):
        model.add_node(str(joint), *[*point, 0][:3])
        held = [axis == dimension or (joint, axis) in ours.layout.fixed for axis in range(3)]
        model.def_support(str(joint), *held, True, True, True)
        for axis, force in zip("XYZ", loads[joint], strict=False):
            model.add_node_load(str(joint), f"F{axis}", float(force))
    for bar, (start, end) in enumerate(structure.bars):
        model.add_member(f"bar{bar}", str(start), str(end), "unit", "unit")
        model.def_releases(f"bar{bar}", Ryi=True, Rzi=True, Ryj=True, Rzj=True)
    model.analyze_linear()
    moved, forces, _ = structure.solve(loads)
    theirs = [[getattr(node, f"D{x}")["Combo 1"] for x in "XYZ"] for node in model.nodes.values()]
    np.testing.assert_allclose(moved.astype(float), np.array(theirs)[:, :dimension], atol=1e-10)
    compressions = [bar.axial(0) for bar in model.members.values()]
    np.testing.assert_allclose(-forces.astype(float), compressions, atol=1e-10)


def test_a_mechanism_moves_without_stretching():
    truss, sizes = catalogue_problem("triple_lattice"), {"a": 3, "h": 4}
    assert TrussModel(truss, (4,), sizes).motion is None
    model = TrussModel(truss, (6,), sizes)
    start, end = model.structure.bars.T
    spans = model.structure.coordinates[end] - model.structure.coordinates[start]
    assert abs(model.motion).max() > 0.1
    assert abs((spans * (model.motion[end] - model.motion[start])).sum(axis=1)).max() < 1e-12
