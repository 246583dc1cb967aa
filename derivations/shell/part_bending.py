"""The functions of a part's bending: its moments, its stresses and a flat part's deflection."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import sympy as sp

from ..records.formula import Argument, Evidence, Formula, Step
from . import flat, zone_range
from .compatibility import LEAST_ERROR
from .definitions import briefly
from .displacement_method import flat_geometry
from .edges import Group, Side
from .junctions import EdgeZones
from .kirchhoff_love import r
from .loads import sin_phi
from .membrane import MODULUS, POISSON, THICKNESS, Membrane, modulus, q, thickness
from .printed_zones import PrintedZones
from .strip import Strip
from .waves import R2, beta, ell

ERROR = f"5 % of the peak on this part and its neighbours, or if that is more, {LEAST_ERROR}"
WAVE_STEP = Step(
    "A wave's phase x is the integral of β ds, and its amplitude falls as 1/sqrt(rβ). The surface "
    "of a liquid is a junction too, since the membrane state's rotation jumps there. On a curved "
    "part, and on a long cylinder beside one, the echo from the other edge is neglected."
)
_NO_VALUE = "the meridian's curvature is not smooth there; use solve_bending"
_TOO_SHORT = "a cylinder is too short, or an annulus too narrow, for floats; use solve_bending"


class _Result(NamedTuple):
    """`key` is its name in the bending equations."""

    name: str
    key: str
    meaning: str
    unit: str
    symbol: str


_MOMENT = _Result("meridional_moment", "meridional_moment", "Meridional moment", "N m/m", "M_s")
_SHEAR = _Result("shear_force", "shear_force", "Transverse shear force", "N/m", "Q V S")
_OF_CURVED = (
    _MOMENT,
    _SHEAR,
    _Result(
        "hoop_correction", "hoop_force", "Addition to the hoop membrane force", "N/m", "ΔN_theta"
    ),
)
_OF_FLAT = (
    _MOMENT,
    _Result("hoop_moment", "hoop_moment", "Hoop moment", "N m/m", "M_theta"),
    _SHEAR,
)


class Bending:
    """The bending of all parts under one load."""

    def __init__(self, groups: Sequence[Group], membranes: Mapping[Strip, Membrane]) -> None:
        self.membranes, self.is_exact = membranes, all(strip.is_exact for strip in membranes)
        self.zones, self.printed = EdgeZones(groups, membranes), PrintedZones(groups, membranes)

    def can_answer(self, strip: Strip) -> bool:
        return self.is_exact or zone_range.can_answer(
            strip, zone_range.conditions(self.zones, strip)
        )

    def forces(self, strip: Strip) -> Iterator[Formula]:
        scales = self._scales(strip)
        for own in _OF_FLAT if strip.shell.is_flat else _OF_CURVED:
            yield self._formula(
                strip,
                own,
                self.zones.result(strip, own.key),
                self.printed.result(strip, own.key),
                scales[own.key],
            )

    def stresses(self, strip: Strip) -> Iterator[Formula]:
        builder, membrane, scales = strip.builder, self.membranes[strip], self._scales(strip)
        wall, face = strip.shell.thickness * thickness, builder.whole.face
        side = Argument(
            face,
            "1 on the outer face, -1 on the inner, 0 between",
            at_least=-1,
            at_most=1,
            default=1,
        )
        for direction, index in (("meridional", "s"), ("hoop", "theta")):
            keys = f"{direction}_force", f"{direction}_moment"
            force, moment = (self.zones.result(strip, key) for key in keys)
            shown_force, shown_moment = (self.printed.result(strip, key) for key in keys)
            size = scales["hoop_force"] / wall + 6 * scales["meridional_moment"] / wall**2
            if strip.shell.is_flat:
                shown_force = builder.show(f"N_{index}", shown_force, 0)
            else:
                own = getattr(membrane.forces, direction)
                force, size = force + own.value, size + membrane.forces.size / wall
                shown_force = builder.show(f"ΔN_{index}", shown_force, 0)
                shown_force += builder.show(f"N_{index}", briefly(q * own.textbook), 0)
            meaning = f"{direction.capitalize()} stress, of membrane force and bending together,"
            yield self._formula(
                strip,
                _Result(f"{direction}_stress", "", meaning, "Pa", f"sigma_{index}"),
                force / wall + 6 * face * moment / wall**2,
                shown_force / wall
                + 6 * face * builder.show(f"M_{index}", shown_moment, 0) / wall**2,
                size,
                last=[side],
            )

    def deflection(self, plate: Strip) -> Formula:
        compliance = 1 / (modulus * thickness * plate.shell.thickness)
        geometry = flat_geometry(plate, self.zones)
        width = geometry[flat.outer] - geometry[flat.inner]
        size = self._scales(plate)["meridional_moment"] * (width / geometry[ell]) ** 2
        return self._formula(
            plate,
            _Result("deflection", "", "Deflection, upwards from the outer edge,", "m", "w"),
            compliance * self.zones.result(plate, "deflection"),
            compliance * self.printed.result(plate, "deflection"),
            compliance * size,
            material=[MODULUS],
        )

    def _formula(
        self,
        strip: Strip,
        own: _Result,
        value: sp.Expr,
        textbook: sp.Expr,
        scale: sp.Expr,
        *,
        material: Sequence[Argument] = (),
        last: Sequence[Argument] = (),
    ) -> Formula:
        builder, membrane = strip.builder, self.membranes[strip]
        in_floats = zone_range.in_floats(self.zones, strip, is_exact=self.is_exact)
        details: dict[str, Any] = {} if in_floats is None else {"in_floats": in_floats}
        refusals = [_NO_VALUE] * (not strip.is_exact) + [_TOO_SHORT] * bool(details)
        return builder.formula(
            f"{own.name}_{membrane.name}",
            q * value,
            builder.point(),
            [*membrane.arguments(THICKNESS, POISSON, *material), *last],
            zone_range.conditions(self.zones, strip),
            meaning=f"{own.meaning} under {membrane.name.replace('_', ' ')}",
            unit=own.unit,
            symbol=own.symbol,
            evidence=Evidence.symbolic() if self.is_exact else Evidence.approximation(ERROR),
            textbook=textbook,
            scale=abs(q) * scale,
            refusal="" if self.is_exact else "; or ".join(refusals),
            **details,
        )

    def _scales(self, strip: Strip) -> dict[str, sp.Expr]:
        """Return the sizes against which rounding is measured: of what acts on its edges."""
        sides = [side for group in self.zones.groups_at(strip) for side in group.sides]
        walls = [side for side in sides if not side.strip.shell.is_flat]
        plates = sum(self._plate_moment(side) for side in sides if side.strip.shell.is_flat)
        thrusts = {side: self._thrust(side) for side in walls}
        levers = {
            side: side.strip.at(side.place)[r] * side.strip.at(side.place)[beta] for side in walls
        }
        thrust = sum(thrusts.values()) + plates * sum(levers.values())
        here, edge = strip.at(strip.builder.u), strip.at(strip.edges[-1])
        if not strip.shell.is_flat:
            scales = here[ell] * edge[beta] * thrust, thrust / edge[R2], edge[beta] * thrust
        else:
            geometry = flat_geometry(strip, self.zones)
            moment = plates + sum(thrusts[side] / levers[side] for side in walls)
            width = geometry[flat.outer] - geometry[flat.inner]
            scales = moment, plates / width, thrust / geometry[flat.outer]
        keys = "meridional_moment", "shear_force", "hoop_force"
        return dict(zip(keys, scales, strict=True)) | {"hoop_moment": scales[0]}

    def _pressure(self, side: Side) -> sp.Expr:
        membrane = self.membranes[side.strip]
        return (
            membrane.liquid.head(side.place)
            if membrane.name == "liquid"
            else sp.S(int(membrane.name != "ring"))
        )

    def _thrust(self, side: Side) -> sp.Expr:
        """Return the size of the membrane forces times r."""
        at = side.strip.at(side.place)
        return (abs(self.zones.carried(side)) + self._pressure(side) * at[r] ** 2) / at[sin_phi]

    def _plate_moment(self, side: Side) -> sp.Expr:
        geometry = flat_geometry(side.strip, self.zones)
        width = geometry[flat.outer] - geometry[flat.inner]
        shear = abs(self.zones.carried(side)) / geometry[flat.outer] + self._pressure(side) * width
        return shear * width
