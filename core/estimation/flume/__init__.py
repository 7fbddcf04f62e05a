"""Separate incident from reflected waves along a line of gauges.

The directional methods take waves from different directions to be independent. A wave and its own
reflection are locked in phase, so they need a fit of their own.
"""
