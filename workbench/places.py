"""Where the package's files are, and where output goes."""

import atexit
import os
import shutil
from functools import cache
from pathlib import Path
from tempfile import TemporaryFile, mkdtemp

from ..problems.errors import InputError

Folder = str | os.PathLike[str]

SOURCE = Path(__file__).resolve().parent.parent
SHIPPED = SOURCE / "generated"
FORMULAS = ".formulas.json"
SHIPPED_RUNTIME = SHIPPED / "_runtime.py"
ROOMS = (
    "problems",
    "evaluation",
    "derivations",
    "codegen",
    "generated",
    "studies",
    "verify",
    "publish",
    "workbench",
)
IS_CHECKOUT = (SOURCE / "pyproject.toml").is_file()
DEFAULT_OUT = "closedform-build"


def output_path(out: Folder | None) -> Path:
    return Path(DEFAULT_OUT if out is None else out).absolute()


def output_folder(out: Folder | None) -> Path:
    """Return the folder, or refuse it before any long work if nothing can be written there."""
    folder = output_path(out)
    existing = next(path for path in (folder, *folder.parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"{existing} is a file. Give --out a folder.")
    try:
        TemporaryFile(dir=existing).close()
    except OSError as error:
        raise InputError(
            f"cannot write to {existing}: {error.strerror}. Choose another --out."
        ) from None
    return folder


def module_folder(out: Folder | None) -> Path:
    """A checkout regenerates its own modules. An installed copy never rewrites itself."""
    return SHIPPED if IS_CHECKOUT and out is None else output_folder(out) / "generated"


def cache_folder(manual: Path) -> Path:
    """Return where the build of a manual keeps its work: beside it, so that it is not published."""
    manual = manual.resolve()
    if (inside := manual / ".work").is_dir() and any(inside.glob("*/verdict.json")):
        shutil.rmtree(inside)  # where version 0.2 kept it
    if manual.parent.exists() and not os.access(manual.parent, os.W_OK):
        return _scratch_folder(manual)
    return manual.parent / f".{manual.name}-cache"


@cache
def _scratch_folder(manual: Path) -> Path:
    atexit.register(shutil.rmtree, folder := mkdtemp(), ignore_errors=True)
    return Path(folder)
