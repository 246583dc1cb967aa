"""The sums over the masses where they have no closed form.

A second family is derived, in which m names a mass. Its displacements are then summed over m.
"""

from dataclasses import replace

import sympy as sp

from ...problems.errors import NoClosedFormError
from ...problems.expressions import Operation, Tree
from ...problems.truss.description import JointVectors, Loop, Truss, Vector
from ..algebra.tidying import finite_sum, written_out_in
from ..skeleton.draft import Draft
from ..skeleton.force_method import ForceMethod
from ..skeleton.mohr import Mohr
from ..skeleton.notation import Notation
from ..skeleton.samples import Source
from .bar import solutions

LONGEST = 1000  # n, since a call takes time in proportion to its square


def summed_over_masses(truss: Truss, draft: Draft) -> list[sp.Expr]:
    """Return the sums of own flexibility, and of displacement and its square under all forces."""
    if len(truss.masses) > 1 or len(truss.masses[0].loops) != 1 or truss.masses[0].when != 1:
        raise NoClosedFormError("this truss needs its masses in one entry with one loop, no when.")
    if not is_m_free(truss):
        raise NoClosedFormError("this truss needs the name m free, to count its masses.")
    family = _with_moving_force(truss, truss.masses[0])
    notation = Notation(solutions(family))
    method, m = ForceMethod(Mohr(notation)), notation.counters[1]
    values = []
    for case in family.loads:
        value, _, own = method.displacement(Source("load", case), Source("unit", "mass"))
        value, where = written_out_in(m, value, notation.roots.where | own.where)
        # The two cases were named apart, so their names may clash.
        names: dict[sp.Expr, sp.Expr] = {}
        for symbol, definition in where.items():
            names[symbol] = draft.let(
                symbol.name, definition.xreplace(names), **symbol.assumptions0
            )
        values.append(value.xreplace(names))
        draft.fits += own.fits
        draft.method = draft.method or own.method
    draft.n_max = LONGEST
    (flexibility, moved), limits = values, notation.limits(truss.masses[0].loops[0])
    square = notation.squared_length(family.displacements["mass"].vector)
    square /= notation.components(at_m(truss.mass_factors[0]).vector)[0]
    terms = {"delta": flexibility / square, "u": moved, "uu": moved**2 / square}
    return [draft.let(f"Sigma_{k}", finite_sum(term, m, *limits)) for k, term in terms.items()]


def is_m_free(truss: Truss) -> bool:
    names = (*truss.counters, *truss.lengths, *truss.parameters, *truss.factors)
    return "m" not in names and not any("m" in entry.index_names for entry in truss.entries)


def at_m(entry: JointVectors) -> JointVectors:
    """Return the one repeat of an entry with one loop whose index is m."""
    ((index, _, _),) = entry.loops

    def in_m(tree: Tree) -> Tree:
        if isinstance(tree, Operation):
            return Operation(tree.name, tuple(map(in_m, tree.operands)))
        return "m" if tree == index else tree

    def moved(vector: Vector) -> Vector:
        return {slot: in_m(tree) for slot, tree in vector.items()}

    return replace(entry, loops=(), points=(moved(entry.points[0]),), vector=moved(entry.vector))


def _with_moving_force(truss: Truss, masses: JointVectors) -> Truss:
    return replace(
        truss,
        m=Loop("m", *masses.loops[0][1:]),
        loads={"one": (at_m(masses),), "all": truss.masses},
        displacements={"mass": at_m(masses)},
        curves={},
        masses=(),
        moves={},
        bar_loads={},
    )
