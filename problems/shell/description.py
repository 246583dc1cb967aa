"""A meridian, and its points."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from types import ModuleType
from typing import Any, ClassVar, Literal

import mpmath
import numpy as np
import sympy as sp
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Edge = Literal["top", "base"]
_DIGITS = 650
EDGES: tuple[Edge, Edge] = ("top", "base")


@dataclass(frozen=True)
class Shell:
    """A shell of revolution about the z axis, which points up. Build one with `describe_shell`.

    `r` and `z` are expressions in the coordinate and the parameters. `top` and `base` are the
    coordinate at the free upper edge and at the supported lower one. With the values of the
    parameters they give the one shell on which the general formulas are verified.
    """

    kind: ClassVar[str] = "shell"

    name: str
    coordinate: sp.Symbol
    r: sp.Expr
    z: sp.Expr
    parameters: Mapping[sp.Symbol, sp.Expr]
    top: sp.Expr
    base: sp.Expr
    title: str = ""
    source: str = ""

    @cached_property
    def span(self) -> tuple[float, float]:
        """The coordinate at the top and at the base, as numbers."""
        return float(self.top.xreplace(self.parameters)), float(self.base.xreplace(self.parameters))

    @property
    def direction(self) -> int:
        """+1 if the coordinate grows from the top to the base, else -1."""
        return 1 if self.span[1] > self.span[0] else -1

    @property
    def values(self) -> dict[str, float]:
        """The parameters, as keyword arguments of a generated function."""
        return {symbol.name: float(value) for symbol, value in self.parameters.items()}

    def function(self, expression: sp.Expr) -> Callable[[ArrayLike], Array]:
        """Return the expression as a function of the coordinate; NaN where it is not real."""
        compiled = _compiled((self.coordinate, *self.parameters), expression, np)
        values = np.array(list(self.values.values()))

        def evaluate(coordinates: ArrayLike) -> Array:
            at = np.asarray(coordinates, dtype=float)
            with np.errstate(all="ignore"):
                result = compiled(at, *values) + np.zeros_like(at)
            return np.where(np.isreal(result), np.real(result), np.nan)

        return evaluate

    def at_edge(self, expression: sp.Expr, edge: Edge) -> float:
        """Return the limit from inside the shell; infinite if it diverges, NaN if not real."""
        place, other = (self.top, self.base) if edge == "top" else (self.base, self.top)
        evaluate = _compiled((self.coordinate, *self.parameters), expression, "mpmath")
        with mpmath.workdps(_DIGITS):
            at, towards, *values = (
                mpmath.mpf(number.xreplace(self.parameters).evalf(_DIGITS))
                for number in (place, other, *self.parameters)
            )
            try:
                near, nearer = (
                    complex(evaluate(at + (towards - at) / 10**k, *values)) for k in (100, 200)
                )
            except (ArithmeticError, ValueError):
                return np.inf
        if nearer.imag:
            return np.nan
        if abs(nearer) < 1e-10 * abs(near):
            return 0.0
        return nearer.real if abs(nearer - near) <= 1e-10 * abs(near) else np.inf

    def along(self, expression: sp.Expr) -> Callable[[ArrayLike], Array]:
        """Like `function`, but exact at the edges, which rounding may put off the curve."""
        inside, edges = self.function(expression), [self.at_edge(expression, e) for e in EDGES]
        return lambda at: np.select([np.equal(at, end) for end in self.span], edges, inside(at))

    def points(self, coordinates: ArrayLike) -> tuple[Array, Array]:
        """Return r and z."""
        r, z = self._meridian
        return r(coordinates), z(coordinates)

    def divide(self, intervals: int, top: float | None = None, base: float | None = None) -> Array:
        """Return the coordinates that cut the meridian into chords of equal length."""
        at = np.linspace(
            self.span[0] if top is None else top,
            self.span[1] if base is None else base,
            intervals + 1,
        )
        for _ in range(200):
            chords = np.hypot(*np.diff(self.points(at)))
            if np.ptp(chords) < 1e-11 * chords.mean():
                break
            length = np.concatenate([[0], np.cumsum(chords)])
            at = np.interp(np.linspace(0, length[-1], intervals + 1), length, at)
        return at

    def revolved(self, along: int, around: int) -> Array:
        """Return points of the surface, indexed by [parallel, meridian, xyz], seam included."""
        r, z = (part[:, None] for part in self.points(self.divide(along)))
        angle = np.linspace(0, 2 * np.pi, around + 1)
        return np.stack(np.broadcast_arrays(r * np.cos(angle), r * np.sin(angle), z), axis=-1)

    @cached_property
    def _meridian(self) -> list[Callable[[ArrayLike], Array]]:
        return [self.along(self.r), self.along(self.z)]


@lru_cache(maxsize=512)
def _compiled(
    symbols: tuple[sp.Symbol, ...], expression: sp.Expr, library: ModuleType | str
) -> Any:
    # Given the name "numpy" instead, lambdify would import all of its sub-packages.
    return sp.lambdify(symbols, expression, library, dummify=True, docstring_limit=0)
