"""Roll pressure on a wide strip, from the equilibrium of a slab between the rolls."""

from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from ..records.formula import Argument, Condition, Derivation, Evidence, Formula, Step
from ..records.plain import without_switches
from ..records.substitution import confirm
from ..records.symbols import with_symbols
from .series import exponential_excess

h, h0, h1, R, mu, K = sp.symbols("h h0 h1 R mu K", positive=True)
back, front = sp.symbols("back front", nonnegative=True)
delta, L, p0, p1, p_end = sp.symbols("delta L p_0 p_1 p_e", positive=True)
u, Y, V, C = sp.symbols("u Y V C", real=True)
p = sp.Function("p")

PASS = [
    Argument(h0, "thickness at entry", "m"),
    Argument(h1, "thickness at exit", "m", below=h0),
    Argument(
        R,
        "radius of the rolls; at least 4 (h0 - h1), for a small angle of bite",
        "m",
        at_least=4 * (h0 - h1),
    ),
    Argument(mu, "coefficient of friction"),
    Argument(K, "flow stress in plane strain, 2/sqrt(3) of the mean yield stress", "Pa"),
    Argument(back, "tensile stress in the strip at entry", "Pa", below=K, default=0),
    Argument(front, "tensile stress in the strip at exit", "Pa", below=K, default=0),
]

# The sign of the change in thickness, going from a zone's own end towards the neutral section.
ENTRY, EXIT = -1, 1


def slab_equation(zone: int) -> sp.Expr:
    """Balance the push along the strip, h (p - K), against the rolls' pressure and friction."""
    return sp.Derivative(h * (p(h) - K), h) - p(h) * (1 + zone * delta)


def zone_pressure(zone: int) -> sp.Expr:
    """Solve for the pressure at the logarithmic strain u from the zone's end."""
    rate = sp.solve(slab_equation(zone).doit(), p(h).diff(h))[0] * zone * h
    solution = sp.dsolve(p(u).diff(u) - sp.expand(rate).subs(p(h), p(u)), ics={p(0): p_end}).rhs
    growth = sp.expand(solution).subs(sp.exp(delta * u), 1 + Y)
    return sp.collect(sp.expand(growth), Y, sp.factor).subs(Y, expm1(delta * u))


