"""How floats sum Lévy's series, to the same digits on an edge, under a load and on a narrow plate.

A harmonic whose waves reach across the plate is found from its initial values. From the others
the waves of the load and their first reflections are taken in closed form, and a few terms sum
the rest. One routine serves all edges and all results of a load.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache

import sympy as sp

from ..records.damped_sum import DampedSum
from ..records.definitions import Definitions
from ..records.recurrence import plain_sum
from ..records.routine import Routine
from ..records.substitution import confirm
from . import levy
from .equation import EDGE_FLAGS, EDGES, a, at_edge, b, by_cramer, flags, nu
from .levy import CONDITIONS, WAVES, WEIGHTS, Load, Operator, alpha, derivatives, t, x, y
from .series import taylor

# In units of 1/α: a plate narrower than the first needs initial values, and a wave that has
# crossed the second is negligible.
_NARROW, _WIDE = 2, 34
_power, _lag = sp.symbols("power lag", real=True)
_index = sp.Symbol("k", integer=True)
_Let = Callable[[str, sp.Expr], sp.Expr]


def summed(edges: str, load: Load, operator: Operator) -> sp.Expr:
    """Return a result for D = 1 and a load of size 1."""
    given = *flags(edges[0]), *flags(edges[1]), *operator.weights, operator.power, operator.lag
    return _series(load.name).parts(*_geometry(load), *given)[0]


def _geometry(load: Load) -> list[sp.Symbol]:
    return [x, y, a, b, *(argument.symbol for argument in load.arguments[1:]), nu]


def _parameters(load: Load) -> list[sp.Symbol]:
    return [*_geometry(load), *EDGE_FLAGS[0], *EDGE_FLAGS[1], *WEIGHTS, _power, _lag]


def _result(state: sp.Matrix) -> sp.Matrix:
    return sp.Matrix([[*WEIGHTS, 0]]) * state


@cache
def _series(name: str) -> Routine:
    load, steps = next(load for load in levy.LOADS if load.name == name), Definitions()
    stride = 2 if load.is_even else 1
    first, last = (
        steps.let("m_", sp.ceiling(width * a / (sp.pi * b))) for width in (_NARROW, _WIDE)
    )
    reflections = {kind: levy.reflection(kind) for kind in EDGES}
    mirrors = [steps.let_entries("mirror_", at_edge(reflections, edge)) for edge in (0, 1)]

    def total(harmonic: Routine, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        wave = (1 + stride * _index) * sp.pi / a
        term = harmonic.parts(wave, *harmonic.parameters[1:])[0]
        return plain_sum(
            term, (_index, sp.ceiling((low - 1) / stride), sp.ceiling((high - 1) / stride) - 1)
        )

    narrow = steps.let("narrow", total(_from_initial_values(load), sp.S.One, first))
    echoes = steps.let("echoes", total(_later_reflections(load, mirrors), first, last + 1))
    closed = _slow_part(load, mirrors, first, steps)
    return Routine(f"levy_{name}", _parameters(load), steps.where, [narrow + echoes + closed])


def _harmonic(
    name: str, load: Load, shape: sp.Expr, steps: Definitions, *others: sp.Symbol
) -> Routine:
    size = 4 / (a * alpha) if load.is_even else load.harmonic()
    term = size * alpha ** (_power - 4) * shape * sp.cos(alpha * x - _lag * sp.pi / 2)
    used = sp.Tuple(term, *steps.where.values()).free_symbols
    parameters = [alpha, *(own for own in (*_parameters(load), *others) if own in used)]
    return Routine(f"{name}_{load.name}", parameters, steps.where, [term])


@cache
def _krylov() -> Routine:
    """K_3 starts with a third derivative of 1, and K_n' = K_(n-1). It gives K_-3 to K_5."""
    steps, line = Definitions(), (t * sp.cosh(t) - sp.sinh(t)) / 2
    confirm(
        "it solves the equation",
        levy.operator_on(line),
        derivatives(line).subs(t, 0) - sp.eye(4)[:, 3],
    )
    closed = {2: line.diff(t), 3: line, 4: sp.integrate(line, (t, 0, t))}
    closed[5] = sp.integrate(closed[4], (t, 0, t))
    functions = {n: steps.let("K_", taylor(form, t, 26)) for n, form in closed.items()}
    for n in range(1, -4, -1):
        forcing = t**n if n >= 0 else 0
        functions[n] = steps.let("K_", forcing + 2 * functions[n + 2] - functions[n + 4])
    return Routine("krylov", [t], steps.where, [functions[n] for n in range(-3, 6)])


def _from_initial_values(load: Load) -> Routine:
    steps = Definitions()

    def functions(distance: sp.Expr, numbers: Sequence[int]) -> sp.Matrix:
        values = steps.call("krylov_", _krylov()(alpha * distance))
        return sp.Matrix([[values[n + 3 - k] for n in numbers] for k in range(4)])

    def loaded(place: sp.Expr) -> sp.Matrix:
        level = sp.Matrix([load.level.subs(y, 0), load.level.diff(y) / alpha])
        state = functions(place, (4, 5)) * level
        for source in load.sources:
            beyond = (
                b - source.place if place == b else steps.let("beyond", sp.Max(y - source.place, 0))
            )
            own = alpha * functions(beyond, [3]) if source.is_impulse else functions(beyond, [4])
            state += source.size * own
        return state

    initial = sp.Matrix([[1, 0, 0, 0], [0, 1, 0, 0], [2, 0, 1, 0], [0, 2, 0, 1]])  # of K_0 .. K_3
    allowed = {
        kind: sp.Matrix.hstack(*(rows * initial).nullspace()) for kind, rows in CONDITIONS.items()
    }
    allowed["f"] = allowed["f"] * allowed["f"][:2, :].inv()  # which has no pole at ν = 0
    allowed = {kind: states.applyfunc(sp.factor) for kind, states in allowed.items()}
    start = steps.let_entries("start_", at_edge(allowed, 0))
    rows = steps.let_entries("row_", at_edge(CONDITIONS, 1))

    matrix = steps.let_entries(
        "gap_", rows * steps.let_entries("end_", functions(b, range(4)) * start)
    )
    right = steps.let_entries("load_", -rows * loaded(b))
    constants = steps.let_entries(
        "C_", by_cramer(matrix, right, steps.let("determinant", matrix.det()))
    )
    state = functions(y, range(4)) * steps.let_entries("c_", start * constants) + loaded(y)
    return _harmonic("narrow", load, _result(state)[0], steps)


