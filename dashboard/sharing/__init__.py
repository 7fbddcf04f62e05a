"""Snapshots of an analysis, the store behind shared links, and the dialog that makes them."""
