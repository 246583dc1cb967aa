"""The `closedform` command. It parses arguments, calls the workbench and prints."""

from ..released import forwarding, moved_names

__all__ = moved_names(__name__)
__getattr__ = forwarding(__name__)
