"""The Green's functions of the beam on a viscoelastic foundation: static, harmonic, impulsive."""

import sympy as sp
from sympy.codegen.cfunctions import fma

from ..records.formula import Argument, Condition, Derivation, Evidence, Formula, Step
from ..records.substitution import confirm
from ..records.symbols import with_symbols
from .equation import (
    BEAM,
    DISTANCE,
    EI,
    RIGIDITY,
    SOURCE,
    STIFFNESS,
    TRACK,
    c,
    k,
    m,
    q,
    s,
    t,
    transform,
    x,
)
from .floating_point.waves import LOST_PHASE, MOST_PHASE
from .impulse import impulse, impulse_at_origin
from .named_values import NamedValues

omega = sp.Symbol("omega", nonnegative=True)


@with_symbols({"*": "w"})
def derive() -> Derivation:
    v = sp.Symbol("v", real=True)
    polynomial = transform(BEAM, s * x + sp.I * omega * t)
    return Derivation(
        "beam_green",
        [_static(polynomial), *_receptance(polynomial), impulse_at_origin(), impulse()],
        title="Green's functions of a beam on a foundation",
        summary="The deflection of an infinite beam on springs and dashpots under a unit force at "
        "x = 0 that is constant, oscillates, or is an impulse. Any other load is a sum of these.",
        steps=[
            Step("The beam carries a load q per length.", (BEAM, q)),
            Step(
                "A wave exp(-i v x + i omega t) turns the equation into a product. The transform "
                "of the Green's function is the reciprocal of its factor.",
                (sp.Function("Gtilde")(v, omega), 1 / polynomial.subs(s, -sp.I * v)),
            ),
        ],
        source=SOURCE,
    )


def _residues(polynomial: sp.Expr, roots: list[sp.Expr]) -> sp.Expr:
    """Return the response as the residues at the two roots s that decay with the distance."""
    return sum((sp.exp(s * abs(x)) / polynomial.diff(s)).subs(s, root) for root in roots)


def _static(polynomial: sp.Expr) -> Formula:
    beta = sp.Symbol("beta", positive=True)
    at_rest = polynomial.subs({omega: 0, EI: k / (4 * beta**4)})
    roots = [root for root in sp.solve(at_rest, s) if sp.re(root).is_negative]
    return Formula(
        "static",
        sp.factor(sp.expand_complex(_residues(at_rest, roots))),
        (DISTANCE, RIGIDITY, STIFFNESS),
        meaning="deflection under a unit force at rest",
        unit="m/N",
        evidence=Evidence.symbolic(),
        where={beta: sp.root(k / (4 * EI), 4)},
        steps=[
            Step(
                "At omega = 0 two of the four roots decay; their residues add up.",
                *((s, r) for r in roots),
            )
        ],
        scale=beta / (2 * k),
    )


def _receptance(polynomial: sp.Expr) -> list[Formula]:
    chain = NamedValues()
    square, lost = chain.exact_product("omega_2", omega, omega)
    # The inertia and the springs cancel at the track's own frequency, so nothing is rounded there.
    excess = chain.let("Z", fma(m, square, -k) + m * lost)
    confirm(
        "that is the characteristic polynomial",
        polynomial - (EI * s**4 - (m * omega**2 - k) + sp.I * c * omega),
    )
    # The conjugate has its roots in the first quadrant, c = 0 included, clear of any branch cut.
    fourth_power = chain.let_complex("b_4", (excess + sp.I * c * omega) / EI)
    root = chain.let_complex("b_1", sp.sqrt(chain.let_complex("b_2", sp.sqrt(fourth_power))))
    root = chain.let_complex("b", sp.conjugate(root))
    decaying = [-root, -sp.I * root]
    for each in decaying:
        confirm(
            "these are its roots",
            polynomial.subs(s, each).subs(root**4, (m * omega**2 - k - sp.I * c * omega) / EI),
        )
    total = chain.let_complex("Gamma", _residues(polynomial, decaying))
    radians = abs(root * x) * sp.exp(sp.im(root) * abs(x))
    step = Step(
        "Under the force cos(omega t) the deflection is the real part of Gamma exp(i omega t). "
        "The decaying roots are -b and -i b. Without damping, above the track's own frequency "
        "sqrt(k / m), the second is a wave that travels outwards."
    )
    resonance = Condition(
        (abs(excess) > 2e-15 * k) | (c * omega > 1e-60 * k),
        omega,
        "there is no steady state at sqrt(k / m) without damping. Change omega or raise c",
    )
    shown = {
        root: sp.conjugate(sp.root((m * omega**2 - k + sp.I * c * omega) / EI, 4), evaluate=False)
    }
    shown[total] = sp.factor_terms(chain.where[total])
    return [
        Formula(
            f"receptance_{name}",
            sp.Piecewise((part(total), radians < MOST_PHASE)),
            (DISTANCE, Argument(omega, "angular frequency of the force", "rad/s"), *TRACK),
            meaning=f"deflection under the force cos(omega t): the factor of {factor}",
            unit="m/N",
            evidence=Evidence.symbolic(),
            where=chain.where,
            conditions=[resonance],
            steps=steps,
            scale=1 / (4 * EI * abs(root) ** 3),
            refusal=LOST_PHASE,
        ).shown_as(part(total), shown)
        for name, part, factor, steps in (
            ("real", sp.re, "cos(omega t)", [step]),
            ("imag", sp.im, "-sin(omega t)", []),
        )
    ]
