"""A force that crosses a damped, simply supported span, mode by mode."""

from dataclasses import dataclass

import sympy as sp
from sympy.codegen.cfunctions import fma

from ..records.formula import Argument, Condition, Derivation, Evidence, Formula, Position, Step
from ..records.substitution import confirm
from ..records.symbols import with_symbols
from .equation import EI, FORCE, MASS, MOMENT, RIGIDITY, P, m, t, u, x
from .floating_point.span_mode import stable_coordinate
from .floating_point.waves import MOST_PHASE
from .named_values import NamedValues
from .span_mode import ModalSolution, j, kappa, lam, nu, solve_mode, tau, tau_e, zeta

V, L, D = sp.symbols("V L D", positive=True)
i, modes = sp.symbols("i modes", integer=True, positive=True)
omega_1, alpha, u_1, theta, theta_e = sp.symbols("omega_1 alpha u_1 theta theta_e", real=True)

SPAN = (Argument(L, "length of the span", "m"), RIGIDITY, MASS)
MODE = Argument(j, "number of the mode", default=1)
CROSSING = (
    Position(x, "position from the support at which the force enters", "m", at_least=0, at_most=L),
    Argument(t, "time since the force entered; before that the span is at rest", "s"),
    Argument(V, "speed of the force", "m/s"),
    FORCE,
    *SPAN,
    Argument(zeta, "damping ratio of every mode", at_most=sp.Rational(99, 100)),
    Argument(modes, "number of modes that are summed", at_most=100_000),
)


@dataclass(frozen=True)
class Mode:
    """Mode j: its shape, its circular frequency, and the deflection q_j of a force at its crest."""

    shape: sp.Expr
    omega: sp.Expr
    static: sp.Expr

    @property
    def speed_ratio(self) -> sp.Expr:
        """The frequency at which the moving force drives the mode, over the mode's own."""
        (angle,) = self.shape.args
        return angle.subs(x, V * t).diff(t) / self.omega


@with_symbols(
    {
        "deflection": "w",
        "velocity": "v",
        "acceleration": "a",
        "moment*": "M",
        "shear*": "Q",
        "omega": "omega",
        "frequency": "f",
        "critical_speed": "V_cr",
        "*_speed": "V",
    }
)
def derive() -> Derivation:
    mode, solution = _mode(), solve_mode()
    crossing = _ModalSum(mode, solution)
    static_moment = _static_moment()
    moment, shear = (field.subs(u, mode.shape).doit() for field in (MOMENT, MOMENT.diff(x)))
    formulas = [
        crossing.modal_sum("deflection", "deflection, downwards", "m", mode.shape),
        crossing.modal_sum("velocity", "velocity, downwards", "m/s", mode.shape, order=1),
        crossing.modal_sum("acceleration", "acceleration, downwards", "m/s^2", mode.shape, order=2),
        crossing.modal_sum(
            "moment", "bending moment of the modes, sagging positive", "N m", moment
        ),
        crossing.modal_sum("shear", "shear force of the modes, dM/dx", "N", shear),
        crossing.modal_sum(
            "moment_corrected",
            "bending moment, with the static part of all modes summed exactly",
            "N m",
            moment,
            static=static_moment,
        ),
        crossing.modal_sum(
            "shear_corrected",
            "shear force, with the static part of all modes summed exactly; right under the "
            "force, its value on the side of greater x",
            "N",
            shear,
            static=static_moment.diff(x),
        ),
        *_frequencies(mode),
        *_speeds(mode, solution),
    ]
    q, phi = sp.Function("q_j")(t), sp.Symbol("phi_j")
    steps = [
        Step(
            "The span's free vibrations have no deflection and no moment at either support.",
            (EI * u.diff(x, 4) + m * u.diff(t, 2), 0),
            (phi, mode.shape),
            (sp.Symbol("omega_j"), mode.omega),
        ),
        Step(
            "The deflection is the sum of q_j phi_j. The force P at x = V t drives each mode by "
            "its shape there. In the mode's own time tau = omega_j t, and in units of its static "
            "deflection, that is a sine of the frequency kappa.",
            (q, mode.static * sp.Function("y")(tau)),
            (kappa, mode.speed_ratio),
        ),
        *solution.steps,
    ]
    return Derivation(
        "span",
        formulas,
        title="A force crossing a simply supported span",
        summary="The response of a damped span to a constant force that enters it at t = 0, while "
        "the force is on the span and after it has left. The closed forms hold without damping, "
        "at resonance and at a crawl. A train is a sum of such forces.",
        steps=steps,
    )


