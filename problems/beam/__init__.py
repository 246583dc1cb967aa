"""The description of a straight beam, or of a family of regular beams in n."""

from .description import Beam
from .reading import describe_beam, from_table

__all__ = ["Beam", "describe_beam", "from_table"]
