"""A public function: what a call is checked for, and what other languages need to print it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ..derivations.records.formula import Formula
from ..derivations.records.ranges import float_limits, range_rule
from .naming import identifier
from .positions import as_given, call_conditions

NO_FINITE_VALUE = "the result has no finite value in double precision"

Range = tuple[float, float, bool, str]  # low, high, whether whole, and in words


@dataclass(frozen=True)
class Function:
    """`value`, `rules`, `key` and `setup` name its kernels. See `_Kernels` in the runtime."""

    name: str
    arguments: list[str]
    meaning: str
    ranges: tuple[Range, ...]
    breaches: tuple[tuple[str, str], ...]
    refusal: str
    value: str
    rules: str = ""
    key: str = ""
    setup: str = ""
    setup_from: int = 0
    picks: tuple[int, ...] = ()
    number: int | None = None  # in a family of several
    has_slow_path: bool = False


class Checks(NamedTuple):
    """See `_Kernels` in the runtime."""

    ranges: tuple[Range, ...]
    units: tuple[str, ...]
    breaches: tuple[tuple[str, str], ...]
    refusal: str


def checks_of(formula: Formula) -> Checks:
    return Checks(
        tuple(
            (*float_limits(as_given(a)), bool(a.symbol.is_integer), range_rule(a))
            for a in formula.arguments
        ),
        tuple(argument.unit for argument in formula.arguments),
        tuple((identifier(x.argument), " ".join(x.rule.split())) for x in call_conditions(formula)),
        " ".join(formula.refusal.split()),
    )


def function_of(formula: Formula, **kernels: Any) -> Function:
    ranges, _, breaches, refusal = checks_of(formula)
    arguments = [identifier(argument.symbol) for argument in formula.arguments]
    meaning = " ".join(formula.description.split())
    return Function(
        formula.name, arguments, meaning, ranges, breaches, refusal or NO_FINITE_VALUE, **kernels
    )