def _mode() -> Mode:
    omega = sp.Symbol("omega", positive=True)
    shape = sp.sin(j * sp.pi * x / L)
    for support in (0, L):
        confirm("a mode is at rest at a support", shape.subs(x, support))
        confirm("a mode has no moment at a support", shape.diff(x, 2).subs(x, support))
    (frequency,) = sp.solve(EI * shape.diff(x, 4) / shape - m * omega**2, omega)
    modal_mass = sp.integrate(m * shape**2, (x, 0, L))
    return Mode(shape, frequency, P / (modal_mass * frequency**2))


def _static_moment() -> sp.Expr:
    """Return the moment at x under the force at rest at V t, by statics."""
    reaction = sp.Dummy()
    left = reaction * x
    right = left - P * (x - V * t)
    (balanced,) = sp.solve(right.subs(x, L), reaction)
    left, right = (sp.factor(side.subs(reaction, balanced)) for side in (left, right))
    return sp.Piecewise((0, V * t > L), (left, V * t > x), (right, True))


class _ModalSum:
    """Sums the modes. What they share is named once, in terms of the first mode."""

    def __init__(self, mode: Mode, solution: ModalSolution) -> None:
        self.mode, self.solution = mode, solution
        first = {omega_1: mode.omega, alpha: mode.speed_ratio, u_1: mode.static}
        self.chain = NamedValues({name: value.subs(j, 1) for name, value in first.items()})
        self.omega, self.kappa, self.static = (
            name * value / value.subs(j, 1) for name, value in first.items()
        )
        shared = {theta: omega_1 * t, theta_e: omega_1 * L / V}
        shared |= {nu: sp.sqrt((1 - zeta) * (1 + zeta)), lam: -zeta + sp.I * nu}
        for symbol, value in shared.items():
            self.chain.named(symbol.name, value, **symbol.assumptions0)
        self.travelled = self.chain.let("xi", sp.Min(V * t / L, 1))
        self.time_on = self.chain.let("t_0", self.travelled * L / V)
        self.time_after = self.chain.let("t_1", sp.Max(fma(V, t, -L), 0) / V)
        self.is_on = self.chain.choose("b", V * t < L, 1, 0)

    def modal_sum(
        self,
        name: str,
        meaning: str,
        unit: str,
        shape: sp.Expr,
        *,
        order: int = 0,
        static: sp.Expr | None = None,
    ) -> Formula:
        """Return the sum of `shape` times the derivative of q_j of this order in time.

        With `static`, the exact response to the force at rest, the modes add only the rest.
        """
        weight = self.static * self.omega**order * shape
        angle = j * sp.pi * self.travelled
        drive = self.is_on * sp.sin(angle)
        times = self.omega * self.time_on, self.omega * self.time_after
        stable = stable_coordinate(self.solution, order, self.kappa, angle, drive, *times)

        own_time = self.omega / omega_1
        scaled = {kappa: self.kappa, tau: own_time * theta, tau_e: own_time * theta_e}
        on, after = (
            sp.im(sp.factor_terms(z.diff(tau, order).subs(scaled)), evaluate=False) / nu
            for z in (self.solution.on_span, self.solution.afterwards)
        )
        if static is not None:
            stable, on = stable - drive, on - self.mode.shape.subs(x, V * t)

        def summed(coordinate: sp.Expr) -> sp.Expr:
            return _over_modes(weight * coordinate)

        exact_part = sp.S.Zero if static is None else static
        # A mode's free vibration is kappa times its static deflection, and is all of its motion.
        radians = modes**2 * omega_1 * t * (1 if order else sp.Min(alpha, 1))
        size = (
            (alpha / (1 + alpha**2), alpha / (1 + alpha))[order - 1] if order else 1 / (1 + alpha)
        )
        largest = sp.Abs(
            weight.subs(j, 1).replace(lambda f: f.func in (sp.sin, sp.cos), lambda _: 1)
        )
        return Formula(
            name,
            sp.Piecewise((0, t <= 0), (exact_part + summed(stable), True)),
            CROSSING,
            meaning=meaning,
            unit=unit,
            evidence=Evidence.symbolic(),
            where=self.chain.where,
            conditions=[
                Condition(
                    (radians < MOST_PHASE) | (zeta > 1 / MOST_PHASE),
                    t,
                    "over 1e9 undamped periods have passed, and rounding loses the phase",
                )
            ],
            textbook=sp.Piecewise(
                (0, t <= 0), (exact_part + summed(on), V * t <= L), (summed(after), True)
            ),
            scale=largest * (size if static is None else 1),
        )


