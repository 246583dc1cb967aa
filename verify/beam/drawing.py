"""What `closedform draw` shows of a beam file."""

from .finite.pictures import sketch

__all__ = ["sketch"]
