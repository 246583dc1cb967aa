"""Descriptions of problems, and the readers of the files that hold them."""
