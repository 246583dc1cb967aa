"""The free wave on one side of the load: the solution of y'' + r y' + p y = 0, in real terms."""

from collections.abc import Sequence
from functools import cache

import sympy as sp

from ...records.substitution import confirm
from ..factors import Factor
from ..named_values import NamedValues, cases

SERIES_BELOW = sp.Rational(1, 100)  # the squared phase at which five terms give full precision
MOST_PHASE = 1e10  # radians of an undecayed wave, whose rounding error is then 1e-6 of it
MOST_BLUR = 5e10  # radians, times the factor by which rounding has grown in the wavenumber
LOST_PHASE = (
    "the point is so far along an undamped wave that rounding loses the phase: 1e9 wavelengths, "
    "or fewer near a resonance"
)


def even_and_odd_series(square: sp.Expr) -> list[sp.Expr]:
    """Return cos(z) and sin(z) / z for a z^2 of at most `SERIES_BELOW`."""
    z2 = sp.Dummy()
    terms = (
        [function.taylor_term(2 * n + odd, 1) * z2**n for n in range(5)]
        for odd, function in enumerate((sp.cos, sp.sin))
    )
    return [sp.horner(sum(series)).subs(z2, square) for series in terms]


def _oscillating(omega: sp.Expr, distance: sp.Expr, value: sp.Expr, weight: sp.Expr) -> sp.Expr:
    return value * sp.cos(omega * distance) + weight * sp.sin(omega * distance) / omega


def _overdamped(omega: sp.Expr, distance: sp.Expr, value: sp.Expr, weight: sp.Expr) -> sp.Expr:
    lasting = weight / (2 * omega)
    return lasting + (value - lasting) * sp.exp(-2 * omega * distance)


def two_exponentials(
    slow: sp.Expr, fast: sp.Expr, waves: Sequence[sp.Expr], value: sp.Expr, slope: sp.Expr
) -> sp.Expr:
    """Return fast - slow times the wave that starts so, given exp(-slow eta) and exp(-fast eta)."""
    weights = slope + fast * value, -(slope + slow * value)
    confirm("the weights give the value", sp.expand(sum(weights) - (fast - slow) * value))
    confirm(
        "the weights give the slope",
        sp.expand(-slow * weights[0] - fast * weights[1] - (fast - slow) * slope),
    )
    return weights[0] * waves[0] - (slope + slow * value) * waves[1]


@cache
def _confirm_forms() -> None:
    """Substitute both forms of the wave in its equation, and find the first crest of each."""
    eta, a, omega, value, slope = sp.symbols("eta a omega value slope", positive=True)
    oscillating = sp.exp(-a * eta) * _oscillating(omega, eta, value, slope + a * value)
    slow, fast = a - omega, a + omega
    creeping = sp.exp(-slow * eta) * _overdamped(omega, eta, value, slope + fast * value)
    for wave, product in ((oscillating, a**2 + omega**2), (creeping, slow * fast)):
        confirm(
            "the wave obeys its equation",
            sp.expand(wave.diff(eta, 2) + 2 * a * wave.diff(eta) + product * wave),
        )
        confirm("the wave starts at the value", sp.expand(wave.subs(eta, 0) - value))
        confirm("the wave starts at the slope", sp.expand(wave.diff(eta).subs(eta, 0) - slope))
    fall = -oscillating.diff(eta, 2).subs(eta, 0) - a * slope
    confirm(
        "the oscillating wave has a crest there",
        sp.cancel(oscillating.diff(eta).subs(eta, sp.atan(omega * slope / fall) / omega)),
    )
    ratio = 2 * omega * slope / (slow * (slope + fast * value))
    confirm(
        "the overdamped wave has a crest there",
        sp.cancel(creeping.diff(eta).subs(sp.exp(-2 * omega * eta), 1 / (1 + ratio))),
    )


class Wave:
    """The roots of a real factor: -a +- i omega if `square` is positive, else -slow and -fast.

    `tag` ends the names of its values. `blur` is as the factor's Split gives it.
    """

    def __init__(
        self, chain: NamedValues, factor: Factor, tag: str = "", blur: sp.Expr = sp.S.Zero
    ) -> None:
        _confirm_forms()
        self.chain, self.factor, self.blur = chain, factor, blur
        self.decay = factor.rate / 2
        self.square = chain.let(f"w{tag}", factor.product - self.decay**2)
        self.omega = chain.let(f"omega{tag}", sp.sqrt(abs(self.square)))
        self.fast = chain.let(f"nu{tag}", self.decay + self.omega)
        self.slow = chain.let(f"mu{tag}", factor.product / self.fast)

    def at(
        self,
        distance: sp.Expr,
        value: sp.Expr,
        slope: sp.Expr,
        slow_weight: sp.Expr | None = None,
        tag: str = "",
    ) -> sp.Expr:
        """Return the wave that starts with this value and slope, at a distance.

        `slow_weight` may give slope + fast * value, the share of the slow root, if that cancels.
        """
        phase = self.chain.let(f"zeta{tag}", self.square * distance**2)
        rate = self.chain.choose(f"alpha{tag}", phase < -SERIES_BELOW, self.slow, self.decay)
        envelope = self.chain.let(f"E{tag}", sp.exp(-rate * distance))
        weight = slope + self.decay * value
        if slow_weight is None:
            slow_weight = slope + self.fast * value
        cosine, sine = even_and_odd_series(phase)
        exposed = phase * envelope**2
        keeps_phase = (exposed < MOST_PHASE**2) & (exposed * self.blur < MOST_BLUR**2)
        return envelope * cases(
            (
                _oscillating(self.omega, distance, value, weight),
                (phase > SERIES_BELOW) & keeps_phase,
            ),
            (_overdamped(self.omega, distance, value, slow_weight), phase < -SERIES_BELOW),
            (value * cosine + weight * distance * sine, phase <= SERIES_BELOW),
        )

    def first_crest(self, value: sp.Expr, slope: sp.Expr, curvature: sp.Expr) -> sp.Expr:
        """Return the distance to the first maximum of a wave that starts to rise and bend down."""
        fall = self.chain.let("b", -curvature - self.decay * slope)
        rise = self.omega * slope
        tangent = self.square * slope**2 / fall**2
        series = sum((-tangent) ** n / (2 * n + 1) for n in range(4))
        ratio = 2 * rise / (self.slow * (slope + self.fast * value))
        return cases(
            (series * slope / fall, 100 * rise < fall),
            (sp.atan2(rise, fall) / self.omega, self.square > 0),
            (sp.log(1 + ratio) / (2 * self.omega), sp.true),
        )
