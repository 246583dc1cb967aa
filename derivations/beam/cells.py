"""Carries a cut over m equal cells at once, by solving the recurrence from cell to cell."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import sympy as sp

from ..records.routine import Routine
from ..records.substitution import confirm
from ..sequences.recurrence import decaying_ratio, power
from . import chebyshev, transfer
from .crossing import Action, ReferenceSizes, crossing, exactly
from .equation import CUT
from .parts import CELL, CellRun, Joint, Span
from .script import STEP, Script, Values, choice, exceeds

_MOST_AMOUNTS = 8  # different lengths and stiffnesses of a cell, whose matrices are written out
m = chebyshev.m


class CellSolution(NamedTuple):
    """A routine of (m, operands, cut), and the equations that explain it."""

    routine: Routine
    operands: Values
    equations: tuple[tuple[sp.Expr, sp.Expr], ...]


@cache
def solved(run: CellRun, direction: int) -> CellSolution | None:
    """Return the closed form, or None where the cells must be crossed one by one."""
    parts = run.cell[::direction]
    if any(isinstance(part, Span) and not part.terms.is_polynomial for part in parts):
        return None
    actions = [
        (routine, tuple(sp.factor(sp.expand(value)) for value in operands))
        for part in parts
        for routine, operands in crossing(part, None, direction, ReferenceSizes())
    ]
    if any(value.has(CELL) for _, operands in actions for value in operands):
        return None
    joints = [part for part in parts if isinstance(part, Joint)]
    is_supported = any(joint.spring == sp.oo for joint in joints)
    if not is_supported and any(
        joint.hinge or joint.rotational_spring == sp.oo for joint in joints
    ):
        return None
    general, amounts = _in_symbols(actions)
    if sum(symbol.is_positive is True for symbol in amounts) > _MOST_AMOUNTS:
        return None
    found = (_on_supports if is_supported else _on_springs)(general, tuple(amounts))
    if found is None:
        return None
    equations = tuple((left, right.xreplace(amounts)) for left, right in found[1])
    return CellSolution(found[0], tuple(amounts.values()), equations)


def _in_symbols(actions: Sequence[Action]) -> tuple[tuple[Action, ...], dict[sp.Symbol, sp.Expr]]:
    """Give the actions symbols for operands, so that like cells share one solution."""
    names: dict[tuple[sp.Expr, bool], sp.Symbol] = {}

    def named(value: sp.Expr, is_load: bool) -> sp.Expr:
        number, rest = value.as_coeff_Mul()
        if rest == 1 or value == 0:
            return value
        number, rest = (number, rest) if is_load else (abs(number), sp.sign(number) * rest)
        assumption = {"real" if is_load else "positive": True}
        fresh = sp.Symbol(f"{'f' if is_load else 'a'}_{len(names) + 1}", **assumption)
        return number * names.setdefault((rest, is_load), fresh)

    general = tuple(
        (routine, tuple(named(value, routine == transfer.jump()) for value in operands))
        for routine, operands in actions
    )
    return general, {symbol: value for (value, _), symbol in names.items()}


def _matrix(actions: Sequence[Action]) -> sp.Matrix:
    """Return the matrix of one cell on a cut."""
    return sp.Matrix(exactly(actions, CUT)).jacobian(CUT)


def _named(script: Script, stem: str, matrix: sp.Matrix) -> sp.Matrix:
    def named(entry: sp.Expr) -> sp.Expr:
        number, rest = sp.factor_terms(sp.expand(entry)).as_coeff_Mul()
        return number * script.let(stem, rest)

    return sp.Matrix(matrix).applyfunc(named)


def _times(script: Script, matrix: sp.Matrix, vector: Sequence[sp.Expr]) -> sp.Matrix:
    return sp.Matrix(script.lets("v", matrix * sp.Matrix(vector)))


_Found = tuple[Routine, tuple[tuple[sp.Expr, sp.Expr], ...]]


@cache
def _on_supports(actions: tuple[Action, ...], amounts: Values) -> _Found | None:
    """A rigid support leaves one redundant in a cell, and so one ratio r.

    Over their largest eigenvalue, g is multiplied by r in each cell, and the minors near their
    limit as r**2 does. Where a hinge takes the redundant away they reach it at once.
    """
    whole, script = _matrix(actions), Script(m, *amounts, *CUT)
    C, T = whole[:5, :5], whole[5:, 5:]
    middle, side = sp.expand(C.trace()), sp.expand(T.trace())
    confirm("the cell multiplies g by one number", T * T - side * T)
    is_redundant = side != 0 and not (C * C - middle * C).expand().is_zero_matrix
    if is_redundant:
        confirm("the cell's minors obey three terms", C**3 - middle * C**2 + side**2 * C)
        above, below = sp.cancel(-side / middle).as_numer_denom()
        ratio = decaying_ratio(above, below)
    elif (C * C - middle * C).expand().is_zero_matrix and middle != 0 and side.is_nonpositive:
        ratio = sp.factor(side / middle)
    else:
        return None
    r = script.let("r", ratio)
    later = r**2 if is_redundant else sp.S.Zero
    Z = _named(script, "z", whole)
    shrink = script.let("shrink", (1 + later) / middle)

    def step(cut: Sequence[sp.Expr]) -> sp.Matrix:
        return sp.Matrix(script.lets("y", shrink * (Z * sp.Matrix(cut))))

    first = step(CUT)
    rest = script.whole("k", choice((m - 2, exceeds(m, 2)), (0, True)))
    decayed = script.let("r_k", _power(ratio, r, rest))
    faded = decayed**2 if is_redundant else _power(sp.S.Zero, sp.S.Zero, rest)
    fading = (first - step(first))[:5, 0] / (1 - later)
    limit = first[:5, 0] - fading
    loading = decayed * first[5:, 0]
    if not whole[5:, :5].is_zero_matrix:
        between = decayed * (1 - decayed) / (r - later) if is_redundant else sp.S.Zero
        summed = limit * (1 - decayed) / (1 - r) + fading * between
        if not is_redundant:
            summed += (
                fading * (1 - faded) * _power(ratio, r, choice((m - 3, exceeds(m, 3)), (0, True)))
            )
        loading += step([*summed, 0, 0, 0, 0])[5:, 0]
    last = step([*(limit + faded * fading), *loading])
    results = [choice((b, exceeds(m, 1)), (a, True)) for a, b in zip(first, last, strict=True)]
    return script.routine("spans", _unless_none(results)), ((sp.Symbol("r"), ratio),)


def _power(ratio: sp.Expr, name: sp.Expr, count: sp.Expr) -> sp.Expr:
    """Each span turns the ratio's sign, unless shear outweighs bending."""
    if ratio == 0:
        return choice((0, exceeds(count, 0)), (1, True))
    is_negative = exceeds(0, name) if ratio.is_negative is None else sp.S(ratio.is_negative)
    return choice((power(name, count), is_negative), (power(name, count, negative=False), True))


