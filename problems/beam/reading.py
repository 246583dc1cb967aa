"""Turns the table of a problem file, or keyword arguments, into a checked description."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

import sympy as sp
from pydantic import Field

from ..combinations import read_combinations
from ..entries import FileTable, Repeated, Texts, at, each, new_name, read_repetition
from ..errors import InputError
from ..expressions import parse
from ..meanings import read_meanings
from ..names import check_module_name, check_name
from ..parameters import read_parameters
from ..spelling import suggestion
from ..validation import validated
from .description import Beam, BeamEntry, N, X, index_symbol
from .layout import BeamLayout
from .soundness import check_layout, freedoms

MOST_PARAMETERS = 40
MOST_ENTRIES = 200
MOST_CASES = 20
MOST_OPERATIONS = 100  # in one expression
HIGHEST_N_MIN = 12
FREEDOMS = {"deflection": "spring", "slope": "rotational_spring"}
# Arguments that the generated functions add to the user's own, and words of expressions.
_RESERVED = {"x", "xi", "n", "out", "invalid", "parallel", "inf", "pi", "abs", "min", "max"}
_POINT_LOADS, _SPREAD_LOADS = ("force", "couple", "move", "turn"), ("intensity", "curvature")


class _Segment(Repeated):
    start: Any = Field(alias="from")
    to: Any
    EI: Any
    foundation: Any = None
    mass: Any = None
    compression: Any = None
    GA: Any = None


class _Hinge(Repeated):
    at: Any
    rotational_spring: Any = None


class _Mass(Repeated):
    at: Any
    mass: Any
    inertia: Any = None


class _Support(_Hinge):
    name: str = ""
    fix: Texts = Field([])
    spring: Any = None


class _Load(Repeated):
    at: Any = None
    start: Any = Field(None, alias="from")
    to: Any = None
    force: Any = None
    couple: Any = None
    move: Any = None
    turn: Any = None
    intensity: Any = None
    curvature: Any = None


class _File(FileTable):
    kind: Literal["beam"] = "beam"
    name: str
    title: str = ""
    source: str = ""
    parameters: dict[str, Any] = Field({}, max_length=MOST_PARAMETERS)
    meanings: dict[str, str] = Field({})
    n_min: int | None = Field(None, ge=1, le=HIGHEST_N_MIN)
    segments: list[_Segment] = Field(min_length=1, max_length=MOST_ENTRIES)
    supports: list[_Support] = Field([], max_length=MOST_ENTRIES)
    hinges: list[_Hinge] = Field([], max_length=MOST_ENTRIES)
    masses: list[_Mass] = Field([], max_length=MOST_ENTRIES)
    loads: dict[str, list[_Load]] = Field({}, max_length=MOST_CASES)
    combinations: dict[str, dict[str, Any]] = Field({}, max_length=MOST_CASES)


def describe_beam(name: str, **keys: Any) -> Beam:
    """Describe a beam without a file. The keywords are the file's keys, and tables are dicts."""
    return from_table({"name": name, **keys})


def from_table(table: Mapping[str, Any]) -> Beam:
    """Return the beam that a parsed problem file describes, or raise InputError."""
    file = validated(_File, table)
    lists: list[list[Any]] = [file.segments, file.supports, file.hinges, file.masses]
    lists += file.loads.values()
    if sum(len(entries) for entries in lists) > MOST_ENTRIES:
        raise InputError(f"the file is past the limit of {MOST_ENTRIES} entries.")
    # What a parameter is used for decides its sign, so a first reading assumes nothing.
    names = [at("parameters", new_name, name, _RESERVED) for name in file.parameters]
    unsigned = _BeamReader(file, {name: sp.Symbol(name, real=True) for name in names}).beam()
    parameters = read_parameters(file.parameters, _sizes_of_loads(unsigned))
    beam = _with_combinations(_BeamReader(file, parameters.symbols).beam(), file.combinations)
    beam = replace(beam, parameters=parameters.values, limits=parameters.limits)
    beam = replace(beam, meanings=read_meanings(file.meanings, [*names, *["n"] * beam.uses_n]))
    _check_names(beam)
    beam = replace(beam, rigid_modes=_rigid_modes(beam))
    if not beam.uses_n:
        check_instance(beam, None)
        return beam
    return replace(beam, n_min=_first_sound_instance(beam, file.n_min))


