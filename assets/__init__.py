"""The stylesheet, scripts, lesson texts and example definitions."""

from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent


@cache
def text(name: str) -> str:
    """The content of one asset."""
    return (FOLDER / name).read_text(encoding="utf-8")
