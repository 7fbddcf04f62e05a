"""The seaspec command."""
