"""One mode of a span: a damped oscillator that a sine drives for j half waves."""

from dataclasses import dataclass

import sympy as sp

from ..records.formula import Step
from ..records.substitution import confirm

j = sp.Symbol("j", integer=True, positive=True)
zeta = sp.Symbol("zeta", nonnegative=True)
kappa, nu = sp.symbols("kappa nu", positive=True)
tau, tau_e = sp.symbols("tau tau_e", real=True)  # the mode's own time, and that of the exit
lam = sp.Symbol("lambda")


@dataclass(frozen=True)
class ModalSolution:
    """The complex coordinate z(tau). The mode's deflection is y = Im(z) / nu."""

    on_span: sp.Expr
    afterwards: sp.Expr
    steps: list[Step]


def solve_mode() -> ModalSolution:
    y, z = sp.Function("y")(tau), sp.Function("z")(tau)
    drive = sp.sin(kappa * tau)
    oscillator = y.diff(tau, 2) + 2 * zeta * y.diff(tau) + y
    first_order = z.diff(tau) - lam * z

    # A harmonic that follows the force, and the free motion that starts it from rest.
    a, b = sp.symbols("a b")
    harmonic = a * sp.cos(kappa * tau) + b * drive
    residual = sp.expand(first_order.subs(z, harmonic).doit() - drive)
    harmonic = harmonic.subs(sp.solve([residual.coeff(harmonic.diff(w)) for w in (a, b)], [a, b]))
    free = sp.dsolve(first_order, ics={z.subs(tau, 0): 1}).rhs
    on_span = sp.cancel(harmonic - harmonic.subs(tau, 0) * free)

    at_exit = on_span.subs(kappa * tau, j * sp.pi).subs(tau, tau_e)
    afterwards = at_exit * free.subs(tau, tau - tau_e)

    # The other root of the oscillator is the conjugate of lambda, and is 1 / lambda.
    for coordinate, force in ((on_span, drive), (afterwards, 0)):
        real = (coordinate - coordinate.subs(lam, 1 / lam)) / (lam - 1 / lam)
        unbalanced = oscillator.subs(y, real).doit().subs(zeta, -(lam + 1 / lam) / 2) - force
        confirm("the mode obeys its equation of motion", sp.cancel(sp.together(unbalanced)))
    steps = [
        Step("With the damping ratio zeta, each mode is an oscillator.", (oscillator, drive)),
        Step(
            "Its roots are lambda and its conjugate, so one complex equation of the first order "
            "holds both its deflection and its velocity.",
            (lam, -zeta + sp.I * nu),
            (nu, sp.sqrt(1 - zeta**2)),
            (y, sp.im(z) / nu),
            (first_order, drive),
        ),
        Step("The span starts from rest.", (z, on_span)),
        Step(
            "The force leaves at tau_e = omega_j L / V, where kappa tau_e = j pi. The mode then "
            "swings freely.",
            (z, afterwards),
        ),
    ]
    return ModalSolution(on_span, afterwards, steps)
