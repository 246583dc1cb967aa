"""Closed-form results of structural mechanics: derived, compiled and verified."""
