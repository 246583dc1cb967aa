"""Refuses a layout that is no beam, naming the entry and the cause."""

import math
from itertools import combinations, pairwise

import sympy as sp

from ..errors import InputError
from .description import X
from .layout import BeamLayout, Node, Placed

_POSITIVE = ("EI", "GA")
_NOT_NEGATIVE = {"foundation": "", "mass": "", "deflection": "spring", "slope": "rotational_spring"}


def check_layout(layout: BeamLayout) -> None:
    """Raise InputError for a gap, an overlap, an entry off the beam, a mechanism and the like."""
    for item in (*layout.segments, *layout.supports, *layout.hinges, *layout.loads):
        _check_values(layout, item)
    _check_segments(layout)
    low, high = layout.number(layout.start), layout.number(layout.end)
    for item in (*layout.supports, *layout.hinges, *layout.loads):
        for point in (item.start, item.end):
            at_end = layout.coincide(point, layout.start) or layout.coincide(point, layout.end)
            if not at_end and not low < layout.number(point) < high:
                raise InputError(
                    f"{item.label}: {_place(layout, point)} is off the beam, which runs from "
                    f"{_place(layout, layout.start)} to {_place(layout, layout.end)}."
                )
    for node in layout.nodes:
        _check_node(layout, node)
    if moving := moving_part(layout):
        start, end = (_place(layout, point) for point in moving)
        raise InputError(
            f"the beam is a mechanism: the part from {start} to {end} can move without bending. "
            "Add a support there, or remove a hinge."
        )


def moving_part(layout: BeamLayout) -> tuple[sp.Expr, sp.Expr] | None:
    """Return the ends of the first stretch that the supports and the foundation do not hold."""
    nodes, pieces = layout.nodes, layout.pieces
    cuts = [0, *(k for k, node in enumerate(nodes) if node.hinge), len(nodes) - 1]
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
        for item in (*turning, *(load for load in node.loads if load.amount("couple") != 0)):
            raise InputError(
                f"{item.label}: there is a hinge at {_place(layout, node.at)}, so it is unclear "
                "which side this turns. Move one of them."
            )
    bearing = [support for support in node.supports if support.amount("deflection") != 0]
    for load in node.loads:
        if "move" in load.entry.amounts and len(bearing) != 1:
            raise InputError(
                f"{load.label}: `move` needs one support against deflection at "
                f"{_place(layout, node.at)}, written alike, but there are {len(bearing)}."
            )
