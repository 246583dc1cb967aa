"""The command and its Python equivalents."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .commands.build import build
    from .commands.derive import derive
    from .commands.docs import docs
    from .commands.draw import draw
    from .commands.eval import evaluate
    from .commands.export import export
    from .commands.list import list_functions
    from .commands.mesh import mesh
    from .commands.regenerate import regenerate
    from .commands.show import show
    from .commands.train import train
    from .commands.verify import verify

__all__ = [
    "build",
    "derive",
    "docs",
    "draw",
    "evaluate",
    "export",
    "list_functions",
    "mesh",
    "regenerate",
    "show",
    "train",
    "verify",
]
_COMMANDS = {"evaluate": "eval", "list_functions": "list"}


def __getattr__(name: str) -> Any:
    """Import a function on first use, so that no command pays for the others' libraries."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".commands.{_COMMANDS.get(name, name)}", __name__), name)


def __dir__() -> list[str]:
    return __all__
