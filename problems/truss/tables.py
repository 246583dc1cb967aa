"""The keys of a truss file, and what each may hold."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictBool

from ..entries import FileTable, Repeated, Texts

MOST_SYMBOLS = 8  # lengths, as many parameters, and as many stiffness factors in a family
MOST_ENTRIES = 200
HIGHEST_N_MIN = 100


class BarsTable(Repeated):
    group: str
    start: list[Any] = Field(alias="from")
    to: list[Any]
    stiffness: Any = 1


class SupportsTable(Repeated):
    at: list[Any]
    fix: Annotated[list[Any], BeforeValidator(lambda x: [x] if isinstance(x, str) else x)] = Field(
        min_length=1
    )
    name: str = ""


class SpringsTable(Repeated):
    at: list[Any]
    along: list[Any]
    stiffness: Any


class LoadsTable(Repeated):
    at: list[Any] | None = None
    force: list[Any] | None = None
    move: list[Any] | None = None
    group: str | None = None
    strain: Any = None
    weight: list[Any] | None = None


class DisplacementTable(Repeated):
    at: list[Any]
    along: list[Any]


class MassesTable(DisplacementTable):
    mass: Any = 1


class File(FileTable):
    kind: Literal["truss"] = "truss"
    name: str
    title: str = ""
    source: str = ""
    family: StrictBool = True
    lengths: Texts = Field([], max_length=MOST_SYMBOLS)
    parameters: dict[str, Any] = Field({}, max_length=MOST_SYMBOLS)
    meanings: dict[str, str] = Field({})
    n_min: int = Field(1, ge=0, le=HIGHEST_N_MIN)
    m: str | None = None
    joints: dict[str, list[Any]] = Field({}, max_length=MOST_ENTRIES)
    bars: list[BarsTable] = Field(min_length=1, max_length=MOST_ENTRIES)
    supports: list[SupportsTable] = Field([], max_length=MOST_ENTRIES)
    springs: list[SpringsTable] = Field([], max_length=MOST_ENTRIES)
    loads: dict[str, list[LoadsTable]] = Field({})
    combinations: dict[str, dict[str, Any]] = Field({})
    displacements: dict[str, DisplacementTable] = Field({})
    masses: list[MassesTable] = Field([])
