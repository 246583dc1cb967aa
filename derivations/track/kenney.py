"""Kenney's form of the steady state under a moving force, which is what a reader is shown.

In units of 1/lambda the quartic is (z² + 2 eta z + p)(z² - 2 eta z + 4/p). Its waves decay at the
one rate eta on both sides of the load, and delta makes them shorter ahead than behind.
"""

from collections.abc import Iterable

import sympy as sp

from ..algebra.shortening import factored, shortened
from ..records.formula import Formula, Root, Step
from ..records.substitution import confirm
from .equation import BEAM, EI, P, V, X, c, k, m, s, t, transform, x
from .factors import d, p_a, p_b, r_a, r_b
from .named_values import NamedValues
from .residues import RESULTANT, residue_sums

wavenumber = sp.Symbol("lambda", positive=True)
theta, delta = sp.symbols("theta delta", real=True)
zeta, eta = sp.symbols("zeta eta", nonnegative=True)
_CRITICAL = sp.Symbol("V_cr", positive=True)
_SIDE = sp.Dummy(real=True)
_FACTORS = {
    r_a: 2 * eta,
    r_b: 2 * eta,
    p_a: 2 * (theta**2 + eta**2 + delta),
    p_b: 2 * (theta**2 + eta**2 - delta),
    d: 4 * delta,
}
# The beam's own units, and the same relations solved for its data.
UNITS = {
    wavenumber: sp.root(k / (4 * EI), 4),
    _CRITICAL: sp.root(4 * k * EI / m**2, 4),
    theta: V / _CRITICAL,
    zeta: c / (2 * sp.sqrt(k * m)),
}
IN_UNITS = {EI: k / (4 * wavenumber**4)}


def _rates() -> dict[sp.Symbol, sp.Expr]:
    """Match the coefficients of the factors. Without damping that takes no root."""
    z, y = sp.symbols("z y")
    quartic = 4 * transform(BEAM).subs(s, wavenumber * z) / k
    factors = ((z**2 + r_a * z + p_a) * (z**2 - r_b * z + p_b)).xreplace(_FACTORS)
    *higher, constant = sp.Poly(factors - quartic, z).all_coeffs()
    asymmetry = {delta: theta * zeta / eta}
    confirm(
        "the factors have these rates",
        *(h.xreplace(asymmetry).xreplace(UNITS).xreplace(UNITS) for h in higher),
    )
    equation = sp.collect(sp.expand(constant.xreplace(asymmetry) * eta**2 / 4), eta).subs(eta, y)
    is_undamped, is_slow = sp.Eq(c * V, 0), theta**2 < 1
    return {
        eta: sp.Piecewise(
            (sp.sqrt(1 - theta**2), is_undamped & is_slow),
            (0, is_undamped),
            (Root(equation, y, 0, 1 + abs(theta * zeta)), True),
        ),
        delta: sp.Piecewise(
            (0, is_undamped & is_slow),
            (sp.sign(theta) * sp.sqrt(theta**4 - 1), is_undamped),
            (asymmetry[delta], True),
        ),
    }


def swings(chain: NamedValues, square: sp.Expr, distance: sp.Expr, tag: str = "") -> list[sp.Expr]:
    """Name the two solutions of y'' + square y = 0 that start as 1 and as the distance."""
    rates = sp.sqrt(square), sp.sqrt(-square)
    even = sp.cos(rates[0] * distance), sp.cosh(rates[1] * distance), 1
    odd = sp.sin(rates[0] * distance) / rates[0], sp.sinh(rates[1] * distance) / rates[1], distance
    tests = square > 0, square < 0, True
    return [
        chain.let(name + tag, sp.Piecewise(*zip(forms, tests, strict=True)))
        for name, forms in (("C", even), ("S", odd))
    ]


