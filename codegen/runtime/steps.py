"""Gives each statement of a kernel its type, and the means to write its code.

Every operation is typed and written by numba's own rules, so the values are those that numba gives.
"""

from collections.abc import Callable, Sequence
from operator import setitem as _setitem
from typing import Any, NamedTuple

import numba

# copied from here
_SIGNATURES: dict[Any, Any] = {}  # by function and types, since numba is slow to find them
_INSTRUCTIONS = {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}


class _Step(NamedTuple):
    kind: Any
    operands: Sequence[Any]  # variables
    write: Callable[..., Any]  # of the context, the builder and the operands' values


def _raised(builder: Any, base: Any, exponent: int) -> Any:
    """The products that numba forms in a loop, which LLVM is slow to unroll."""
    result = base.type(1.0)
    while exponent:
        result = builder.fmul(result, base) if exponent % 2 else result
        base, exponent = builder.fmul(base, base), exponent // 2
    return result


def _cast(step: _Step, kind: Any) -> _Step:
    def write(context: Any, builder: Any, *values: Any) -> Any:
        return context.cast(builder, step.write(context, builder, *values), step.kind, kind)

    return _Step(kind, step.operands, write)


class _Steps:
    """Raises an error for all but arithmetic, calls, tuples and counted loops."""

    def __init__(self, typing: Any) -> None:
        self.typing = typing
        self.kinds: dict[str, Any] = {}
        self.wholes: dict[str, int] = {}  # constants, which may be exponents or indices

    def statement(self, node: Any) -> tuple[str, _Step]:
        """Return the name that it assigns, if any, and its step."""
        if isinstance(node, numba.core.ir.SetItem):
            store = self.typing.resolve_value_type(_setitem)
            return "", self._call(store, [node.target, node.index, node.value])
        return node.target.name, self._assignment(node.target, node.value)

    def _assignment(self, target: Any, value: Any) -> _Step:
        step = self._step(value)
        if isinstance(step.kind, numba.types.IntegerLiteral):  # a constant that a routine returns
            step = _cast(step, step.kind.literal_type)
        if target.name in self.kinds:  # as where two branches meet
            self.wholes.pop(target.name, None)
            if (step.kind, self.kinds[target.name]) == (numba.float64, numba.complex128):
                step = _cast(step, numba.complex128)
        elif target.is_temp and isinstance(value, numba.core.ir.Const) and type(value.value) is int:
            self.wholes[target.name] = value.value
        self.declare(target.name, step.kind)
        return step

    def declare(self, name: str, kind: Any) -> None:
        if self.kinds.setdefault(name, kind) != kind:
            raise TypeError(f"{name} has two types")

    def _step(self, node: Any) -> _Step:
        ir = numba.core.ir
        if isinstance(node, ir.Var):
            return _Step(self.kinds[node.name], [node], lambda context, builder, x: x)
        if isinstance(node, ir.Const | ir.Global):
            return self._constant(node.value)
        match node.op:
            case "binop" if node.fn.__name__ == "pow" and self._is_small_power(node):
                exponent = self.wholes[node.rhs.name]
                return _Step(numba.float64, [node.lhs], lambda c, b, x: _raised(b, x, exponent))
            case "binop" | "inplace_binop":
                function = node.fn if node.op == "binop" else node.immutable_fn
                are_real = self.kinds[node.lhs.name] == self.kinds[node.rhs.name] == numba.float64
                if are_real and (name := _INSTRUCTIONS.get(function.__name__)):
                    return _Step(
                        numba.float64, [node.lhs, node.rhs], lambda c, b, *x: getattr(b, name)(*x)
                    )
                return self._call(self.typing.resolve_value_type(function), [node.lhs, node.rhs])
            case "unary":
                return self._call(self.typing.resolve_value_type(node.fn), [node.value])
            case "call" if not (node.kws or node.varkwarg):
                return self._call(self.kinds[node.func.name], node.args, node.vararg)
            case "getiter" | "iternext":
                return self._call(node.op, [node.value])
            case "build_tuple":
                kind = numba.types.Tuple.from_types([self.kinds[x.name] for x in node.items])
                return _Step(
                    kind, node.items, lambda c, builder, *x: c.make_tuple(builder, kind, x)
                )
        return self._part(node, self.kinds[node.value.name])

    def _is_small_power(self, node: Any) -> bool:
        is_real = self.kinds[node.lhs.name] == numba.float64
        return is_real and 0 < self.wholes.get(node.rhs.name, 0) < 2**16

    def _constant(self, value: Any) -> _Step:
        kind = self.typing.resolve_value_type(value)
        return _Step(kind, [], lambda c, builder: c.get_constant_generic(builder, kind, value))

    def _part(self, node: Any, whole: Any) -> _Step:
        """An attribute or an item of a value, or the value itself."""
        is_tuple = isinstance(whole, numba.types.BaseTuple)
        match node.op:
            case "getattr" if isinstance(whole, numba.types.Module):
                return self._constant(getattr(whole.pymod, node.attr))
            case "getattr" if node.attr in ("real", "imag") and whole == numba.complex128:
                kind, position = numba.float64, int(node.attr == "imag")
            case "getattr" if node.attr in ("real", "imag") and whole == numba.float64:
                return self._step(node.value) if node.attr == "real" else self._constant(0.0)
            case "getitem" | "static_getitem" if is_tuple:
                index = node.index if node.op == "static_getitem" else self.wholes[node.index.name]
                kind, position = whole[index], index % len(whole)
            case "getitem" if isinstance(whole, numba.types.CPointer):
                return self._call(self.typing.resolve_value_type(node.fn), [node.value, node.index])
            case "pair_first" | "pair_second":
                first = node.op == "pair_first"
                kind, read = (whole.first_type if first else whole.second_type), node.op
                return _Step(kind, [node.value], lambda c, b, x: getattr(c, read)(b, x, whole))
            case "cast":
                return self._step(node.value)
            case "exhaust_iter" if is_tuple and len(whole) == node.count:
                return self._step(node.value)
            case _:
                raise TypeError(f"{node} is no plain step")
        return _Step(kind, [node.value], lambda c, builder, x: builder.extract_value(x, position))

    def _call(self, function: Any, operands: list[Any], starred: Any = None) -> _Step:
        kinds = tuple(self.kinds[x.name] for x in operands)
        kinds += tuple(self.kinds[starred.name]) if starred else ()
        if (function, kinds) not in _SIGNATURES:
            _SIGNATURES[function, kinds] = self.typing.resolve_function_type(function, kinds, {})
        signature = _SIGNATURES[function, kinds]
        pairs = list(zip(kinds, signature.args, strict=True))

        def write(context: Any, builder: Any, *values: Any) -> Any:
            if starred:
                values = (*values[:-1], *numba.core.cgutils.unpack_tuple(builder, values[-1]))
            given = [context.cast(builder, x, *pair) for x, pair in zip(values, pairs, strict=True)]
            return context.get_function(function, signature)(builder, given)

        return _Step(signature.return_type, [*operands, starred] if starred else operands, write)
