"""Writes a kernel straight into the LLVM module of its caller.

Numba takes each function that is called through some thirty passes, optimises it and makes machine
code of it, and then does the last two again for its caller. A kernel of plain numbers needs one
pass for its types and one for its code.
"""

import inspect
from builtins import id as _id
from builtins import sorted as _sorted
from contextlib import suppress
from typing import Any

import numba

from .steps import _Step, _Steps

# copied from here
_PLAIN_KERNELS: dict[Any, Any] = {}  # by kernel and types of arguments


class _PlainKernel:
    """A kernel in which each variable has one type, and none needs a count of its references."""

    def __init__(self, typing: Any, kernel: Any, kinds: tuple[Any, ...]) -> None:
        if kernel.__code__.co_flags & inspect.CO_VARARGS:
            raise TypeError("it takes any number of arguments")
        program, steps = numba.core.compiler.run_frontend(kernel), _Steps(typing)
        order = numba.core.analysis.compute_cfg_from_blocks(program.blocks).topo_order()
        self.name, self.parameters = f"{kernel.__name__}.{_id(self)}", program.arg_names
        steps.kinds.update(zip(self.parameters, kinds, strict=True))
        self.blocks: dict[int, tuple[list[tuple[str, _Step]], Any]] = {}
        for label in order:
            *statements, ending = program.blocks[label].body
            own = (s for s in statements if not isinstance(s.value, numba.core.ir.Arg))
            body = list(map(steps.statement, own))
            if not ending.get_targets():
                steps.declare("return", steps.kinds[ending.value.name])
            self.blocks[label] = body, ending
        models = numba.core.datamodel.default_manager
        if any(models[kind].contains_nrt_meminfo() for kind in {*steps.kinds.values()}):
            raise TypeError("it holds an array")
        self.signature = steps.kinds["return"](*kinds)
        # What a block reads and has not itself assigned is kept in memory, for LLVM to take out.
        read = numba.core.analysis.compute_use_defs(program.blocks).usemap.values()
        kept = (name for names in read for name in names)
        self.kept = {name: steps.kinds[name] for name in (*self.parameters, *_sorted(kept))}

    def call(self, context: Any, builder: Any, values: Any, inline: bool) -> Any:
        convention, signature = context.call_conv, self.signature
        function = builder.module.globals.get(self.name)
        if function is None:
            kind = convention.get_function_type(signature.return_type, signature.args)
            function = numba.core.cgutils.ir.Function(builder.module, kind, self.name)
            function.linkage = "internal"
            if inline:
                function.attributes.add("alwaysinline")
            # Division by zero raises nothing in a kernel, whatever its caller's options.
            quiet = numba.core.callconv.create_error_model("numpy", context)
            self._write(context.subtarget(error_model=quiet), function)
        status, result = convention.call_function(
            builder, function, signature.return_type, signature.args, values
        )
        with builder.if_then(status.is_error, likely=False):
            convention.return_status_propagate(builder, status)
        return result

    def _write(self, context: Any, function: Any) -> None:
        convention, result = context.call_conv, self.signature.return_type
        builder = numba.core.cgutils.ir.IRBuilder(function.append_basic_block())
        slots = {name: builder.alloca(context.get_value_type(k)) for name, k in self.kept.items()}
        arguments = convention.decode_arguments(builder, self.signature.args, function)
        for name, value in zip(self.parameters, arguments, strict=True):
            builder.store(value, slots[name])
        starts = {label: function.append_basic_block() for label in self.blocks}
        builder.branch(starts[min(starts)])
        known: dict[str, Any] = {}

        def read(variable: Any) -> Any:
            if variable.name not in known:
                known[variable.name] = builder.load(slots[variable.name])
            return known[variable.name]

        for label, (body, ending) in self.blocks.items():
            builder.position_at_end(starts[label])
            known.clear()
            for name, step in body:
                known[name] = step.write(context, builder, *map(read, step.operands))
                if name in slots:
                    builder.store(known[name], slots[name])
            match [starts[target] for target in ending.get_targets()]:
                case [yes, no]:
                    builder.cbranch(read(ending.cond), yes, no)
                case [onward]:
                    builder.branch(onward)
                case _:
                    value = context.get_return_value(builder, result, read(ending.value))
                    convention.return_value(builder, value)


def _plain_signature(typing: Any, kernel: Any, given: tuple[Any, ...]) -> Any:
    """Return None if it is not plain. Numba then takes its own way, which words any fault."""
    key = kernel, tuple(map(numba.types.unliteral, given))
    if key not in _PLAIN_KERNELS:
        _PLAIN_KERNELS[key] = None
        with suppress(Exception):
            _PLAIN_KERNELS[key] = _PlainKernel(typing, *key)
    return _PLAIN_KERNELS[key] and _PLAIN_KERNELS[key].signature
