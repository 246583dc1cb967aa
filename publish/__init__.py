"""Pages in, the manual and reports out."""
