"""The keys of a truss file, and what each may hold."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictBool

MOST_SYMBOLS = 8  # lengths, as many parameters, and as many stiffness factors in a family
MOST_LOOPS = 4
MOST_ENTRIES = 200
HIGHEST_N_MIN = 100

_LISTED = BeforeValidator(lambda x: [x] if isinstance(x, str) else x)
_Texts = Annotated[list[str], _LISTED]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Repeated(Table):
    loops: _Texts = Field([], alias="for", max_length=MOST_LOOPS)
    when: Any = 1


class BarsTable(Repeated):
    group: str
    start: list[Any] = Field(alias="from")
    to: list[Any]
    stiffness: Any = 1


class SupportsTable(Repeated):
    at: list[Any]
    fix: Annotated[list[Any], _LISTED] = Field(min_length=1)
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


class DisplacementTable(Table):
    at: list[Any]
    along: list[Any]


class MassesTable(Repeated, DisplacementTable):
    pass


class File(Table):
    kind: Literal["truss"] = "truss"
    name: str
    title: str = ""
    source: str = ""
    family: StrictBool = True
    lengths: _Texts = Field([], max_length=MOST_SYMBOLS)
    parameters: dict[str, Any] = Field({}, max_length=MOST_SYMBOLS)
    n_min: int = Field(1, ge=0, le=HIGHEST_N_MIN)
    m: str | None = None
    bars: list[BarsTable] = Field(min_length=1, max_length=MOST_ENTRIES)
    supports: list[SupportsTable] = Field([], max_length=MOST_ENTRIES)
    springs: list[SpringsTable] = Field([], max_length=MOST_ENTRIES)
    loads: dict[str, list[LoadsTable]] = {}
    displacements: dict[str, DisplacementTable] = {}
    masses: list[MassesTable] = []
