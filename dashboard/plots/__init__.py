"""Plots: data in, figure out. Each is built once, and `show` changes only its data."""
