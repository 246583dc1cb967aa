"""Checks a table against a pydantic model, and words the first fault for the file's author."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from .errors import InputError, is_refusal
from .spelling import suggestion

Model = TypeVar("Model", bound=BaseModel)
_EXPECTED = {
    "dict_type": "should be a table",
    "model_type": "should be a table",
    "list_type": "should be a list: [...] for values, [[...]] for repeated tables",
    "tuple_type": "should be a list: [...] for values, [[...]] for repeated tables",
    "string_type": "should be text in quotes",
}
# What other programs and books call our keys, which no likeness of spelling would find.
_SYNONYMS = {
    "moment": ["couple"],
    "torque": ["couple"],
    "settlement": ["move"],
    "displacement": ["move"],
    "udl": ["intensity"],
    "q": ["intensity"],
    "load": ["force", "loads"],
    "position": ["at"],
    "x": ["at"],
    "start": ["from"],
    "end": ["to"],
    "stiffness": ["spring", "EI", "EA"],
    "axial": ["compression"],
}


def validated(model: type[Model], table: Mapping[str, Any]) -> Model:
    """Return the model, or raise InputError naming the entry, the key and the cause."""
    try:
        return model.model_validate(table)
    except ValidationError as error:
        faults = error.errors()
    # pydantic takes any ValueError or AssertionError in a validator for a fault of the input.
    for raised in (fault.get("ctx", {}).get("error") for fault in faults):
        if isinstance(raised, Exception) and not is_refusal(raised):
            raise RuntimeError(f"{type(raised).__name__}: {raised}") from raised
    # A mistyped key is also a missing one, and the first message is the helpful one.
    fault = min(faults, key=lambda fault: fault["type"] != "extra_forbidden")
    *parents, key = fault["loc"] or ("",)
    if fault["type"] == "extra_forbidden":
        known = set(_keys_under(model, parents)) - {key}
        meant = next((word for word in _SYNONYMS.get(str(key).lower(), ()) if word in known), key)
        place, cause = parents, f"unknown key {key!r}. {suggestion(str(meant), known)}"
    elif fault["type"] == "missing":
        place, cause = parents, f"the key {key!r} is missing. Add it."
    else:
        place = [*parents, key]
        cause = _EXPECTED.get(fault["type"]) or fault["msg"].removeprefix("Value error, ")
        cause = cause.removeprefix("Input ").rstrip(".") + "."
    where = _describe(place, table)
    raise InputError(f"{where}: {cause}" if where else cause)


def _describe(place: list[int | str], table: Any) -> str:
    words = []
    for part in place:
        try:
            table = table[part]
        except (KeyError, IndexError, TypeError):
            break  # pydantic appends the names of a union's members
        words.append(f"entry {part + 1}" if isinstance(part, int) else part)
    return ", ".join(words)


def _keys_under(model: type[BaseModel], place: list[int | str]) -> Iterator[str]:
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    for depth, part in enumerate(place):
        if part in fields:
            for inner in _models_in(fields[str(part)].annotation):
                yield from _keys_under(inner, place[depth + 1 :])
            return
    yield from fields


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if members := get_args(annotation):
        for member in members:
            yield from _models_in(member)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
