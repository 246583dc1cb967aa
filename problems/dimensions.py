"""The dimension of each parameter, where that follows from the places at which it stands."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import sympy as sp

from .beam.description import Beam, X
from .frame.description import ROTATION, Frame, S
from .shell import CompoundShell, Shell
from .truss.description import BarLoads, JointVectors, Truss

_LENGTH, _FORCE, _MASS = sp.symbols("m N kg")  # each stands for a power of that unit
_OF_BEAMS = {
    "EI": _FORCE + 2 * _LENGTH,
    **dict.fromkeys(("GA", "compression", "force"), _FORCE),
    "foundation": _FORCE - 2 * _LENGTH,
    "mass": _MASS - _LENGTH,
    "inertia": _MASS + 2 * _LENGTH,
    **dict.fromkeys(("deflection", "intensity"), _FORCE - _LENGTH),
    **dict.fromkeys(("slope", "rotational_spring", "couple"), _FORCE + _LENGTH),
    "move": _LENGTH,
    "turn": 0,
    "curvature": -_LENGTH,
}
_OF_FRAMES = _OF_BEAMS | {"EA": _FORCE, "pressure": _FORCE - _LENGTH, "strain": 0}
Place = tuple[sp.Expr, Any]  # an expression, and the powers of its units


def beam_places(beam: Beam) -> Iterator[Place]:
    yield X, _LENGTH
    for entry in beam.entries:
        yield from ((point, _LENGTH) for point in (entry.start, entry.end))
        lumped = {"mass": _MASS} if entry in beam.masses else {}
        yield from ((amount, (_OF_BEAMS | lumped)[key]) for key, amount in entry.amounts.items())


def shell_places(shell: Shell | CompoundShell) -> Iterator[Place]:
    yield from ((area, 2 * _LENGTH) for area in shell.fittings.rings.values())
    for part in shell.parts:
        yield from ((part.r, _LENGTH), (part.z, _LENGTH), (part.thickness, 0))
        top, base = (sp.Symbol(f"{part.coordinate}_{edge}") for edge in ("top", "base"))
        yield sp.Add(part.coordinate, top, base, part.top, part.base, evaluate=False), None


def truss_places(truss: Truss) -> Iterator[Place]:
    units = truss.units
    yield from ((units[name], _LENGTH) for name in (*truss.lengths, *(x for _, x in truss.slots)))
    yield from ((units[entry.unit], 0) for entry in truss.bars)
    yield from ((units[entry.unit], _FORCE - _LENGTH) for entry in truss.springs)
    yield from ((units[x], 0) for entry in truss.mass_factors for _, x in entry.vector)
    yield from ((unit, None) for unit in units.values())
    for case in truss.loads:
        loads: tuple[Sequence[JointVectors | BarLoads], ...] = (
            truss.loads[case],
            truss.strains(case),
            truss.moves.get(case, ()),
            truss.weights(case),
        )
        for entries, powers in zip(loads, (0, 0, _LENGTH, _FORCE - _LENGTH), strict=True):
            yield from ((units[name], powers) for entry in entries for _, name in entry.vector)


def frame_places(frame: Frame) -> Iterator[Place]:
    skeleton, units = frame.skeleton, frame.skeleton.units
    yield S, 0
    yield from ((units[name], _LENGTH) for _, name in skeleton.slots)
    for entry in frame.members:
        yield from ((x, _OF_FRAMES[key]) for key, x in entry.stiffness.items())
        yield from ((x, _LENGTH) for x in (*(entry.centre or ()), entry.rise))
    for springs in skeleton.springs:
        key = "slope" if (ROTATION, "") in springs.direction else "deflection"
        yield units[springs.unit], _OF_BEAMS[key]
    for case, loads in frame.loads.items():
        for load in loads:
            yield load.place, 0
            yield from ((amount, _OF_FRAMES[load.kind]) for amount in load.amounts)
        for table, keys in (
            (skeleton.loads, ("force", "couple")),
            (skeleton.moves, ("move", "turn")),
        ):
            slots = (slot for vectors in table[case] for slot in vectors.vector)
            yield from ((units[name], _OF_BEAMS[keys[axis == ROTATION]]) for axis, name in slots)


def units_of(places: Iterable[Place]) -> dict[str, str]:
    """Return the SI unit of each symbol that has only one. A plain number fits anywhere."""
    unknowns: dict[str, sp.Dummy] = {}
    equations: dict[sp.Expr, None] = {}

    def powers(node: sp.Expr) -> sp.Expr:
        if node.is_Symbol and not node.is_integer:
            return unknowns.setdefault(node.name, sp.Dummy())
        if node.is_Mul or (node.is_Pow and node.exp.is_Rational):
            return sp.Add(*map(powers, node.args)) if node.is_Mul else node.exp * powers(node.base)
        parts = [powers(part) for part in node.args if _is_physical(part)]
        is_like_its_parts = node.is_Add or isinstance(node, sp.Abs | sp.Min | sp.Max)
        own = parts[0] if parts and is_like_its_parts else sp.S.Zero
        equations.update(dict.fromkeys(part - own for part in parts))
        return own

    for expression, wanted in dict.fromkeys(places):
        if _is_physical(expression):
            found = powers(expression)
            equations |= {} if wanted is None else {found - wanted: None}
    solved = sp.linsolve(list(equations), list(unknowns.values())) if unknowns else ()
    found = dict(zip(unknowns, next(iter(solved), ()), strict=False))
    return {name: _unit(own) for name, own in found.items() if not own.atoms(sp.Dummy)}


def _is_physical(node: sp.Basic) -> bool:
    return isinstance(node, sp.Expr) and any(not s.is_integer for s in node.free_symbols)


def _unit(powers: sp.Expr) -> str:
    above, below = (
        " ".join(
            f"{unit}" + f"^{size}" * (size != 1)
            for unit in (_FORCE, _MASS, _LENGTH)
            if (size := sign * powers.coeff(unit)) > 0
        )
        for sign in (1, -1)
    )
    return (above or "1") + (below and f"/{below}")