def _sizes_of_loads(beam: Beam) -> set[str]:
    """Return the parameters that only loads use, and use so that any sign and zero will do."""
    loads = [load for case in beam.loads.values() for load in case]
    sizes = [amount for load in loads for amount in load.amounts.values()]
    others = sp.Tuple(*(x for load in loads for x in (load.start, load.end))).free_symbols
    others = others.union(*(entry.symbols for entry in beam.structure))
    found = sp.Tuple(*sizes).free_symbols - others
    return {symbol.name for symbol in found if all(size.is_polynomial(symbol) for size in sizes)}


def _with_combinations(beam: Beam, tables: Mapping[str, Mapping[str, Any]]) -> Beam:
    combinations = read_combinations(tables, beam.loads)
    combined = {
        name: tuple(
            replace(load, amounts={key: factor * x for key, x in load.amounts.items()})
            for case, factor in factors.items()
            for load in beam.loads[case]
        )
        for name, factors in combinations.items()
    }
    return replace(beam, loads={**beam.loads, **combined}, combinations=combinations)


def check_instance(beam: Beam, n: int | None, values: Mapping[str, float] | None = None) -> None:
    """Raise InputError unless the beam, and each load case on it, is sound for this n."""
    try:
        for case in (None, *beam.loads):
            check_layout(BeamLayout(beam, n, values, case))
    except InputError as error:
        raise InputError(f"for n = {n}, {error}" if beam.uses_n else str(error)) from None


def _rigid_modes(beam: Beam) -> int:
    """Only a beam with mass, and with no load or axial force, may be free to move."""
    if beam.loads or beam.has("compression") or not beam.has_mass:
        return 0
    try:
        return freedoms(BeamLayout(beam, HIGHEST_N_MIN))
    except (InputError, KeyError, IndexError):  # the check of its layout will say what is wrong
        return 0


def _first_sound_instance(beam: Beam, given: int | None) -> int:
    """The least instances may lack a support, or a load's place. All later ones must be sound."""
    first, fault = given or 1, None
    for n in range(first, HIGHEST_N_MIN + 4):
        try:
            check_instance(beam, n)
        except InputError as error:
            fault = error if n > first else fault or error
            if given or n > first or n >= HIGHEST_N_MIN:
                raise fault from None
            first = n + 1
        if n == first + 3:
            break
    return first


def _check_names(beam: Beam) -> None:
    named = [support for support in beam.supports if support.name]
    stems = [f"reaction_{s.name}" for s in named if "deflection" in s.amounts]
    stems += [f"reaction_moment_{s.name}" for s in named if "slope" in s.amounts]
    stems += ["moment", "shear"]
    names = Counter(f"{stem}_{case}" for stem in stems for case in (*beam.loads, "influence"))
    if repeated := [name for name, count in names.items() if count > 1]:
        raise InputError(
            f"two functions would be called {repeated[0]}. Rename a support or a load case."
        )
    if beam.has_mass and "j" in map(str, beam.parameters):
        raise InputError(
            "parameters: j numbers the modes of a beam with mass. Choose another name."
        )


