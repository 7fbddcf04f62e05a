"""Stylesheet, scripts, lesson texts and example definitions."""
