"""The command and its Python equivalents."""
