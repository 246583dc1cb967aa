"""Checks of the columns and bars."""
