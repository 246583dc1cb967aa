"""The description of a regular truss: a family of trusses, one for each whole number n.

description  the records: read this first
reading      a file's `tables` to them, through `joints`, with coordinates split into `units`
layout       the joints and bars for one n; `growth` says how they grow in number
symbolic/    the same for every n at once
certificate  what the checker of proofs is given
"""

from .description import Truss
from .reading import describe_truss, from_table

__all__ = ["Truss", "describe_truss", "from_table"]
