"""Runs the named benchmarks, or all: `python -m benchmarks [formulas beam bridge ...]`."""

import sys
from importlib import import_module

for name in sys.argv[1:] or (
    "formulas",
    "beam",
    "finite_beams",
    "bridge",
    "repairs",
    "overheads",
    "truss",
):
    import_module(f".{name}", __package__).main()
