"""What the entries of every kind of file share: `for`, `when`, and errors that name their place."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Annotated, Any, NamedTuple, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from .errors import InputError
from .expressions import Tree, parse_tree
from .names import check_name
from .tree_values import Values, evaluator

MOST_LOOPS = 4
_LARGEST_INDEX = 10**9

_Result = TypeVar("_Result")
Texts = Annotated[list[str], BeforeValidator(lambda x: [x] if isinstance(x, str) else x)]


class FileTable(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Repeated(FileTable):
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


def repeats(
    loops: Sequence[Loop], when: Tree, values: dict[str, int], most: int
) -> Iterator[tuple[int, ...]]:
    """Yield the indices at which an entry stands, having put them into `values`.

    The count is checked before each loop runs, so that a vast one is refused at once.
    """
    found: list[tuple[int, ...]] = [()]
    names, holds = [loop.name for loop in loops], evaluator(when)
    for loop in loops:
        outer, found = found, []
        for indices in outer:
            inner = loop_range(loop, values | dict(zip(names, indices, strict=False)))
            if len(found) + inner.stop - inner.start > most:
                raise InputError(f"this is past the limit of {most:,} repeats.")
            found += [(*indices, k) for k in inner]
    for indices in found:
        values.update(zip(names, indices, strict=True))
        if holds(values):
            yield indices


def loop_range(loop: Loop, values: Values) -> range:
    low, high = evaluator(loop.low)(values), evaluator(loop.high)(values)
    if low.denominator != 1 or high.denominator != 1:
        raise InputError(f"{loop.name} runs from {low} to {high}, not whole numbers. Divide by //.")
    if max(-low, high) > _LARGEST_INDEX:
        raise InputError(f"{loop.name} is past the limit of 1e9.")
    return range(int(low), int(high) + 1)
