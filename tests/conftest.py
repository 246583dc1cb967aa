"""The tests' processes are set up as the command's own are."""

import os

os.environ.setdefault("SYMPY_CACHE_SIZE", "100000")  # read when SymPy is imported

from closedform.workbench.tuning import tune_process

tune_process()
