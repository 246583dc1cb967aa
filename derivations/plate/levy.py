"""Lévy's series, for a rectangle whose edges x = 0 and x = a are simply supported.

Each harmonic is Y(y) sin αx. Y is the answer of a plate without end in y, plus a wave that dies
away from each of the edges y = 0 and y = b.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import sympy as sp

from ..algebra.shortening import length, replaced, shortened
from ..records.formula import Argument, Position, Step
from ..records.recurrence import plain_sum
from ..records.substitution import confirm
from .equation import DEFLECTION, FORCE, PRESSURE, D, Result, a, b, by_cramer, nu, q
from .indexed_steps import IndexedSteps, m

x, y, xi, eta = sp.symbols("x y xi eta", nonnegative=True)
x1, x2, y1, y2 = sp.symbols("x1 x2 y1 y2", nonnegative=True)
N = sp.Symbol("N", integer=True, positive=True)
alpha = sp.Symbol("alpha", positive=True)
t = sp.Symbol("t", real=True)  # α times a distance

WAVES = sp.Matrix([sp.exp(-t), t * sp.exp(-t)])
# What vanishes at an edge, from Y and its first three derivatives by t.
CONDITIONS = {
    "s": sp.Matrix([[1, 0, 0, 0], [0, 0, 1, 0]]),
    "c": sp.Matrix([[1, 0, 0, 0], [0, 1, 0, 0]]),
    "f": sp.Matrix([[-nu, 0, 1, 0], [0, nu - 2, 0, 1]]),
}
_LONGEST_WHOLE = 45  # constant that is written without further steps


class Operator(NamedTuple):
    """A result is α^power (weights · (Y, Y', Y'')) cos(αx - lag π/2), with Y' = dY/dt."""

    result: Result
    weights: tuple[sp.Expr | int, ...]
    power: int
    lag: int

    @property
    def rigidity(self) -> sp.Expr:
        """What the result is divided by: D for the deflection, and nothing for a moment."""
        return sp.S.One if self.power else D


# An Operator's weights, as parameters of a routine that serves every result.
WEIGHTS = sp.symbols("of_Y of_slope of_curvature", real=True)
OPERATORS = (
    Operator(DEFLECTION, (1, 0, 0), 0, 1),
    Operator(
        Result("moment_x", "Moment that stretches along x", "N m/m", "M_x"), (1, 0, -nu), 2, 1
    ),
    Operator(
        Result("moment_y", "Moment that stretches along y", "N m/m", "M_y"), (nu, 0, -1), 2, 1
    ),
    Operator(Result("moment_xy", "Twisting moment", "N m/m", "M_xy"), (0, nu - 1, 0), 2, 0),
)


class Source(NamedTuple):
    """Where the load changes with y: by a step of this size, or with `is_impulse` on a line."""

    place: sp.Expr
    size: int
    is_impulse: bool = False


@dataclass(frozen=True)
class Load:
    """Along x it covers `band`, or stands at one place. Along y it is `level` plus `sources`."""

    name: str
    meaning: str
    arguments: Sequence[Argument]
    band: tuple[sp.Expr, ...]
    level: sp.Expr = sp.S.Zero
    sources: tuple[Source, ...] = ()

    @property
    def size(self) -> sp.Symbol:
        return self.arguments[0].symbol

    @property
    def is_even(self) -> bool:
        """Whether it is the same at every x, which leaves the odd harmonics alone."""
        return self.band == (0, a)

    def harmonic(self) -> sp.Expr:
        """Return the coefficient of sin αx, for a size of 1."""
        wave = 2 * sp.sin(alpha * x) / a
        if len(self.band) == 1:
            return wave.xreplace({x: self.band[0]})
        return sp.factor(sp.integrate(wave, (x, *self.band)))


def _place(symbol: sp.Symbol, meaning: str, low: sp.Expr | int, high: sp.Expr) -> Argument:
    return Position(symbol, meaning, "m", at_least=low, at_most=high)


POINT = [
    _place(x, "distance from the edge x = 0", 0, a),
    _place(y, "distance from the edge y = 0", 0, b),
]
SIDES = [
    Argument(a, "side along x", "m"),
    Argument(
        b, "side along y", "m", at_least=a * sp.Float("0.01999"), at_most=a * sp.Float("50.001")
    ),
]
LOADS = (
    Load("uniform", "a uniform load", [PRESSURE], (sp.S.Zero, a), sp.S.One),
    Load(
        "hydrostatic",
        "a load that falls from q at y = 0 to nothing at y = b",
        [PRESSURE],
        (sp.S.Zero, a),
        1 - y / b,
    ),
    Load(
        "patch",
        "a uniform load on the patch from (x1, y1) to (x2, y2)",
        [
            PRESSURE,
            _place(x1, "x at which the patch starts", 0, a),
            _place(y1, "y at which the patch starts", 0, b),
            _place(x2, "x at which the patch ends", 0, a),
            _place(y2, "y at which the patch ends", 0, b),
        ],
        (x1, x2),
        sources=(Source(y1, 1), Source(y2, -1)),
    ),
    Load(
        "point",
        "a force at (xi, eta)",
        [FORCE, _place(xi, "x of the force", 0, a), _place(eta, "y of the force", 0, b)],
        (xi,),
        sources=(Source(eta, 1, is_impulse=True),),
    ),
)


def operator_on(function: sp.Expr) -> sp.Expr:
    """Return the plate's operator on Y(t) sin αx, over α⁴."""
    return function.diff(t, 4) - 2 * function.diff(t, 2) + function


def derivatives(function: sp.Expr | sp.Matrix, sense: sp.Expr | int = 1) -> sp.Matrix:
    """Return it and three derivatives as rows, along a t that runs with or against the own."""
    row = sp.Matrix([function]).T if isinstance(function, sp.Expr) else function.T
    return sp.Matrix.vstack(*(sense**k * row.diff(t, k) if k else row for k in range(4)))


@cache
def reflection(kind: str) -> sp.Matrix:
    """Return what takes the state that arrives at an edge to the constants of the edge's wave."""
    confirm("the waves solve the equation", *map(operator_on, WAVES))
    own = CONDITIONS[kind] * derivatives(WAVES).subs(t, 0)
    return (-own.inv() * CONDITIONS[kind]).applyfunc(sp.factor)


@cache
def line_response() -> sp.Expr:
    """Return the answer of a plate without end to a line load, as a wave away from the line."""
    constants = sp.Matrix(sp.symbols("A B"))
    wave = WAVES.dot(constants)
    level_and_loaded = [wave.diff(t).subs(t, 0), 2 * wave.diff(t, 3).subs(t, 0) - 1]
    return sp.factor(wave.subs(sp.solve(level_and_loaded, list(constants))))


@cache
def _step_response() -> sp.Expr:
    """Return how far the answer to a step falls short of the step, at t beyond it."""
    further = sp.Symbol("s", positive=True)
    return sp.factor(sp.integrate(line_response().subs(t, t + further), (further, 0, sp.oo)))


def endless_state(
    load: Load, place: sp.Expr, sides: Sequence[tuple[sp.Expr, sp.Expr]]
) -> sp.Matrix:
    """Return Y of a plate without end, and its derivatives by αy, for a coefficient α⁴.

    For each source, `sides` gives the distance from it, and 1 or -1 for above or below it.
    """
    state = sp.Matrix([load.level, load.level.diff(y) / alpha, 0, 0]).xreplace({y: place})
    for source, (distance, side) in zip(load.sources, sides, strict=True):
        wave = alpha * line_response() if source.is_impulse else -side * _step_response()
        own = derivatives(wave, side).xreplace({t: alpha * distance})
        own = own.xreplace({side**2: 1, side**3: side, side**4: 1} if side not in (1, -1) else {})
        own[0] += 0 if source.is_impulse else (1 + side) / sp.S(2)
        state += source.size * own
    return state


def states_at_edges(load: Load, distances: Sequence[Sequence[sp.Expr]]) -> list[sp.Matrix]:
    """Return it at y = 0 and y = b, each along its inward normal. `distances` are the sources'."""
    near = endless_state(load, sp.S.Zero, [(d, sp.S(-1)) for d in distances[0]])
    far = endless_state(load, b, [(d, sp.S.One) for d in distances[1]])
    return [near, sp.diag(1, -1, 1, -1) * far]


def strip_deflection(load: Load, order: int) -> sp.Expr:
    """Return a derivative of the deflection of a simply supported strip along x, for D = 1."""
    slope, cubic = sp.symbols("C_1 C_3")

    def deflection(place: sp.Expr, k: int, *, is_past_load: bool = True) -> sp.Expr:
        """Return its k-th derivative, by Macaulay's brackets."""
        loaded = (
            sign * (place - start if is_past_load else sp.Max(place - start, 0)) ** (4 - k)
            for sign, start in zip((1, -1), load.band, strict=True)
            if start != a
        )
        unloaded = (slope * x + cubic * x**3).diff(x, k).subs(x, place)
        return sum(loaded) / sp.factorial(4 - k) + unloaded

    constants = sp.solve([deflection(a, 0), deflection(a, 2)], [slope, cubic])
    if load.is_even:
        return shortened(deflection(x, order).subs(constants), [x])
    return deflection(x, order, is_past_load=False).subs(
        {c: shortened(value) for c, value in constants.items()}
    )


@cache
def _constants(edges: str, load_name: str) -> tuple[IndexedSteps, sp.Expr, sp.Matrix]:
    """Return the steps, the load's coefficient, and the constants of the two edges' waves."""
    load = next(load for load in LOADS if load.name == load_name)
    steps = IndexedSteps([x, y, a, b, alpha, *(own.symbol for own in load.arguments)])
    steps.where[N] = sp.oo
    steps.indexed(alpha, m * sp.pi / a)
    harmonic = load.harmonic().xreplace({sp.cos(a * alpha): (-1) ** m})
    size = steps.indexed(steps.symbol("p"), shortened(load.size * harmonic))
    width = steps.indexed(steps.symbol("lambda"), alpha * b)
    decay = steps.indexed(steps.symbol("e"), sp.exp(-width))

    places = [source.place for source in load.sources]
    arriving = states_at_edges(load, [places, [b - place for place in places]])
    across = derivatives(WAVES, -1).xreplace({sp.exp(-t): decay, t: width})
    alone = [
        (reflection(kind) * state).xreplace({1 / alpha: b / width})
        for kind, state in zip(edges, arriving, strict=True)
    ]
    if load.sources:
        stems = (("Abar", "Bbar"), ("Cbar", "Ebar"))
        alone = [
            sp.Matrix([steps.brief(*x, 3) for x in zip(*own, strict=True)])
            for own in zip(stems, alone, strict=True)
        ]
    echoes = [(reflection(kind) * across).applyfunc(shortened) for kind in edges]
    if edges[0] == edges[1] and alone[0] == alone[1]:
        matrix = sp.eye(2) - echoes[0]
        own = by_cramer(matrix, alone[0], matrix.det())
        first = sp.Matrix([steps.brief(stem, value) for stem, value in zip("AB", own, strict=True)])
        return steps, size, sp.Matrix([*first, *first])
    matrix = (sp.eye(2) - echoes[0] * echoes[1]).applyfunc(shortened)
    right = (alone[0] + echoes[0] * alone[1]).applyfunc(shortened)
    if max(map(length, matrix)) > _LONGEST_WHOLE / 2:
        stems = (("K_11", "K_12"), ("K_21", "K_22"))
        matrix = sp.Matrix(
            2, 2, lambda i, k: steps.brief(stems[i][k], matrix[i, k], 3, [decay, width])
        )
    determinant = steps.brief("Delta", matrix.det(), by=[decay, width])
    whole = by_cramer(matrix, right, determinant).applyfunc(shortened)
    if max(map(length, whole)) > _LONGEST_WHOLE or load.sources:
        known = [decay, *sp.Matrix(alone).free_symbols - {nu, width}]
        right = sp.Matrix(
            [steps.brief(stem, x, 3, known) for stem, x in zip("FG", right, strict=True)]
        )
        whole = by_cramer(matrix, right, determinant)
    first = [steps.brief(stem, value) for stem, value in zip("AB", whole, strict=True)]
    second = zip("CE", alone[1] + echoes[1] * sp.Matrix(first), strict=True)
    return steps, size, sp.Matrix([*first, *(steps.brief(*own, by=first) for own in second)])


def printed_series(
    edges: str, load: Load, operator: Operator
) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
    """Return a result as the strip's own plus the series, with its steps."""
    shared, size, constants = _constants(edges, load.name)
    steps, weights = shared.copy(), sp.Matrix([*operator.weights, 0])
    waves = []
    for own, distance, sense in ((constants[:2], y, 1), (constants[2:], b - y, -1)):
        factor = weights.dot(derivatives(WAVES.dot(own), sense)) / sp.exp(-t)
        waves.append(_wave(factor, distance, own))
    level = load.level
    for source in load.sources:
        side = steps.let("sigma_", sp.Piecewise((1, y >= source.place), (-1, True)))
        distance = steps.let("d_", sp.Abs(y - source.place))
        alone = replace(load, sources=(source,))
        state = sp.expand(weights.dot(endless_state(alone, y, [(distance, side)])))
        waves.append(
            _wave(state.coeff(sp.exp(-alpha * distance)).subs(distance, t / alpha), distance)
        )
        level += 0 if source.is_impulse else source.size * side / 2
    trigonometric = sp.cos(alpha * x - operator.lag * sp.pi / 2)
    term = size * alpha ** (operator.power - 4) * sp.Add(*waves) * trigonometric
    total = plain_sum(steps.labelled(term), (m, sp.S.One, N))
    if level != 0:
        # A factor α² on a sine is minus the second derivative, and α on a cosine the first.
        along = (-1) ** (operator.power // 2) * strip_deflection(load, operator.power)
        twist = level.diff(y) * strip_deflection(load, 1)
        total += load.size * (weights[0] * level * along + weights[1] * twist)
    return total / operator.rigidity, steps.printed_steps()


def _wave(factor: sp.Expr, distance: sp.Expr, constants: Sequence[sp.Expr] = ()) -> sp.Expr:
    short = min((shortened(sp.expand(factor), by) for by in ([t], constants)), key=length)
    return replaced(short * sp.exp(-t), {t: alpha * distance})


def steps() -> Iterator[Step]:
    Y, w = sp.Function("Y")(t), sp.Function("w")(x, y)
    moments = [-D * (w.diff(u, 2) + nu * w.diff(v, 2)) for u, v in ((x, y), (y, x))]
    moments.append(-D * (1 - nu) * w.diff(x, y))
    plate = D * (w.diff(x, 4) + 2 * w.diff(x, 2, y, 2) + w.diff(y, 4))
    yield Step(
        "Kirchhoff's equation of a thin plate, and the moments per length.",
        (plate, q),
        *zip(sp.symbols("M_x M_y M_xy"), moments, strict=True),
    )
    trial = sp.Function("Y")(alpha * y) * sp.sin(alpha * x)

    def on_harmonic(expression: sp.Expr, cubic: sp.Expr) -> sp.Expr:
        return (
            expression.subs(w, trial).doit().replace(sp.Function("Y"), sp.Lambda(t, cubic)).doit()
        )

    general = sp.Add(*(c * t**k for k, c in enumerate(sp.symbols("c:5"))))
    confirm(
        "a harmonic has this equation and these moments",
        on_harmonic(plate, general)
        - D * alpha**4 * operator_on(general).subs(t, alpha * y) * sp.sin(alpha * x),
        *(
            on_harmonic(moment, general)
            - D
            * alpha**2
            * sp.Matrix([*own.weights, 0]).dot(derivatives(general)).subs(t, alpha * y)
            * sp.cos(alpha * x - own.lag * sp.pi / 2)
            for moment, own in zip(moments, OPERATORS[1:], strict=True)
        ),
    )
    yield Step(
        "With α = mπ/a, each term Y sin αx is simply supported at x = 0 and x = a. In t = αy, and "
        "for the load's term p g(y) sin αx, the equation becomes an ordinary one.",
        (operator_on(Y), sp.Symbol("p") * sp.Symbol("g") / (D * alpha**4)),
    )
    yield Step(
        "A plate without end in y answers a load that is linear in y like a row of beams. It "
        "answers a line load with this wave, at the distance t, and a step with its integral.",
        (sp.Symbol("Y"), line_response()),
    )
    state = sp.Matrix([Y, *(Y.diff(t, k) for k in (1, 2, 3))])
    yield Step(
        "Each of the other edges adds a wave that dies away from it. That is (A + Bt) exp(-t) from "
        "y = 0, and the same with C and E from y = b. Two conditions at each edge fix the four "
        "constants. A bar marks the value that one would have without the opposite edge."
    )
    for kind, words in (
        ("s", "A simple edge has no deflection and no moment."),
        ("c", "A clamped edge has no deflection and no slope."),
        ("f", "A free edge has no moment and no Kirchhoff shear."),
    ):
        yield Step(words, *((row, 0) for row in CONDITIONS[kind] * state))
    decay, angle = sp.symbols("delta theta")
    yield Step(
        "On an edge and beside a load the series converges slowly. So the functions take the "
        "waves of the load and their first reflections in closed form, as sums of this kind. What "
        "is left falls as exp(-αb) everywhere.",
        sp.Sum(
            sp.exp(-m * decay) * sp.sin(m * angle) / m ** sp.Symbol("k"), (m, sp.Symbol("M"), sp.oo)
        ),
    )
