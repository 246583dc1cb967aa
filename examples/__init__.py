"""Worked examples, which the manual shows and the tests run."""
