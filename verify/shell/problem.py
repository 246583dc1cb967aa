"""Checks the functions of any shell against facets, membrane elements and shell elements."""

from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from types import ModuleType

import sympy as sp

from ...problems.shell import CompoundShell, Shell
from ..findings import Finding, Limit, Note, Refusal, Unreached, Waiver
from .bending_checks import BendingModel
from .deck import has_deck, probed_deck
from .drawing import sketch
from .facets import Facets
from .membrane_checks import MESHES, SHORT_MESHES, MembraneModel, singular_edges
from .pictures import bending_figure, membrane_figure
from .ranges import ranges
from .samples import Ledger
from .variants import OTHERS, other_shells

# For each set of parameters: Poisson's ratio, where a waterline lies in decay lengths, and a face.
_BENDING = ((0.3, -3.0, 1), (0.15, 1.0, -1), (0.45, 2.0, 0))
# The other sets also move the edges of a shell without parts, by these shares of its span.
_TRIMS = ((0.0, 0.0), (0.15, 0.0), (0.0, 0.2), (0.85, 0.0))
_UNREACHED = (
    Unreached("*", "size", "it only bounds the rounding error of a closed form"),
    Unreached("*_snow", " in Abs", "a zone on one side of a throat or a bulge has one sign"),
)
_UNREACHED_IN_PARTS = (
    Unreached("*", "Lambda", "it only decides whether an edge's closed form is used or refused"),
    Unreached("*", "loss", "whether an integral over a whole part cancels is set by its shape"),
    Unreached("*_shear_force_*", "1.0e-100", "on the axis it is zero, whatever the load there"),
    Unreached("*_liquid", "level < 0 in Abs", "it only sets the margin for rounding at the axis"),
    *(
        Unreached("*_snow", branch, "the verified parts have no throat or bulge inside them")
        for branch in ("_turn", " in sign")
    ),
)


def verify_problem(problem: Shell | CompoundShell, functions: ModuleType) -> Iterator[Finding]:
    """Yield checks of every function and of its range, pictures, and an input deck."""
    names = functions.__all__
    for finding in _findings(problem, functions):
        # A file may choose its loads, and a part's bending is left out where it never holds.
        if not isinstance(finding, Limit | Refusal | Unreached) or _has_subject(finding, names):
            yield finding


def _has_subject(finding: Limit | Refusal | Unreached, names: Sequence[str]) -> bool:
    patterns = finding.functions or "*" if isinstance(finding, Limit) else [finding.function]
    return any(fnmatchcase(name, pattern) for name in names for pattern in patterns)


def _findings(problem: Shell | CompoundShell, functions: ModuleType) -> Iterator[Finding]:
    shells = [problem, *other_shells(problem)]
    yield Note(f"The parameters that were verified: {'; '.join(map(_listed, shells))}.")
    if problem.parameters and len(shells) <= OTHERS:
        yield Waiver("Fewer than three sets of parameters were found that give a sound shell.")
    trims = _TRIMS if isinstance(problem, Shell) else _TRIMS[: OTHERS + 1]
    shells += [problem] * (len(trims) - len(shells))
    outlines = [_outlines(shell, trim) for shell, trim in zip(shells, trims, strict=True)]
    if isinstance(problem, Shell) and _checked_span(problem) != list(problem.span):
        yield Waiver("An edge is singular, and floats miss it. The checks stop 1 % short of it.")

    ledger, indices = Ledger(functions.__all__), range(len(problem.parts))
    membranes = [MembraneModel(s, o, MESHES) for s, o in zip(shells, outlines, strict=True)]
    count = len(_BENDING) if isinstance(problem, CompoundShell) else 1
    bendings = [BendingModel(shells[k], outlines[k], *_BENDING[k]) for k in range(count)]
    models: list[MembraneModel | BendingModel] = [*membranes, *bendings]
    for index in indices:
        for model in models:
            model.enter(ledger, index)
        _short_piece(shells[1], outlines[1], index).enter(ledger, index, is_short=True)
    yield from ledger.findings()
    yield from ranges(problem)
    yield Waiver(
        "No order is observed where the meshes agree to 1e-9, as facets do on a cone, nor for "
        "values at an edge."
    )
    yield from _UNREACHED

    yield sketch(problem)
    if not all(part.is_flat for part in problem.parts):
        yield membrane_figure(membranes[0], functions)
    if isinstance(problem, CompoundShell):
        if len(problem.exact) < len(problem.parts):
            yield Waiver(
                "The edge zones are not checked within 6 decay lengths of a throat or a bulge "
                "under snow, nor within 10 of an edge whose curvature is not smooth: they refuse "
                "there."
            )
        yield from _UNREACHED_IN_PARTS
        yield bending_figure(bendings[0], functions)
    if has_deck(problem):
        yield probed_deck(problem, outlines[0])


def further_checks(shell: Shell) -> Iterator[Finding]:
    """Check a whole shell with parameters or edges of its own, to reach further branches."""
    ledger = Ledger()
    MembraneModel(shell, _outlines(shell, _TRIMS[0]), MESHES).enter(ledger, 0)
    yield from ledger.findings()


def _listed(shell: Shell | CompoundShell) -> str:
    return ", ".join(f"{name} = {value:.10g}" for name, value in shell.values.items()) or "none"


def _outlines(shell: Shell | CompoundShell, trim: tuple[float, float]) -> list[Facets]:
    """Return the finest facets of each part."""
    if isinstance(shell, CompoundShell):
        return [Facets.of(part, part.divide(MESHES[-1])) for part in shell.parts]
    top, base = _checked_span(shell)
    edges = top + trim[0] * (base - top), base + trim[1] * (top - base)
    return [Facets.of(shell, shell.divide(MESHES[-1], *edges))]


def _short_piece(shell: Shell | CompoundShell, outlines: list[Facets], index: int) -> MembraneModel:
    """Model the hundredth of a part at its free end, where closed forms of integrals cancel."""
    part, at = shell.parts[index], outlines[index].coordinate
    hangs = index >= shell.fittings.held
    ends = (at[-1 - len(at) // 100], at[-1]) if hangs else (at[0], at[len(at) // 100])
    piece = Facets.of(part, part.divide(SHORT_MESHES[-1], *ends))
    return MembraneModel(shell, [*outlines[:index], piece, *outlines[index + 1 :]], SHORT_MESHES)


def _checked_span(shell: Shell) -> list[float]:
    """Return the edges, but step back from one that is singular and that floats cannot hit.

    At a crown such as top = pi/2, rounding decides whether the shell is open, closed or absent.
    """
    u, span = shell.coordinate, list(shell.span)
    rounded = {p: sp.Float(shell.number(p), 60) for p in shell.parameters}
    for index, factor in [*singular_edges(shell), *[(0, shell.r)] * shell.is_closed]:
        if factor.xreplace(rounded | {u: sp.Float(shell.span[index], 60)}).is_zero is not True:
            span[index] = 0.99 * shell.span[index] + 0.01 * shell.span[1 - index]
    return span
