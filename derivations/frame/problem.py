"""Derives every output of a frame. A load case with no closed form does not cost the others."""

from ...problems.errors import NoClosedFormError
from ...problems.frame import Frame
from ..progress import announce
from ..records.formula import Derivation, Formula
from ..skeleton.notation import real_shape
from .cases import LoadCase
from .notation import Notation
from .outputs import CaseWriter, parameters
from .single import OneFrame
from .steps import handbook_table, method_steps


def derive_problem(frame: Frame) -> Derivation:
    """Return the formulas of a frame, or raise InputError or NoClosedFormError."""
    try:
        if frame.is_family:
            from .family import derive_family  # one frame needs no induction

            derivation = derive_family(frame)
        else:
            derivation = _derive_one(frame)
        if not derivation.formulas:
            raise NoClosedFormError(next(iter(derivation.unsolved.values())))
    except NoClosedFormError as error:
        raise NoClosedFormError(f"{frame.name} has no closed form here: {error}") from None
    return derivation


def _derive_one(frame: Frame) -> Derivation:
    notation = Notation(frame)
    solver, arguments = OneFrame(frame, notation), ((), parameters(frame))
    formulas: list[Formula] = []
    unsolved: dict[str, str] = {}
    cases = []
    for name in frame.loads:
        announce(f"solving the load case {name}")
        try:
            case = LoadCase(solver, name)
        except NoClosedFormError as error:
            unsolved[f"load case {name}"] = str(error)
            continue
        conditions = [*real_shape(solver.space), *notation.conditions.values()]
        writer = CaseWriter(
            frame, name, case.steps, solver.ratios.named.values(), arguments, conditions
        )
        formulas += case.formulas(writer, unsolved)
        cases.append(case)
    return Derivation(
        frame.name,
        formulas,
        title=frame.title,
        source=frame.source,
        steps=list(method_steps(solver)),
        unsolved=unsolved,
        highlights=list(handbook_table(solver, cases, formulas)),
    )
