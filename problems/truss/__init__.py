"""The description of a regular truss: a family of trusses, one for each whole number n."""

from .description import Truss
from .reading import describe_truss, from_table

__all__ = ["Truss", "describe_truss", "from_table"]
