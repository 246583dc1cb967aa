"""Makes `python -m closedform.cli` the command."""

from .main import main

main()
