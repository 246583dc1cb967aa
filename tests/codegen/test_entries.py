"""The direct entry for one point gives what numba's own pipeline gives."""

import math
import sys
import threading
import time

import numpy as np
import pytest
import sympy as sp
from support import compiled

from closedform import Argument, Derivation, Formula

x, t = sp.symbols("x t", positive=True)
n, k = sp.symbols("n k", integer=True, positive=True)


def sample(name, expression, *symbols):
    arguments = [Argument(symbol, at_most=10**9) for symbol in symbols]
    function = compiled(Derivation(name, [Formula("f", expression, arguments)])).f
    return function, sys.modules[function.__module__]


def test_both_ways_agree_to_the_bit(monkeypatch):
    expression = sp.Integral(sp.cos(x * t**2), (t, 0, 1)) + sp.Abs(sp.sqrt(x + sp.I))
    direct, own = sample("direct", expression, x)
    monkeypatch.setattr(own, "_compile", None)
    usual, other = sample("usual", expression, x)
    monkeypatch.setattr(other, "_point_library", None)  # as after a change in numba
    places = [1e-9, 0.3, 40.0]
    assert direct(places).tolist() == usual(places).tolist()
    for function in (direct, usual):
        with pytest.raises(ValueError, match="its range is"):
            function(-1.0)


def test_every_kind_of_number_is_read_and_one_too_large_is_refused():
    function, _ = sample("kinds", x + n, x, n)
    assert function(np.float64(0.5), np.int64(2)) == function(np.float32(0.5), 2.0) == 2.5
    assert function([True], np.uint8(3)) == [4.0]
    with pytest.raises(ValueError, match="x is too large for a float"):
        function(10**400, np.int64(1))


def test_other_threads_run_during_a_long_call():
    function, _ = sample("long", sp.Sum(sp.sin(x * k) / k, (k, 1, n)), x, n)
    function(1.0, 1)
    results, turns = [], 0
    worker = threading.Thread(target=lambda: results.append(function(1.0, 2 * 10**7)))
    worker.start()
    while worker.is_alive():
        turns += 1
        time.sleep(0)
    assert turns > 100
    assert results == [pytest.approx((math.pi - 1) / 2)]
