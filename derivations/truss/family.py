"""Derives every output of a truss. One with no closed form does not cost the others."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

from ...problems.errors import NoClosedFormError
from ...problems.truss import Truss
from ...problems.truss.growth import span
from ..progress import announce
from ..records.formula import Derivation, Formula
from ..skeleton.force_method import ForceMethod
from ..skeleton.mohr import Mohr
from ..skeleton.notation import Notation
from .asymptotics import with_leading_terms
from .bar import solutions
from .certificate import certificate
from .curves import Curve
from .depth import best_depths
from .frequency import Bounds
from .outputs import displacement, force, reaction
from .singular import Singularities
from .steps import steps


def derive_problem(truss: Truss) -> Derivation:
    """Return the formulas of a truss, or raise InputError or NoClosedFormError."""
    try:
        notation = Notation(solutions(truss))
        method = ForceMethod(Mohr(notation))
    except NoClosedFormError as error:
        raise NoClosedFormError(f"{truss.name} has no closed form here: {error}") from None
    formulas: list[Formula] = []
    unsolved: dict[str, str] = {}
    for name, derive in _outputs(method):
        announce(f"writing {name}")
        try:
            formulas += derive()
        except NoClosedFormError as error:
            unsolved[name] = str(error)
    if not formulas:
        cause = next(iter(unsolved.values()))
        raise NoClosedFormError(f"{truss.name} has no closed form here: {cause}")
    return Derivation(
        truss.name,
        list(map(Singularities(notation).guarded, formulas)),
        title=truss.title,
        source=truss.source,
        steps=list(steps(method)),
        unsolved=unsolved,
        certificate=certificate(method),
    )


def _outputs(method: ForceMethod) -> Iterator[tuple[str, Callable[[], list[Formula]]]]:
    notation, truss = method.mohr.notation, method.mohr.truss
    panels = span(truss) if truss.is_family else None

    def studied(name: str, case: str) -> list[Formula]:
        formula, *leading = with_leading_terms(displacement(method, name, case), notation, panels)
        return [formula, *best_depths(formula, name, case, notation, panels), *leading]

    def alone(derive: Callable[[ForceMethod, str, str], Formula], *key: str) -> list[Formula]:
        return [derive(method, *key)]

    for name, case in product(truss.displacements, truss.loads):
        yield f"{name}_{case}", partial(studied, name, case)
    for curve, case in product([Curve(truss, name) for name in truss.curves], truss.loads):
        yield f"{curve.name}_{case}", partial(curve.formulas, case)
    if truss.masses:
        bounds = Bounds(method)
        yield (
            "frequency_dunkerley",
            lambda: with_leading_terms(bounds.dunkerley(), notation, panels),
        )
        yield "frequency_rayleigh", lambda: with_leading_terms(bounds.rayleigh(), notation, panels)
    for (group, entries), case in product(truss.groups.items(), truss.loads):
        if set(entries) & set(method.mohr.entries):
            yield f"force_{group}_{case}", partial(alone, force, group, case)
    for name, case in product(truss.reactions, truss.loads):
        if any(sample.reactions[name] for sample in notation.induction.representatives()):
            yield f"reaction_{name}_{case}", partial(alone, reaction, name, case)
