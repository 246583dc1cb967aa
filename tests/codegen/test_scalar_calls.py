"""Calls for one point."""

import math
import threading
import time

import numpy as np
import pytest
import sympy as sp
from support import compiled

from closedform import Argument, Derivation, Formula

x = sp.Symbol("x", positive=True)
n, k = sp.symbols("n k", integer=True, positive=True)


def sample(name, expression, *symbols):
    arguments = [Argument(symbol, at_most=10**9) for symbol in symbols]
    return compiled(Derivation(name, [Formula("f", expression, arguments)])).f


def test_every_kind_of_number_is_read_and_one_too_large_is_refused():
    function = sample("kinds", x + n, x, n)
    assert function(np.float64(0.5), np.int64(2)) == function(np.float32(0.5), 2.0) == 2.5
    assert function([True], np.uint8(3)) == [4.0]
    with pytest.raises(ValueError, match="x is too large for a float"):
        function(10**400, np.int64(1))


def test_other_threads_run_during_a_long_call():
    function = sample("long", sp.Sum(sp.sin(x * k) / k, (k, 1, n)), x, n)
    function(1.0, 1)
    results, turns = [], 0
    worker = threading.Thread(target=lambda: results.append(function(1.0, 2 * 10**7)))
    worker.start()
    while worker.is_alive():
        turns += 1
        time.sleep(0)
    assert turns > 100
    assert results == [pytest.approx((math.pi - 1) / 2)]
