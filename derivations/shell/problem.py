"""From the description of a shell to its formulas."""

from ...problems.shell import Shell
from ..formula import Derivation
from ..progress import announce
from .builder import Builder
from .geometry import geometry_steps, local_formulas, zone_formulas
from .membrane import membrane_formulas, membrane_steps
from .surface import Surface


def derive_problem(problem: Shell) -> Derivation:
    """Derive the geometry and the membrane forces of a shell of revolution."""
    announce("deriving the curvatures")
    builder = Builder(Surface.of(problem))
    return Derivation(
        problem.name,
        [*local_formulas(builder), *zone_formulas(builder), *membrane_formulas(builder)],
        title=problem.title or f"Shell of revolution {problem.name}",
        summary=(
            "Geometry and membrane forces of a thin shell of revolution with a free upper edge. "
            "Membrane forces hold outside the edge zone of the base."
        ),
        steps=[*geometry_steps(builder), *membrane_steps()],
        source=problem.source,
    )
