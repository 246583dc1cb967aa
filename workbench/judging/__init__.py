"""Holds a generated module against the findings of its verification.

judge     all the tests: read this first
checks    against models, at `points`; `published` against the literature
ranges    refusals; `branches` that the checks reach
printed   against the formula that readers are shown
rounding  against its evaluation in many digits; `search` over its range and its `coincidences`
"""
