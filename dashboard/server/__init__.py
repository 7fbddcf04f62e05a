"""The web server around the dashboard. Nothing else in the dashboard imports it."""

from seaspec.dashboard.server.command import main

__all__ = ["main"]
