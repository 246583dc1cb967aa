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
IS_CLAMPED, IS_FREE = sp.symbols("clamped free", real=True)


class Result(NamedTuple):
    name: str
    meaning: str
    unit: str
    symbol: str


DEFLECTION = Result("deflection", "Deflection", "m", "w")


def blended(by_edge: dict[str, sp.Matrix]) -> sp.Matrix:
    """Return one matrix for all three kinds of edge, in two flags that are 0 or 1."""
    clamped, free = (by_edge[kind] - by_edge["s"] for kind in "cf")
    return sp.Matrix(by_edge["s"] + IS_CLAMPED * clamped + IS_FREE * free)


def flags(kind: str) -> tuple[int, int]:
    return int(kind == "c"), int(kind == "f")


def by_cramer(matrix: sp.Matrix, right: sp.Matrix, determinant: sp.Expr) -> sp.Matrix:
    """Solve two equations, whose determinant has been given a name."""
    return sp.Matrix(matrix.adjugate() * right / determinant)
