"""Builds the machine code that Python calls for one point.

Numba's own pipeline gives the same values and takes three times as long: its wrapper is larger than
most formulas, and it optimises everything twice.
"""

from collections.abc import Callable
from typing import Any
from uuid import uuid4 as _uuid4

import numba

# copied from here
_Write = Callable[[Any, Any, list[Any]], Any]  # of the context, the builder and the typed point
_FEW_PASSES = ("always_inliner", "sroa", "sccp", "simplify_cfg", "instruction_combine")


def _point_library(write: _Write, signature: Any) -> Any:
    """Return a library whose name is that of its function, which takes a tuple of numbers."""
    target = numba.core.registry.cpu_target.target_context
    target.refresh()
    quiet = numba.core.callconv.create_error_model("numpy", target)
    context = target.subtarget(error_model=quiet, enable_nrt=True)
    library = context.codegen().create_library(f"closedform_{_uuid4().hex}")
    library.enable_object_caching()
    module, convention = library.create_ir_module(library.name), context.call_conv
    kind = convention.get_function_type(signature.return_type, signature.args)
    body = numba.core.cgutils.ir.Function(module, kind, "body")
    body.linkage = "internal"
    body.attributes.add("alwaysinline")
    builder = numba.core.cgutils.ir.IRBuilder(body.append_basic_block())
    point = convention.decode_arguments(builder, signature.args, body)
    with context.push_code_library(library):
        result = write(context, builder, list(zip(signature.args, point, strict=True)))
    convention.return_value(builder, result)
    _write_wrapper(context, body, signature, library.name)
    library._final_module.link_in(numba.core.codegen.ll.parse_assembly(str(module)))
    library._optimize_final_module = lambda: _optimise(library)
    library.finalize()
    return library


def _optimise(library: Any) -> None:
    """Inline the kernels. Only where that leaves routines, which loop, do LLVM's other passes pay.

    What numba linked in must keep its linkage: later code calls it by name.
    """
    llvm, module = numba.core.codegen.ll, library._final_module
    options = llvm.create_pipeline_tuning_options(speed_level=2)
    options.loop_vectorization = options.slp_vectorization = False
    passes = llvm.create_pass_builder(library.codegen._tm, options)
    called = (f for f in module.functions if not f.is_declaration and f.name != library.name)
    manager = llvm.create_new_module_pass_manager()
    has_few = hasattr(manager, "add_always_inliner_pass")  # from llvmlite 0.45 on
    if has_few and all(b"alwaysinline" in b"".join(function.attributes) for function in called):
        for name in _FEW_PASSES:
            getattr(manager, f"add_{name}_pass")()
    else:
        manager = passes.getModulePassManager()
    manager.run(module, passes)


def _write_wrapper(context: Any, body: Any, signature: Any, name: str) -> None:
    """Write a function of Python's C API, which lets other threads run while the body does."""
    ir, python = numba.core.cgutils.ir, context.get_argument_type(numba.types.pyobject)
    wrapper = ir.Function(body.module, ir.FunctionType(python, [python] * 3), name)
    builder = ir.IRBuilder(wrapper.append_basic_block())
    api, convention = context.get_python_api(builder), context.call_conv
    given = api.tuple_getitem(wrapper.args[1], 0)
    point = [api.float_as_double(api.tuple_getitem(given, k)) for k in range(len(signature.args))]
    with builder.if_then(api.c_api_error(), likely=False):
        builder.ret(api.get_null_object())
    thread = api.save_thread()
    status, result = convention.call_function(
        builder, body, signature.return_type, signature.args, point
    )
    api.restore_thread(thread)
    with builder.if_then(status.is_error, likely=False):
        convention.raise_error(builder, api, status)
        builder.ret(api.get_null_object())
    builder.ret(api.from_native_value(signature.return_type, result))


def _entry_of(library: Any) -> Any:
    address, unused = library.get_pointer_to_function(library.name), numba._dynfunc.Environment({})
    return numba._dynfunc.make_function(numba, library.name, "", address, unused, library)
