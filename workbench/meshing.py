"""Writes the surface of a shell as a mesh."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

import meshio
import numpy as np

from ..codegen.files import write_if_changed
from ..problems.errors import InputError
from ..problems.shell import CompoundShell, Shell
from .entries import described_shell

FORMATS = (".stl", ".vtk", ".vtu", ".obj", ".ply")
MOST_CELLS = 1_000_000


def mesh(
    shell: Shell | CompoundShell | str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    along: int = 64,
    around: int = 128,
) -> Path:
    """Write the middle surface of a shell as triangles with outward normals, and return the path.

    `shell` is a description, the path of a TOML file or a name in the catalogue. The ending of
    `out` chooses the format. `along` and `around` count the divisions of a meridian and a parallel.
    """
    path = Path(out)
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path.name!r} names no mesh format. End it in {', '.join(FORMATS)}.")
    if along < 1 or around < 3 or along * around > MOST_CELLS:
        raise InputError(
            f"along = {along} and around = {around} give no mesh. "
            f"Use at least 1 and 3, with a product of at most {MOST_CELLS}."
        )
    surface = _triangles(described_shell(shell), along, around)
    with TemporaryDirectory() as folder:
        scratch = Path(folder, f"surface{path.suffix.lower()}")
        surface.write(scratch)
        write_if_changed(path, scratch.read_bytes())
    return path


def _triangles(shell: Shell | CompoundShell, along: int, around: int) -> meshio.Mesh:
    points = shell.revolved(along, around)[:, :-1]
    number = np.arange(points[..., 0].size).reshape(-1, around)
    for end in (0, -1):
        if not points[end, :, :2].any():
            number[end] = number[end, 0]  # a closed end is one point
    upper, lower = number[:-1], number[1:]
    upper_next, lower_next = np.roll([upper, lower], -1, axis=-1)
    cells = np.stack([upper, lower, lower_next, upper, lower_next, upper_next], -1).reshape(-1, 3)
    is_triangle = (cells[:, 0] != cells[:, 2]) & (cells[:, 1] != cells[:, 2])
    used, cells = np.unique(cells[is_triangle], return_inverse=True)
    return meshio.Mesh(points.reshape(-1, 3)[used], [("triangle", cells.astype(np.int32))])
