"""Stage 2b: joins the programs of sibling functions, so that each is written and compiled once.

Functions of one case share a setup. Those that also have the same arguments and rules form a
family, whose one kernel computes their common definitions and then the result that is asked for.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp

from ..derivations.records.formula import Formula
from ..derivations.records.routine import Call
from .program import BINDERS, Program, operation_count
from .stages import Stages

_LARGEST = 1500  # operations of a family, since the first call of one member compiles them all


class Member(NamedTuple):
    """Only members that are `alike` may form a family. With None it stands alone."""

    formula: Formula
    stages: Stages
    alike: Hashable


@dataclass(frozen=True)
class Family:
    """`stages.rest` has a result for each of the formulas."""

    formulas: tuple[Formula, ...]
    stages: Stages
    shares_setup: bool


def families(members: Sequence[Member]) -> list[Family]:
    """Return them in the order of their first functions."""
    setups = _shared_setups(members)

    def kind(k: int) -> Hashable:
        member, rest = members[k], members[k].stages.rest
        if member.alike is None:
            return k
        return member.alike, id(setups[k]), rest.can_vectorise(), _costly(rest)

    rests = [member.stages.rest for member in members]
    groups = sorted(_compatible(rests, [kind(k) for k in range(len(members))], _LARGEST))
    users = [id(setups[group[0]]) for group in groups]
    found = []
    for group in groups:
        first, setup = members[group[0]], setups[group[0]]
        whole = _joined([rests[k] for k in group])
        given = whole.parameters[: len(first.formula.arguments)]
        rest = Program(
            (*given, *(symbol for symbol in setup.results if symbol in whole.parameters)),
            whole.definitions,
            tuple(rests[k].results[0] for k in group),
        )
        stages = replace(first.stages, setup=setup, rest=rest)
        formulas = tuple(members[k].formula for k in group)
        found.append(Family(formulas, stages, users.count(id(setup)) > 1 and bool(setup.results)))
    return found


def _shared_setups(members: Sequence[Member]) -> list[Program]:
    """Where the derivation names no case, no function gets costly work that it has no use for."""

    def kind(formula: Formula, stages: Stages) -> Hashable:
        case = formula.shared if stages.setup.results else None
        return case or _costly(stages.setup), stages.setup.parameters, bool(stages.setup.results)

    setups = [member.stages.setup for member in members]
    kinds = [kind(member.formula, member.stages) for member in members]
    for group in list(_compatible(setups, kinds)):
        joined = _joined([setups[k] for k in group])
        for k in group:
            if joined.definitions.keys().isdisjoint(members[k].stages.rest.definitions):
                setups[k] = joined
    return setups


def _compatible(
    programs: Sequence[Program], kinds: Sequence[Hashable], largest: float = float("inf")
) -> Iterator[list[int]]:
    """Yield groups of programs of one kind that mean the same by each name."""
    groups: dict[Hashable, list[tuple[list[int], dict[sp.Symbol, sp.Expr]]]] = defaultdict(list)
    for k, (program, kind) in enumerate(zip(programs, kinds, strict=True)):
        for group, known in groups[kind]:
            results = [result for j in (*group, k) for result in programs[j].results]
            size = sum(map(operation_count, (*{**known, **program.definitions}.values(), *results)))
            if size <= largest and all(
                known.get(s, x) == x for s, x in program.definitions.items()
            ):
                group.append(k)
                known.update(program.definitions)
                break
        else:
            groups[kind].append(([k], dict(program.definitions)))
    return (group for own in groups.values() for group, _ in own)


def _joined(programs: Sequence[Program]) -> Program:
    return Program(
        tuple(dict.fromkeys(symbol for program in programs for symbol in program.parameters)),
        {s: value for program in programs for s, value in program.definitions.items()},
        tuple(dict.fromkeys(result for program in programs for result in program.results)),
    )


def _costly(program: Program) -> frozenset[sp.Basic]:
    """Return the definitions that the compiler cannot drop where they are not needed."""
    return frozenset(x for x in program.definitions.values() if x.has(*BINDERS, Call))
