"""All the findings about one beam file."""

from collections.abc import Iterator
from types import ModuleType

from ...problems.beam.description import Beam
from ...problems.errors import InputError
from ..findings import Finding, Waiver
from .deck import decks
from .instances import as_given, instances
from .limits import limits
from .peaks import peak_claim, peak_tables, peaks_of
from .pictures import beam_figure, diagrams
from .spectrum import buckling_checks, vibration_checks
from .statics import static_checks

_MOST_SPECTRA = 4


def verify_problem(beam: Beam, functions: ModuleType) -> Iterator[Finding]:
    """Check the functions at the file's values and at others, against Hermite elements."""
    chosen, names = list(instances(beam)), list(functions.__all__)
    if not chosen:
        raise InputError(
            f"the beam buckles at {as_given(beam).safety:.3g} times its compression, so no load "
            "can be checked. Lower the compression, or make it a parameter."
        )
    cases = [case for case in beam.loads if f"deflection_{case}" in names]
    if chosen[0].values != as_given(beam).values:
        yield Waiver(
            "At the file's values the beam is at or past buckling. It is checked below it."
        )
    if not beam.rigid_modes:
        yield from static_checks(chosen, cases)
    if "frequency" in names:
        yield from vibration_checks(chosen[:_MOST_SPECTRA])
    if "buckling_factor" in names:
        yield from buckling_checks(chosen[:_MOST_SPECTRA])
    yield from limits(chosen[0], names, cases)
    yield beam_figure(chosen[0])
    if peaks := peaks_of(chosen[0], functions, cases):
        yield peak_claim(chosen[0], peaks)
        yield from peak_tables(chosen[0], functions, peaks)
    yield from diagrams(chosen[0], functions, cases, peaks)
    yield from decks(chosen[0], cases)