def _unless_none(results: Sequence[sp.Expr]) -> list[sp.Expr]:
    pairs = zip(results, CUT, strict=True)
    return [choice((after, exceeds(m, 0)), (before, True)) for after, before in pairs]


@cache
def _on_springs(actions: tuple[Action, ...], amounts: Values) -> _Found:
    """Without a rigid support a cell has two ratios, which may be complex or equal."""
    script = Script(m, *amounts, *CUT)
    bare = [action for action in actions if action[0] != transfer.jump()]
    whole = _matrix(bare)
    inverse = _matrix([_undone(action) for action in reversed(bare)])
    S, D = ((whole + inverse) / 2 - sp.eye(9)).expand(), ((whole - inverse) / 2).expand()
    total = sp.expand(S[5:, 5:].trace() / 2)
    product = sp.expand((total**2 - (S[5:, 5:] ** 2).trace() / 2) / 2)
    shifted = (S - sp.diag(*[2 * (total + product)] * 5, *[total] * 4)).expand()
    confirm("S has two eigenvalues", shifted[5:, 5:] * S[5:, 5:] + product * sp.eye(4))
    spread = (total**2 - 4 * product) * sp.eye(5)
    confirm("the minors' S has two more", (shifted[:5, :5] * S[:5, :5] + spread) * D[:5, :5])
    chebyshev.confirm_forms()
    p, s = script.let("p", sp.factor(total)), script.let("s", sp.factor(product))
    count = script.let("count", 1 + (m - 1) * STEP.parts(m)[0])
    is_free = total == 0 and product == 0

    def numbers(routine: Routine, polynomials: Values) -> Values:
        return polynomials if is_free else script.call("c", routine(count, p, s))

    cut, ends = sp.Matrix(CUT), []
    if len(bare) < len(actions):
        load = _load_of(actions)
        odd = D[5:, 5:] * load
        basis = sp.Matrix.hstack(load, shifted[5:, 5:] * load, odd, shifted[5:, 5:] * odd)
        weights = numbers(chebyshev.loading(), chebyshev.polynomial_loading())
        basis = _named(script, "b", basis)
        ends = [basis * sp.Matrix(weights[side : side + 4]) for side in (0, 4)]
        cut = sp.Matrix(script.call("y", transfer.jump()(*-ends[0], *cut)))
    Tu, Tv, Uu, Uv, e, Gu, Gv, Hu, Hv = numbers(chebyshev.powers(), chebyshev.polynomial_powers())
    S, D, shifted = (_named(script, "z", matrix) for matrix in (S, D, shifted))
    even, odd = _times(script, S[:5, :5], cut[:5]).col_join(cut[5:, 0]), _times(script, D, cut)

    def mixed(in_minors: Values, in_loading: Values) -> sp.Matrix:
        weights = [in_minors] * 5 + [in_loading] * 4
        return sp.Matrix([a * x + b * y for (a, b), x, y in zip(weights, even, odd, strict=True)])

    after = mixed((Gu, Hu), (Tu, Uu)) + shifted * sp.Matrix(
        script.lets("v", mixed((Gv, Hv), (Tv, Uv)))
    )
    results = script.lets("y", after + sp.Matrix([*(e * cut[:5, 0]), 0, 0, 0, 0]))
    if ends:
        results = script.call("y", transfer.jump()(*ends[1], *results))
    sigma, r = sp.symbols("sigma r")
    equations = ((sigma**2 - total * sigma + product, sp.S.Zero), (r + 1 / r, 2 + 2 * sigma))
    return script.routine("cells", _unless_none(results)), equations


def _undone(action: Action) -> Action:
    """Return the inverse: a piece of negative length, or a spring of negative stiffness."""
    routine, operands = action
    if routine.name.startswith("piece"):
        return routine, (-operands[0], *operands[1:])
    return routine, (*operands[:2], -operands[2])


def _load_of(actions: Sequence[Action]) -> sp.Matrix:
    """Return the state at the end of a cell that starts from rest."""
    state = sp.zeros(4, 1)
    for routine, operands in actions:
        if routine == transfer.jump():
            state += sp.Matrix(operands)
        else:  # g is carried as a state is
            state = sp.Matrix(exactly([(routine, operands)], (0, 0, 0, 0, 0, *state))[5:])
    return state
