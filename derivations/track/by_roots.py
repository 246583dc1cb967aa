"""The refinements of the moving load as sums of residues, which is what a reader is shown."""

import sympy as sp

from ..algebra.shortening import length, shortened
from ..records.formula import Formula, Root
from ..records.substitution import confirm
from .equation import P, V, X, c, k, m, s, t, x
from .factors import A, B, S, d, match_coefficients, p_a, p_b, r_a, r_b, tau
from .kenney import IN_UNITS, UNITS, swings, theta, wavenumber, zeta
from .named_values import NamedValues
from .residues import RESULTANT, residue_sums


def _side(chain: NamedValues) -> tuple[sp.Expr, sp.Expr]:
    offset = chain.let(X.name, x - V * t)
    return offset, chain.let("sigma", sp.Piecewise((1, offset >= 0), (-1, True)))


def with_real_quartic(
    formula: Formula, polynomial: sp.Expr, operator: sp.Expr, given: NamedValues | None = None
) -> Formula:
    """The roots of one side are -r/2 ± i sqrt(K), of a factor that the resolvent cubic gives."""
    chain = NamedValues(given.where if given else {})
    a = [
        chain.let(f"a_{n}", shortened(value)) if length(value) > 8 else value
        for n, value in enumerate(sp.Poly(polynomial, s).all_coeffs()[::-1])
    ]
    unit = chain.let("lambda", sp.Pow(a[0] / a[4], sp.Rational(1, 4)))
    known = {
        A: chain.let("A", a[2] * unit**2 / a[0]),
        B: chain.let("B", -a[1] * unit / a[0]),
        tau: chain.let("tau", sp.factor(-sp.Poly(polynomial, s).nth(3) / a[1]) * unit**2),
    }
    y, least = sp.Symbol("y", real=True), sp.Max(2, known[A])
    resolvent = ((S - A) * (S**2 - 4) - match_coefficients()[1]).xreplace(known | {S: y})
    most = least + 1 + (known[B] * (1 + known[tau])) ** 2
    total = chain.let("Sigma", Root(resolvent, y, least, most))
    offset, side = _side(chain)
    skew = known[tau] * known[B] / 2
    mean = chain.let("R", sp.sqrt(total - known[A] + skew**2))
    gap = chain.let("d", side * sp.sign(V) * sp.sqrt(total**2 - 4))
    rate, product = chain.let("r", mean + side * skew), chain.let("p", (total + gap) / 2)
    # The two residues add up to a real wave, also where their roots meet.
    own = {
        r_a: rate,
        r_b: mean - side * skew if skew != 0 else rate,
        p_a: product,
        p_b: 1 / product,
        d: gap,
    }
    f = [value.xreplace(own) for value in residue_sums()]
    for _ in range(2):
        f.append(-rate * f[-1] - product * f[-2])
    f = [chain.let(f"f_{n}", shortened(value)) for n, value in enumerate(f)]
    factor, own_part = shortened(operator, [s]).as_independent(s, as_Add=False)
    terms = [
        (n, shortened(w) * unit**n * side ** (n % 2)) for (n,), w in sp.Poly(own_part, s).terms()
    ]
    value, slope = (sp.Add(*(w * f[n + order] for n, w in terms)) for order in (0, 1))
    distance = unit * abs(offset)
    even, odd = swings(chain, chain.let("K", product - rate**2 / 4), distance)
    size = P * factor * unit / (a[0] * chain.let("Delta", RESULTANT.xreplace(own)))
    wave = sp.factor_terms(value * even + (slope + rate * value / 2) * odd)
    return formula.shown_as(size * sp.exp(-rate * distance / 2) * wave, chain.where)


def with_complex_quartic(
    formula: Formula, polynomial: sp.Expr, operator: sp.Expr, omega: sp.Symbol
) -> Formula:
    """A wave lies ahead where g < 0: if it decays that way, or would with any damping.

    The imaginary part of the quartic is re(z) G - c H. So re(z) and G H have the same sign, or one
    of them vanishes, and their sum tells the side with no limit to take.
    """
    chain, z = NamedValues(UNITS), sp.Symbol("z")
    nu = chain.let("nu", omega * sp.sqrt(m / k))
    data = IN_UNITS | {
        V: theta * sp.sqrt(k / m) / wavenumber,
        c: 2 * zeta * sp.sqrt(k * m),
        omega: nu * sp.sqrt(k / m),
        s: wavenumber * z,
    }
    quartic = sp.collect(sp.expand(polynomial.xreplace(data) / k), z, sp.factor_terms)
    decay, turn = sp.symbols("a b", real=True)
    imaginary = sp.im(sp.expand(quartic.xreplace({z: decay + sp.I * turn})))
    G, H = sp.expand(-imaginary.xreplace({zeta: 0}) / decay), imaginary.diff(zeta) / 2
    confirm("damping alone moves a wave off the axis", imaginary - (2 * zeta * H - decay * G))
    offset, side = _side(chain)
    factor, own = operator.xreplace(data).as_independent(z, as_Add=False)
    residue = own * sp.exp(wavenumber * offset * z) / quartic.diff(z)
    waves = []
    for j in range(1, 5):
        root = chain.let_complex(f"z_{j}", Root(quartic, z, j))
        parts = {decay: sp.re(root), turn: sp.im(root)}
        lies = chain.let(f"g_{j}", (decay + G * H).xreplace(parts))
        wave = sp.Piecewise((residue.xreplace({z: root}), side * lies < 0), (0, True))
        waves.append(chain.let_complex(f"W_{j}", wave))
    total = sp.re(sp.exp(sp.I * omega * t) * sp.Add(*waves), evaluate=False)
    return formula.shown_as(P * factor * wavenumber * side * total / k, chain.where)
