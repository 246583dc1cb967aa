"""The free wave on one side of the load: the solution of y'' + r y' + p y = 0, in real terms."""

import sympy as sp

from ..chain import Chain, cases
from ..factors import Factor

SERIES_BELOW = sp.Rational(1, 100)  # the squared phase at which five terms give full precision
MOST_PHASE = 1e10  # radians of an undecayed wave, whose rounding error is then 1e-6 of it
LOST_PHASE = "the point is over 1e9 wavelengths along an undamped wave, where rounding loses it"


def even_and_odd_series(square: sp.Expr) -> list[sp.Expr]:
    """Return cos(z) and sin(z) / z for a z^2 of at most `SERIES_BELOW`."""
    z2 = sp.Dummy()
    terms = ([(-z2) ** n / sp.factorial(2 * n + odd) for n in range(5)] for odd in (0, 1))
    return [sp.horner(sum(series)).subs(z2, square) for series in terms]


class Wave:
    """The roots of a real factor: -a +- i omega if `square` is positive, else -slow and -fast.

    `tag` ends the names of its values.
    """

    def __init__(self, chain: Chain, factor: Factor, tag: str = "") -> None:
        self.chain, self.factor = chain, factor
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
        lasting = slow_weight / (2 * self.omega)
        cosine, sine = even_and_odd_series(phase)
        angle, fading = self.omega * distance, sp.exp(-2 * self.omega * distance)
        return envelope * cases(
            (
                value * sp.cos(angle) + weight * sp.sin(angle) / self.omega,
                (phase > SERIES_BELOW) & (phase * envelope**2 < MOST_PHASE**2),
            ),
            (lasting + (value - lasting) * fading, phase < -SERIES_BELOW),
            (value * cosine + weight * distance * sine, phase <= SERIES_BELOW),
        )

    def in_sines(self, distance: sp.Expr, value: sp.Expr, slope: sp.Expr) -> sp.Expr:
        """Return the same wave as a reader knows it. The root may be imaginary."""
        omega = sp.sqrt(self.square)
        swing = (slope + self.decay * value) * sp.sin(omega * distance) / omega
        return sp.exp(-self.decay * distance) * (value * sp.cos(omega * distance) + swing)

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
