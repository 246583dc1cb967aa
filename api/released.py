"""Keeps alive the import paths of earlier releases, and the pickles that name them."""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# All names are relative to `closedform`. Old module: the module that now has its contents.
_MOVED_MODULES = {
    "cli.commands": "workbench",
    "cli.commands.build": "workbench.building",
    "cli.commands.derive": "workbench.deriving",
    "cli.commands.docs": "workbench.building",
    "cli.commands.draw": "workbench.drawing",
    "cli.commands.eval": "workbench.functions",
    "cli.commands.export": "workbench.exporting",
    "cli.commands.list": "workbench.functions",
    "cli.commands.mesh": "workbench.meshing",
    "cli.commands.regenerate": "workbench.building",
    "cli.commands.show": "workbench.functions",
    "cli.commands.train": "workbench.trains",
    "cli.commands.verify": "workbench.building",
    "cli.entries": "workbench.entries",
    "cli.judging": "workbench.judging",
    "cli.judging.checks": "workbench.judging.checks",
    "cli.judging.judge": "workbench.judging.judge",
    "cli.places": "workbench.places",
    "cli.shipped": "workbench.shipped",
    "cli.trains": "studies.trains",
    "cli.trains.extremes": "studies.trains.extremes",
    "cli.trains.study": "studies.trains.study",
    "cli.trains.superposition": "studies.trains.superposition",
    "derivations.exact": "derivations.records.exact",
    "derivations.formula": "derivations.records.formula",
    "derivations.routine": "derivations.records.routine",
    "derivations.tridiagonal": "derivations.records.tridiagonal",
    "derivations.shell.bending": "studies.shell",
    **{
        f"{room}.frames{name}": f"{room}.frame{name}"
        for room in ("derivations", "verify")
        for name in ("", ".stepped_column", ".thermal_frame")
    },
}
# Old module: for each name that left it or was changed, where that is now.
_MOVED_NAMES = {
    "cli": {
        "build": "workbench.building.build",
        "derive": "workbench.deriving.derive",
        "docs": "workbench.building.write_manual",
        "draw": "workbench.drawing.draw",
        "evaluate": "workbench.functions.evaluate",
        "export": "workbench.exporting.export",
        "list_functions": "workbench.functions.list_functions",
        "mesh": "workbench.meshing.mesh",
        "regenerate": "workbench.building.regenerate",
        "show": "workbench.functions.show",
        "train": "workbench.trains.train",
        "verify": "workbench.building.verify_modules",
    },
    "cli.commands.docs": {"docs": "workbench.building.write_manual"},
    "cli.commands.verify": {"verify": "workbench.building.verify_modules"},
    "derivations.shell": {
        "Bending": "studies.shell.Bending",
        "solve_bending": "studies.shell.solve_bending",
    },
}


def _relative(module: str) -> str:
    return module.removeprefix("closedform.")


def moved_names(module: str) -> list[str]:
    return list(_MOVED_NAMES[_relative(module)])


def forwarding(module: str) -> Callable[[str], Any]:
    """Return the `__getattr__` of a module that moved, or from which names did."""
    old = _relative(module)

    def attribute(name: str) -> Any:
        if path := _MOVED_NAMES.get(old, {}).get(name):
            home, _, name = path.rpartition(".")
        elif not (home := _MOVED_MODULES.get(old, "")):
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(import_module(f"closedform.{home}"), name)

    return attribute


class _MovedModules:
    """Finds and loads, for Python's import system, a stand-in for each module that moved."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith("closedform.") or _relative(name) not in _MOVED_MODULES:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = forwarding(module.__name__)


def keep_old_paths() -> None:
    # First, since what is left of a moved folder, its __pycache__, would pass for a package.
    sys.meta_path.insert(0, _MovedModules())