class _BeamReader:
    def __init__(self, file: _File, parameters: Mapping[str, sp.Symbol]) -> None:
        self.file, self.parameters = file, list(parameters.values())

    def beam(self) -> Beam:
        file = self.file
        for case, tables in file.loads.items():
            if not tables:
                raise InputError(f"loads.{case}: the case is empty. Give it a load.")
        return Beam(
            name=check_module_name(file.name),
            title=file.title,
            source=file.source,
            parameters={},
            segments=each("segments", file.segments, self._segment),
            supports=each("supports", file.supports, self._support),
            hinges=each("hinges", file.hinges, self._hinge),
            masses=each("masses", file.masses, self._mass),
            loads={
                check_name(case, "the load case"): each(f"loads.{case}", tables, self._load)
                for case, tables in file.loads.items()
            },
        )

    def _segment(self, label: str, table: _Segment) -> BeamEntry:
        entry = self._entry(label, table, "EI", "foundation", "mass", "compression", "GA")
        amounts = {k: v for k, v in entry.amounts.items() if v != 0 or k in ("EI", "GA")}
        return replace(entry, amounts=amounts)

    def _hinge(self, label: str, table: _Hinge) -> BeamEntry:
        return self._entry(label, table, "rotational_spring")

    def _mass(self, label: str, table: _Mass) -> BeamEntry:
        return self._entry(label, table, "mass", "inertia")

    def _support(self, label: str, table: _Support) -> BeamEntry:
        if table.name:
            at(f"{label}, name", check_name, f"reaction_{table.name}", "the function")
            label = f"{label} ({table.name})"
        entry = self._entry(label, table, *FREEDOMS.values())
        amounts = {f: entry.amounts[key] for f, key in FREEDOMS.items() if key in entry.amounts}
        for freedom in (given.strip().lower() for given in table.fix):
            if freedom not in FREEDOMS:
                hint = suggestion(freedom, FREEDOMS)
                raise InputError(f"{label}, fix: {freedom!r} cannot be fixed. {hint}")
            if FREEDOMS[freedom] in entry.amounts:
                raise InputError(f"{label}: the {freedom} is fixed and has a spring. Remove one.")
            amounts[freedom] = sp.oo
        if not amounts:
            raise InputError(f"{label}: it holds nothing. Add fix, spring or rotational_spring.")
        return replace(entry, amounts=amounts, name=table.name)

    def _load(self, label: str, table: _Load) -> BeamEntry:
        given = {key for key in (*_POINT_LOADS, *_SPREAD_LOADS) if getattr(table, key) is not None}
        places = (table.at is not None, table.start is not None, table.to is not None)
        fitting = {(True, False, False): _POINT_LOADS, (False, True, True): _SPREAD_LOADS}
        if not given or not given <= set(fitting.get(places, ())):
            raise InputError(
                f"{label}: give `at` with force, couple, move or turn, "
                "or `from` and `to` with intensity or curvature."
            )
        return self._entry(label, table, *fitting[places])

    def _entry(self, label: str, table: Any, *keys: str) -> BeamEntry:
        taken = {*_RESERVED, *map(str, self.parameters)}
        loops, when, _ = read_repetition(label, table, ["n"], taken)
        known = [*self.parameters, N, *(index_symbol(loop.name) for loop in loops)]
        if getattr(table, "at", None) is not None:
            start = end = at(f"{label}, at", _expression, table.at, known)
        else:
            start = at(f"{label}, from", _limit, table.start, known)
            end = at(f"{label}, to", _limit, table.to, known)
        amounts = {
            key: at(f"{label}, {key}", _amount, source, known, key in _SPREAD_LOADS)
            for key in keys
            if (source := getattr(table, key)) is not None
        }
        return BeamEntry(label, loops, when, start, end, amounts)


def _expression(source: Any, known: list[sp.Symbol]) -> sp.Expr:
    value = parse(source, {symbol.name: symbol for symbol in known}, elementary=True)
    if not isinstance(value, sp.Expr):
        raise InputError("should be a number or an expression, not a condition.")
    if sp.count_ops(value) > MOST_OPERATIONS:
        raise InputError(f"it is past the limit of {MOST_OPERATIONS} operations.")
    return value


def _limit(source: Any, known: list[sp.Symbol]) -> sp.Expr:
    text = str(source).lower().replace(" ", "").replace("infinity", "inf").removeprefix("+")
    return {"inf": sp.oo, "-inf": -sp.oo}.get(text) or _expression(source, known)


def _amount(source: Any, known: list[sp.Symbol], may_vary: bool) -> sp.Expr:
    value = _expression(source, [*known, X])
    if value.has(X) and not may_vary:
        raise InputError(
            'it cannot depend on x. A taper is a member of kind = "frame", whose EI may hold s. '
            "Or step it, by an entry with `for`."
        )
    return value
