"""Makes functions from text, for the glue whose shape depends on a formula's arguments."""

from builtins import compile as _compile_text
from builtins import exec as _exec
from collections.abc import Sequence
from typing import Any

# copied from here
_FILE = globals().get("__file__", "<closedform>")  # beside which numba keeps its cache


def _defined(label: str, parameters: Sequence[str], lines: Sequence[str], names: Any = ()) -> Any:
    """Return a function that sees this module's names, and those given.

    It is kept under its label, by which numba's cache knows it from one run to the next.
    """
    text = "\n    ".join([f"def function({', '.join(parameters)}):", *lines])
    scope: dict[str, Any] = {**globals(), **dict(names), "__name__": __name__}
    _exec(_compile_text(text, _FILE, "exec"), scope)
    function = globals()[f"_{label}"] = scope["function"]
    function.__name__ = function.__qualname__ = f"_{label}"
    return function


def _listed(items: Any) -> str:
    return "".join(f"{item}, " for item in items)
