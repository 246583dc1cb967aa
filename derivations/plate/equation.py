"""Kirchhoff's equation of a thin plate. Deflection and load are positive downwards."""

from typing import NamedTuple

import sympy as sp

from ..records.formula import Argument

a, b, D, mass = sp.symbols("a b D mass", positive=True)
q, P, nu = sp.symbols("q P nu", real=True)
j = sp.Symbol("j", integer=True, positive=True)

PRESSURE = Argument(q, "load per area, downwards", "Pa")
FORCE = Argument(P, "force, downwards", "N")
MATERIAL = [
    Argument(D, "flexural rigidity, E t^3/(12 (1 - nu^2))", "N m"),
    Argument(nu, "Poisson's ratio", at_least=0, at_most=sp.S.Half),
]
MASS = Argument(mass, "mass per area", "kg/m^2")
EDGES = {"s": "simple", "c": "clamped", "f": "free"}
ADJECTIVES = EDGES | {"s": "simply supported"}
# For each of two edges: 1 or 0 for whether it is clamped, and for whether it is free.
EDGE_FLAGS = [sp.symbols(f"clamped_{k} free_{k}", real=True) for k in (0, 1)]


class Result(NamedTuple):
    name: str
    meaning: str
    unit: str
    symbol: str


DEFLECTION = Result("deflection", "Deflection", "m", "w")


def at_edge(by_kind: dict[str, sp.Matrix], edge: int) -> sp.Matrix:
    """Return one matrix for all three kinds of edge, in that edge's `EDGE_FLAGS`."""
    is_clamped, is_free = EDGE_FLAGS[edge]
    clamped, free = (by_kind[kind] - by_kind["s"] for kind in "cf")
    return sp.Matrix(by_kind["s"] + is_clamped * clamped + is_free * free)


def flags(kind: str) -> tuple[int, int]:
    return int(kind == "c"), int(kind == "f")


def by_cramer(matrix: sp.Matrix, right: sp.Matrix, determinant: sp.Expr) -> sp.Matrix:
    """Solve two equations, whose determinant has been given a name."""
    return sp.Matrix(matrix.adjugate() * right / determinant)
