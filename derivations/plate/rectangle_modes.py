"""Frequencies and buckling loads of a rectangle whose edges x = 0 and x = a are simply supported.

A mode is Y(y) sin(mπx/a). Lengths are in units of b, and μ = mπb/a. Both problems come to
(Y'' - μ²Y)'' - μ²(Y'' - μ²Y) = κ²Y, with κ = ωb² sqrt(mass/D), or κ² = μ²Nb²/D.
"""

from collections.abc import Iterator
from functools import cache

import sympy as sp

from ..algebra.shortening import shortened
from ..records.definitions import Definitions
from ..records.formula import Argument, Formula, Root, Step
from ..records.routine import Routine, parts_of
from ..records.substitution import confirm
from . import counting
from .counting import BY_COUNTING, Inertia
from .equation import EDGES, MASS, MATERIAL, D, a, b, j, mass, nu
from .indexed_steps import IndexedSteps, m
from .levy import SIDES

mu, kappa, p, r, U, V = sp.symbols("mu kappa p r U V", positive=True)
_STEPS = {
    p: sp.sqrt(kappa + mu**2),
    r: sp.sqrt(kappa - mu**2),
    U: kappa + (1 - nu) * mu**2,
    V: kappa - (1 - nu) * mu**2,
}
_MOST_MODES = 1000
# No mode of any edges has a κ² below 3/4 of μ⁴. The odd factors keep trials off round numbers.
_LEAST, _MARGIN = sp.Rational(71, 97), sp.Rational(103, 101)


def edges_text(edges: str) -> str:
    first, second = (EDGES[kind] for kind in edges)
    own = (
        f"{first} at y = 0 and y = b"
        if first == second
        else f"{first} at y = 0 and {second} at y = b"
    )
    return "simple all round" if edges == "ss" else f"simple at x = 0 and x = a, {own}"


def frequency(edges: str) -> Formula:
    first = sp.pi * b / a
    along = sp.Min(sp.ceiling(sp.sqrt(j * a / b)), j)
    highest = _MARGIN * ((along * first) ** 2 + (sp.pi * (sp.ceiling(j / along) + 1)) ** 2)
    root = counting.counted_root(
        _all_harmonics(edges), [first, nu, sp.S.Zero], j, _LEAST * first**2, highest
    )
    unit, wave = sp.sqrt(D / mass) / b**2, sp.Symbol("k", positive=True)
    printed, where = _printed_root(edges, wave, wave**2, j, j)
    return Formula(
        f"frequency_s{edges[0]}s{edges[1]}",
        root * unit,
        [mode_number(_MOST_MODES), *SIDES, *MATERIAL, MASS],
        meaning=f"Circular frequency of the j-th mode of a plate that is {edges_text(edges)}",
        unit="rad/s",
        symbol="omega",
        evidence=BY_COUNTING,
    ).shown_as(printed**2 * unit, where)


def mode_number(most: int) -> Argument:
    return Argument(j, "number of the mode, from the lowest", at_most=most)


def buckling_load(edges: str) -> Formula:
    first = sp.pi * b / a
    best = sp.ceiling(a / b) * first
    highest = _MARGIN * (best + 4 * sp.pi**2 / best) ** 2
    root = counting.counted_root(
        _all_harmonics(edges), [first, nu, sp.S.One], sp.S.One, _LEAST * first**2, highest
    )
    load = sp.Symbol("k", positive=True)
    printed, where = _printed_root(edges, load, mu * load, sp.ceiling(2 * a / b), sp.S.One)
    return Formula(
        f"buckling_load_s{edges[0]}s{edges[1]}",
        root * D / b**2,
        [*SIDES, *MATERIAL],
        meaning=f"Compression along x that buckles a plate that is {edges_text(edges)}",
        unit="N/m",
        symbol="N_cr",
        evidence=BY_COUNTING,
    ).shown_as(printed**2 * D / b**2, where)


