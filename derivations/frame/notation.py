"""The names that all formulas of a frame share, and what they assume of its parameters."""

from collections.abc import Mapping
from itertools import product

import sympy as sp

from ...problems.frame.description import Frame, S
from ..algebra.field import atoms_of
from ..algebra.shortening import factored, length, replaced, shortened
from ..algebra.tidying import root_of, tidy
from ..records.definitions import Definitions
from ..records.formula import Condition

_LONGEST_UNNAMED = 5  # signs of an integral


class Notation:
    """Signs are taken as they are at the file's values, and kept as `conditions`."""

    def __init__(self, frame: Frame) -> None:
        skeleton = frame.skeleton
        indices = {name for entry in skeleton.entries for name in entry.index_names}
        self.frame, self.conditions = frame, dict[sp.Basic, Condition]()
        self.steps = Definitions({S.name, "n", *indices, *map(str, frame.parameters)})
        # Beside one taper that needs quadrature the others take it too, since theirs cancel.
        self.is_numerical = False
        self._tangents = sp.Tuple(*skeleton.units.values()).atoms(sp.tan)
        self._squares: dict[sp.Expr, sp.Expr] = {}

    def written_out(self, value: sp.Expr) -> sp.Expr:
        for symbol, definition in reversed(self.steps.where.items()):
            value = value.xreplace({symbol: definition})
        return value

    def number(self, value: sp.Expr, values: Mapping[sp.Symbol, sp.Expr] | None = None) -> sp.Float:
        """Return it near the file's values, where nothing coincides by chance."""
        values = self.frame.skeleton.general_values if values is None else values
        return self.written_out(sp.S(value)).xreplace(values).evalf(60)

    def require(self, value: sp.Expr, *, may_vanish: bool = False, cause: str = "") -> None:
        """Keep the functions to where a value is positive."""
        value = self.written_out(value)
        symbols = value.free_symbols & set(self.frame.parameters)
        if symbols and not (value.is_nonnegative if may_vanish else value.is_positive):
            holds = (sp.Ge if may_vanish else sp.Gt)(value, 0, evaluate=False)
            rule = cause or f"the file describes the frame only where {holds}"
            self.conditions.setdefault(holds, Condition(holds, max(symbols, key=str), rule))

    def magnitude(self, value: sp.Expr) -> sp.Expr:
        """Return |value| without the bars, unless the file's values leave its sign open."""
        if value.is_zero is None and abs(self.number(value, self.frame.parameters)) < 1e-50:
            return sp.Abs(value)
        value = -value if self.number(value) < 0 else value
        for factor in sp.Mul.make_args(factored(value)):
            base, power = factor.as_base_exp()
            if base.free_symbols and not power.is_even:
                self.require(-base if self.number(base) < 0 else base)
        return value

    def root(self, square: sp.Expr, stem: str) -> sp.Expr:
        """Return a length from its square. One that is a root, or long, gets a name."""
        value = root_of(tidy(factored(square)))
        value = value.replace(sp.Abs, self.magnitude)
        has_root = any(x.is_Pow and x.free_symbols for x in atoms_of(value))
        if not has_root and length(value) <= _LONGEST_UNNAMED:
            return value
        for known, name in self._squares.items():
            if (ratio := factored(square / known)).is_number:
                return sp.sqrt(ratio) * name
        short = min(value, sp.sqrt(sp.expand(square)), self.short(value), key=length)
        self._squares[square] = name = self.steps.named(stem, short, positive=True)
        return name

    def integral(self, value: sp.Expr) -> sp.Expr:
        """Return it with a name for the part that is not rational in the parameters and pi."""
        value = value if value.has(sp.Integral) else shortened(value)
        factors = sp.Mul.make_args(value)
        plain = [x for x in factors if x.is_Rational or _is_power_of_a_symbol(x)]
        rest = sp.Mul(*(x for x in factors if x not in plain))
        is_rational = all(x.is_Symbol or x.is_number for x in atoms_of(rest))
        if (is_rational and not rest.has(sp.Integral, sp.log, sp.asinh)) or length(
            rest
        ) <= _LONGEST_UNNAMED:
            return value
        sign = -1 if rest.could_extract_minus_sign() else 1
        return sign * sp.Mul(*plain) * self.steps.let("J_", sign * rest)

    def short(self, value: sp.Expr, by: tuple[sp.Basic, ...] = ()) -> sp.Expr:
        """Return its shortest form, in the file's tangents and the named lengths if need be."""
        found = shortened(value, by)
        if slopes := {
            x: sp.Dummy() for x in sp.ordered(self._tangents) if found.has(sp.sin(x.args[0]))
        }:
            sines = {sp.sin(x.args[0]): own * sp.cos(x.args[0]) for x, own in slopes.items()}
            sloped = shortened(factored(value).xreplace(sines), by)
            found = min(found, replaced(sloped, {own: x for x, own in slopes.items()}), key=length)
        for part, (square, name) in product(sp.ordered(found.atoms(sp.Add)), self._squares.items()):
            is_alike = part.free_symbols == square.free_symbols
            if is_alike and (ratio := factored(part / square)).is_number:
                named = shortened(replaced(found, {part: ratio * name**2}), by)
                found = min(found, named, key=length)
        return found


def _is_power_of_a_symbol(factor: sp.Expr) -> bool:
    base, exponent = factor.as_base_exp()
    return bool(base.is_Symbol and exponent.is_Integer)
