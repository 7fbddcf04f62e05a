"""Checks and repairs of a record."""
