"""Thin views over the state, one file a page."""
