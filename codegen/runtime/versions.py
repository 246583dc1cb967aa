"""Whether this numba is one whose internals we rely on. They only shorten the compiling."""

from operator import attrgetter as _attrgetter

import numba

# copied from here
_TESTED_NUMBAS = ("0.61", "0.62", "0.63", "0.64", "0.65", "0.66", "0.67", "0.68")
_INTERNALS = (
    "analysis.compute_cfg_from_blocks analysis.compute_use_defs caching.FunctionCache "
    "callconv.create_error_model cgutils.ir cgutils.unpack_tuple cgutils.voidptr_t "
    "compiler.run_frontend compiler_lock.global_compiler_lock datamodel.default_manager "
    "ir.SetItem registry.cpu_target runtime.rtsys"
)


def _is_tested_numba() -> bool:
    try:
        _attrgetter(*_INTERNALS.split())(numba.core)
    except Exception:
        return False
    return ".".join(numba.__version__.split(".")[:2]) in _TESTED_NUMBAS


_USES_INTERNALS = _is_tested_numba()  # or else all goes through njit, with the same values
