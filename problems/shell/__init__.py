"""The description of a shell of revolution: its meridian, and the part of it that is verified."""

from .description import Shell
from .reading import describe_shell, from_table

__all__ = ["Shell", "describe_shell", "from_table"]
