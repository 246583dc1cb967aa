"""Generated modules. They need only numpy and numba, and are never edited by hand."""
