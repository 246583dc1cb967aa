"""Finds a short list of cases that sends every point to a label that is right for it.

A decision tree is grown greedily, as in Quinlan's ID3, and read out as a decision list. Tests and
cases that make no difference are then dropped. A point may have several right labels.
"""

import math
from collections.abc import Mapping, Sequence
from functools import reduce
from operator import and_, or_
from typing import TypeVar

MOST_CASES = 150
_OPENING_TESTS = 60  # that are tried in turn as the root of the tree
_SHORT_LIST = 6  # cases, that such a tree may have

Label = TypeVar("Label")
Points = int  # a set, with a bit for each point
Test = Points  # those that pass it
Cases = list[tuple[tuple[Test, ...], Label]]  # the first case whose tests all hold counts
_Node = tuple[tuple[Test, ...], Points]  # the tests passed on the way, and the points that arrive


def decide(
    right_for: Mapping[Label, Points], tests: Sequence[Test], points: Points
) -> Cases[Label] | None:
    """Return the list, or None if the tests cannot tell the labels apart in MOST_CASES cases.

    Where values alternate and their sign turns at some place, no single test gains anything, and
    the greedy tree is poor. So if the list is long for its labels, other roots are tried.
    """
    best = _grown(right_for, tests, [((), points)], MOST_CASES)
    best = best and _pruned(best, right_for, points)
    for root in tests[:_OPENING_TESTS]:
        if not best or not 2 * len({label for _, label in best}) < len(best) < 3 * _SHORT_LIST:
            break
        failing, passing = points & ~root, points & root
        if failing and passing:
            children: list[_Node] = [((), failing), ((root,), passing)]
            if trial := _grown(right_for, tests, children, min(len(best) - 1, _SHORT_LIST)):
                best = _pruned(trial, right_for, points)
    return best


def _grown(
    right_for: Mapping[Label, Points], tests: Sequence[Test], open_nodes: list[_Node], most: int
) -> Cases[Label] | None:
    """The side that passes a test is listed first, so the other needs no test of its own."""
    cases: Cases[Label] = []
    while open_nodes:
        passed, points = open_nodes.pop()
        labels = _covering(right_for, points)
        if len(labels) == 1:
            cases.append((passed, labels[0]))
            continue
        test = _best_test(tests, points, [right_for[label] & points for label in labels])
        if test and not _settles(test, right_for, points):
            test = _first_of_two(tests, right_for, points) or test
        if test is None or len(cases) + len(open_nodes) + 2 > most:
            return None
        open_nodes += [(passed, points & ~test), ((*passed, test), points & test)]
    return cases


def _settles(test: Test, right_for: Mapping[Label, Points], points: Points) -> bool:
    """Whether one label serves each side of the test."""
    sides = (points & test, points & ~test)
    return all(any(not side & ~own for own in right_for.values()) for side in sides)


def _first_of_two(
    tests: Sequence[Test], right_for: Mapping[Label, Points], points: Points
) -> Test | None:
    """Return a test after which one more settles each side, if the greedy choice could miss it.

    Where two values alternate and change places at midspan, neither test gains anything alone.
    """
    labels = _covering(right_for, points)
    served = {label: right_for[label] for label in labels}
    useful = [test for test in tests if points & test and points & ~test]
    for first in useful[:_OPENING_TESTS] if len(labels) == 2 else ():
        sides = (points & first, points & ~first)
        if all(any(_settles(second, served, side) for second in useful) for side in sides):
            return first
    return None


def _covering(right_for: Mapping[Label, Points], points: Points) -> list[Label]:
    """Return few labels that serve all the points: greedily, the one that serves the most."""
    labels = []
    while points:
        labels.append(max(right_for, key=lambda label: (right_for[label] & points).bit_count()))
        points &= ~right_for[labels[-1]]
    return labels


def _best_test(tests: Sequence[Test], points: Points, served: Sequence[Points]) -> Test | None:
    """Prefer a test that leaves fewer labels on both sides, else the one of least entropy.

    `served` has the points of each label. Only those that no other label serves force it.
    """
    others = (reduce(or_, [*served[:k], *served[k + 1 :]]) for k in range(len(served)))
    forcing = [own & ~rest for own, rest in zip(served, others, strict=True) if own & ~rest]
    best, least_cost = None, (math.inf, math.inf)
    for test in tests:
        sides = (points & test, points & ~test)
        if not all(sides):
            continue
        tallies = [[k for own in forcing if (k := (own & side).bit_count())] for side in sides]
        labels_needed = [
            1 if any(side & own == side for own in served) else max(2, len(tally))
            for side, tally in zip(sides, tallies, strict=True)
        ]
        if sum(labels_needed) <= len(forcing):  # no label is needed on both sides
            return test
        entropy = sum(k * math.log(sum(tally) / k) for tally in tallies for k in tally)
        gains = max(labels_needed) < len(forcing)
        cost = (sum(labels_needed) if gains else math.inf, round(entropy, 6))
        if cost < least_cost:
            best, least_cost = test, cost
    return best


def _pruned(cases: Cases[Label], right_for: Mapping[Label, Points], points: Points) -> Cases[Label]:
    def is_right(trial: Cases[Label]) -> bool:
        left = points
        for tests, label in trial:
            if (caught := reduce(and_, tests, left)) & ~right_for[label]:
                return False
            left &= ~caught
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
