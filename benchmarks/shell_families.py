"""Families of meridians, with the range that a search gives each parameter."""

from dataclasses import dataclass, field
from typing import Any

from closedform.problems.shell import CompoundShell, describe_shell
from closedform.problems.shell.description import SUPPORTS


@dataclass(frozen=True, eq=False)
class Family:
    """Each part is its coordinate, r, z, top, base and factor on the thickness, from the top down.

    Each parameter has its least value, that for which the formulas are derived, and its greatest.
    """

    name: str
    parts: tuple[str, ...]
    ranges: dict[str, tuple[float, float, float]]
    supports: tuple[str, ...] = ("pinned", "clamped")
    keys: dict[str, Any] = field(default_factory=dict)  # further ones of its file

    def shell(self, support: str) -> CompoundShell:
        parts = []
        for number, text in enumerate(self.parts):
            part = dict(zip(_KEYS, text.split("; "), strict=False))
            part.pop(part["coordinate"], None)
            parts.append(part | {"name": f"part{number + 1}"})
        own = {name: value for name, (_, value, _) in self.ranges.items()}
        shell: CompoundShell = describe_shell(
            "a", parameters=own, parts=parts, support=support, **self.keys
        )
        return shell


_KEYS = ("coordinate", "r", "z", "top", "base", "thickness")
_WALL, _STEP, _LONG = "z; 1; z; H; 0", (0.25, 0.8, 4), (0.3, 1.5, 4)
FAMILIES = [
    Family("dome", ("u; sin(u); cos(u); 0; A",), {"A": (0.2, 1, 3)}, SUPPORTS),
    Family("open dome", ("u; sin(u); cos(u); B*A; A",), {"A": (0.3, 1, 3), "B": (0.03, 0.3, 0.8)}),
    Family("ellipsoid", ("u; sin(u); b*cos(u); 0; A",), {"b": (0.3, 0.6, 4), "A": (0.5, 2, 2.9)}),
    Family("paraboloid", ("r; r; -f*r^2; 0; 1",), {"f": (0.1, 1, 5)}),
    Family("cone", ("r; r; -f*r; 0; 1",), {"f": (0.1, 1, 8)}),
    Family("frustum", ("r; r; -f*r; B; 1",), {"f": (0.1, 1, 8), "B": (0.05, 0.5, 0.9)}, SUPPORTS),
    Family("funnel", ("r; r; f*r; 1; B",), {"f": (0.2, 1, 8), "B": (0.05, 0.5, 0.9)}, SUPPORTS),
    Family(
        "pseudosphere",
        ("r; r; log((1 + sqrt(1 - r^2))/r) - sqrt(1 - r^2); B*A; A",),
        {"A": (0.2, 0.5, 0.98), "B": (0.1, 0.5, 0.8)},
    ),
    Family(
        "catenoid",
        ("z; cosh(z); z; A; A - H",),
        {"A": (0.05, 0.85, 2), "H": (0.5, 2.5, 4)},
        SUPPORTS,
    ),
    Family(
        "hyperboloid",
        ("z; sqrt(1 + (z/b)^2); z; A; A - H",),
        {"b": (0.4, 2, 4), "A": (0.05, 1, 2), "H": (0.5, 3, 6)},
    ),
    Family(
        "waved wall",
        ("z; 1 + a*sin(k*z); z; A + H; A",),
        {"a": (0.002, 0.1, 0.4), "k": (1, 3, 30), "A": (0.1, 1, 7), "H": _LONG},
    ),
    Family(
        "stepped tank",
        ("z; 1; z; H + A; H; k", _WALL),
        {"A": (0.2, 1, 3), "H": _LONG, "k": _STEP},
        ("clamped",),
    ),
    Family(
        "conical roof",
        ("r; r; H + f*(1 - r); 0; 1; k", _WALL),
        {"f": (0.1, 0.5, 5), "H": _LONG, "k": _STEP},
        ("pinned",),
    ),
    Family(
        "domed roof",
        ("u; sin(u)/sin(A); H + (cos(u) - cos(A))/sin(A); 0; A; k", _WALL),
        {"A": (0.2, 0.7, 2.8), "H": _LONG, "k": _STEP},
        ("clamped",),
    ),
    Family(
        "ellipsoidal head",
        ("u; sin(u); H + b*cos(u); 0; pi/2; k", _WALL),
        {"b": (0.25, 0.5, 3), "H": _LONG, "k": _STEP},
        ("guided",),
    ),
    Family(
        "torispherical head",
        (
            "u; (a + (1 - a)/sin(A))*sin(u); H + a*cos(u) + (1 - a)*(cos(u) - cos(A))/sin(A); 0; A",
            "u; 1 - a + a*sin(u); H + a*cos(u); A; pi/2",
            _WALL,
        ),
        {"a": (0.1, 0.3, 0.9), "A": (0.3, 0.6, 1.2), "H": _LONG},
        ("guided",),
    ),
    Family(
        "reducer",
        ("z; B; z; 2*H + A; H + A", "z; 1 + (B - 1)*(z - H)/A; z; H + A; H; k", _WALL),
        {"B": (0.2, 0.5, 0.95), "A": (0.2, 1, 3), "H": _LONG, "k": _STEP},
        ("roller",),
    ),
    Family(
        "hopper",
        ("z; 1; z; H; 0; k", "r; r; f*(r - 1); 1; B"),
        {"f": (0.3, 1.5, 6), "B": (0.05, 0.3, 0.8), "H": _LONG, "k": _STEP},
        ("pinned",),
    ),
    Family(
        "dome on a ring",
        ("u; sin(u); cos(u); 0; A",),
        {"A": (0.3, 1, 2), "S": (1e-5, 1e-3, 0.05)},
        ("roller",),
        {"rings": [{"part": "part1", "edge": "base", "area": "S"}]},
    ),
    Family(
        "hung hopper",
        ("z; 1; z; H; 0; k", "r; r; f*(r - 1); 1; 0"),
        {"f": (0.3, 1.5, 6), "H": _LONG, "k": _STEP, "S": (1e-5, 1e-3, 0.05)},
        ("roller", "clamped"),
        {"rings": [{"part": "part1", "edge": "base", "area": "S"}]},
    ),
    Family(
        "hanging bowl",
        ("u; sin(u); b*cos(u); A; pi",),
        {"b": (0.4, 0.7, 3), "A": (0.5, 1.5, 2.8)},
        ("pinned", "roller"),
        {"held": {"part": "part1", "edge": "top"}},
    ),
    Family(
        "lidded cone",
        ("r; r; -f*B; 0; B; k", "r; r; -f*r; B; 1"),
        {"f": (0.3, 1.5, 8), "B": (0.1, 0.5, 0.9), "k": _STEP},
        ("clamped",),
    ),
    Family(
        "flanged head",
        ("u; sin(u); H + b*cos(u); 0; pi/2", _WALL, "r; r; 0; 1; 1 + B; k"),
        {"b": (0.4, 0.7, 2), "H": (0.02, 0.2, 1), "B": (0.05, 0.2, 1), "k": _STEP},
        ("roller",),
    ),
]
