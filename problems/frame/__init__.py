"""The description of a plane frame, or of a family of frames with one for each n.

description  the records: read this first
reading      a file's `tables` to them
layout       the members and loads for one n
soundness    what a layout must meet at the file's values
"""

from .description import Frame
from .reading import describe_frame, from_table

__all__ = ["Frame", "describe_frame", "from_table"]
