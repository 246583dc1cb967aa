"""What the report says of a chain's equations."""

from collections.abc import Iterator

import sympy as sp

from ..records.formula import Step
from .chain_equations import ChainEquations


def chain_steps(equations: ChainEquations, *, is_numerical: bool) -> Iterator[Step]:
    kind, bar = equations.notation.truss.kind, equations.notation.truss.member
    width, t, draft = equations.cells.width, equations.t, equations.notation.draft()
    reach = range(1, equations.cells.reach + 1)

    def at(name: str, offset: int = 0, *more: int) -> sp.Symbol:
        place = ",".join([f"{t}{offset:+}".removesuffix("+0"), *map(str, more)])
        return sp.Symbol(f"{name[0]}_{{{place}}}{name[1:]}", commutative=False)

    names, transposed = "ABCDFGHJKLMOQRSUVWYZabcde", "^T" * (width > 1)
    before = (at(names[k] + transposed, -k) * at("X", -k) for k in reach)
    after = (at(names[k]) * at("X", k) for k in reach)
    yield Step(
        "The redundants grow in number with n. They are taken as the shortest states of "
        f"self-stress, {width} to a cell, each cut at one {bar}. Cell {t} of N shares {bar}s "
        "only with those near it, so the flexibility equations are a recurrence, with no "
        f"redundants X beyond the ends. g is the gap that a load opens in the released {kind}. "
        f"A displacement is delta_R of that {kind}, less delta_X of the redundants.",
        (sp.Add(*before, at("A") * at("X"), *after, at("g")), 0),
        (
            sp.Symbol("N"),
            equations.cell_count(),
        ),
    )
    entries = []
    for ahead in (0, *reach):
        for (j, k), value in equations.matrix(ahead).todok().items():
            if ahead or j <= k:
                entries.append((at(names[ahead], 0, *(j + 1, k + 1)[: 2 * (width > 1)]), value))
    yield Step(
        f"Its coefficients that are not zero{', times EA,' * (kind == 'truss')} are:",
        *entries,
        *equations.notation.roots.where.items(),
    )
    if is_numerical:
        yield Step(
            "A formula's sum of w . x has x = -X. The weight w is a unit force's gap or, "
            "for a force, its share s_{k,j} in state j of the cell t_0 + k."
        )
    for source in equations.sources:
        rows = enumerate(equations.column(equations.gaps(source), draft), 1)
        cause = {"load": "the load case", "unit": "a force along"}.get(source.kind)
        gaps = [(at("g", 0, *[j] * (width > 1)), x) for j, x in rows if x != 0]
        if cause and gaps:
            yield Step(f"The gaps under {cause} {source.name} are:", *gaps)
