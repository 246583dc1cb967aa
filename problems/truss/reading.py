"""Turns the table of a problem file, or keyword arguments, into a checked description."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from ..errors import InputError
from ..expressions import Tree, parse_tree
from ..names import check_module_name, check_name
from ..spelling import suggestion
from ..validation import validated
from .description import AXES, Bars, JointVectors, Loop, Supports, Truss, Vector
from .evaluation import CONSTANT, linear_parts
from .layout import Layout, members

MOST_SYMBOLS = 8  # lengths, and as many stiffness factors
MOST_LOOPS = 4
MOST_ENTRIES = 200
HIGHEST_N_MIN = 100
# Arguments that the generated functions add to the user's own, and words of expressions.
_RESERVED = {"n", "P", "EA", "out", "invalid", "parallel", "abs", "min", "max"}

_Result = TypeVar("_Result")
_Texts = Annotated[list[str], BeforeValidator(lambda x: [x] if isinstance(x, str) else x)]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid")


class _Repeated(_Table):
    loops: _Texts = Field([], alias="for", max_length=MOST_LOOPS)
    when: Any = 1


class _Bars(_Repeated):
    group: str
    start: list[Any] = Field(alias="from")
    to: list[Any]
    stiffness: Any = 1


class _Supports(_Repeated):
    at: list[Any]
    fix: _Texts = Field(min_length=1)


class _Loads(_Repeated):
    at: list[Any]
    force: list[Any]


class _Displacement(_Table):
    at: list[Any]
    along: list[Any]


class _Masses(_Repeated, _Displacement):
    pass


class _File(_Table):
    kind: Literal["truss"] = "truss"
    name: str
    title: str = ""
    source: str = ""
    lengths: _Texts = Field(max_length=MOST_SYMBOLS)
    n_min: int = Field(1, ge=0, le=HIGHEST_N_MIN)
    m: str | None = None
    bars: list[_Bars] = Field(min_length=1, max_length=MOST_ENTRIES)
    supports: list[_Supports] = Field(min_length=1, max_length=MOST_ENTRIES)
    loads: dict[str, list[_Loads]] = {}
    displacements: dict[str, _Displacement] = {}
    masses: list[_Masses] = []


def describe_truss(name: str, **keys: Any) -> Truss:
    """Describe a truss without a file. The keywords are the file's keys, and tables are dicts."""
    return from_table({"name": name, **keys})


def from_table(table: Mapping[str, Any]) -> Truss:
    """Return the truss that a parsed problem file describes, or raise InputError."""
    truss = _Reader(validated(_File, table)).truss()
    _check_outputs(truss)
    for n in range(truss.n_min, truss.n_min + 2):
        found = members(truss, n)
        for member in found[:1] + found[1:][-1:]:
            layout = Layout(truss, member)
            layout.vectors([entry for case in truss.loads.values() for entry in case], member)
            layout.directions([*truss.displacements.values(), *truss.masses], member)
    return truss


def _check_outputs(truss: Truss) -> None:
    if len(truss.entries) > MOST_ENTRIES:
        raise InputError(f"the file is past the limit of {MOST_ENTRIES} entries.")
    if not truss.loads and not truss.masses:
        raise InputError("there is nothing to derive. Add a load case: [[loads.NAME]].")
    outputs = [*truss.displacements, *(f"force_{group}" for group in truss.groups)]
    names = Counter(f"{output}_{case}" for output in outputs for case in truss.loads)
    if repeated := [name for name, count in names.items() if count > 1]:
        raise InputError(f"two functions would be called {repeated[0]}. Rename a load case.")


