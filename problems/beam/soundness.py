"""Refuses a layout that is no beam, naming the entry and the cause."""

import math
from itertools import combinations, pairwise

import numpy as np
import sympy as sp

from ..errors import InputError
from .description import X
from .layout import BeamLayout, Node, Placed

_POSITIVE = ("EI", "GA")
_NOT_NEGATIVE = {"foundation": "", "mass": "", "deflection": "spring", "slope": "rotational_spring"}
_NOT_NEGATIVE |= {"inertia": "", "rotational_spring": ""}


def check_layout(layout: BeamLayout) -> None:
    """Raise InputError for a gap, an overlap, an entry off the beam, a mechanism and the like."""
    on_it = (*layout.supports, *layout.hinges, *layout.masses, *layout.loads)
    for item in (*layout.segments, *on_it):
        _check_values(layout, item)
    _check_segments(layout)
    low, high = layout.number(layout.start), layout.number(layout.end)
    for item in on_it:
        for point in (item.start, item.end):
            at_end = layout.coincide(point, layout.start) or layout.coincide(point, layout.end)
            if not at_end and not low < layout.number(point) < high:
                raise InputError(
                    f"{item.label}: {_place(layout, point)} is off the beam, which runs from "
                    f"{_place(layout, layout.start)} to {_place(layout, layout.end)}."
                )
    for node in layout.nodes:
        _check_node(layout, node)
    if layout.beam.rigid_modes:
        _check_free(layout)
    elif moving := moving_part(layout):
        start, end = (_place(layout, point) for point in moving)
        raise InputError(
            f"the beam is a mechanism: the part from {start} to {end} can move without bending. "
            "Add a support there, or remove a hinge."
        )


def freedoms(layout: BeamLayout, *, holds_masses: bool = False) -> int:
    """Return in how many ways it can move without bending: each part by a + b x."""
    number, rows, part = layout.number, list[dict[int, float]](), 0
    places = [x for node in layout.nodes if math.isfinite(x := number(node.at))]
    for node, piece in zip(layout.nodes, [*layout.pieces, None], strict=True):
        x = (number(node.at) - places[0]) / (places[-1] - places[0] or 1)
        inert = [
            holds_masses and any(number(m.amount(k)) for m in node.masses)
            for k in ("mass", "inertia")
        ]
        rows += [{2 * part: 1, 2 * part + 1: x}] * bool(number(node.deflection) or inert[0])
        rows += [{2 * part + 1: 1}] * bool(number(node.slope) or inert[1])
        if _turns_freely(layout, node):
            rows.append({2 * part: 1, 2 * part + 1: x, 2 * part + 2: -1, 2 * part + 3: -x})
            part += 1
        if piece and (number(piece.foundation) or (holds_masses and number(piece.mass))):
            rows += [{2 * part: 1}, {2 * part + 1: 1}]
    matrix = np.array([[row.get(k, 0) for k in range(2 * part + 2)] for row in [{}, *rows]], float)
    return int(2 * part + 2 - np.linalg.matrix_rank(matrix, 1e-9))


def _turns_freely(layout: BeamLayout, node: Node) -> bool:
    springs = (layout.number(hinge.amount("rotational_spring")) for hinge in node.hinge_springs)
    return node.hinge and not any(springs)


def _check_free(layout: BeamLayout) -> None:
    if (found := freedoms(layout)) != layout.beam.rigid_modes:
        raise InputError(
            f"the beam can move freely in {found} ways, but for another n or other values in "
            f"{layout.beam.rigid_modes}. Give it supports, or state one n."
        )
    if freedoms(layout, holds_masses=True):
        raise InputError(
            "a part of the beam is free to move and has no mass. Give it mass, or a support."
        )


