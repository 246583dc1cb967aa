"""One file for each subcommand: its Python function and its `command`."""
