"""The solutions of the beam's equation on a uniform stretch, in the functions of the handbooks.

All follow from one function g, which solves g'''' - p g'' + s g = 0 and starts as t³/6.
"""

from functools import cached_property

import sympy as sp

from ....problems.beam.description import X
from ...algebra.shortening import factored
from ...records.substitution import confirm
from .. import particular
from ..equation import COMPRESSION, EI, FOUNDATION, characteristic, system_matrix
from ..parts import CELL, Span
from .notation import Notation

T = sp.Dummy("t", real=True)  # the distance along the stretch


class Section:
    """`transfer` carries the state (w, theta, M, V) over the distance T.

    Under an axial force, u is the wavenumber times the `reach`.
    With a `trial`, rates that are multiples of it are written so, since it is to be solved for.
    """

    def __init__(
        self, span: Span, reach: sp.Expr, notation: Notation, trial: sp.Symbol | None = None
    ) -> None:
        self.span, self.notation, self.trial = span, notation, trial
        terms = span.terms._replace(inertia=False)
        self.given = dict(zip(terms.symbols, span.properties, strict=True))
        p, s = (factored(value.xreplace(self.given)) for value in characteristic(terms))
        self.p, self.s, self.growth = p, s, sp.S.Zero
        if terms.is_polynomial:
            self.g = T**3 / 6
        elif span.vibrates:
            self.g = self._vibrating(p, s)
        elif terms.foundation:
            self.g = self._on_foundation(p, s)
        else:
            self.g = self._under_axial_force(p, reach)
        self.A = system_matrix(terms).xreplace(self.given).applyfunc(factored)

    def _rate(self, stem: str, value: sp.Expr, *, is_real: bool = True) -> sp.Expr:
        if value.has(CELL):
            return value
        factor, rest = value.as_independent(self.trial or sp.Dummy(), as_Add=False)
        if rest == self.trial:
            has_roots = any(not power.exp.is_Integer for power in factor.atoms(sp.Pow))
            return rest * (
                self.notation.step("kappa", factor, positive=True) if has_roots else factor
            )
        return self.notation.step(stem, value, **{"positive": True} if is_real else {})

    def _under_axial_force(self, p: sp.Expr, reach: sp.Expr) -> sp.Expr:
        sign = 1 if p.is_positive or (p.is_negative is None and self._is_positive(p)) else -1
        is_real = bool((sign * p).is_positive)
        rate = self._rate("u", reach * sp.sqrt(sign * p), is_real=is_real) / reach
        self.p, self.growth = sign * rate**2, rate if sign > 0 else sp.S.Zero
        if self.span.shear == 0:
            self.given[COMPRESSION] = -self.p * self.span.EI
        return sign * ((sp.sinh if sign > 0 else sp.sin)(rate * T) - rate * T) / rate**3

    def _is_positive(self, value: sp.Expr) -> bool:
        return bool(self.notation.number(value).real > 0)

    def _on_foundation(self, p: sp.Expr, s: sp.Expr) -> sp.Expr:
        """Hetényi's waves decay at the rate alpha, and have the wavenumber beta."""
        if p == 0:
            self.decay = rate = self._rate("beta", sp.root(s / 4, 4))
            self.given[EI], sign = self.span.foundation / (4 * rate**4), 1
        else:
            sign = 1 if self._is_positive(2 * sp.sqrt(s) - p) else -1
            self.decay = self._rate("alpha", sp.sqrt(sp.sqrt(s) / 2 + p / 4), is_real=False)
            rate = self._rate("beta", sp.sqrt(sign * (sp.sqrt(s) / 2 - p / 4)), is_real=False)
        cos, sin = (sp.cos, sp.sin) if sign > 0 else (sp.cosh, sp.sinh)
        self.cos, self.sin, self.square = cos(rate * T), sin(rate * T) / rate, sign * rate**2
        alpha, modulus = self.decay, self.decay**2 + self.square
        self.p, self.s, self.growth = 2 * (alpha**2 - self.square), modulus**2, alpha + rate
        if p != 0 and self.span.shear == 0:
            self.given |= {FOUNDATION: self.span.EI * self.s, COMPRESSION: -self.span.EI * self.p}
        return (sp.cosh(alpha * T) * self.sin - sp.sinh(alpha * T) * self.cos / alpha) / modulus / 2

    def _vibrating(self, p: sp.Expr, s: sp.Expr) -> sp.Expr:
        if p == 0 and s.is_negative:
            a = b = self._rate("beta", sp.root(-s, 4))
        else:
            spread = sp.sqrt(p**2 / 4 - s)
            a = self._rate("alpha", sp.sqrt(spread + p / 2), is_real=False)
            b = self._rate("beta", sp.sqrt(spread - p / 2), is_real=False)
        self.p, self.s, self.growth = a**2 - b**2, -(a**2) * b**2, a
        if self.span.shear == 0:
            self.given |= {FOUNDATION: self.span.EI * self.s, COMPRESSION: -self.span.EI * self.p}
        return (sp.sinh(a * T) / a - sp.sin(b * T) / b) / (a**2 + b**2)

    def _operator(self, solution: sp.Matrix) -> sp.Matrix:
        """Turn a solution of the scalar equation into one of y' = A y, with the same load."""
        A, (y0, y1, y2, y3) = (
            self.A,
            (solution.diff(T, order) if order else solution for order in range(4)),
        )
        return y3 + A * (y2 - self.p * y0 + A * (y1 + A * y0)) - self.p * y1

    @cached_property
    def transfer(self) -> sp.Matrix:
        g = self.g
        residual = g.diff(T, 4) - self.p * g.diff(T, 2) + self.s * g
        confirm("g solves the beam's equation", factored(residual))
        return self._operator(g * sp.eye(4)).applyfunc(factored)

    def decaying(self, direction: int) -> sp.Matrix:
        """Return the part of `transfer` that dies away to the right (1) or to the left (-1)."""
        A, alpha, one = self.A, self.decay, sp.eye(4)
        sign = (
            A * ((3 * alpha**2 - self.square) * one - A**2) / (2 * alpha * (alpha**2 + self.square))
        )
        wave = self.cos * one + self.sin * (A + direction * alpha * one)
        part = (wave * (one - direction * sign) / 2).applyfunc(factored)
        return sp.exp(-direction * alpha * T) * part

    def particular(self, intensity: sp.Expr, curvature: sp.Expr, origin: sp.Expr) -> sp.Matrix:
        """Return some state that spread loads allow, at the distance T from an origin."""
        total = sp.zeros(4, 1)
        for load, source in zip((intensity, curvature), particular.SOURCES.values(), strict=True):
            polynomial, waves = particular.split(sp.expand_mul(load) if load.is_Add else load)
            scalar = self._under_polynomial(sp.expand(polynomial.xreplace({X: origin + T})))
            for mu, wave in waves.items():
                scalar += wave.xreplace({X: origin + T}) / (mu**2 - self.p * mu + self.s)
            total += self._operator(scalar * sp.Matrix(source))
        return total

    def _under_polynomial(self, load: sp.Expr) -> sp.Expr:
        """Divide by the lowest term of the operator, and carry what the others make of that."""
        lowest, order = next((c, k) for c, k in ((self.s, 0), (-self.p, 2), (1, 4)) if c != 0)
        total = sp.S.Zero
        while load != 0:
            term = sp.Poly(load / lowest, T).integrate((T, order)).as_expr()
            total += term
            made = term.diff(T, 4) - self.p * term.diff(T, 2) + self.s * term
            load = factored(load - made)
        return total

    def weights(self, quantity: str) -> sp.Matrix:
        """Return the row that reads a result off the state."""
        rows = {"slope": self.A[0, :], "shear": self.A[2, :]}
        return rows.get(quantity, sp.eye(4)[0 if quantity == "deflection" else 2, :])
