"""Reads one point from a tuple of arrays and scalars, which is slow to compile from Python."""

from typing import Any

import numba
from numba.extending import intrinsic


# copied from here
def _point_code(context: Any, args: Any, index: Any) -> Any:
    """Element `index` of each array in `args`, and each scalar itself, as a tuple of floats.

    A number indexes contiguous arrays. A tuple indexes any arrays, as if they were broadcast.
    """
    result = numba.types.UniTuple(numba.float64, len(args))
    broadcasts = isinstance(index, numba.types.BaseTuple)

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        items = []
        for position, kind in enumerate(args):
            item = builder.extract_value(values[0], position)
            if isinstance(kind, numba.types.Array):
                array = context.make_array(kind)(context, builder, item)
                if broadcasts:
                    pointer = _broadcast_pointer(context, builder, kind, array, values[1])
                else:
                    pointer = builder.gep(array.data, [values[1]])
                item, kind = context.unpack_value(builder, kind.dtype, pointer), kind.dtype
            items.append(context.cast(builder, item, kind, numba.float64))
        return context.make_tuple(builder, result, items)

    return result(args, index if broadcasts else numba.intp), build


def _broadcast_pointer(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    tools = numba.core.cgutils
    sizes, places = tools.unpack_tuple(builder, array.shape), tools.unpack_tuple(builder, index)
    own = [
        builder.select(builder.icmp_signed("==", size, size.type(1)), size.type(0), at)
        for size, at in zip(sizes, places[len(places) - kind.ndim :], strict=True)
    ]
    return tools.get_item_pointer(context, builder, kind, array, own)


_point = intrinsic(_point_code)
