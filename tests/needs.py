"""What to do when a test needs something that this machine lacks."""

import os

import pytest


def missing(reason):
    """Skip with the reason, or fail under CI=true, where nothing may be skipped."""
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)
