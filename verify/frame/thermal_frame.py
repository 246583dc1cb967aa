"""The frames by the displacement method, with every rod heated in turn."""

from collections.abc import Iterator
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np

from ..findings import Check, Figure, Finding, Limit
from ..models import sketch
from ..printed import rounded_or_cut
from .plane_frame import Array, Rod, solve_frame

if TYPE_CHECKING:
    import matplotlib.figure

# In bays and storeys. A * follows a hinged end.
JOINTS = {"A": (0, 0), "B": (1, 0), "C": (1, 1), "D": (0, 1), "P": (-1, 0), "Q": (-1, 1)}
FRAMES = {
    "triangle": "A*D DB* B*A*",
    "tied_portal": "A*B* B*C CD DA*",
    "fixed_portal": "AD DC CB",
    "two_triangles": "P*A* A*B* B*D DP* A*D",
    "braced_portal": "P*D DC CB* B*A* A*P* DA*",
    "two_bays": "P*Q* Q*D DC CB* B*A* AP* DA",
}
EXAMPLE = {"epsilon": 1e-5 * 10, "kappa": 1e-5 * 10 / 0.2, "a": 2.0, "h": 2.0, "EI": 4e6}
# Frame, heated rod, and the printed moments by rod and end.
PRINTED: list[tuple[str, int, dict[tuple[int, int], str]]] = [
    ("triangle", 1, {(1, 1): "1242"}),
    ("tied_portal", 2, {(2, 1): "600"}),
    ("two_triangles", 5, {(3, 1): "878.679", (5, 1): "1757.35"}),
    ("braced_portal", 3, {(1, 1): "270.97", (2, 0): "654.19", (6, 0): "383.21"}),
    ("braced_portal", 6, {(1, 1): "1083.90", (2, 0): "383.218", (6, 0): "1467.12"}),
    ("two_bays", 2, {(2, 1): "659.34", (3, 0): "197.80", (7, 0): "461.53"}),
]


def end_moments(
    frame: str, heated: int, epsilon: float, kappa: float, a: float, h: float, EI: float
) -> Array:
    rods = []
    for number, name in enumerate(FRAMES[frame].split(), start=1):
        first, second = map(list(JOINTS).index, name.replace("*", ""))
        hinged, hot = (name[1] == "*", name[-1] == "*"), number == heated
        rods.append(Rod((first, second), EI, hinged, hot * epsilon, hot * kappa))
    # Clamps at A and B, or else a pin at A and a roller at B.
    held = [0, 1, 2, 3, 4, 5] if frame == "fixed_portal" else [0, 1, 4]
    return solve_frame([complex(a * x, h * y) for x, y in JOINTS.values()], rods, held)[1]


def frame_check(frame: str) -> Check:
    case = {"epsilon": 4e-4, "kappa": -7e-4, "a": 5.0, "h": 3.2, "EI": 2e7}
    numbers, s = np.arange(1, len(FRAMES[frame].split()) + 1), np.array([0, 0.3, 1])
    moments = np.array([end_moments(frame, heated, **case) for heated in numbers.tolist()]) @ [
        1 - s,
        s,
    ]
    return Check(
        f"{frame}_moment",
        {"rod": numbers[:, None], "s": s, "heated": numbers[:, None, None], **case},
        moments,
        scale=np.abs(moments).max(),
        model="inextensible Hermite beam elements, which are exact here",
        finite_elements=True,
    )


def draw(figure: "matplotlib.figure.Figure") -> None:
    for panel, (frame, rods) in enumerate(FRAMES.items(), start=231):
        axes = sketch.canvas(figure, panel, frame)
        centre = 0 if "P" in rods else 0.5
        axes.set(xlim=(centre - 1.3, centre + 1.5), ylim=(-0.55, 1.25))
        sketch.dimension(axes, (0, -0.42), (1, -0.42), "$a$")
        sketch.dimension(axes, (1.3, 0), (1.3, 1), "$h$")
        for number, name in enumerate(rods.split(), start=1):
            ends = np.array([JOINTS[joint] for joint in name.replace("*", "")])
            axes.plot(*ends.T, color=sketch.INK)
            along = (ends[1] - ends[0]) / np.linalg.norm(ends[1] - ends[0])
            hinges = (ends + np.outer([0.09, -0.09], along))[[name[1] == "*", name[-1] == "*"]]
            axes.plot(*hinges.T, "o", mfc="white", mec=sketch.INK, ms=4)
            x, y = ends.mean(axis=0) + 0.11 * along[::-1] * (1, -1)
            sketch.label(axes, (x, y), str(number), sketch.ACCENT)
        for joint, (x, y) in JOINTS.items():
            if joint in rods:
                sketch.label(axes, (x, 1.15 if y else -0.2), joint)
        if frame == "fixed_portal":
            for foot in "AB":
                sketch.clamp(axes, JOINTS[foot], (0, -0.07))


def verify(functions: ModuleType) -> Iterator[Finding]:
    caption = "The six frames. Circles are hinges, and each rod's number stands on its right face."
    yield Figure(caption, draw, size=(8.0, 3.8), lead=True)
    yield from map(frame_check, FRAMES)
    for frame, rods in FRAMES.items():
        for number in ("rod", "heated"):
            yield Limit(number, low=1, high=len(rods.split()), functions=[f"{frame}_moment"])
    yield Limit("s", low=0, high=1)
    yield from (Limit(name, low=0) for name in ("a", "h", "EI"))
    for frame, heated, moments in PRINTED:
        for (rod, end), printed in moments.items():
            yield rounded_or_cut(
                f"{frame}, rod {heated} heated by 15 and 5 K on its faces: size of the moment at "
                f"the {('start', 'end')[end]} of rod {rod}, N m",
                printed,
                abs(getattr(functions, f"{frame}_moment")(rod, end, heated, **EXAMPLE)),
            )
