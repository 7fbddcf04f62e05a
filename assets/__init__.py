"""The stylesheet, scripts, lesson texts and example definitions."""

from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent


@cache
def text(name: str) -> str:
    """The content of one asset."""
    return (FOLDER / name).read_text(encoding="utf-8")


def styles(*names: str) -> list[str]:
    """The stylesheets of a component: the theme's, and those named."""
    return [text(f"styles/{name}.css") for name in ("theme", *names)]
