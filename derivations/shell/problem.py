"""From the description of a shell to its formulas."""

from ...problems.shell import Shell
from ..formula import Derivation
from ..progress import announce
from .geometry import geometry_steps, local_formulas, zone_formulas
from .membrane import membrane_formulas, membrane_steps
from .sheet import Sheet
from .surface import Surface


def derive_problem(problem: Shell) -> Derivation:
    """Derive the geometry and the membrane forces of a shell of revolution."""
    announce("deriving the curvatures")
    sheet = Sheet(Surface.of(problem))
    return Derivation(
        problem.name,
        [*local_formulas(sheet), *zone_formulas(sheet), *membrane_formulas(sheet)],
        title=problem.title or f"Shell of revolution {problem.name}",
        summary=(
            "Geometry and membrane forces of a thin shell of revolution with a free upper edge. "
            "Membrane forces hold outside the edge zone of the base."
        ),
        steps=[*geometry_steps(sheet), *membrane_steps()],
        source=problem.source,
    )