@cache
def characteristic(edges: str) -> sp.Expr:
    """Return what vanishes at an eigenvalue, in the symbols of `_STEPS`."""
    y, columns = sp.Symbol("y"), []
    values = {
        symbol: value.xreplace({kappa: (p**2 + r**2) / 2}) for symbol, value in _STEPS.items()
    }
    known = {U: values[U], V: values[V], mu: sp.sqrt((p**2 - r**2) / 2)}
    for shape, of_moment, of_shear in (
        (sp.cosh(p * y), U, V),
        (sp.sinh(p * y) / p, U, V),
        (sp.cos(r * y), -V, -U),
        (sp.sin(r * y) / r, -V, -U),
    ):
        moment, shear = of_moment * shape, of_shear * shape.diff(y)
        gaps = (
            shape.diff(y, 4) - 2 * mu**2 * shape.diff(y, 2) - p**2 * r**2 * shape,
            shape.diff(y, 2) - nu * mu**2 * shape - moment,
            shape.diff(y, 3) - (2 - nu) * mu**2 * shape.diff(y) - shear,
        )
        confirm("it is a mode, with this moment and shear", *(gap.subs(known) for gap in gaps))
        held = {"s": (shape, shape.diff(y, 2)), "c": (shape, shape.diff(y)), "f": (moment, shear)}
        columns.append([x.subs(y, place) for place, kind in enumerate(edges) for x in held[kind]])
    plain = sp.expand(sp.Matrix(columns).det(method="berkowitz") * p * r)
    plain = plain.subs({sp.cosh(p) ** 2: 1 + sp.sinh(p) ** 2, sp.cos(r) ** 2: 1 - sp.sin(r) ** 2})
    factors = (own for own in sp.Mul.make_args(sp.factor(plain)) if own.has(sp.sin, sp.cos))
    return shortened(sp.Mul(*factors), [sp.sin, sp.cos, sp.sinh, sp.cosh]) / r


def _printed_root(
    edges: str, unknown: sp.Symbol, square: sp.Expr, harmonics: sp.Expr, number: sp.Expr
) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
    steps = IndexedSteps()
    steps.indexed(mu, m * sp.pi * b / a)
    for symbol, value in _STEPS.items():
        steps.indexed(symbol, value.xreplace({kappa: square}))
    own = steps.indexed(sp.Symbol("Delta"), characteristic(edges))
    product = sp.Product(steps.labelled(own), (m, 1, harmonics))
    return Root(product, unknown, 0, sp.oo, number), steps.printed_steps()


@cache
def half_strip() -> Routine:
    """Return the edge slopes of the even and the odd solution of Y'' = sY that are 1 at the edge.

    The third result has the sign of the sine of the phase across the strip, and the last is that
    phase over π.
    """
    steps, s = Definitions(), sp.Symbol("s", real=True)
    root = steps.let("root", sp.sqrt(sp.Abs(s) + sp.Float(1e-200)))
    tangent = steps.let(
        "tangent", sp.Piecewise((sp.tanh(root / 2), s >= 0), (sp.tan(root / 2), True))
    )
    is_waving = steps.let("is_waving", counting.is_negative(s))
    sine = 1 - is_waving + is_waving * 2 * tangent / (root * (1 + tangent**2))
    results = (1 - 2 * is_waving) * root * tangent, root / tangent, sine, is_waving * root / sp.pi
    return Routine("half_strip", [s], steps.where, results)


