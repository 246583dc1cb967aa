"""Finds a short list of cases that sends every point to a label that is right for it.

A set of points is the bits of an integer. A tree is grown greedily, read out as a list, and
stripped of the tests and cases that make no difference.
"""

import math
from collections.abc import Mapping, Sequence
from functools import reduce
from operator import and_, or_
from typing import TypeVar

MOST_CASES = 150
_FIRST_TESTS, _SHORT = 60, 6  # that are tried in turn, for a list of so many cases

Label = TypeVar("Label")
Cases = list[tuple[tuple[int, ...], Label]]  # the first case whose tests all hold counts


def decide(reach: Mapping[Label, int], tests: Sequence[int], points: int) -> Cases[Label] | None:
    """`reach` holds the points for which each label is right, and a test those that pass it.

    Where values alternate and their sign turns at some place, no single test gains anything.
    Other first tests are therefore tried if the list is long for its labels.
    """
    best = _grown(reach, tests, [((), points)], MOST_CASES)
    best = best and _stripped(best, reach, points)
    for test in tests[:_FIRST_TESTS]:
        if not best or not 2 * len({label for _, label in best}) < len(best) < 3 * _SHORT:
            break
        if all(sides := (points & ~test, points & test)):
            trial = _grown(
                reach, tests, [((), sides[0]), ((test,), sides[1])], min(len(best) - 1, _SHORT)
            )
            best = _stripped(trial, reach, points) if trial else best
    return best


def _grown(
    reach: Mapping[Label, int],
    tests: Sequence[int],
    pending: list[tuple[tuple[int, ...], int]],
    most: int,
) -> Cases[Label] | None:
    cases: Cases[Label] = []
    while pending:
        passed, part = pending.pop()
        needed = _needed(reach, part)
        if len(needed) == 1:
            cases.append((passed, needed[0]))
            continue
        test = _best_test(tests, part, [reach[label] & part for label in needed])
        if test is None or len(cases) + len(pending) + 2 > most:
            return None
        pending += [(passed, part & ~test), ((*passed, test), part & test)]
    return cases


def _needed(reach: Mapping[Label, int], part: int) -> list[Label]:
    needed = []
    while part:
        needed.append(max(reach, key=lambda label: (reach[label] & part).bit_count()))
        part &= ~reach[needed[-1]]
    return needed


def _best_test(tests: Sequence[int], part: int, reaches: Sequence[int]) -> int | None:
    """Prefer a test that leaves fewer labels on both sides, else the most informative."""
    owned = [
        own
        for k, reach in enumerate(reaches)
        if (own := reach & ~reduce(or_, [*reaches[:k], *reaches[k + 1 :]]))
    ]
    best, least = None, (math.inf, math.inf)
    for test in tests:
        sides = (part & test, part & ~test)
        if not all(sides):
            continue
        sizes = [[k for own in owned if (k := (own & side).bit_count())] for side in sides]
        counts = [
            1 if any(side & reach == side for reach in reaches) else max(2, len(size))
            for side, size in zip(sides, sizes, strict=True)
        ]
        if sum(counts) <= len(owned):
            return test
        entropy = sum(k * math.log(sum(size) / k) for size in sizes for k in size)
        cost = (sum(counts) if max(counts) < len(owned) else math.inf, round(entropy, 6))
        if cost < least:
            best, least = test, cost
    return best


def _stripped(cases: Cases[Label], reach: Mapping[Label, int], points: int) -> Cases[Label]:
    def is_right(trial: Cases[Label]) -> bool:
        left = points
        for tests, label in trial:
            if (part := reduce(and_, tests, left)) & ~reach[label]:
                return False
            left &= ~part
        return not left

    for k, (tests, label) in enumerate(cases):
        for test in tests:
            fewer = tuple(other for other in cases[k][0] if other != test)
            if is_right([*cases[:k], (fewer, label), *cases[k + 1 :]]):
                cases[k] = fewer, label
    for k in reversed(range(len(cases) - 1)):
        if is_right(trial := cases[:k] + cases[k + 1 :]):
            cases = trial
    return cases