class _Reader:
    def __init__(self, file: _File) -> None:
        self.file = file
        self.counters = ["n"] if file.m is None else ["n", "m"]
        self.dimension = len(file.bars[0].start)
        self.taken = {*_RESERVED, *self.counters}
        for length in file.lengths:
            self.taken.add(_at("lengths", _new_name, length, self.taken))
        self.factors: set[str] = set()
        self.indices: set[str] = set()

    def truss(self) -> Truss:
        file = self.file
        if self.dimension not in (2, 3):
            raise InputError("bars, entry 1, from: a point has two or three coordinates.")
        return Truss(
            name=check_module_name(file.name),
            title=file.title,
            source=file.source,
            dimension=self.dimension,
            lengths=tuple(file.lengths),
            n_min=file.n_min,
            m=None if file.m is None else _at("m", _m_loop, file.m),
            bars=_each("bars", file.bars, self._bars),
            supports=_each("supports", file.supports, self._supports),
            loads={
                check_name(case, "the load case"): _each(
                    f"loads.{case}", tables, self._joint_vectors
                )
                for case, tables in file.loads.items()
            },
            displacements={
                check_name(name, "the displacement"): self._joint_vectors(
                    f"displacements.{name}", table
                )
                for name, table in file.displacements.items()
            },
            masses=_each("masses", file.masses, self._joint_vectors),
        )

    def _bars(self, label: str, table: _Bars) -> Bars:
        group = _at(f"{label}, group", check_name, table.group, "the name")
        label = f"{label} ({group})"
        loops, when, names = self._repetition(label, table)
        points = (
            _at(f"{label}, from", self._vector, table.start, names),
            _at(f"{label}, to", self._vector, table.to, names),
        )
        factor, multiple = _at(f"{label}, stiffness", self._stiffness, table.stiffness, names)
        return Bars(label, loops, when, points, group, multiple, factor)

    def _supports(self, label: str, table: _Supports) -> Supports:
        loops, when, names = self._repetition(label, table)
        known = list(AXES[: self.dimension])
        for axis in table.fix:
            if axis not in known:
                raise InputError(f"{label}, fix: unknown axis {axis!r}. {suggestion(axis, known)}")
        point = _at(f"{label}, at", self._vector, table.at, names)
        return Supports(label, loops, when, (point,), tuple(map(known.index, table.fix)))

    def _joint_vectors(self, label: str, table: _Loads | _Displacement) -> JointVectors:
        loops, when, names = self._repetition(label, table)
        key = "force" if isinstance(table, _Loads) else "along"
        point = _at(f"{label}, at", self._vector, table.at, names)
        vector = _at(f"{label}, {key}", self._vector, getattr(table, key), names)
        return JointVectors(label, loops, when, (point,), vector)

    def _repetition(self, label: str, table: _Table) -> tuple[tuple[Loop, ...], Tree, list[str]]:
        """Return the loops, the condition, and the whole numbers that the entry may use."""
        loops, names = [], list(self.counters)
        if not isinstance(table, _Repeated):
            return (), 1, names
        for text in table.loops:
            loops.append(_at(f"{label}, for", _loop, text, names))
            taken = {*self.taken, *self.factors, *names}
            names.append(_at(f"{label}, for", _new_name, loops[-1].name, taken))
        self.indices.update(names)
        when = int(table.when) if isinstance(table.when, bool) else table.when
        return tuple(loops), _at(f"{label}, when", parse_tree, when, names), names

    def _vector(self, coordinates: Sequence[Any], names: list[str]) -> Vector:
        if len(coordinates) != self.dimension:
            raise InputError(
                f"mixed dimensions: {len(coordinates)} coordinates here, "
                f"but {self.dimension} in the first bar."
            )
        lengths, vector = self.file.lengths, {}
        for axis, source in enumerate(coordinates):
            tree = parse_tree(source, [*names, *lengths])
            for length, part in _at(f"in {source!r:.60}", linear_parts, tree, lengths).items():
                vector[axis, length] = part
        return vector

    def _stiffness(self, source: Any, names: list[str]) -> tuple[str, Tree]:
        """A name that is no index introduces a factor."""
        words = dict.fromkeys(re.findall(r"(?<![\w.])[^\W\d]\w*", str(source)))
        new = [word for word in words if word not in (*names, "abs", "min", "max")]
        factors = [word for word in new if word not in ("and", "or", "not")][:1]
        self.factors.update(_new_name(word, self.taken | self.indices) for word in factors)
        if len(self.factors) > MOST_SYMBOLS:
            raise InputError(f"this is past the limit of {MOST_SYMBOLS} stiffness factors.")
        parts = linear_parts(parse_tree(source, [*names, *factors]), factors) or {CONSTANT: 0}
        if len(parts) > 1:
            raise InputError("give a name, a number or their product, as in 2*k.")
        return parts.popitem()


def _each(
    key: str, tables: Sequence[Any], read: Callable[[str, Any], _Result]
) -> tuple[_Result, ...]:
    return tuple(read(f"{key}, entry {k}", table) for k, table in enumerate(tables, 1))


def _at(place: str, read: Callable[..., _Result], *arguments: Any) -> _Result:
    try:
        return read(*arguments)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _new_name(name: str, taken: Collection[str]) -> str:
    if check_name(name, "the name") in taken:
        raise InputError(f"the name {name!r} already has a meaning. Choose another.")
    return name


def _m_loop(text: str) -> Loop:
    return _loop("m = " + re.sub(r"^\s*m\s*=", "", text), ["n"])


def _loop(text: str, names: Collection[str]) -> Loop:
    name, equals, bounds = text.partition("=")
    if not equals or bounds.count("..") != 1 or "..." in bounds:
        raise InputError(f"{text!r:.60} should read '{name if equals else 'i '}= LOW .. HIGH'.")
    low, high = (parse_tree(bound.strip(), names) for bound in bounds.split(".."))
    return Loop(name.strip(), low, high)