def neutral_growth(entry: sp.Expr, exit_: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Return the quadratic for Y = exp(delta V) - 1 at the neutral section, and its root."""
    whole = expm1(delta * L)
    from_entry = entry.subs(expm1(delta * u), (1 + whole) / (1 + Y) - 1)
    quadratic = sp.Poly(sp.cancel((1 + Y) * (exit_.subs(expm1(delta * u), Y) - from_entry)), Y)
    second, first, constant = quadratic.all_coeffs()
    confirm("C is the entry zone's excess at the exit", constant + entry.subs(u, L) - p1)
    # This form of the larger root has no cancellation.
    root = C / (first / 2 + sp.sqrt(first**2 / 4 + sp.factor(second) * C))
    equation = sp.factor(second) * Y**2 + first * Y - C
    confirm("the pressures meet at the root", equation.subs(Y, root))
    return equation, root


def zone_integral(pressure: sp.Expr, zone: int, strain: sp.Expr, excess: sp.Symbol) -> sp.Expr:
    """Integrate a zone's pressure over the thickness, in units of that at the zone's end."""
    rising, level = sp.Poly(pressure.subs(expm1(delta * u), Y - 1), Y).all_coeffs()
    # |dh| = exp(zone u) du, and exp(x u/strain) integrates to strain (1 + excess of x).
    integral = level * expm1(zone * u) / zone + sp.factor(rising) * u * (1 + excess)
    x = (delta + zone) * u
    whole = sp.cancel(integral.subs(excess, expm1(x) / x - 1)).rewrite(sp.exp)
    rate = pressure.rewrite(sp.exp) * sp.exp(zone * u)
    confirm("this is the integral of the pressure", whole.diff(u) - rate, whole.subs(u, 0))
    return integral.subs(u, strain)


@with_symbols({"*pressure*": "p"})
def derive() -> Derivation:
    entry, exit_ = zone_pressure(ENTRY).subs(p_end, p0), zone_pressure(EXIT).subs(p_end, p1)
    quadratic, growth = neutral_growth(entry, exit_)
    draft, length = h0 - h1, sp.sqrt(R * (h0 - h1))
    where = {
        delta: 2 * mu * length / draft,
        L: log1p(draft / h1),
        p0: K - back,
        p1: K - front,
        C: entry.subs(u, L) - p0 + (front - back),
        V: log1p(growth) / delta,
    }
    conditions = [
        Condition(
            delta >= sp.Rational(1, 10), mu, "friction must be 1/20 of the bite angle or more"
        ),
        Condition(delta * L <= 30, mu, "so much friction would make the strip stick to the rolls"),
        Condition(C >= 0, mu, "the rolls skid: raise mu or front, or lower back or h0 - h1"),
        Condition(V <= L, front, "the strip is pulled through faster than the rolls turn"),
    ]

    def formula(name: str, expression: sp.Expr, meaning: str, **details: Any) -> Formula:
        usual = {"arguments": PASS, "unit": "Pa", "where": where, "scale": K}
        details = {**usual, "evidence": Evidence.symbolic(), **details}
        return Formula(name, expression, meaning=meaning, conditions=conditions, **details)

    xi, neutral_xi = sp.symbols("xi xi_n", nonnegative=True)
    on_arc = sp.Integral(
        exit_.subs(u, log1p(draft * xi**2 / h1)), (xi, 0, neutral_xi)
    ) + sp.Integral(
        entry.subs(u, log1p(draft * (1 - xi**2) / (h1 + draft * xi**2))), (xi, neutral_xi, 1)
    )
    x0, G0, G1 = sp.symbols("x_0 G_0 G_1", real=True)
    x1 = sp.Symbol("x_1", nonnegative=True)
    on_chord = h0 * zone_integral(entry, ENTRY, L - V, G0) + h1 * zone_integral(exit_, EXIT, V, G1)
    excesses = {
        x0: (delta + ENTRY) * (L - V),
        x1: (delta + EXIT) * V,
        G0: exponential_excess(x0),
        G1: exponential_excess(x1),
    }
    formulas = [
        formula(
            "pressure",
            sp.Min(entry.subs(u, log1p((h0 - h) / h)), exit_.subs(u, log1p((h - h1) / h1))),
            "roll pressure where the strip has the thickness h",
            arguments=[Argument(h, "local thickness", "m", at_least=h1, at_most=h0), *PASS],
        ),
        formula(
            "neutral_thickness",
            h1 * sp.exp(V),
            "thickness at which the strip moves with the rolls",
            unit="m",
            scale=None,
        ),
        formula("neutral_pressure", exit_.subs(u, V), "roll pressure at the neutral section"),
        formula(
            "mean_pressure_on_chord",
            on_chord / draft,
            "mean roll pressure with the thickness linear along the contact, as the slab "
            "equation takes it; times sqrt(R (h0 - h1)), the roll force per unit width",
            where=where | excesses,
        ),
        formula(
            "mean_pressure_on_arc",
            on_arc,
            "mean of the same pressures laid out along the arc, as the article does: "
            "h = h1 + x^2/R at the distance x from the exit",
            where=where | {neutral_xi: sp.sqrt(h1 * expm1(V) / draft)},
            evidence=Evidence.numerical("quadrature of the derived pressure"),
        ),
    ]
    steps = [
        Step(
            "The arc of contact, of length sqrt(R (h0 - h1)), is replaced by its chord. The "
            "strip yields throughout, so it is compressed along its length by p - K. Friction "
            "drags it forward in the entry zone and holds it back in the exit zone.",
            (slab_equation(ENTRY), 0),
            (slab_equation(EXIT), 0),
            (delta, where[delta]),
        ),
        Step(
            "At each end the pressure is K less the tension there. With u the logarithmic "
            "strain from that end, the two zones have these pressures.",
            (sp.Symbol("p_entry"), entry),
            (sp.Symbol("p_exit"), exit_),
        ),
        Step(
            "They meet at the neutral section, a strain V from the exit, where Y = exp(delta V) "
            "- 1 solves a quadratic. Their difference is monotonic, so they meet once at most; "
            "if not within the contact, the pass is impossible and is refused.",
            (quadratic, 0),
        ),
    ]
    excess = {
        g: sp.Piecewise((0, sp.Eq(x, 0)), ((sp.exp(x) - 1) / x - 1, True))
        for g, x in ((G0, x0), (G1, x1))
    }
    formulas = [without_switches(f, excess) if G0 in f.where else f for f in formulas]
    return Derivation(
        "strip_rolling",
        formulas,
        title="Strip rolling",
        summary="The pressure on the rolls and the neutral section in the cold rolling of a wide, "
        "thin strip, with back and front tension. The rolls are rigid, the flow stress is "
        "constant, and the strip slides with Coulomb friction, which needs mu p below K/2. The "
        "article's pass without tension, with its hardening factor, is K = 1.2 and back = front "
        "= 0.2 times the initial flow stress.",
        steps=steps,
        source="Kokhan, Morozov and Slavgorodskaya, Structural Mechanics of Engineering "
        "Constructions and Buildings, 2016, no. 1",
    )