def _one_harmonic(edges: str, square: sp.Expr, steps: Definitions) -> Inertia:
    decaying, (*waving, sine, phase) = (
        half_strip().parts(mu**2 + sign * square) for sign in (1, -1)
    )
    simple = counting.half_waves(phase, sine, steps)

    def released(kinds: str, slopes: list[sp.Matrix]) -> Inertia:
        """At a clamped edge the moment is unknown, and at a free one the deflection."""
        unknowns = sp.symbols(f"y:{len(kinds)}")
        pairs = list(zip(kinds, unknowns, strict=True))
        values = sp.Matrix([int(kind == "f") * own for kind, own in pairs])
        laplacians = (
            sp.Matrix([int(kind == "c") * own for kind, own in pairs]) - (1 - nu) * mu**2 * values
        )
        decaying, waving = slopes
        form = counting.edge_energy(decaying, waving, square, values, 0 * values, laplacians)
        own = counting.form_inertia(form, [own for kind, own in pairs if kind != "s"], steps)
        return Inertia(own.count - kinds.count("c"), own.size)

    if edges[0] == edges[1] != "s":
        halves = [
            released(edges[0], [sp.Matrix([own[k]]) for own in (decaying, waving)]) for k in (0, 1)
        ]
        return Inertia(
            simple + sum(own.count for own in halves),
            sp.Min(*(abs(own.size) for own in halves), evaluate=False),
        )
    slopes = [
        sp.Matrix([[even + odd, even - odd], [even - odd, even + odd]]) / 2
        for even, odd, *_ in (decaying, waving)
    ]
    whole = released(edges, slopes)
    return Inertia(simple + whole.count, abs(whole.size * sine))


@cache
def _all_harmonics(edges: str) -> Routine:
    """Return the count over all m, and the least size. A trial is κ or, for buckling, Nb²/D."""
    if edges > edges[::-1]:
        return _all_harmonics(edges[::-1])
    steps = Definitions()
    trial, first, buckles, number, count, least = sp.symbols(
        "trial first buckles number count least", real=True
    )
    steps.where[mu] = number * first
    square = steps.let("square", (1 - buckles) * trial + buckles * mu * sp.sqrt(trial))
    own = _one_harmonic(edges, square, steps)
    given = [trial, first, nu, buckles]
    results = [
        number + 1,
        count + own.count,
        sp.Min(least, steps.let("size", own.size), evaluate=False),
    ]
    step = Routine(f"next_harmonic_{edges}", [*given, number, count, least], steps.where, results)
    harmonics = sp.floor(sp.sqrt(trial / _LEAST) / first) + 1
    totals = parts_of(step.repeated(harmonics, *given, 1, 0, sp.Float(1e100)), 3)
    return Routine(f"count_{edges}", given, {}, totals[1:])


def simple_all_round() -> Step:
    """Its modes are sines both ways, so that r = nπ."""
    n = sp.Symbol("n", integer=True, positive=True)
    confirm("that is a root", characteristic("ss").subs(r, n * sp.pi))
    (root,) = sp.solve(_STEPS[r] ** 2 - (n * sp.pi) ** 2, kappa)
    along = {mu: m * sp.pi * b / a}
    waves = sp.expand(root.subs(along) / (sp.pi * b) ** 2)
    load = sp.expand((root / mu).subs(along).subs(n, 1) / sp.pi)
    return Step(
        "Simply supported all round, with m and n half waves along x and y. The plate buckles "
        "under the least of these compressions along x.",
        (sp.Symbol("omega_mn"), sp.pi**2 * waves * sp.sqrt(D / mass)),
        (sp.Symbol("N_m"), sp.pi**2 * load**2 * D / b**2),
    )


def steps() -> Iterator[Step]:
    Y = sp.Function("Y")(y := sp.Symbol("y"))
    yield Step(
        "A mode of vibration or of buckling is Y(y) sin(mπx/a). In units of b, and with μ = mπb/a, "
        "it solves this equation. For a frequency κ = ωb² sqrt(mass/D), and for a compression N "
        "along x, κ² = μ²Nb²/D. The four edge conditions have the determinant Δ.",
        (Y.diff(y, 4) - 2 * mu**2 * Y.diff(y, 2) + mu**4 * Y, kappa**2 * Y),
    )
    yield counting.STEP