def _over_modes(term: sp.Expr) -> sp.Expr:
    """Return the sum as written. SymPy's own constructor would copy the term into each branch."""
    total = sp.Expr.__new__(sp.Sum, term, sp.Tuple(j, 1, modes))
    total.is_commutative = True
    return total


def _frequencies(mode: Mode) -> list[Formula]:
    arguments = (Argument(j, "number of the mode"), *SPAN)
    return [
        Formula(
            "omega",
            mode.omega,
            arguments,
            meaning="circular frequency",
            unit="rad/s",
            evidence=Evidence.symbolic(),
        ),
        Formula(
            "frequency",
            mode.omega / (2 * sp.pi),
            arguments,
            meaning="natural frequency",
            unit="Hz",
            evidence=Evidence.symbolic(),
        ),
    ]


def _speeds(mode: Mode, solution: ModalSolution) -> list[Formula]:
    order = Argument(i, "1 for the highest such speed, 2 for the next, and so on")
    spacing = Argument(D, "distance between the forces, as the length of a coach", "m")
    (critical,) = sp.solve(mode.speed_ratio - 1, V)
    in_phase = sp.Eq(mode.omega * D / V, 2 * sp.pi * i)
    (resonance,) = sp.solve(in_phase, V)
    cancelled = sp.Eq(tau_e, sp.pi * (j + 2 * i))
    confirm(
        "the free vibration cancels at that speed",
        solution.afterwards.subs({lam: sp.I, tau: tau_e}).subs(*cancelled.args),
    )
    (cancellation,) = sp.solve(cancelled.subs(tau_e, mode.omega * L / V), V)
    return [
        Formula(
            "critical_speed",
            critical,
            (*SPAN, MODE),
            meaning="speed at which one force drives a mode at its own frequency, kappa = 1",
            unit="m/s",
            evidence=Evidence.symbolic(),
        ),
        Formula(
            "resonance_speed",
            resonance,
            (order, spacing, *SPAN, MODE),
            meaning="speed at which evenly spaced forces make a mode resonate",
            unit="m/s",
            evidence=Evidence.symbolic(),
            steps=[
                Step(
                    "Each force leaves a free vibration behind. They add up in phase if the mode "
                    "swings i times from one force to the next.",
                    in_phase,
                )
            ],
        ),
        Formula(
            "cancellation_speed",
            cancellation,
            (order, *SPAN, MODE),
            meaning="speed below the critical one at which a force leaves a mode at rest",
            unit="m/s",
            evidence=Evidence.symbolic(),
            steps=[
                Step(
                    "Without damping, the free vibrations from the entry and from the exit then "
                    "cancel. A resonance at this speed is suppressed; with damping, nearly so.",
                    cancelled,
                )
            ],
        ),
    ]
