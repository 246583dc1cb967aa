"""The kinds of problem file, and what each stage does with one.

Each stage imports its package when it is called. So a command loads only what it needs, and a
change to one kind leaves the others' results in the build's cache.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from types import ModuleType
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from ..problems.errors import InputError
from ..problems.files import BEAM, FRAME, SHELL, TRUSS, Format

if TYPE_CHECKING:
    from ..derivations import Derivation
    from ..problems.beam import Beam
    from ..problems.frame import Frame
    from ..problems.shell import CompoundShell, Shell
    from ..problems.truss import Truss
    from ..verify.findings import Figure, Finding

Problem = TypeVar("Problem")
_Values = Mapping[str, float] | None


@dataclass(frozen=True)
class Kind(Generic[Problem]):
    """`sketch` takes n, m and values for the parameters. `prove` is for what has a certificate."""

    format: Format[Problem]
    derive: Callable[[Problem], "Derivation"]
    verify: Callable[[Problem, ModuleType], Iterable["Finding"]]
    sketch: Callable[[Problem, int | None, int | None, _Values], "Figure"]
    units: Callable[[Problem], dict[str, str]]  # of the parameters
    prove: Callable[[Problem, "Derivation"], "Derivation"] | None = None


def _derive_truss(truss: "Truss") -> "Derivation":
    from ..derivations.truss import derive_problem

    return derive_problem(truss)


def _verify_truss(truss: "Truss", functions: ModuleType) -> Iterable["Finding"]:
    from ..verify.truss import verify_problem

    return verify_problem(truss, functions)


def _sketch_truss(truss: "Truss", n: int | None, m: int | None, values: _Values) -> "Figure":
    from ..verify.truss.drawing import sketch

    return sketch(truss, n=n, m=m, values=values)


def _derive_shell(shell: "Shell | CompoundShell") -> "Derivation":
    from ..derivations.shell import derive_problem

    return derive_problem(shell)


def _verify_shell(shell: "Shell | CompoundShell", functions: ModuleType) -> Iterable["Finding"]:
    from ..verify.shell import verify_problem
    from .shell_report import stress_findings

    return [*stress_findings(shell, functions), *verify_problem(shell, functions)]


def _sketch_shell(
    shell: "Shell | CompoundShell", n: int | None, m: int | None, values: _Values
) -> "Figure":
    from ..verify.shell.drawing import sketch

    return sketch(shell, n=n, m=m, values=values)


def _derive_beam(beam: "Beam") -> "Derivation":
    from ..derivations.beam import derive_problem

    return derive_problem(beam)


def _verify_beam(beam: "Beam", functions: ModuleType) -> Iterable["Finding"]:
    from ..verify.beam import verify_problem

    return verify_problem(beam, functions)


def _sketch_beam(beam: "Beam", n: int | None, m: int | None, values: _Values) -> "Figure":
    from ..verify.beam.pictures import sketch

    return sketch(beam, n=n, m=m, values=values)


def _derive_frame(frame: "Frame") -> "Derivation":
    from ..derivations.frame.problem import derive_problem

    return derive_problem(frame)


def _verify_frame(frame: "Frame", functions: ModuleType) -> Iterable["Finding"]:
    from ..verify.frame.checks import verify_problem

    return verify_problem(frame, functions)


def _sketch_frame(frame: "Frame", n: int | None, m: int | None, values: _Values) -> "Figure":
    from ..verify.frame.pictures import sketch

    return sketch(frame, n=n, m=m, values=values)


def _units_of_frame(frame: "Frame") -> dict[str, str]:
    from ..problems.dimensions import frame_places, units_of

    return units_of(frame_places(frame))


def _units_of_truss(truss: "Truss") -> dict[str, str]:
    from ..problems.dimensions import truss_places, units_of

    return units_of(truss_places(truss))


def _units_of_shell(shell: "Shell | CompoundShell") -> dict[str, str]:
    from ..problems.dimensions import shell_places, units_of

    return units_of(shell_places(shell))


def _units_of_beam(beam: "Beam") -> dict[str, str]:
    from ..problems.dimensions import beam_places, units_of

    return units_of(beam_places(beam))


def _prove_truss(truss: "Truss", derivation: "Derivation") -> "Derivation":
    from .proving import proved

    return proved(truss, derivation)


def _prove_frame(frame: "Frame", derivation: "Derivation") -> "Derivation":
    from .proving import proved_frame

    return proved_frame(derivation)


KINDS: tuple[Kind[Any], ...] = (
    Kind(TRUSS, _derive_truss, _verify_truss, _sketch_truss, _units_of_truss, _prove_truss),
    Kind(SHELL, _derive_shell, _verify_shell, _sketch_shell, _units_of_shell),
    Kind(BEAM, _derive_beam, _verify_beam, _sketch_beam, _units_of_beam),
    Kind(FRAME, _derive_frame, _verify_frame, _sketch_frame, _units_of_frame, _prove_frame),
)


def kind_for(problem: object) -> Kind[Any]:
    """Return the kind of a description, or refuse what is none."""
    for kind in KINDS:
        if kind.format.name == getattr(problem, "kind", None):
            return kind
    raise InputError(f"{problem!r:.60} is no path, catalogue name or description of a problem.")
