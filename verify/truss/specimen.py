"""The names under which the draw command imports the model."""

from .model import Model as Specimen
from .model import shown_lengths

__all__ = ["Specimen", "shown_lengths"]
