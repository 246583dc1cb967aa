"""The description of a shell of revolution: its meridian, whole or in parts."""

from .compound import CompoundShell
from .description import Shell
from .reading import describe_shell, from_table

__all__ = ["CompoundShell", "Shell", "describe_shell", "from_table"]
