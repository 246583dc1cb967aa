"""The tests' processes are set up as the command's own are, and share one real build."""

import fcntl
import os

import pytest

os.environ.setdefault("SYMPY_CACHE_SIZE", "100000")  # read when SymPy is imported

import closedform
from closedform.workbench.tuning import tune_process

tune_process()


@pytest.fixture(scope="session")
def built(tmp_path_factory, worker_id):
    """The first worker builds it on all cores. The others wait, and find nothing to redo."""
    own = tmp_path_factory.getbasetemp()
    common = own if worker_id == "master" else own.parent
    with open(common / "build.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        return closedform.build(out=common / "build")
