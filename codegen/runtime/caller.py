"""Calls from Python: conversion, broadcasting, threads and error messages."""

import inspect
import math
from builtins import sum as _add_up
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from .compiling import _compile
from .family import _FIRST_BREACH, _Family
from .labels import _check_labels
from .loops import _gradient_loop, _marking_loop, _retry_loop, _value_loop
from .prelude import _NEEDED
from .units import _unit_of, _Units

# copied from here
_PLAIN_NUMBERS = frozenset({float, int, np.float64, np.int64})
_PLAIN_DATA = _PLAIN_NUMBERS | {np.ndarray, list, tuple}
_MODES = ("raise", "nan")
_BLOCK = 8192  # elements that are converted or broadcast at a time
_MOST_OPERANDS = 64  # of NumPy's iterator
# Compiling a loop, or even loading one, takes longer than this many calls with scalars.
_POINTS_BEFORE_A_LOOP = 20_000
_SHORTEST_LOOP = 8


class _Function:
    """One public function, compiled on first use for each mix of scalars and arrays."""

    def __init__(self, family: _Family, number: int, public: Any, unit: str, *unused: str) -> None:
        self.public, self.family, self.kernels = public, family, family.kernels
        self.name, self.number, self.which = public.__name__, number, (float(number),)
        self.units, self.points_so_far = (*self.kernels.units, unit), 0
        self.arguments = public.__code__.co_varnames[: public.__code__.co_argcount]
        ranges = list(zip(self.arguments, self.kernels.ranges, strict=True))
        self.reals = [name for name, (_, _, is_whole, _) in ranges if not is_whole]
        defaults = dict(zip(self.arguments[::-1], (public.__defaults__ or ())[::-1], strict=False))
        # What is given for an unused argument only has a shape. Its default stands in for it.
        self.stand_ins = {self.arguments.index(name): defaults[name] for name in unused}
        self.breaches = (*((name, row[3]) for name, row in ranges), *self.kernels.breaches)

    def scalar(self, point: tuple[Any, ...]) -> Any:
        return self.family.scalar(point + self.which)

    def first_breach(self, point: tuple[Any, ...]) -> int:
        return int(self.family.scalar((*point, _FIRST_BREACH)))

    def unwrapped(self, args: Sequence[Any]) -> tuple[list[Any], _Units]:
        """Check the labels, and return the arguments without their units."""
        if not _PLAIN_DATA.issuperset(map(type, args)):
            _check_labels(self.name, self.arguments, args)
        units = _Units(self.name, self.arguments, self.units)
        pairs = zip(self.arguments, args, strict=True)
        return [x if type(x) in _PLAIN_DATA else units.number(name, x) for name, x in pairs], units

    def values(self, args: Sequence[Any], out: Any, invalid: str, parallel: bool) -> Any:
        arrays, shape = self.operands(args, invalid)
        if out is not None:
            self._check_out(out, shape)
            shape = out.shape
        # Inputs stay intact until the call has succeeded.
        direct = out is not None and not any(np.may_share_memory(out, a) for a in arrays)
        result = out if direct else np.empty(shape)
        if not self._fill(arrays, result, parallel) and invalid == "raise":
            raise self.refusal(args, arrays, result, self.kernels.refusal)
        if out is None:
            return result if shape else float(result)
        if not direct:
            out[...] = result
        return out

    def _fill(self, arrays: list[Any], result: Any, parallel: bool) -> bool:
        """Write the values, with NaN for refusals, and say whether there was no refusal."""
        self.points_so_far += result.size
        if self.points_so_far > _POINTS_BEFORE_A_LOOP and result.size >= _SHORTEST_LOOP:
            if self._run(_value_loop, arrays, [result], parallel):
                return True
            self._run(_marking_loop, arrays, [result], parallel)
            if self.kernels.angle_flags:
                self._retry(arrays, result)
        else:
            points = np.broadcast(*arrays)
            result[...] = np.fromiter(map(self.scalar, points), float).reshape(points.shape)
        if self.kernels.slow_value:
            open_places = np.isnan(result)
            columns = (np.broadcast_to(a, result.shape)[open_places].tolist() for a in arrays)
            result[open_places] = list(map(self.slowly, zip(*columns, strict=True)))
        return not np.isnan(result).any()

    def _retry(self, arrays: list[Any], result: Any) -> None:
        """Give the points that the vectorised loop left open to the kernel in full."""
        values, *sources = (
            a.reshape(-1) if a.flags.c_contiguous else a.flat
            for a in (result, *(np.broadcast_to(array, result.shape) for array in arrays))
        )
        for start in range(0, result.size, _BLOCK):
            places = start + np.flatnonzero(np.isnan(values[start : start + _BLOCK]))
            columns = tuple(
                np.full(len(places), float(a.flat[0])) if a.size == 1 else s[places].astype(float)
                for a, s in zip(arrays, sources, strict=True)
            )
            out = np.empty(len(places))
            if len(places) < _SHORTEST_LOOP:
                out[:] = list(map(self.scalar, zip(*columns, strict=True)))
            else:
                self._loop(_retry_loop, "f" * len(arrays), 1)(columns, (out,), *self.which)
            values[places] = out

    def slowly(self, point: tuple[float, ...]) -> float:
        """The value where the compiled code could not vouch for its digits."""
        slow, point = self.kernels.slow_value, tuple(map(float, point))
        return slow(self.number)(*point) if slow and self.first_breach(point) < 0 else math.nan

    def gradient(self, *args: Any, **kwargs: Any) -> dict[str, Any]:
        call = inspect.signature(self.public).bind(*args, **kwargs)
        call.apply_defaults()
        if call.kwargs["out"] is not None:
            raise TypeError(f"{self.name}.gradient takes no out")
        invalid, parallel = call.kwargs["invalid"], call.kwargs["parallel"]
        numbers, units = self.unwrapped(call.args)
        arrays, shape = self.operands(numbers, invalid)
        refused = np.isnan(self.values(numbers, None, invalid, parallel))
        outs = [np.empty(shape) for _ in self.reals]
        accepted = not outs or self._run(_gradient_loop, arrays, outs, parallel)
        if not (accepted or self._derivatives_slowly(arrays, outs, refused)) and invalid == "raise":
            raise self.refusal(numbers, arrays, outs[0], "the gradient has no finite value")
        for out in outs:
            out[refused] = math.nan
        derivatives = zip(self.reals, outs if shape else map(float, outs), strict=True)
        return {name: units.attached(derivative, per=name) for name, derivative in derivatives}

    def _derivatives_slowly(self, arrays: list[Any], outs: list[Any], refused: Any) -> bool:
        """Fill what the compiled code left open, and say whether all then has a value."""
        if self.kernels.slow_derivative:
            slow = self.kernels.slow_derivative(self.number)
            open_places = np.isnan(outs[0]) & ~refused
            columns = (np.broadcast_to(a, outs[0].shape)[open_places].tolist() for a in arrays)
            points, steps = list(zip(*columns, strict=True)), np.eye(len(outs)).tolist()
            derivatives = np.reshape(
                [slow(*x, *step) for x in points for step in steps], (-1, len(outs))
            )
            derivatives[np.isnan(derivatives).any(axis=1)] = math.nan
            for out, column in zip(outs, derivatives.T, strict=True):
                out[open_places] = column
        return not np.isnan(outs[0]).any()

    def operands(self, args: Sequence[Any], invalid: str) -> tuple[list[Any], tuple[int, ...]]:
        if invalid not in _MODES:
            raise ValueError(f"{self.name}: invalid must be 'raise' or 'nan', not {invalid!r}")
        if missing := [name for name, x in zip(self.arguments, args, strict=True) if x is _NEEDED]:
            raise TypeError(f"{self.name} also needs {', '.join(missing)}")
        arrays = [self._real(*pair) for pair in zip(self.arguments, args, strict=True)]
        try:
            shape = np.broadcast(*arrays).shape
            return [np.asarray(self.stand_ins.get(k, a)) for k, a in enumerate(arrays)], shape
        except ValueError:
            named = zip(self.arguments, arrays, strict=True)
            shapes = ", ".join(f"{name} {array.shape}" for name, array in named if array.ndim)
            raise ValueError(f"{self.name}: shapes do not broadcast: {shapes}") from None

    def _real(self, argument: str, given: Any) -> NDArray[Any]:
        kind = type(given)
        if kind is float or (kind is np.ndarray and given.dtype.kind in "iuf"):
            return np.asarray(given)
        if kind in (list, tuple) and given and type(given[0]) in (float, int):
            with suppress(Exception):  # the quickest proof that all the items are plain numbers
                if type(total := _add_up(given)) in (float, int):
                    return np.fromiter(given, type(total), len(given))
        if kind is not int and (wrapped := _wrapped_item(given)):
            raise TypeError(
                f"{self.name}: {argument} holds items of type {wrapped}, whose units or masks "
                f"would be lost. Join them into one {wrapped}, or give plain numbers."
            )
        try:
            masked = hasattr(kind, "filled")
            array = np.asarray(given.astype(float).filled(math.nan) if masked else given)
            if array.dtype.kind in "biufO":
                return array.astype(float) if array.dtype.kind == "O" else array
        except OverflowError:
            raise ValueError(f"{self.name}: {argument} is too large for a float") from None
        except (TypeError, ValueError):
            pass
        raise TypeError(f"{self.name}: {argument} must be real numbers, not {given!r:.60}")

    def _check_out(self, out: Any, shape: tuple[int, ...]) -> None:
        if not isinstance(out, np.ndarray) or out.dtype != np.float64 or not out.flags.writeable:
            raise TypeError(f"{self.name}: out must be a writable array of float64")
        if type(out) is not np.ndarray and _unit_of(out) is not None:
            raise TypeError(f"{self.name}: out must have no unit")
        sizes = zip(shape[::-1], out.shape[::-1], strict=False)
        if len(shape) > out.ndim or any(size not in (1, room) for size, room in sizes):
            raise ValueError(f"{self.name}: out has shape {out.shape}, but the result {shape}")

    def _loop(self, make: Any, layout: str, outputs: int) -> Any:
        """Return the loop for a layout: s for a scalar, f or i for an array of floats or ints."""
        family, own = self.family, (self.number,) * (make is _value_loop)
        if (make, layout, own) not in family.loops:
            kinds = {"s": numba.float64, "f": numba.float64[::1], "i": numba.int64[::1]}
            given = kinds | {letter: kinds[letter].copy(readonly=True) for letter in "fi"}
            family.loops[make, layout, own] = _compile(
                make(family, layout, *own),
                "_".join(map(str, (family.label + make.__name__, layout, *own))),
                numba.types.Tuple([given[letter] for letter in layout]),
                numba.types.UniTuple(kinds["f"], outputs),
                numba.float64,
            )
        return family.loops[make, layout, own]

    def _run(self, make: Any, arrays: list[Any], outs: list[Any], parallel: bool) -> bool:
        """Fill the outputs, and say whether every point was accepted."""
        size = outs[0].size
        if size == 0:
            return True
        layout = "".join("s" if a.size == 1 else "i" if a.dtype == int else "f" for a in arrays)
        loop = self._loop(make, layout, len(outs))
        varying = [position for position, letter in enumerate(layout) if letter != "s"]
        if len(varying) + len(outs) > _MOST_OPERANDS:  # so the arrays are copied to full size
            kinds = {"f": float, "i": int}
            whole: tuple[Any, ...] = tuple(
                float(a.flat[0])
                if letter == "s"
                else np.broadcast_to(a, outs[0].shape).flatten().astype(kinds[letter])
                for letter, a in zip(layout, arrays, strict=True)
            )
            return bool(loop(whole, tuple(out.reshape(-1) for out in outs), *self.which))
        reading: Any = [["readonly", "contig", "aligned"]] * len(varying)
        writing: Any = [["readwrite", "contig", "aligned"]] * len(outs)

        def fill(start: int, stop: int) -> bool:
            args, accepted = [float(array.flat[0]) for array in arrays], True
            with np.nditer(
                [arrays[position] for position in varying] + outs,
                ["external_loop", "buffered", "grow_inner", "ranged", "delay_bufalloc"],
                reading + writing,
                [int if layout[position] == "i" else float for position in varying]
                + [float] * len(outs),
                casting="same_kind",
                buffersize=_BLOCK,
            ) as blocks:
                blocks.iterrange = (start, stop)  # type: ignore[misc]
                while not blocks.finished:
                    operands: Any = blocks[:]
                    for position, block in zip(varying, operands, strict=False):
                        args[position] = block
                    accepted &= loop(tuple(args), tuple(operands[len(varying) :]), *self.which)
                    blocks.iternext()
            return accepted

        threads = min(numba.config.NUMBA_NUM_THREADS, size // 256) if parallel else 1
        if threads < 2:
            return fill(0, size)
        # Threads that end with the call cannot trouble a later fork, as numba's own pool does.
        bounds = [size * part // (4 * threads) for part in range(4 * threads + 1)]
        with ThreadPoolExecutor(threads) as pool:
            return all(list(pool.map(fill, bounds, bounds[1:])))

    def refusal(self, args: Any, arrays: list[Any], result: Any, cause: str) -> ValueError:
        index = tuple(map(int, np.unravel_index(np.isnan(result).argmax(), result.shape)))
        values = [np.broadcast_to(array, result.shape)[index].item() for array in arrays]
        given = dict(zip(self.arguments, values, strict=True))
        place = f" at index {index[0] if len(index) == 1 else index}" if index else ""
        for name, arg in zip(self.arguments, args, strict=True):
            if hasattr(type(arg), "filled") and np.broadcast_to(arg.mask, result.shape)[index]:
                return ValueError(
                    f"{self.name}: {name} is masked{place}. "
                    "Fill it, or pass invalid='nan' to get NaN there."
                )
        breach = self.first_breach(tuple(values))
        if breach < 0:
            point = ", ".join(f"{name} = {value}" for name, value in given.items())
            return ValueError(f"{self.name}: {cause}, for {point}{place}")
        argument, rule = self.breaches[breach]
        return ValueError(f"{self.name}: {argument} = {given[argument]}{place}, but {rule}")


def _wrapped_item(given: Any) -> str:
    """The type of an item, in a list or an array of objects, that has a unit or a mask."""
    if not isinstance(given, (list, tuple)):
        if getattr(getattr(given, "dtype", None), "kind", "") != "O":
            return ""
        given = np.asarray(given).ravel()
    if _PLAIN_NUMBERS.issuperset(map(type, given)):
        return ""
    for item in given:
        if (getattr(item, "ndim", 0) and np.ma.is_masked(item)) or _unit_of(item) is not None:
            return type(item).__name__
        if isinstance(item, list | tuple) and (wrapped := _wrapped_item(item)):
            return wrapped
    return ""


_FUNCTIONS: dict[
    str, _Function
] = {}  # by "module.function", which compiled code holds as a constant


def _call(key: str, args: tuple[Any, ...], out: Any, invalid: str, parallel: bool) -> Any:
    function = _FUNCTIONS[key]
    if out is None and _PLAIN_NUMBERS.issuperset(map(type, args)) and invalid in _MODES:
        scalar = function.family.scalar
        try:
            result = scalar(args + function.which)
        except (OverflowError, TypeError):  # an int too large for a float
            result = math.nan
        if not math.isnan(result):  # a refusal is worded on the slower path
            return result
    if _PLAIN_DATA.issuperset(map(type, args)):
        return function.values(args, out, invalid, parallel)
    numbers, units = function.unwrapped(args)
    return units.attached(function.values(numbers, out, invalid, parallel))
