"""Descriptions of problems, and the readers of the files that hold them.

files       a path to a description of its kind: read this first, then a kind's own folder
text        a file as people save it; `toml_text` parses it, and `validation` checks its keys
entries     `for`, `when`, and errors that name their place
expressions the formulas in a file; `tree_values` evaluates them exactly
names, meanings, spelling, errors
"""
