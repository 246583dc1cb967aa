"""Reads where a shell in parts is held, and where it has stiffening rings."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp
from pydantic import BaseModel, ConfigDict

from ..errors import InputError
from ..spelling import suggestion
from .description import EDGES, Fittings, Shell


class EdgeTable(BaseModel):
    model_config = ConfigDict(extra="forbid")

    part: str
    edge: str


class RingTable(EdgeTable):
    area: Any


def read_fittings(
    parts: Sequence[Shell],
    held: EdgeTable | None,
    rings: Sequence[RingTable],
    expression: Callable[[str, Any], sp.Expr],
) -> Fittings:
    """`expression` reads the value of a key, in the parameters."""
    areas: dict[int, sp.Expr] = {}
    for number, ring in enumerate(rings, start=1):
        area = expression(f"rings, entry {number}, area", ring.area)
        if not 0 < parts[0].number(area) < float("inf"):
            raise InputError(f"rings, entry {number}, area: must be positive.")
        edge = _edge_number(f"rings, entry {number}", ring, parts)
        areas[edge] = areas.get(edge, 0) + area
    return Fittings(_edge_number("held", held, parts) if held else _lowest_edge(parts), areas)


def _edge_number(key: str, table: EdgeTable, parts: Sequence[Shell]) -> int:
    names, edge = [part.name for part in parts], table.edge.strip().lower()
    if table.part not in names:
        raise InputError(f"{key}: unknown part {table.part!r}. {suggestion(table.part, names)}")
    if edge not in EDGES:
        raise InputError(f'{key}: unknown edge {table.edge!r}. Give "top" or "base".')
    index = names.index(table.part)
    if edge in parts[index].poles:
        raise InputError(
            f"{key}: the {edge} of {table.part} lies on the axis, where the forces would be "
            "infinite. Choose an edge with r > 0."
        )
    return index + (edge == "base")


def _lowest_edge(parts: Sequence[Shell]) -> int:
    if len(parts[-1].poles) == len(EDGES):
        raise InputError(
            "The shell is closed at both ends, and has no edge to be held by. Cut it into two "
            "parts where it is supported."
        )
    return len(parts) - ("base" in parts[-1].poles)
