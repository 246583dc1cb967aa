"""What a frame must meet at the values of its parameters, with the entry and the cause if not."""

from collections.abc import Mapping
from math import dist, isfinite, nan

import sympy as sp

from ..errors import InputError
from .description import ROTATION, Frame, Pair, S
from .layout import FrameLayout, Member

MOST_MEMBERS = 40  # of a frame that is no family
_STATIONS = 16  # along a member, at which its stiffness and its loads are tried

Values = Mapping[sp.Symbol, sp.Expr]


def check_frame(frame: Frame) -> None:
    first = frame.skeleton.n_min
    instances = [(n,) for n in (first, first + 1, first + 7)] if frame.is_family else [()]
    loaded = set()
    for instance in instances:
        layout = FrameLayout(frame, instance)
        if not frame.is_family and len(layout.members) > MOST_MEMBERS:
            raise InputError(
                f"it has {len(layout.members)} members, past the limit of {MOST_MEMBERS}. "
                "A frame that repeats can be derived for any n."
            )
        check_values(layout, frame.parameters)
        _check_joints(layout)
        for member in layout.members:  # the radii must be equal for other values too
            _check_radii(member, frame.skeleton.general_values)
        loaded |= {load.label for case in frame.loads for _, load in layout.loads(case)}
    for load in (load for case in frame.loads.values() for load in case):
        if load.label not in loaded:
            raise InputError(f"{load.label}: it is on no member. Its `for` or `when` picks none.")


def check_values(layout: FrameLayout, values: Values) -> None:
    ends = [_point(point, values) for point in layout.points]
    size = max((dist(ends[0], point) for point in ends), default=0)
    for member in layout.members:
        start, end = (ends[joint] for joint in member.joints)
        if not dist(start, end) > 1e-12 * size:
            raise InputError(f"{member.label}: it has no length at the values of the parameters.")
        if member.entry.rise is not None and abs(start[0] - end[0]) <= 1e-12 * size:
            raise InputError(
                f"{member.label}: a parabola needs ends that are not above each other."
            )
        if member.entry.rise is not None and not abs(_number(member.entry.rise, values)) > 0:
            raise InputError(f"{member.label}: its rise is zero. Leave it out.")
        _check_radii(member, values)
        for key, stiffness in member.entry.stiffness.items():
            for s, value in _along(stiffness, values):
                if not value > 0:
                    place = f", but at s = {s} it is {value:g}" * stiffness.has(S)
                    raise InputError(f"{member.label}: {key} must be positive{place}.")
    for load in (load for case in layout.frame.loads for _, load in layout.loads(case)):
        if load.place is not None and not 0 <= (place := _number(load.place, values)) <= 1:
            raise InputError(
                f"{load.label}: s = {place:g} is on no member. It is a share of the member, from "
                "0 to 1."
            )
        if not all(isfinite(x) for amount in load.amounts for _, x in _along(amount, values)):
            raise InputError(f"{load.label}: its {load.kind} has no real value somewhere.")


def _check_radii(member: Member, values: Values) -> None:
    if (centre := member.entry.centre) is None:
        return
    squares = [(x - centre[0]) ** 2 + (y - centre[1]) ** 2 for x, y in (member.start, member.end)]
    first, second = (square.xreplace(values).evalf(50) for square in squares)
    if not abs(first - second) <= 1e-40 * first:
        radii = " and ".join(str(sp.sqrt(sp.simplify(square))) for square in squares)
        raise InputError(
            f"{member.label}: its ends lie at different radii from its centre, {radii}. "
            "Give them exactly, as in R*cos(pi/4)."
        )


def _check_joints(layout: FrameLayout) -> None:
    """A couple needs something to turn, and a rotation something that turns."""
    skeleton, own, instance = layout.frame.skeleton, layout.skeleton, layout.instance
    rigid = {
        joint
        for member in layout.members
        for joint, is_hinged in zip(member.joints, member.entry.hinges, strict=True)
        if not is_hinged
    }
    rigid |= {link.joint for link in own.links if min(link.vector)[0] == ROTATION}
    probes = list(layout.frame.probes.values())
    own.directions(probes, instance)
    for case, moves in skeleton.moves.items():
        own.moves(case, instance)
        for entry in moves:
            for joint, vector in own.vectors([entry], instance):
                held = {
                    axis == ROTATION for x in own.links if x.joint == joint for axis, _ in x.vector
                }
                if {axis == ROTATION for axis, _ in vector} - held:
                    raise InputError(f"{entry.label}: nothing holds its joint in that way.")
    for entry in (*probes, *(entry for case in skeleton.loads.values() for entry in case)):
        for joint, vector in own.vectors([entry], instance):
            if joint not in rigid and any(axis == ROTATION for axis, _ in vector):
                raise InputError(
                    f"{entry.label}: every member is hinged at its joint, which therefore has no "
                    "rotation and takes no couple. Leave one member's hinge out."
                )


def _along(value: sp.Expr, values: Values) -> list[tuple[sp.Rational, float]]:
    stations = [sp.Rational(k, _STATIONS) for k in range(_STATIONS + 1 if value.has(S) else 1)]
    return [(s, _number(value, {**values, S: s})) for s in stations]


def _point(point: Pair, values: Values) -> list[float]:
    return [_number(x, values) for x in point]


def _number(value: sp.Expr, values: Values) -> float:
    try:
        return float(value.xreplace(values))
    except (TypeError, ZeroDivisionError):
        return nan
