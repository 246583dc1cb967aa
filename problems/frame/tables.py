"""The keys of a frame file, and what each may hold."""

from typing import Any, Literal

from pydantic import Field, StrictBool

from ..entries import FileTable, Repeated, Texts
from ..truss.tables import HIGHEST_N_MIN, DisplacementTable, SupportsTable

MOST_PARAMETERS = 30
MOST_ENTRIES = 100


class MembersTable(Repeated):
    group: str
    start: list[Any] = Field(alias="from")
    to: list[Any]
    EI: Any = None
    EA: Any = None
    GA: Any = None
    hinges: Texts = Field([])
    centre: list[Any] | None = None
    rise: Any = None


class SpringsTable(Repeated):
    at: list[Any]
    along: list[Any] | None = None
    stiffness: Any = None
    rotational: Any = None


class LoadsTable(Repeated):
    at: list[Any] | None = None
    group: str | None = None
    s: Any = None
    force: list[Any] | None = None
    couple: Any = None
    move: list[Any] | None = None
    turn: Any = None
    intensity: list[Any] | None = None
    projected: StrictBool = False
    pressure: Any = None
    strain: Any = None
    curvature: Any = None


class RotationTable(Repeated):
    at: list[Any]


class File(FileTable):
    kind: Literal["frame"] = "frame"
    name: str
    title: str = ""
    source: str = ""
    parameters: dict[str, Any] = Field({}, max_length=MOST_PARAMETERS)
    meanings: dict[str, str] = Field({})
    n_min: int = Field(1, ge=1, le=HIGHEST_N_MIN)
    joints: dict[str, list[Any]] = Field({}, max_length=MOST_ENTRIES)
    members: list[MembersTable] = Field(min_length=1, max_length=MOST_ENTRIES)
    supports: list[SupportsTable] = Field([], max_length=MOST_ENTRIES)
    springs: list[SpringsTable] = Field([], max_length=MOST_ENTRIES)
    loads: dict[str, list[LoadsTable]] = Field({})
    combinations: dict[str, dict[str, Any]] = Field({})
    displacements: dict[str, DisplacementTable] = Field({})
    rotations: dict[str, RotationTable] = Field({})
