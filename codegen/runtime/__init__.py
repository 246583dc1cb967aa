"""Source that is copied into generated code, so that it needs only numpy and numba.

All that follows a file's marker line is copied: into the one file that the catalogue's modules
share, and into each module of a user's, which gets only the routines that it calls.
"""
