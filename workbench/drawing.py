"""Draws a problem from its description, before anything is derived."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..codegen.files import write_if_changed
from ..problems.errors import InputError
from ..publish.pictures import picture_bytes
from .entries import described
from .kinds import kind_for
from .places import Folder, output_path

FORMATS = (".png", ".svg", ".pdf")


def draw(
    truss: Any | str | os.PathLike[str],
    n: int | None = None,
    *,
    m: int | None = None,
    lengths: Mapping[str, float] | None = None,
    out: Folder | None = None,
) -> Path:
    """Draw a truss, a beam, a frame or a shell's meridian, and return the path.

    `truss` is a description of any kind, the path of a TOML file or a name in the catalogue.
    `lengths` gives values to lengths and parameters. A mechanism is drawn moving. `out` is a file
    whose ending chooses the format, or a folder for <name>.png.
    """
    problem, path = described(truss), output_path(out)
    if not path.suffix or path.is_dir():
        path /= f"{problem.name}.png"
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path.name!r} names no picture format. End it in {', '.join(FORMATS)}.")
    figure = kind_for(problem).sketch(problem, n, m, lengths)
    write_if_changed(path, picture_bytes(figure, path.suffix[1:].lower(), dpi=150))
    return path
