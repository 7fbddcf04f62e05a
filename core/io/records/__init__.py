"""Readers of sensor records, one file a format."""
