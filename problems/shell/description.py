"""A meridian, and its points."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, ClassVar, Literal, Self

import mpmath
import numpy as np
import sympy as sp
from numpy.typing import ArrayLike, NDArray

from ..parameters import Limits
from .evaluation import evaluate, number, precise

Array = NDArray[np.float64]
Edge = Literal["top", "base"]
_DIGITS = 650
EDGES: tuple[Edge, Edge] = ("top", "base")
SUPPORTS = ("pinned", "clamped", "roller", "guided")
LOADS = ("self_weight", "snow", "pressure", "liquid", "ring")


@dataclass(frozen=True)
class Fittings:
    """What is attached to the edges, which count from 0 at the top of the first part.

    The support acts on the edge `held`, and the ring load on `loaded`. `rings` gives the area of
    the stiffening ring on an edge.
    """

    held: int
    rings: Mapping[int, sp.Expr] = field(default_factory=dict)
    loaded: int = 0


@dataclass(frozen=True)
class Shell:
    """A shell of revolution about the z axis, which points up. Build one with `describe_shell`.

    `r` and `z` are expressions in the coordinate and the parameters. `top` and `base` are the
    coordinate at the free upper edge and at the supported lower one. With the values of the
    parameters they give the one shell on which the general formulas are verified. A part of a
    CompoundShell is a Shell too, and its `thickness` is a factor on that of the whole.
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
    support: str = "pinned"
    thickness: sp.Expr = sp.S.One
    meanings: Mapping[str, str] = field(default_factory=dict, compare=False)
    limits: Mapping[sp.Symbol, Limits] = field(default_factory=dict)
    loads: tuple[str, ...] = LOADS

    @property
    def parts(self) -> tuple["Shell", ...]:
        return (self,)

    @property
    def fittings(self) -> Fittings:
        return Fittings(held=1)

    @cached_property
    def span(self) -> tuple[float, float]:
        """The coordinate at the top and at the base, as numbers."""
        return self.number(self.top), self.number(self.base)

    @property
    def direction(self) -> int:
        """+1 if the coordinate grows from the top to the base, else -1."""
        return 1 if self.span[1] > self.span[0] else -1

    @cached_property
    def _values(self) -> dict[str, float]:
        return {symbol.name: self.number(symbol) for symbol in self.parameters}

    @property
    def values(self) -> dict[str, float]:
        """The parameters, as keyword arguments of a generated function."""
        return dict(self._values)

    @property
    def is_closed(self) -> bool:
        """Whether the top lies on the axis."""
        return "top" in self.poles

    @cached_property
    def poles(self) -> tuple[Edge, ...]:
        """The ends of the meridian that lie on the axis."""
        radii = self.points(self.span)[0]
        return tuple(edge for edge, r in zip(EDGES, radii, strict=True) if r == 0)

    @property
    def is_flat(self) -> bool:
        return not self.z.has(self.coordinate)

    @property
    def is_cylinder(self) -> bool:
        return not self.r.has(self.coordinate)

    def with_parameters(self, parameters: Mapping[sp.Symbol, sp.Expr]) -> Self:
        return replace(self, parameters=parameters)

    def free_name(self, name: str) -> str:
        """Return the name for an argument, with underscores added if the file has taken it."""
        is_taken = name in self._values or name == self.coordinate.name
        return self.free_name(f"{name}_") if is_taken else name

    def number(self, expression: sp.Expr) -> float:
        """Return the value of an expression in the parameters."""
        return number(expression, self.parameters)

    def function(self, expression: sp.Expr) -> Callable[[ArrayLike], Array]:
        """Return the expression as a function of the coordinate; NaN where it is not real."""
        compiled = _compiled((self.coordinate, *self.parameters), expression)
        values = np.array(list(self.values.values()))

        def at_coordinates(coordinates: ArrayLike) -> Array:
            at = np.asarray(coordinates, dtype=float)
            with np.errstate(all="ignore"):
                result = compiled(at, *values) + np.zeros_like(at)
            return np.where(np.isreal(result), np.real(result), np.nan)

        return at_coordinates

    def at_edge(self, expression: sp.Expr, edge: Edge) -> float:
        """Return the limit from inside the shell; infinite if it diverges, NaN if not real."""
        place, other = (self.top, self.base) if edge == "top" else (self.base, self.top)
        with mpmath.workdps(_DIGITS):
            try:
                known = precise(self.parameters)
                at, towards = evaluate(place, known), evaluate(other, known)
                near, nearer = (
                    complex(evaluate(expression, known | {self.coordinate: at + step}))
                    for step in ((towards - at) / 10**k for k in (100, 200))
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
        return revolve(*self.points(self.divide(along)), around)

    @cached_property
    def _meridian(self) -> list[Callable[[ArrayLike], Array]]:
        return [self.along(self.r), self.along(self.z)]


def revolve(r: Array, z: Array, around: int) -> Array:
    angle = np.linspace(0, 2 * np.pi, around + 1)
    x, y = np.outer(r, np.cos(angle)), np.outer(r, np.sin(angle))
    return np.stack(np.broadcast_arrays(x, y, z[:, None]), axis=-1)


@lru_cache(maxsize=512)
def _compiled(symbols: tuple[sp.Symbol, ...], expression: sp.Expr) -> Any:
    # Given the name "numpy" instead, lambdify would import all of its sub-packages.
    return sp.lambdify(symbols, expression, np, dummify=True, docstring_limit=0)


def largest_radius(parts: Sequence[Shell]) -> float:
    return max(float(part.points(np.linspace(*part.span, 2001))[0].max()) for part in parts)
