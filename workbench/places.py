"""Where the package's files are, and where output goes."""

import os
from pathlib import Path
from tempfile import TemporaryFile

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