def _arriving(load: Load, let: _Let) -> list[sp.Matrix]:
    places = [source.place for source in load.sources]
    return levy.states_at_edges(load, [places, [let("to_edge", b - place) for place in places]])


def _later_reflections(load: Load, mirrors: Sequence[sp.Matrix]) -> Routine:
    steps = Definitions()

    def waves(distance: sp.Expr, sense: int) -> sp.Matrix:
        return derivatives(WAVES, sense).xreplace({t: steps.let("t_", alpha * distance)})

    across = steps.let_entries("across_", waves(b, -1))
    echoes = [steps.let_entries("echo_", mirror * across) for mirror in mirrors]
    states = (steps.let_entries("state_", state) for state in _arriving(load, steps.let))
    alone = [
        steps.let_entries("alone_", mirror * state)
        for mirror, state in zip(mirrors, states, strict=True)
    ]
    matrix = steps.let_entries("gap_", sp.eye(2) - echoes[0] * echoes[1])
    right = steps.let_entries("load_", alone[0] + echoes[0] * alone[1])
    near = steps.let_entries(
        "near_", by_cramer(matrix, right, steps.let("determinant", matrix.det()))
    )
    later_far = steps.let_entries("later_", echoes[1] * near)
    later_near = steps.let_entries("later_", echoes[0] * (alone[1] + later_far))
    shape = _result(waves(y, 1) * later_near + waves(b - y, -1) * later_far)[0]
    entries = dict.fromkeys(entry for mirror in mirrors for entry in mirror if entry.is_Symbol)
    steps.taken |= {entry.name for entry in entries}
    return _harmonic("echoes", load, shape, steps, *entries)


def _slow_part(
    load: Load, mirrors: Sequence[sp.Matrix], first: sp.Expr, steps: Definitions
) -> sp.Expr:
    """Return the sum from m = first on, of the waves of the load and their first reflections."""
    let = steps.let

    def named(shape: sp.Expr) -> sp.Expr:
        return sp.Add(
            *(let("c_", c) * alpha**k * sp.exp(-alpha * d) for (d, k), c in _waves_in(shape))
        )

    sides = []
    for source in load.sources:
        side = let("side", sp.Piecewise((1, y >= source.place), (-1, True)))
        sides.append((let("distance", side * (y - source.place)), side))
    shape = named(_result(levy.endless_state(load, y, sides))[0])
    ways = (y, 1), (let("to_edge", b - y), -1)
    for mirror, state, (distance, sense) in zip(mirrors, _arriving(load, let), ways, strict=True):
        results = _result(derivatives(WAVES, sense).xreplace({t: alpha * distance}))
        shape += sum(
            named(own) * named(constant)
            for own, constant in zip(results, mirror * state, strict=True)
        )

    unit, total = let("unit", sp.pi / a), sp.S.Zero
    angles = list(_angles(load, let))
    for (distance, power), factor in _waves_in(shape):
        power += len(load.band) == 1  # a band's coefficient has a further 1/α
        decay, order = let("decay", distance / a), 5 - power - _power
        sums = (size * DampedSum(decay, turns, order, first, lag) for size, turns, lag in angles)
        total += let("sum_", factor * unit**power * sp.Add(*sums))
    return total * unit ** (_power - 5) / a


def _waves_in(shape: sp.Expr) -> list[tuple[tuple[sp.Expr, int], sp.Expr]]:
    """Return the factor of each α^power exp(-α distance)."""
    found: dict[tuple[sp.Expr, int], sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for term in sp.Add.make_args(sp.expand(shape)):
        waves = term.atoms(sp.exp)
        rest = term.xreplace(dict.fromkeys(waves, sp.S.One))
        distance = (
            sp.expand(-sp.log(term / rest).expand(force=True) / alpha) if waves else sp.S.Zero
        )
        factor, power = rest.as_coeff_exponent(alpha)
        found[distance, int(power)] += factor
    kept = (item for item in found.items() if item[1] != 0)
    return sorted(kept, key=lambda item: sp.default_sort_key(sp.Tuple(*item[0])))


def _angles(load: Load, let: _Let) -> Iterator[tuple[sp.Expr, sp.Expr, sp.Expr]]:
    """Yield the size, turns and lag of each cosine in the load's coefficient times the result's."""
    if load.is_even:
        yield sp.S(2), let("turns_", x / a), _lag
        yield sp.S(-2), let("turns_", (x - a) / a), _lag
        return
    own_lag = int(len(load.band) == 1)
    for size, place in zip((1, -1), load.band, strict=False):
        # The mirror image is taken in the nearer edge, where its distance keeps its digits.
        image = sp.Piecewise(
            (x + place, x + place <= a), (let("gap_", x - a) + let("gap_", place - a), True)
        )
        yield sp.S(size), let("turns_", (x - place) / a), _lag - own_lag
        yield sp.S(size), let("turns_", let("image", image) / a), _lag + own_lag
