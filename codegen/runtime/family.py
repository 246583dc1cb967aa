"""Functions that share their kernels, and the glue that joins those kernels at one point."""

import sys
from collections.abc import Callable, Sequence
from functools import cached_property
from functools import lru_cache as _lru_cache
from typing import Any, NamedTuple

import numba
import numpy as np

from .compiling import _compile
from .prelude import _kernel
from .tangents import _tangent_of
from .writing import _defined, _listed

# copied from here
_FIRST_BREACH = -1  # asked for in place of a function's number


class _Kernels(NamedTuple):
    """The parts of a family. `value`, `rules` and `key` take all the arguments, as floats."""

    value: Callable[..., float]  # also takes the constants, and `which` of several functions
    ranges: tuple[tuple[float, float, bool, str], ...]  # low, high, whether whole, and in words
    units: tuple[str, ...]  # of each argument
    rules: Callable[..., tuple[bool, ...]] | None = None  # what else the arguments must meet
    breaches: tuple[tuple[str, str], ...] = ()  # for each rule, the argument to blame and why
    refusal: str = "the result has no finite value in double precision"
    key: Callable[..., tuple[float, ...]] | None = None  # tells which constants a position needs
    setup: Callable[..., tuple[Any, ...]] | None = None  # finds the constants
    setup_from: int = sys.maxsize  # `setup` takes the key, and the arguments from this one on
    picks: tuple[int, ...] = ()  # the constants that `value` takes, of a setup that others share
    is_setup_apart: bool = False  # compiled once for all the families that share it
    # For `extremes`: the start, the end and, if it `is_smooth`, the end of the stretch from x on.
    stretch: Callable[..., float] | None = None
    is_smooth: bool = False
    angle_flags: int = 0  # 1 if `value` ends with the parameter `any_angle`
    derivative: Callable[..., float] | None = None  # along a step for each real argument
    # Plain Python in many digits, for where `value` or `derivative` gives NaN inside the range.
    slow_value: Callable[[int], Callable[..., float]] | None = None
    slow_derivative: Callable[[int], Callable[..., float]] | None = None


_SETUPS: dict[Any, Any] = {}  # the machine code of each shared setup


