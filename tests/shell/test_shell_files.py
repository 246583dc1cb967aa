"""Bad meridians, and the export of a surface."""

import meshio
import numpy as np
import pytest
import sympy as sp
from click.testing import CliRunner
from support import ROOT

from closedform import mesh
from closedform.cli.problems import mesh as command
from closedform.problems.errors import InputError
from closedform.problems.files import read_problem
from closedform.problems.shell import describe_shell, from_table

GOOD = {
    "name": "dome",
    "coordinate": "r",
    "z": "-r^2/p",
    "parameters": {"p": 3},
    "top": 1,
    "base": 4,
}
IN_Z = {"coordinate": "z", "z": None, "top": 4, "base": 1}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"z": "sqrt(p^2 - r^2)"}, "z is not real at r = 4"),
        ({"z": "-r + sqrt((r - 2)*(r - 2.5))/99"}, "z is not real at r = 2"),
        ({"z": "-log(r)", "top": 0}, "z is not finite at r = 0"),
        ({"z": "1/(r - 2.1234)"}, "pole or a gap at r = 2.1234"),
        ({"z": "-tan(r)"}, "pole or a gap at r = 1.5708"),
        ({"z": "-2*r - abs(r - 2)"}, "corner at r = 2"),
        ({"z": "-2*r - sqrt(r^2 - 4*r + 4)"}, "at r = 2"),
        ({"z": "-max(r, 2*r - 2)"}, "one smooth curve"),
        (
            IN_Z | {"r": "sqrt(1 - ((z - 1.5 + abs(z - 1.5))/2)^2)", "top": 2.4},
            "tangent is continuous at z = 1.5.*`parts`",
        ),
        ({"z": "-exp(exp(exp(exp(exp(p*r)))))"}, "z is not finite"),
        ({"z": "-r - exp(exp(exp(1e-9/r)))", "top": 0}, "z is not finite at r = 0"),
        ({"base": "p^(p^(p^p))"}, "base: must be a real number"),
        ({"z": "-r*p^(p^(p^p))"}, "z: .*degree above"),
        ({"support": "fixed"}, "unknown support"),
        ({"part": []}, "Did you mean 'parts'"),
        ({"top": -1}, "crosses or touches the axis at r = 0"),
        (IN_Z | {"r": "z - 2"}, "crosses or touches the axis at z = 2"),
        (IN_Z | {"r": "(z - 2.2)^2"}, "crosses or touches the axis at z = 2.2"),
        (IN_Z | {"r": "-z"}, "beyond the axis"),
        (IN_Z | {"r": "z - 1"}, "The base, z = 1, lies on the axis"),
        ({"z": "p"}, "flat"),
        ({"z": "-(r - 2)^2"}, "flat at r = 2"),
        ({"z": "-(r - 2)^3"}, "flat at r = 2"),
        ({"z": "(r - 4)^2"}, "flat at r = 4"),
        ({"z": "-(r - 1)^2"}, "flat at r = 1"),
        ({"z": "-r^4", "top": 0}, "flat at r = 0"),
        ({"top": 4, "base": 1}, "Swap top and base"),
        ({"top": 4}, "top and base are both"),
        ({"top": "sqrt(-p)"}, "top: "),
        ({"top": "r"}, "top: "),
        ({"z": "-r^2/pp"}, "z: .*'p'"),
        ({"z": "r > 1"}, "not a condition"),
        ({"z": ["r"]}, "z: should be a number"),
        ({"z": "__import__('os')"}, "z: "),
        ({"coordinate": "t", "z": "-t"}, "the key 'r' is missing"),
        ({"r": "2*r"}, "r is the coordinate"),
        ({"parameters": {"p": -3}}, "must be positive"),
        ({"parameters": {"p": 3, "q": 1}}, "parameter 'q' is taken"),
        ({"parameters": {"p": 3, "lambda": 1}}, "keyword"),
        ({"bottom": 4}, "unknown key 'bottom'"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(change, message):
    with pytest.raises(InputError, match=message):
        from_table(GOOD | change)


def test_python_builds_the_same_description_as_the_file():
    built = describe_shell(
        "paraboloid",
        coordinate="r",
        z=-(sp.Symbol("r") ** 2) / (2 * sp.Symbol("p")),
        parameters={"p": np.float64(3)},
        top=0.5,
        base=4,
    )
    assert built == read_problem(ROOT / "examples" / "paraboloid.toml")


@pytest.mark.parametrize("ending", ["stl", "vtk", "VTU", "obj", "ply"])
def test_a_closed_dome_is_meshed_with_outward_normals(ending, tmp_path):
    written = meshio.read(mesh("sphere", tmp_path / f"dome.{ending}", along=40, around=60))
    corners = written.points[written.cells_dict["triangle"]]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    assert len(written.points) == 40 * 60 + 1
    assert np.all(np.sum(normals * corners[:, 0], axis=1) > 0)
    area = np.linalg.norm(normals, axis=1).sum()
    assert area == pytest.approx(200 * np.pi * (1 - np.cos(2)), rel=2e-3)


def test_the_command_meshes_a_file(tmp_path):
    out = tmp_path / "new" / "horn.vtk"
    result = CliRunner().invoke(command, [str(ROOT / "examples" / "horn.toml"), "--out", str(out)])
    assert result.exit_code == 0
    x, y, z = meshio.read(out).points.T
    assert z == pytest.approx(6 * np.exp(-np.hypot(x, y) / 2))


@pytest.mark.parametrize(
    ("shell", "name", "options", "message"),
    [
        ("sphere", "dome.txt", {}, "no mesh format"),
        ("sphere", "dome.stl", {"around": 2}, "give no mesh"),
        ("sphere", "dome.stl", {"along": 10**9}, "give no mesh"),
        ("spere", "dome.stl", {}, "Did you mean 'sphere'"),
        ("sprengel", "dome.stl", {}, "is a truss"),
    ],
)
def test_a_bad_export_writes_nothing(shell, name, options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        mesh(shell, tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []
