"""Closed-form results of structural mechanics: derived, compiled and verified.

Each name is imported on first use, so that a generated module loads without SymPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .released import keep_old_paths

if TYPE_CHECKING:
    from .derivations import Argument, Condition, Derivation, Evidence, Formula, Root, Step
    from .problems.errors import InputError, NoClosedFormError, VerificationError
    from .publish.verdict import Verdict
    from .verify import Check, Claim, Convergence, Figure, Limit, Note, Published, Refusal, Table
    from .workbench.bending import Bent, bend
    from .workbench.building import Build, build, regenerate, verify_modules, write_manual
    from .workbench.deriving import Derived, derive
    from .workbench.drawing import draw
    from .workbench.exporting import export
    from .workbench.functions import evaluate, formulas, list_functions, show
    from .workbench.lambdifying import lambdify
    from .workbench.meshing import mesh
    from .workbench.trains import train

__version__ = "0.3.0"
__all__ = [
    "Argument",
    "Bent",
    "Build",
    "Check",
    "Claim",
    "Condition",
    "Convergence",
    "Derivation",
    "Derived",
    "Evidence",
    "Figure",
    "Formula",
    "InputError",
    "Limit",
    "NoClosedFormError",
    "Note",
    "Published",
    "Refusal",
    "Root",
    "Step",
    "Table",
    "Verdict",
    "VerificationError",
    "__version__",
    "bend",
    "build",
    "derive",
    "draw",
    "evaluate",
    "export",
    "formulas",
    "lambdify",
    "list_functions",
    "mesh",
    "regenerate",
    "show",
    "train",
    "verify_modules",
    "write_manual",
]
_HOMES = {
    ".derivations": "Argument Condition Derivation Evidence Formula Root Step",
    ".problems.errors": "InputError NoClosedFormError VerificationError",
    ".publish.verdict": "Verdict",
    ".verify": "Check Claim Convergence Figure Limit Note Published Refusal Table",
    ".workbench.bending": "Bent bend",
    ".workbench.building": "Build build regenerate verify_modules write_manual",
    ".workbench.deriving": "Derived derive",
    ".workbench.drawing": "draw",
    ".workbench.exporting": "export",
    ".workbench.functions": "evaluate formulas list_functions show",
    ".workbench.lambdifying": "lambdify",
    ".workbench.meshing": "mesh",
    ".workbench.trains": "train",
}

if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(home, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__


keep_old_paths()
