"""Stage 1b: lets values be complex on the way to a real result, on SymPy's principal branches."""

from functools import cache

import sympy as sp
from sympy.codegen.cfunctions import log1p

from ..derivations.records.formula import Certainly
from ..evaluation.terms import bound_parts
from .program import BINDERS, REAL_VALUED, AsComplex, Program, bind, rebuilt

_COMPLEX_OFF_RANGE = (sp.log, sp.asin, sp.acos, sp.acosh, sp.atanh)
_REAL_OF_IMAGINARY = (sp.cos, sp.cosh, sp.Abs)


def is_complex(program: Program) -> bool:
    values = (*program.definitions.values(), *program.results)
    return any(value.has(sp.I, sp.re, sp.im, sp.arg, AsComplex) for value in values)


def widened(program: Program) -> Program:
    """Let roots and logarithms of negative numbers be complex, but in names declared real."""
    definitions = {s: _widened(value, not s.is_real) for s, value in program.definitions.items()}
    results = tuple(_widened(result, True) for result in program.results)
    return Program(program.parameters, definitions, results)


def may_pass_through_complex(program: Program) -> bool:
    """Whether a program in reals has imaginary parts that may cancel, as in a root of a cubic."""

    @cache
    def sources(node: sp.Basic) -> int:
        """How many times an imaginary part can enter the node."""
        if node in program.definitions:
            return 0 if node.is_real else sources(program.definitions[node])
        if isinstance(node, sp.Piecewise):
            return max(sources(value) for value, _ in node.args)
        if isinstance(node, BINDERS):
            return sources(bound_parts(node)[0]) if isinstance(node, sp.Sum) else 0
        count = _may_leave_the_reals(node) + sum(map(sources, node.args))
        if node.is_Add:  # square roots that are only added up do not cancel
            count -= max(0, sum(sources(t) == 1 and has_root(t) for t in node.args) - 1)
        return 2 * count if isinstance(node, _REAL_OF_IMAGINARY) else count

    def has_root(term: sp.Expr) -> bool:
        factors = (f for f in sp.Mul.make_args(term) if f.is_Pow and _may_leave_the_reals(f))
        return any((2 * factor.exp).is_Integer for factor in factors)

    return not is_complex(program) and sources(program.results[0]) > 1


def with_complex_fallback(program: Program) -> Program:
    """Return a program of one result that turns to complex numbers where reals give no value."""
    if not may_pass_through_complex(program):
        return program
    wide, written_out = widened(program), dict[sp.Basic, sp.Basic]()

    @cache
    def inlined(node: sp.Basic) -> sp.Basic:  # so that it is computed only if it is needed
        return written_out.get(node, node) if node.is_Atom else rebuilt(node, inlined)

    for symbol, value in wide.definitions.items():
        if not symbol.is_real:
            written_out[symbol] = inlined(value)
    real = sp.Dummy("in_reals")
    has_value = Certainly(sp.Le(abs(real), sp.oo, evaluate=False))
    result = sp.Piecewise((real, has_value), (inlined(wide.results[0]), True), evaluate=False)
    return Program(program.parameters, {**program.definitions, real: program.results[0]}, (result,))


def _may_leave_the_reals(node: sp.Basic) -> bool:
    if node.is_Pow:
        return not node.exp.is_integer and not node.base.is_nonnegative
    if isinstance(node, log1p):
        return not (node.args[0] + 1).is_nonnegative
    return isinstance(node, _COMPLEX_OFF_RANGE) and not node.is_real


def _widened(node: sp.Basic, may_be_complex: bool) -> sp.Basic:
    inside = may_be_complex or isinstance(node, REAL_VALUED)
    node = rebuilt(node, lambda part: _widened(part, inside))
    if isinstance(node, sp.Integral | sp.Sum) and node.function.has(sp.I, AsComplex):
        real, imaginary = (
            bind(node.func, part(node.function, evaluate=False), *node.limits[0])
            for part in (sp.re, sp.im)
        )
        return real + sp.I * imaginary
    if not (may_be_complex and _may_leave_the_reals(node)) or isinstance(node.args[0], AsComplex):
        return node
    if node.is_Pow:
        return AsComplex(node.base) ** node.exp
    return node.func(AsComplex(node.args[0]), evaluate=False)
