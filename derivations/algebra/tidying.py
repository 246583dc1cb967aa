"""Brings SymPy expressions into short forms, by FLINT's factoring."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import sympy as sp
from flint import fmpq_mpoly, fmpq_mpoly_ctx

from .field import Value, as_fraction, as_sympy, as_value, atoms_of, quotient

Cases = list[tuple[sp.Expr, sp.Basic]]  # (value, condition); the first condition that holds counts
_LONGEST_TIDIED = 120  # operations


def tidy(expression: sp.Expr) -> sp.Expr:
    """Return a rational function in lowest terms and factored. SymPy's factor is far slower."""
    if not expression.has(sp.sin, sp.cos, sp.tan):
        return _in_lowest_terms(expression)
    plain = expression.xreplace(
        {
            x: sp.sin(*x.args) / sp.cos(*x.args)
            for x in atoms_of(expression)
            if isinstance(x, sp.tan)
        }
    )
    forms = (_in_lowest_terms(expression), *(_in_lowest_terms(plain, f) for f in (sp.sin, sp.cos)))
    return min(forms, key=sp.count_ops)


def _in_lowest_terms(expression: sp.Expr, unsquared: Any = None) -> sp.Expr:
    """Squares of `unsquared`, sin or cos, are written by the other."""
    atoms = atoms_of(expression)
    angles = {x.args[0] for x in atoms if x.func == unsquared}
    atoms |= {f(angle) for angle in angles for f in (sp.sin, sp.cos)}
    ordered = sorted(atoms, key=lambda x: (x.func != unsquared, x.is_Pow, str(x) != "n", str(x)))
    variables = dict(zip(ordered, fmpq_mpoly_ctx.get(("y", len(atoms)), "lex").gens(), strict=True))
    parts = as_fraction(as_value(expression, variables))
    for angle in sorted(angles, key=str):
        circle = variables[sp.sin(angle)] ** 2 + variables[sp.cos(angle)] ** 2 - 1
        parts = as_fraction(
            quotient(*(x % circle if isinstance(x, fmpq_mpoly) else x for x in parts))
        )
    top, bottom = (_factored(part, ordered) for part in parts)
    return _unexpanded(top[0] / bottom[0], top[1] / bottom[1])


def shortest(expression: sp.Expr) -> sp.Expr:
    """Return the expression as it is, or tidied unless that is clearly longer."""
    if expression.has(sp.Piecewise) or (length := sp.count_ops(expression)) > _LONGEST_TIDIED:
        return expression
    # A square is the square of the magnitude too, which may then cancel.
    magnitudes = {x.args[0]: sp.Dummy(positive=True) for x in expression.atoms(sp.Abs)}
    squares = (x for x in expression.atoms(sp.Pow) if x.base in magnitudes and x.exp.is_even)
    names = {x: magnitudes[x.base] ** x.exp for x in squares} | {
        abs(x): y for x, y in magnitudes.items()
    }
    tidied = tidy(expression.xreplace(names)).xreplace({y: abs(x) for x, y in magnitudes.items()})
    return tidied if sp.count_ops(tidied) <= length + 2 else expression


def _unexpanded(number: sp.Expr, rest: sp.Expr) -> sp.Expr:
    return sp.Mul(number, rest, evaluate=not rest.is_Add or abs(number) == 1)


def _factored(polynomial: Value, atoms: Sequence[sp.Expr]) -> tuple[sp.Expr, sp.Expr]:
    if not isinstance(polynomial, fmpq_mpoly):
        return as_sympy(polynomial, ()), sp.S.One
    number, factors = polynomial.factor()
    return as_sympy(number, ()), sp.Mul(*(_collected(f, atoms) ** k for f, k in factors))


def _collected(polynomial: Value, atoms: Sequence[sp.Expr]) -> sp.Expr:
    """Whole numbers are added first, which floats do exactly, and then meet the lengths."""
    is_whole = [
        (atom.is_Symbol and atom.is_integer) or atom.as_base_exp()[0] == -1 for atom in atoms
    ]
    parts: dict[tuple[int, ...], Value] = defaultdict(int)
    for powers, number in polynomial.terms():
        outer = tuple(0 if whole else int(k) for k, whole in zip(powers, is_whole, strict=True))
        inner = tuple(int(k) - j for k, j in zip(powers, outer, strict=True))
        parts[outer] += polynomial.context().term(number, inner)
    if len(parts) == 1:
        return as_sympy(polynomial, atoms)
    return sp.Add(
        *(
            sp.Mul(*_factored(part, atoms), *(x**k for x, k in zip(atoms, outer, strict=True)))
            for outer, part in parts.items()
        )
    )


def root_of(square: sp.Expr) -> sp.Expr:
    """Return the root of a factored square, with what is rational taken out."""
    outside = inside = sp.S.One
    for factor in sp.Mul.make_args(square):
        base, exponent = factor.as_base_exp() if factor.as_base_exp()[1].is_Integer else (factor, 1)
        outside *= abs(base) ** (exponent // 2) if exponent != 1 else 1
        inside = sp.Mul(inside, base ** (exponent % 2))
    number, rest = inside.primitive() if inside.is_Add else inside.as_coeff_Mul()
    return outside * sp.sqrt(abs(number)) * sp.sqrt(sp.sign(number) * rest)


def piecewise(cases: Cases, change: Callable[[sp.Expr], sp.Expr] = lambda x: x) -> sp.Expr:
    pairs = [(change(value), condition) for value, condition in cases]
    return sp.Piecewise(*pairs, evaluate=False) if len(pairs) > 1 else pairs[0][0]


def common_factor(cases: Cases, lengths: Sequence[sp.Symbol]) -> sp.Expr:
    """Return the powers of the lengths that all the factored values share."""
    powers = [value.as_powers_dict() for value, _ in cases if value != 0]
    return sp.Mul(*(x ** min((each.get(x, 0) for each in powers), default=0) for x in lengths))


def divided(cases: Cases, factor: sp.Expr, number: sp.Expr = sp.S.One) -> sp.Expr:
    """Return the cases over a factor and a number, with no sum multiplied out."""
    return piecewise(
        cases, lambda x: _unexpanded(x.as_coeff_Mul()[0] / number, x.as_coeff_Mul()[1] / factor)
    )


class Sum(sp.Sum):  # type: ignore[misc]
    """SymPy's own multiplies out the cases of all its factors whenever it is built or asked."""

    is_number = False

    def __new__(cls, term: sp.Expr, limits: Sequence[sp.Expr]) -> Any:
        total = sp.Expr.__new__(cls, term, sp.Tuple(*limits))
        total.is_commutative = True
        return total

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        term, (index, low, high) = self.args
        return set((term.free_symbols - {index}) | low.free_symbols | high.free_symbols)


def finite_sum(term: sp.Expr, index: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """Return a sum that is zero over an empty range, where SymPy's would be negative."""
    return Sum(term, (index, low, sp.Max(high, low - 1)))


def written_out_in(
    variable: sp.Symbol, expression: sp.Expr, where: Mapping[sp.Symbol, sp.Expr]
) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
    """Write out the definitions that depend on a variable. Return the result and the others."""
    written: dict[sp.Symbol, sp.Expr] = {}
    for symbol, value in where.items():
        if (value := value.xreplace(written)).has(variable):
            written[symbol] = value
    return expression.xreplace(written), {k: x for k, x in where.items() if k not in written}
