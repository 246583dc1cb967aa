"""The written pages of the manual."""
