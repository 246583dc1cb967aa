"""Where the package's files are, and where output goes."""

import os
from pathlib import Path

Folder = str | os.PathLike[str]

SOURCE = Path(__file__).resolve().parent.parent
SHIPPED = SOURCE / "generated"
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


def output_folder(out: Folder | None) -> Path:
    return Path(DEFAULT_OUT if out is None else out).absolute()


def module_folder(out: Folder | None) -> Path:
    """A checkout regenerates its own modules. An installed copy never rewrites itself."""
    return SHIPPED if IS_CHECKOUT and out is None else output_folder(out) / "generated"
