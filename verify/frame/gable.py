"""What Code_Aster's benchmark SSLL14 gives for the gable frame."""

from collections.abc import Iterator
from types import ModuleType

from ..findings import Finding, Published


def verify(functions: ModuleType) -> Iterator[Finding]:
    frame = {"L": 20, "h": 8, "f": 4, "EI_post": 1.05e8, "EI_rafter": 5.25e7}
    loads = {"q": 3000, "F": 20000, "W": 10000}
    for case, thrust in (("rafter", 5175.37), ("ridge", 4881.49), ("side", 5976.30)):
        computed = getattr(functions, f"reaction_A_x_{case}")(**frame, **loads)
        yield Published(f"Code_Aster SSLL14, thrust, {case}", thrust, computed, 0.005)