class _Family:
    """Its kernels take the number of a function as `which`. Each is written on first use."""

    def __init__(self, kernels: _Kernels, size: int, label: str, source: str) -> None:
        self.kernels, self.size, self.label, self.source = kernels, size, label, source
        self.point = [f"x{k}" for k in range(len(kernels.ranges))]
        self.loops: dict[Any, Any] = {}

    def _glue(self, name: str, parameters: Sequence[str], *lines: str, **names: Any) -> Any:
        known = self.kernels._asdict() | names
        return _kernel(_defined(f"{name}_{self.label}", parameters, lines, known))

    def _tests(self) -> tuple[str, list[str]]:
        """Return the statement that applies the rules, and a test for each range and rule."""
        tests = []
        for x, (low, high, is_whole, _) in zip(self.point, self.kernels.ranges, strict=True):
            test = f"(abs({x}) <= {high})" if low == -high else f"({x} >= {low}) & ({x} <= {high})"
            tests.append(test + f" & ({x} == np.floor({x}))" * is_whole)
        tests += [f"holds[{k}]" for k in range(len(self.kernels.breaches))]
        return f"holds = rules({_listed(self.point)})" if self.kernels.rules else "", tests

    @cached_property
    def accepts(self) -> Any:
        """It has no branch, which would keep a loop from vectorising."""
        rules, tests = self._tests()
        return self._glue("accepts", self.point, rules, f"return {' & '.join(tests)}")

    @cached_property
    def doubt(self) -> Any:
        """Of a point and its result: two numbers, for `_is_doubtless`.

        It takes half the work of `accepts`, as positive floats are ordered like their bits. It
        also doubts sizes beyond 2**64 or below 2**-64, which `accepts` then has to judge.
        """
        rules, tests = self._tests()
        sizes, signs = ["0"], [f"_bits({sys.float_info.max}) - _bits(abs(result))"]
        for x, test, row in zip(self.point, tests, self.kernels.ranges, strict=False):
            low, high, is_whole, _ = row
            if 0 < low <= 2.0**-64 and high >= 2.0**64:
                sizes.append(f"_bits({x}) - _bits({2.0**-64})")
            elif low >= 0:
                signs += [f"_bits({x}) - _bits({low})", f"_bits({high}) - _bits({x})"]
                signs += [f"_bits(np.floor({x})) - _bits({x})"] * is_whole
            elif low == -high and not is_whole:
                signs.append(f"_bits({high}) - _bits(abs({x}))")
            else:
                signs.append(f"({test}) - 1")
        signs += [f"{test} - 1" for test in tests[len(self.point) :]]
        both = (" | ".join(f"({term})" for term in terms) for terms in (sizes, signs))
        return self._glue("doubt", [*self.point, "result"], rules, f"return {_listed(both)}")

    @cached_property
    def first_breach(self) -> Any:
        """The position of the first test that fails, or -1."""
        rules, tests = self._tests()
        lines = (f"if not {test}: return {k}.0" for k, test in enumerate(tests))
        return self._glue("first_breach", self.point, rules, *lines, "return -1.0")

    def _inputs(self) -> str:
        key = f"*key({_listed(self.point)}), " if self.kernels.key else ""
        return key + _listed(self.point[self.kernels.setup_from :])

    def _constants(self, source: str) -> str:
        return _listed(f"{source}[{k}]" for k in self.kernels.picks) or f"*{source}, "

    def _value(self, constants: str, any_angle: str = "True") -> str:
        options = "which, " * (self.size > 1) + any_angle * self.kernels.angle_flags
        return f"value({_listed(self.point)}{constants if self.kernels.setup else ''}{options})"

    @cached_property
    def inputs(self) -> Any:
        """What the constants depend on."""
        return self._glue("inputs", self.point, f"return ({self._inputs()})")

    @cached_property
    def constants(self) -> Any:
        found = f"({self._constants('found')})"
        lines = ["found = setup(*inputs)", f"return {found}"] if self.kernels.setup else []
        return self._glue("constants", ["inputs"], *lines or ["return ()"])

    @cached_property
    def quick_value(self) -> Any:
        """From the constants. It leaves out what a loop could not vectorise, and is then NaN."""
        value = self._value("*constants, ", "False")
        return self._glue("quick_value", [*self.point, "constants", "which"], f"return {value}")

    def _unchecked(self) -> list[str]:
        setup = f"found = setup({self._inputs()})" if self.kernels.setup else ""
        return [setup, f"result = {self._value(self._constants('found'))}"]

    def _checked(self, name: str, extra: Sequence[str], lines: Sequence[str]) -> Any:
        return self._glue(
            name,
            [*self.point, "which", *extra],
            f"breach = first_breach({_listed(self.point)})",
            f"if which == {_FIRST_BREACH}.0: return breach",
            "if breach >= 0.0: return math.nan",
            *lines,
            "return result if abs(result) < math.inf else math.nan",
            first_breach=self.first_breach,
        )

    @cached_property
    def value(self) -> Any:
        """The value, or NaN for a refusal."""
        return self._checked("value", [], self._unchecked())

    @cached_property
    def derivative(self) -> Any:
        """Of the point, `which`, and a step for each real argument."""
        reals = [not is_whole for _, _, is_whole, _ in self.kernels.ranges]
        steps = [f"d_{x}" for x, is_real in zip(self.point, reals, strict=True) if is_real]
        parameters = [*self.point, "which"]
        if self.kernels.derivative:
            call = f"derivative({_listed([*self.point, *steps])})"
            return self._glue("derivative", [*parameters, *steps], f"return {call}")
        # A NaN that asks for the slow path is a constant, whose derivative would be 0.
        ending = " + 0.0 * result * result" * bool(self.kernels.slow_value)
        lines = [*self._unchecked(), f"return result{ending}"]
        return _tangent_of(
            self.label, parameters, lines, self.kernels._asdict(), reals, self.source
        )

    @cached_property
    def scalar(self) -> Any:
        """Machine code for one tuple: the point, and `which`."""
        if not self.kernels.is_setup_apart:
            return _entry(self.value, f"{self.label}_scalar", len(self.point) + 1)
        # Python hands the constants on, and keeps them for a next call with the same parameters.
        setup, start, picks = self.kernels.setup, self.kernels.setup_from, self.kernels.picks
        if setup not in _SETUPS:
            label = f"{self.label.rpartition('_')[2]}{setup.__name__}"  # type: ignore[union-attr]
            _SETUPS[setup] = _lru_cache(1)(_entry(setup, label, len(self.point[start:])))
        constants, given = _SETUPS[setup], [f"c{k}" for k in picks]
        kernel = self._checked("rest", given, [f"result = {self._value(_listed(given))}"])
        rest = _entry(kernel, f"{self.label}_scalar", len(self.point) + 1 + len(picks))

        def scalar(point: tuple[Any, ...]) -> Any:
            found = constants(point[start:-1])
            return rest((*point, *[found[k] for k in picks]))

        return scalar


def _entry(kernel: Any, label: str, count: int) -> Any:
    function = _defined(label, ["point"], ["return kernel(*point)"], {"kernel": kernel})
    return _compile(function, label, numba.types.UniTuple(numba.float64, count))


@_kernel
def _bits(x: float) -> Any:
    return np.float64(x).view(np.int64)


@_kernel
def _is_doubtless(sizes: int, signs: int) -> bool:
    """Whether all is well at the points whose doubts were joined by |."""
    return sizes >> 59 == 0 and signs >= 0
