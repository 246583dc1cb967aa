"""Independent models of beams: `finite` for a user's file, and the others for the track."""

from .finite import verify_problem

__all__ = ["verify_problem"]
