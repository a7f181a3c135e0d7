"""Tests and notebooks under pytest write neither into figures/ nor into the user's cache."""

import tempfile
from pathlib import Path

import pytest


def pytest_configure(config):
    scratch = tempfile.TemporaryDirectory(prefix="lotlib-")
    patch = pytest.MonkeyPatch()
    config.add_cleanup(scratch.cleanup)
    config.add_cleanup(patch.undo)
    patch.setenv("LOTLIB_FIGURES", str(Path(scratch.name, "figures")))
    patch.setenv("LOTLIB_CACHE", str(Path(scratch.name, "cache")))
