"""Joins a module to the runtime: by a copy of the parts that it needs, or by an import."""

import ast
import builtins
import re
from functools import cache, lru_cache
from pathlib import Path

from ..problems.errors import InputError
from .files import BANNER
from .layout import INDENT, LINE_LENGTH
from .naming import RESERVED

SHARED_RUNTIME = "_runtime"
_RUNTIME = Path(__file__).with_name("runtime")
_MARKER = "# copied from here\n"
_BEFORE = ["versions", "prelude"]  # the formulas
_ALWAYS = ["steps", "lowering", "writing", "points", "compiling", "tangents", "family", "loops"]
_ALWAYS += ["units", "labels", "caller", "extremes", "nopython"]
_ON_DEMAND = (
    "many_digits",
    "ball_binders",
    "balls",
    "arithmetic",
    "elementary",
    "fused",
    "summation",
    "roots",
    "tridiagonal",
    "quadrature",
    "bessel",
    "digamma",
    "damped",
)
# Only users' modules need these, so the catalogue's runtime is without them.
_ONLY_EMBEDDED = ("scanning", "special", "lambert", "products", "cuts")
_SCIPY_IMPORTS = """\
from scipy import special as _special
from scipy.special import cython_special as _cython_special"""
_IMPORTS = """\
import ast as _ast
import inspect
import math
import os as _os
import re as _re
import sys
from builtins import compile as _compile_text
from builtins import exec as _exec
from builtins import id as _id
from builtins import sorted as _sorted
from builtins import sum as _add_up
from collections.abc import Callable, Sequence
from collections.abc import Iterator as _Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager as _contextmanager
from contextlib import suppress
from functools import cached_property
from functools import lru_cache as _lru_cache
from operator import attrgetter as _attrgetter
from operator import setitem as _setitem
from threading import RLock as _RLock
from types import FunctionType
from typing import Any, NamedTuple, ParamSpec, Protocol, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic, overload, register_jitable
from numpy.typing import ArrayLike, NDArray"""


@cache
def _part(name: str) -> str:
    return (_RUNTIME / f"{name}.py").read_text(encoding="utf-8").partition(_MARKER)[2].strip()


@lru_cache(maxsize=32)
def _calls(code: str) -> frozenset[str]:
    return frozenset(re.findall(r"_(?<!\w_)\w+(?=\()", code))


def _functions(part: str) -> set[str]:
    return set(re.findall(r"def (\w+)", part))


def embedded(kernels: str) -> tuple[str, list[str]]:
    """Return what precedes and what follows the kernels in a module that stands alone."""
    needed: list[str] = []
    for part in map(_part, (*_ONLY_EMBEDDED, *_ON_DEMAND)):  # a part may call those after it
        if any(_calls(code) & _functions(part) for code in (kernels, *needed)):
            needed.insert(0, part)  # what a part uses comes before it
    note = "# The rest is closedform's runtime, which is here so that the module stands alone."
    note += "\n# ruff: noqa: BLE001, S102"  # it catches other libraries' errors, and writes glue
    imports = f"{_IMPORTS}\n{_SCIPY_IMPORTS}" if _part("special") in needed else _IMPORTS
    if not any("intrinsic" in part for part in needed):
        imports = imports.replace("intrinsic, ", "")
    before = "\n\n\n".join(map(_part, _BEFORE))
    return f"{imports}\n\n{before}\n", [note, *needed, *map(_part, _ALWAYS)]


def imported(kernels: str) -> tuple[str, list[str]]:
    """Return the same for a module of the catalogue, which imports the shared runtime."""
    if lacking := _calls(kernels) & _functions("\n".join(map(_part, _ONLY_EMBEDDED))):
        raise InputError(f"the catalogue's runtime has no {min(lacking)}; only users' modules do.")
    routines = _functions("\n".join(map(_part, _ON_DEMAND))) & _calls(kernels)
    routines |= {"_kernel", *re.findall(r"^@(_routine)$", kernels, re.MULTILINE)}
    routines |= {"_NEEDED"} if "= _NEEDED" in kernels else set()
    names = sorted(
        {"_call", "_Out", "_public", "_register", *routines},
        key=lambda x: (not x.isupper(), x.lower()),
    )
    runtime = f"from .{SHARED_RUNTIME} import {', '.join(names)}"
    if len(runtime) > LINE_LENGTH:
        rows = "".join(f"{INDENT}{name},\n" for name in names)
        runtime = f"from .{SHARED_RUNTIME} import (\n{rows})"
    math = "import math\n" if re.search(r"\bmath\.\w", kernels) else ""
    numpy = "import numpy as np\n" if re.search(r"\bnp\.\w", kernels) else ""
    numpy += "from numpy.typing import ArrayLike"
    return f"{math}from typing import Any\n\n{numpy}\n\n{runtime}", []


@cache
def shared_runtime() -> str:
    """Return the text of the file that the catalogue's modules import."""
    heading = f"# {BANNER} Do not edit: change codegen/runtime and generate it again."
    docstring = '"""What the modules of the catalogue share: their calling rules and routines."""'
    parts = "\n\n\n".join(map(_part, (*_BEFORE, *reversed(_ON_DEMAND), *_ALWAYS)))
    imports = _IMPORTS.replace("ArrayLike, ", "")  # which only the public functions use
    return f"{heading}\n{docstring}\n\n{imports}\n\n{parts}\n"


def is_global_name(name: str) -> bool:
    """Whether it is an imported or built-in name that a module uses, and no formula may hide."""
    if hasattr(builtins, name):
        nodes = _nodes(shared_runtime())
        return name in RESERVED or any(isinstance(n, ast.Name) and n.id == name for n in nodes)
    return any(isinstance(n, ast.alias) and name == (n.asname or n.name) for n in _nodes(_IMPORTS))


@cache
def _nodes(source: str) -> list[ast.AST]:
    return list(ast.walk(ast.parse(source)))