class Kenney:
    def __init__(self) -> None:
        self.chain = NamedValues(UNITS | _rates())
        self.divisor = self.chain.let("Delta", shortened(RESULTANT.xreplace(_FACTORS) / 16))

    def shown(self, formula: Formula, expression: sp.Expr) -> Formula:
        return formula.shown_as(expression, self.chain.where)

    def square(self, side: sp.Expr, tag: str = "") -> sp.Expr:
        """Name the square of the wavenumber on one side of the load."""
        product = _FACTORS[p_a].xreplace({delta: side * delta})
        return self.chain.let(f"K{tag}", sp.expand(product - eta**2))

    def _start(self, operator: sp.Expr) -> list[sp.Expr]:
        """Return a quantity's factors of C and S. The operator may have a term in 1/s."""
        rate, product = 2 * eta, _FACTORS[p_a].xreplace({delta: _SIDE * delta})
        f = {
            n: _SIDE ** (n % 2) * total.xreplace(_FACTORS) for n, total in enumerate(residue_sums())
        }
        f[-1] = -(f[1] + rate * f[0]) / product
        for n in (3, 4):
            f[n] = -rate * f[n - 1] - product * f[n - 2]
        terms = sp.Poly(sp.expand(operator * s), s).terms()
        value, slope = (
            sum(
                w * wavenumber ** (n - 1) * _SIDE ** ((n - 1) % 2) * f[n - 1 + order]
                for (n,), w in terms
            )
            for order in (0, 1)
        )
        fractions = (
            sp.fraction(sp.together(sp.S(y).subs(IN_UNITS))) for y in (value, slope + eta * value)
        )
        return [factored(sp.rem(top, _SIDE**2 - 1, _SIDE) / bottom) for top, bottom in fractions]

    def response(self, operator: sp.Expr, offset: sp.Expr = x - V * t, tag: str = "") -> sp.Expr:
        """Return what an operator in s makes of the deflection, at an offset from the force."""
        chain = self.chain
        offset = chain.let(f"{X}{tag}", offset)
        side = chain.let(f"sigma{tag}", sp.Piecewise((1, offset >= 0), (-1, True)))
        distance = wavenumber * abs(offset)
        pairs = zip(
            self._start(operator), swings(chain, self.square(side, tag), distance, tag), strict=True
        )
        return self._sum(pairs, side) * sp.exp(-eta * distance)

    def _sum(self, waves: Iterable[tuple[sp.Expr, sp.Expr]], side: sp.Expr) -> sp.Expr:
        """Return the factors times C and S, with the size that they share in front."""
        factors, swung = zip(
            *((f.xreplace({_SIDE: side}), swing) for f, swing in waves), strict=True
        )
        size = sp.factor_terms(
            sp.Add(*(f * swing for f, swing in zip(factors, swung, strict=True)))
        )
        size = size.as_independent(*swung, as_Add=False)[0]
        terms = (
            shortened(f / size, [side]) * swing for f, swing in zip(factors, swung, strict=True)
        )
        return P * wavenumber * size / (4 * k * self.divisor) * sp.Add(*terms)

    def peak(self) -> tuple[sp.Expr, sp.Expr]:
        """Return the first crest in the wake, where the slope vanishes, and its x - V t."""
        side = self.chain.let("sigma", sp.Piecewise((-1, V >= 0), (1, True)))
        square = self.square(side)
        rising, falling = (
            y.xreplace({_SIDE: side}) for y in self._start(s * _SIDE / wavenumber / 4)
        )
        ratio = sp.sqrt(abs(square)) * rising, -falling
        crest = sp.Piecewise(
            (sp.atan2(*ratio) / sp.sqrt(square), square > 0),
            (sp.atanh(ratio[0] / ratio[1]) / sp.sqrt(-square), square < 0),
            (-rising / falling, True),
        )
        distance = self.chain.let("y_0", crest)
        pairs = zip(self._start(sp.S.One), swings(self.chain, square, distance), strict=True)
        return self._sum(pairs, side) * sp.exp(-eta * distance), side * distance / wavenumber

    def root(self, j: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
        """Return the real and the imaginary part of the j-th wavenumber."""
        side = self.chain.let("sigma", sp.Piecewise((1, j >= 3), (-1, True)))
        square, turn = self.square(side), (-1) ** (j + 1)
        real = sp.Piecewise((turn * sp.sqrt(square), square > 0), (0, True))
        imaginary = sp.Piecewise((eta, square > 0), (eta - turn * sp.sqrt(-square), True))
        return -side * wavenumber * real, -side * wavenumber * imaginary


def undamped_steps() -> list[Step]:
    """Return the special cases, by putting their rates into the general form."""
    form, w = Kenney(), sp.Symbol("w")
    general, where = form.response(sp.S.One), form.chain.where
    names = {symbol.name: symbol for symbol in where}

    waves = general.xreplace({names[name]: where[names[name]].args[0].expr for name in "CS"})
    divisor, square = names["Delta"], names["K"]
    slow = waves.xreplace(
        {delta: 0, divisor: factored(where[divisor].subs({delta: 0, theta**2: 1 - eta**2}))}
    )
    fast = waves.xreplace({eta: 0, divisor: where[divisor].xreplace({eta: 0})})
    slow_rate = where[eta].args[0].expr
    return [
        Step(
            "This is Kenney's form, with theta the speed over the critical one and zeta the "
            "damping ratio. Without damping and below the critical speed it is symmetric:",
            (w, slow),
            (eta, slow_rate),
            (square, where[square].xreplace({delta: 0, eta: slow_rate})),
            (sp.Function("w")(0), slow.xreplace({X: 0}).xreplace({eta: slow_rate})),
        ),
        Step(
            "Above the critical speed undamped waves run ahead (sigma = 1) and behind "
            "(sigma = -1), with delta = sqrt(theta^4 - 1):",
            (w, fast),
            (square, where[square].xreplace({eta: 0})),
        ),
    ]
