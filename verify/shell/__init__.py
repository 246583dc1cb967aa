"""Independent models of shells of revolution.

problem   all the findings of a file: read this first
membrane  the statics of a slice; `membrane_checks` and `bending_checks` compare, at `samples`
element   a conical element, with `assembly` and `refinement`; `facets` and `solid` are other models
ranges    what must be refused, with `roughness` and `variants`; `thinness` picks a wall
drawing, pictures, sketches, deck

Each other file checks the entry of its name.
"""

from .problem import verify_problem

__all__ = ["verify_problem"]
