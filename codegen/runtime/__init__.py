"""Source that is copied into generated modules, so that each needs only numpy and numba.

All that follows a file's marker line is copied. The prelude and the caller go into every
module, and each of the other files only into those that call it.
"""
