"""How floats get an integral along a circular arc, whose closed form cancels if it is shallow."""

import sympy as sp

from ..algebra.shortening import factored

_WRITTEN_OUT = 7  # powers of a series, which are enough for all that cancels
_LAST = 22  # power, which is below rounding for an angle up to 1


def for_shallow_arcs(value: sp.Expr) -> sp.Expr:
    """Up to an angle of 1, the first terms of the sines' and cosines' series cancel exactly."""
    waves = list(sp.ordered(x for x in value.atoms(sp.sin, sp.cos) if x.free_symbols))
    if not waves or value.has(sp.Integral):
        return value
    rests = {wave: sp.Dummy() for wave in waves}
    series = {
        wave: _terms(wave, 0, _WRITTEN_OUT) + wave.args[0] ** _first_left(wave) * rest
        for wave, rest in rests.items()
    }
    tails = {rest: _terms(wave, _first_left(wave), _LAST) for wave, rest in rests.items()}
    factors = [
        factored(base.xreplace(series)).xreplace(tails) ** power if base.is_Add else base**power
        for base, power in (x.as_base_exp() for x in sp.Mul.make_args(value))
    ]
    angles = dict.fromkeys(wave.args[0] for wave in waves)
    is_small = sp.Le(sp.Add(*(angle**2 for angle in angles)), 1, evaluate=False)
    return sp.Piecewise((sp.Mul(*factors), is_small), (value, True), evaluate=False)


def _first_left(wave: sp.Expr) -> int:
    return _WRITTEN_OUT + isinstance(wave, sp.cos)


def _terms(wave: sp.Expr, first: int, beyond: int) -> sp.Expr:
    """Return those powers of its series, over the first."""
    x, powers = wave.args[0], range(isinstance(wave, sp.sin), beyond, 2)
    return sp.Add(
        *((-1) ** (k // 2) * x ** (k - first) / sp.factorial(k) for k in powers if k >= first)
    )
