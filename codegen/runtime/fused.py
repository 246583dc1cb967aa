"""The fused multiply-add, which rounds once and so survives cancellation."""

from typing import Any

import numba
from numba.extending import intrinsic


# copied from here
@intrinsic  # type: ignore[untyped-decorator]
def _fma(context: Any, a: Any, b: Any, c: Any) -> Any:
    real = numba.float64
    return real(real, real, real), lambda context, builder, signature, values: builder.fma(*values)
