"""Picks the parts of the runtime that a module needs."""

import ast
import builtins
import re
from functools import cache
from pathlib import Path

from .naming import RESERVED

_RUNTIME = Path(__file__).with_name("runtime")
_MARKER = "# copied from here\n"
_ALWAYS = ("loops", "caller", "nopython")
_ON_DEMAND = (
    "arithmetic",
    "elementary",
    "fused",
    "summation",
    "roots",
    "quadrature",
    "bessel",
    "digamma",
)
IMPORTS = """\
import inspect
import math
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cached_property
from types import FunctionType
from typing import Any, NamedTuple, ParamSpec, Protocol, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic, overload, register_jitable
from numpy.typing import ArrayLike, NDArray"""


@cache
def part(name: str) -> str:
    return (_RUNTIME / f"{name}.py").read_text(encoding="utf-8").partition(_MARKER)[2].strip()


def runtime_for(kernels: str) -> list[str]:
    """Return the parts that follow the formulas, given the text of their kernels."""
    needed: list[str] = []
    for text in map(part, _ON_DEMAND):  # a part may call those after it
        called = set(re.findall(r"\b(_\w+)\(", "\n".join([kernels, *needed])))
        if called & set(re.findall(r"def (\w+)", text)):
            needed.append(text)
    return [*needed, *map(part, _ALWAYS)]


@cache
def global_names() -> frozenset[str]:
    """Return the imported and built-in names that a module uses, and no formula may hide."""
    code = ast.parse("\n".join(map(part, ("prelude", *_ALWAYS, *_ON_DEMAND))))
    used = {node.id for node in ast.walk(code) if isinstance(node, ast.Name)}
    imports = (node for node in ast.walk(ast.parse(IMPORTS)) if isinstance(node, ast.alias))
    imported = {alias.asname or alias.name for alias in imports}
    return frozenset(imported | (used | RESERVED) & set(dir(builtins)))
