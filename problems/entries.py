"""What the entries of every kind of file share: `for`, `when`, and errors that name their place."""

from collections.abc import Callable, Collection, Sequence
from typing import Annotated, Any, NamedTuple, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from .errors import InputError
from .expressions import Tree, parse_tree
from .names import check_name

MOST_LOOPS = 4

_Result = TypeVar("_Result")
Texts = Annotated[list[str], BeforeValidator(lambda x: [x] if isinstance(x, str) else x)]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Repeated(Table):
    loops: Texts = Field([], alias="for", max_length=MOST_LOOPS)
    when: Any = 1


class Loop(NamedTuple):
    """A whole number that runs from `low` to `high`, ends included."""

    name: str
    low: Tree
    high: Tree


def read_loop(text: str, names: Collection[str]) -> Loop:
    name, equals, bounds = text.partition("=")
    if not equals or bounds.count("..") != 1 or "..." in bounds:
        raise InputError(f"{text!r:.60} should read '{name if equals else 'i '}= LOW .. HIGH'.")
    low, high = (parse_tree(bound.strip(), names) for bound in bounds.split(".."))
    return Loop(name.strip(), low, high)


def read_repetition(
    label: str, table: Repeated, counters: Sequence[str], taken: Collection[str]
) -> tuple[tuple[Loop, ...], Tree, list[str]]:
    """Return the loops, the condition, and the whole numbers that the entry may use."""
    loops, names = [], list(counters)
    for text in table.loops:
        loops.append(at(f"{label}, for", read_loop, text, names))
        names.append(at(f"{label}, for", new_name, loops[-1].name, {*taken, *names}))
    when = int(table.when) if isinstance(table.when, bool) else table.when
    return tuple(loops), at(f"{label}, when", parse_tree, when, names), names


def each(
    key: str, tables: Sequence[Any], read: Callable[[str, Any], _Result]
) -> tuple[_Result, ...]:
    return tuple(read(f"{key}, entry {k}", table) for k, table in enumerate(tables, 1))


def at(place: str, read: Callable[..., _Result], *arguments: Any) -> _Result:
    try:
        return read(*arguments)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def new_name(name: str, taken: Collection[str]) -> str:
    if check_name(name, "the name") in taken:
        raise InputError(f"the name {name!r} already has a meaning. Choose another.")
    return name