def moving_part(layout: BeamLayout) -> tuple[sp.Expr, sp.Expr] | None:
    """Return the ends of the first stretch that the supports and the foundation do not hold."""
    nodes, pieces = layout.nodes, layout.pieces
    cuts = [0, *(k for k, node in enumerate(nodes) if _turns_freely(layout, node)), len(nodes) - 1]
    parts = list(pairwise(cuts))
    held = {k for k, node in enumerate(nodes) if layout.number(node.deflection)}
    loose = set(parts)
    for first, last in (*parts, *reversed(parts)):  # a part that is held holds its neighbours' ends
        points = {layout.number(nodes[k].at) for k in range(first, last + 1) if k in held}
        is_guided = any(layout.number(node.slope) for node in nodes[first : last + 1])
        is_on_foundation = any(layout.number(piece.foundation) for piece in pieces[first:last])
        if is_on_foundation or len(points) + is_guided >= 2:
            loose.discard((first, last))
            held |= {first, last}
    if not loose:
        return None
    first, last = min(loose)
    for start, end in sorted(loose):
        last = end if start == last else last
    return nodes[first].at, nodes[last].at


def _place(layout: BeamLayout, point: sp.Expr) -> str:
    return f"x = {point}" + ("" if point.is_Number else f" = {layout.number(point):g}")


def _check_values(layout: BeamLayout, item: Placed) -> None:
    start, end = layout.number(item.start), layout.number(item.end)
    if math.isnan(start) or math.isnan(end):
        raise InputError(f"{item.label}: its position has no real value.")
    is_spread = {"EI", "intensity", "curvature"} & set(item.entry.amounts)
    if is_spread and (start > end or layout.coincide(item.start, item.end)):
        raise InputError(
            f"{item.label}: it runs from {_place(layout, item.start)} to "
            f"{_place(layout, item.end)}. `from` must be less than `to`."
        )
    for key in item.entry.amounts:
        amount, name = item.amount(key), _NOT_NEGATIVE.get(key) or key
        if amount.has(X) or item.entry.amounts[key] == sp.oo:
            continue
        if not math.isfinite(value := layout.number(amount)):
            raise InputError(f"{item.label}, {name}: it has no real value.")
        if (key in _POSITIVE and value <= 0) or (key in _NOT_NEGATIVE and value < 0):
            raise InputError(f"{item.label}, {name}: it is {value:g}, but must be positive.")


def _check_segments(layout: BeamLayout) -> None:
    for before, after in pairwise(layout.segments):
        if before.end == after.start:
            continue
        ends, starts = _place(layout, before.end), _place(layout, after.start)
        fault = "a gap" if layout.number(before.end) < layout.number(after.start) else "an overlap"
        if layout.coincide(before.end, after.start):
            fault = "a gap at other values"
        raise InputError(
            f"{after.label}: it starts at {starts}, but {before.label} ends at {ends}. "
            f"That is {fault}. Give both the same expression."
        )
    for segment in layout.segments:
        is_endless = segment.start.is_infinite or segment.end.is_infinite
        if is_endless and not layout.number(segment.amount("foundation")):
            raise InputError(f"{segment.label}: only a segment on a foundation may be endless.")


def _check_node(layout: BeamLayout, node: Node) -> None:
    together = layout.nodes_at(node.at)
    supports = [support for other in together for support in other.supports]
    for one, other in combinations(supports, 2):
        fixes_twice = any(one.amount(k) == other.amount(k) == sp.oo for k in one.entry.amounts)
        if fixes_twice and (one.entry.name or other.entry.name or one.start != other.start):
            raise InputError(
                f"{other.label}: {one.label} already fixes {_place(layout, node.at)}, "
                "so their reactions cannot be told apart. Remove one."
            )
    if sum(other.hinge for other in together) > 1:
        raise InputError(f"hinges: two coincide at {_place(layout, node.at)}. Remove one.")
    if any(other.hinge for other in together):
        turning = [s for s in node.supports if s.amount("slope") != 0]
        turning += [mass for mass in node.masses if mass.amount("inertia") != 0]
        for item in (*turning, *(load for load in node.loads if load.amount("couple") != 0)):
            raise InputError(
                f"{item.label}: there is a hinge at {_place(layout, node.at)}, so it is unclear "
                "which side this turns. Move one of them."
            )
    for key, freedom in (("move", "deflection"), ("turn", "slope")):
        bearing = [support for support in node.supports if support.amount(freedom) != 0]
        for load in (x for x in node.loads if key in x.entry.amounts and len(bearing) != 1):
            raise InputError(
                f"{load.label}: `{key}` needs one support against {freedom} at "
                f"{_place(layout, node.at)}, written alike, but there are {len(bearing)}."
            )
